//! Side constraints: what a user asks of a pagination beyond the document's own keeps.

use std::ops::Range;

use super::{Condition, Context, Galley, Place, Strength};
use crate::{Error, Result};

/// A demand on page numbers. Objects are named by their `id`, and pages are physical, from 1.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SideConstraint {
    /// The document has at most this many pages, blank ones included.
    MaxPages(u32),
    /// The object starts on this page.
    OnPage(String, u32),
    /// Both objects lie wholly on one page.
    SamePage(String, String),
    /// Both objects lie wholly on an even page and the odd page that faces it.
    SameSpread(String, String),
}

impl Galley {
    /// Adds a side constraint. `Strength::Required` makes it hard; any other ranks it among the keeps.
    pub fn constrain(&mut self, constraint: &SideConstraint, strength: Strength) -> Result<()> {
        let both = |first: &str, second: &str, context| -> Result<_> {
            let (first, second) = (self.items_of(first)?, self.items_of(second)?);
            let start = first.start.min(second.start);
            Ok((start, start + 1..first.end.max(second.end), context))
        };
        let (property, (subject, gaps, context)) = match constraint {
            SideConstraint::MaxPages(pages) => {
                (format!("max-pages {pages}"), (0, 0..0, Context::MaxPages(*pages)))
            }
            SideConstraint::OnPage(id, page) => {
                (format!("on-page {id}={page}"), (self.items_of(id)?.start, 0..0, Context::OnPage(*page)))
            }
            SideConstraint::SamePage(a, b) => (format!("same-page {a},{b}"), both(a, b, Context::Page)?),
            SideConstraint::SameSpread(a, b) => {
                (format!("same-spread {a},{b}"), both(a, b, Context::Spread)?)
            }
        };
        let place = if matches!(context, Context::MaxPages(_)) {
            Place::default()
        } else {
            self.items[subject].place.clone()
        };
        self.conditions.push(Condition {
            gaps,
            context,
            strength,
            property: property.into(),
            place,
            subject,
            node: None,
        });
        Ok(())
    }

    fn items_of(&self, id: &str) -> Result<Range<usize>> {
        if let Some(object) = self.objects.iter().find(|object| object.id == id) {
            return Ok(object.items.clone());
        }
        let near = self.objects.iter().map(|object| (strsim::levenshtein(&object.id, id), &object.id)).min();
        let hint =
            near.filter(|(distance, _)| *distance <= 2).map(|(_, near)| format!("; did you mean `{near}`?"));
        Err(Error::input(
            &self.source,
            format!("no object in the flow has the id `{id}`{}", hint.unwrap_or_default()),
        ))
    }
}

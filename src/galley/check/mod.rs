//! Checks that a galley is well formed and within the limits, so that no search need doubt it.

mod branching;
mod choices;

use super::{Band, Context, ForcedKind, Galley, Gap, Length, Place};
use crate::limits::{MAX_CONDITIONS, MAX_ITEMS, MAX_MILLIPOINTS, MAX_PAGE_COLUMNS, MAX_PAGES};
use crate::{Error, Result};

impl Galley {
    pub(crate) fn check(&self) -> Result<()> {
        let whole = Place::default();
        self.require(self.items.len() <= MAX_ITEMS, &whole, || {
            format!("it is past the limit of {MAX_ITEMS} items")
        })?;
        self.require(self.conditions.len() <= MAX_CONDITIONS, &whole, || {
            format!("it is past the limit of {MAX_CONDITIONS} conditions")
        })?;
        self.require(!self.items.is_empty(), &whole, || "it has no items".into())?;
        self.require(self.gaps.len() == self.items.len() + 1, &whole, || {
            "it needs one more gap than items".into()
        })?;
        self.check_masters()?;
        self.check_notes()?;
        self.check_flows()?;
        self.check_forks()?;
        self.check_items()?;
        self.check_least_pages()?;
        self.check_references()?;
        self.check_choices()
    }

    #[inline]
    fn require(&self, holds: bool, place: &Place, cause: impl FnOnce() -> String) -> Result<()> {
        if holds { Ok(()) } else { Err(Error::input(place.in_file(&self.source), cause())) }
    }

    #[inline(always)]
    fn check_length(
        &self,
        length: Length,
        may_be_negative: bool,
        place: &Place,
        name: impl Fn() -> String,
    ) -> Result<()> {
        let least = if may_be_negative { -MAX_MILLIPOINTS } else { 0 };
        if (least..=MAX_MILLIPOINTS).contains(&length.0) {
            return Ok(());
        }
        Err(self.bad_length(length, may_be_negative, place, &name()))
    }

    #[cold]
    fn bad_length(&self, length: Length, may_be_negative: bool, place: &Place, name: &str) -> Error {
        let cause = if length.0 < 0 && !may_be_negative {
            format!("{name} is negative: {length}")
        } else {
            format!("{name} is {length}, past the limit of {} for a length", Length(MAX_MILLIPOINTS))
        };
        Error::input(place.in_file(&self.source), cause)
    }

    fn check_columns(&self, columns: u32, place: &Place, name: impl Fn() -> String) -> Result<()> {
        self.require((1..=MAX_PAGE_COLUMNS).contains(&columns), place, || {
            format!("{} has {columns} columns; the limit is 1 to {MAX_PAGE_COLUMNS}", name())
        })
    }

    fn check_masters(&self) -> Result<()> {
        for master in &self.masters {
            let name = || format!("master `{}`", master.name);
            self.check_length(master.height, false, &Place::default(), || {
                format!("the height of {}", name())
            })?;
            self.check_columns(master.columns, &Place::default(), name)?;
        }
        Ok(())
    }

    fn check_flows(&self) -> Result<()> {
        let starts_at_zero = self.flows.first().is_some_and(|flow| flow.start == 0);
        self.require(starts_at_zero, &Place::default(), || "the first flow must start at item 0".into())?;
        for (number, flow) in self.flows.iter().enumerate() {
            let items = self.flow_items(number);
            self.require(!items.is_empty() && items.end <= self.text_len(), &flow.place, || {
                format!("flow {number} has no items: each flow must start after the one before, at an item")
            })?;
            let has_masters = !flow.pages.is_empty() && flow.pages.iter().all(|run| !run.choices.is_empty());
            self.require(has_masters, &flow.place, || format!("flow {number} has pages with no master"))?;
            for choice in flow.pages.iter().flat_map(|run| &run.choices) {
                self.require(choice.master < self.masters.len(), &flow.place, || {
                    format!(
                        "flow {number} uses master {}, but there are {}, counted from 0",
                        choice.master,
                        self.masters.len()
                    )
                })?;
            }
            self.check_length(flow.note_separator, false, &flow.place, || {
                format!("the footnote separator of flow {number}")
            })?;
        }
        Ok(())
    }

    fn check_items(&self) -> Result<()> {
        for (at, item) in self.items.iter().enumerate() {
            self.check_length(item.height, false, &item.place, || format!("the height of item {at}"))?;
            self.check_length(item.notes, false, &item.place, || {
                format!("the footnote height of item {at}")
            })?;
        }
        for (at, gap) in self.gaps.iter().enumerate() {
            let place = &self.items[at.min(self.items.len() - 1)].place;
            let named = |name: &'static str| move || format!("the {name} before item {at}");
            self.check_length(gap.space, true, place, named("space"))?;
            self.check_length(gap.closing, true, place, named("closing cost"))?;
            self.check_length(gap.opening, true, place, named("opening cost"))?;
            self.check_length(gap.shrink, false, place, named("shrink"))?;
            if let Some(Band::Columns(columns)) = gap.band {
                self.check_columns(columns, place, || format!("the band at item {at}"))?;
            }
        }
        Ok(())
    }

    /// Refuses before the search what the judge would refuse after it.
    fn check_least_pages(&self) -> Result<()> {
        let forces_page =
            |gap: &&Gap| gap.forced.as_ref().is_some_and(|forced| forced.kind != ForcedKind::Column);
        let least = self.flows.len().max(self.gaps.iter().filter(forces_page).count());
        self.require(least <= MAX_PAGES, &Place::default(), || {
            format!("it is past the limit of {MAX_PAGES} pages")
        })
    }

    fn check_references(&self) -> Result<()> {
        let count = self.items.len();
        for (at, condition) in self.conditions.iter().enumerate() {
            let gaps = &condition.gaps;
            let inside = gaps.is_empty() || (gaps.start >= 1 && gaps.end <= count);
            let subjects =
                if matches!(condition.context, Context::OnPage(_)) { self.text_len() } else { count };
            self.require(
                inside && condition.subject < subjects && condition.ends().all(|item| item < count),
                &condition.place,
                || format!("condition {at} reaches past the items, which run from 0 to {}", count - 1),
            )?;
        }
        for omission in &self.omissions {
            self.require(
                !omission.items.is_empty() && omission.items.end <= count,
                &Place::default(),
                || {
                    format!(
                        "the omission `{}` must cover some of the items 0 to {}",
                        omission.kind,
                        count - 1
                    )
                },
            )?;
        }
        for object in &self.objects {
            self.require(!object.items.is_empty() && object.items.end <= count, &Place::default(), || {
                format!("object `{}` must cover some of the items 0 to {}", object.id, count - 1)
            })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::galley::testing::random_galley;
    use crate::galley::{Condition, Forced, Item, Strength};

    fn refusal(change: impl FnOnce(&mut Galley)) -> String {
        let mut galley = random_galley(0);
        change(&mut galley);
        crate::solve(&galley, &crate::Options::default()).unwrap_err().to_string()
    }

    #[test]
    fn too_many_items_conditions_or_pages_are_refused_by_name() {
        assert!(
            refusal(|galley| galley.items.resize(MAX_ITEMS + 1, Item::default()))
                .contains("limit of 5000000 items")
        );
        let keep = Condition {
            gaps: 0..0,
            also: None,
            context: Context::Page,
            strength: Strength::Always,
            property: "keep".into(),
            place: Place::default(),
            subject: 0,
            node: None,
        };
        assert!(
            refusal(|galley| galley.conditions.resize(MAX_CONDITIONS + 1, keep))
                .contains("limit of 10000000 conditions")
        );
        let forced = Forced { kind: ForcedKind::Page, property: "break".into(), place: Place::default() };
        let pages = refusal(|galley| {
            galley.items = vec![Item::default(); MAX_PAGES + 1];
            galley.gaps = vec![Gap { forced: Some(Box::new(forced)), ..Gap::default() }; MAX_PAGES + 2];
        });
        assert!(pages.contains("limit of 1000000 pages"));
    }
}

//! Why each violated condition cannot hold, what else could have held, and what each cost is paid for.

mod alternatives;
mod broken_line;
mod conflict;
mod costs;
mod detour;
mod obstacle;
mod seams;
#[cfg(test)]
mod tests;
mod wording;

use std::borrow::Cow;

use rayon::prelude::*;
use serde::Serialize;

pub use alternatives::{Choices, alternatives};
use conflict::{Conflict, Finder};
pub use costs::{Alternative, CostExplanation, explain_costs};
use seams::Seams;

use crate::encode::{Budget, Problem};
use crate::galley::{Condition, Detail, Galley, Geometry, Length, Strength, Tiers};
use crate::solve::{Solution, Violation, describe_forced_break, excerpt};
use crate::{Document, Result};

const MARKUP_CHARACTERS: usize = 160;

/// Why one condition of an optimal pagination is violated.
///
/// ```
/// # use keepsat::Document;
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let why = &keepsat::explain(&galley, &Default::default())?.explanations[0];
/// assert_eq!((why.needed, why.available, why.taller_by), (40.0, 30.0, Some(10.0)));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The condition.
    #[serde(flatten)]
    pub violation: Violation,
    /// The start tag of the object that has the condition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub markup: Option<String>,
    /// In a sentence or two.
    pub reason: String,
    /// Held conditions, as strong or stronger, that rule it out. Without any one of them, the rest do not.
    pub conflicts: Vec<Involved>,
    /// The forced breaks that take part in ruling it out.
    pub breaks: Vec<String>,
    /// The height of all that it and `conflicts` keep together, in points.
    pub needed: f64,
    /// The height of the tallest column or, for page keeps, of all a page's columns.
    pub available: f64,
    /// The smallest changes that would let it hold, in a sentence or two.
    pub remedy: String,
    /// The fewest held conditions, as strong or stronger, to give up for it. Empty if that cannot help.
    pub give_up: Vec<Involved>,
    /// By how many points taller columns would let it hold, if a few times their height would. It exceeds
    /// what `available` lacks of `needed` where other held conditions need room too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub taller_by: Option<f64>,
}

/// A condition, in the author's terms.
///
/// ```
/// # use keepsat::{Document, Strength};
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let why = &keepsat::explain(&galley, &Default::default())?.explanations[0];
/// assert_eq!((why.conflicts[0].text.as_str(), why.conflicts[0].strength), ("Heading", Strength::Integer(9)));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Involved {
    /// Such as `keep-with-next.within-page`.
    pub property: String,
    /// The strength that it asks for.
    pub strength: Strength,
    /// `file:line:column` of the object that has it.
    pub source: String,
    /// The start of that object's text.
    pub text: String,
    /// Its start tag.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub markup: Option<String>,
}

/// Explains each of `solution.violations`, in their order. `solution` must be maximal, as an optimum is.
/// With the `document` that the galley was made from, explanations quote its start tags.
pub fn explain(
    galley: &Galley,
    solution: &Solution,
    document: Option<&Document>,
    budget: &Budget,
) -> Result<Vec<Explanation>> {
    let _step = crate::progress::step("explaining the violations");
    let quoter = Quoter { galley, document };
    let conflicts = find_conflicts(galley, solution, budget)?;
    let describe = |(conflict, violation): (Conflict, &Violation)| {
        let condition = &galley.conditions[conflict.condition];
        Explanation {
            violation: violation.clone(),
            markup: quoter.markup(condition),
            reason: wording::reason(galley, &conflict, document),
            remedy: wording::remedy(galley, &conflict, document),
            conflicts: quoter.all(&conflict.keeps),
            breaks: conflict.breaks.iter().map(|&gap| describe_forced_break(galley, gap)).collect(),
            needed: conflict.needed.to_points(),
            available: (conflict.room * conflict.columns.into()).to_points(),
            give_up: quoter.all(&conflict.give_up),
            taller_by: conflict.taller_by.map(Length::to_points),
        }
    };
    Ok(conflicts.into_iter().zip(&solution.violations).map(describe).collect())
}

fn find_conflicts(galley: &Galley, solution: &Solution, budget: &Budget) -> Result<Vec<Conflict>> {
    let violated = &solution.judgement.violated;
    if violated.is_empty() {
        return Ok(Vec::new());
    }
    let (tiers, searched) = (Tiers::new(galley), for_conditions(galley));
    let geometry = Geometry::new(&searched, Detail::Keeps);
    let seams = Seams::new(&geometry);
    let mut by_tier = violated.clone();
    by_tier.sort_by_key(|&at| tiers.of[at]);
    let mut conflicts = Vec::new();
    for of_tier in by_tier.chunk_by(|&a, &b| tiers.of[a] == tiers.of[b]) {
        let is_held =
            |at: usize, tier: u32| tier <= tiers.of[of_tier[0]] && violated.binary_search(&at).is_err();
        let held = tiers.ranking_by(1, |at, tier| is_held(at, tier).then_some(0));
        let finder = Finder::new(&geometry, &tiers, seams.stretches(&Problem::new(&geometry, &held)), budget);
        conflicts.extend(of_tier.par_iter().map(|&at| finder.conflict(at)).collect::<Result<Vec<_>, _>>()?);
    }
    conflicts.sort_by_key(|conflict| (galley.conditions[conflict.condition].subject, conflict.condition));
    Ok(conflicts)
}

/// White space alone changes nothing about what can hold, and without it the stretches are far shorter.
fn for_conditions(galley: &Galley) -> Cow<'_, Galley> {
    let mut searched = Cow::Borrowed(galley);
    if !galley.choices.is_empty() && !galley.choices.has_freedom() {
        searched.to_mut().choices.white_space = None;
    }
    searched
}

struct Quoter<'a> {
    galley: &'a Galley,
    document: Option<&'a Document>,
}

impl Quoter<'_> {
    fn all(&self, conditions: &[usize]) -> Vec<Involved> {
        let involved = |condition: &Condition| Involved {
            property: condition.property.to_string(),
            strength: condition.strength,
            source: condition.place.in_file(&self.galley.source),
            text: excerpt(self.galley, condition.subject..condition.gaps.end),
            markup: self.markup(condition),
        };
        conditions.iter().map(|&at| involved(&self.galley.conditions[at])).collect()
    }

    fn markup(&self, condition: &Condition) -> Option<String> {
        let document = self.document?;
        let tag = document.tree().ok()?.tag(crate::tree::NodeId(condition.node?))?;
        let words: Vec<&str> = document.source().text().get(tag)?.split_whitespace().collect();
        Some(crate::output::shortened(&words.join(" "), MARKUP_CHARACTERS))
    }
}

//! Why a fault came about, in the author's terms.

use std::collections::HashMap;
use std::ops::Range;

use serde::Serialize;

use super::comparison::{Contender, Contest};
use super::fault::Fault;
use super::lanes::Lane;
use crate::encode::Budget;
use crate::explain::{Explanation, Involved, explain};
use crate::galley::Place;
use crate::output::shortened;
use crate::tree::NodeId;
use crate::{Document, Result};

const LISTED_KEEPS: usize = 12;
const TAG_CHARACTERS: usize = 240;
/// What the names of the attributes start with that say which object this is, and how it breaks.
const TELLING: [&str; 9] =
    ["id=", "class=", "style=", "keep", "break", "page-break", "widow", "orphan", "height="];

#[derive(Clone, Default, Serialize)]
pub struct Reason {
    reason: String,
    /// The other keeps and breaks that take part.
    causes: Vec<String>,
    remedy: Option<String>,
    /// The keeps that the remedy gives up, if they are too many for it to name.
    give_up: Vec<String>,
}

pub struct Reasons<'a> {
    document: &'a Document,
    contest: &'a Contest,
    /// For each condition that the optimum violates.
    explained: HashMap<usize, Reason>,
    nodes: HashMap<Place, NodeId>,
}

impl<'a> Reasons<'a> {
    pub fn new(document: &'a Document, contest: &'a Contest) -> Result<Self> {
        let (galley, optimum) = (&contest.galley, contest.optimum());
        // Explanations come in the order of the document.
        let mut violated = optimum.judgement.violated.clone();
        violated.sort_by_key(|&at| galley.conditions[at].subject);
        let explanations = explain(galley, optimum, Some(document), &Budget::default())?;
        let explained = violated.into_iter().zip(explanations.into_iter().map(Reason::from)).collect();
        let mut nodes = HashMap::new();
        if let Ok(tree) = document.tree() {
            nodes.extend(
                tree.nodes().filter(|&node| tree.tag(node).is_some()).map(|node| (tree.place(node), node)),
            );
        }
        Ok(Self { document, contest, explained, nodes })
    }

    /// `lane` is the optimum if that has the fault.
    pub fn of(&self, fault: Fault, lane: &Lane) -> Reason {
        let (best, name) = (&self.contest.optimum().judgement, lane.name());
        let reason = match fault {
            Fault::Violation(at) if self.explained.contains_key(&at) => return self.explained[&at].clone(),
            Fault::Violation(at) if lane.entry.needless.contains(&at) => {
                format!(
                    "Nothing forces this. It can hold together with all that {name} holds at this strength and above."
                )
            }
            Fault::Violation(at) => {
                let page = best.column_of(best.galley(&self.contest.galley).conditions[at].subject).page;
                format!(
                    "This follows from where {name} chose to break. The optimum holds it, on its page {page}."
                )
            }
            Fault::MissedBreak(gap) => {
                format!(
                    "{name} does not start the column or page that is demanded here. The optimum starts it on page {}.",
                    best.column_of(self.in_optimum(gap, lane)).page
                )
            }
            Fault::Overflow(start, end) => return self.of_overflow(start..end, lane),
        };
        Reason { reason, ..Reason::default() }
    }

    /// The optimum's number for an item of `lane`.
    fn in_optimum(&self, item: usize, lane: &Lane) -> usize {
        let galley = &self.contest.galley;
        let as_written = galley.renumbering(&lane.entry.solution.pagination.varied).inverted().item(item);
        galley.renumbering(&self.contest.optimum().pagination.varied).item(as_written)
    }

    fn of_overflow(&self, items: Range<usize>, lane: &Lane) -> Reason {
        let (galley, best) = (lane.galley(), &self.contest.optimum().judgement);
        let column = lane.entry.solution.judgement.column_of(items.start);
        let within =
            |gaps: &Range<usize>| !gaps.is_empty() && items.start < gaps.start && gaps.end <= items.end;
        let given_up =
            best.violated.iter().map(|&at| &galley.conditions[at]).filter(|keep| within(&keep.gaps));
        let causes = listed(given_up.map(|keep| {
            format!("{} ({}) at {}", keep.property, keep.strength, keep.place.in_file(&galley.source))
        }));
        let float = galley.choices.float_of(items.start).map(|at| &galley.choices.floats[at].items);
        let cause = match &causes[..] {
            _ if float == Some(&items) => "It is a float, which is never split.".into(),
            _ if column.is_lone || lane.entry.contender == Contender::Optimum => {
                "It is one line, row or image, which cannot be split.".into()
            }
            [] => format!("{} does not break it in time, and the optimum does.", lane.name()),
            _ => format!("{} holds what the optimum gives up to make it fit:", lane.name()),
        };
        let reason =
            format!("The content needs {}, and the column has {}. {cause}", column.used, column.room);
        Reason { reason, causes, ..Reason::default() }
    }

    /// The start tag of `node`, or else of the object at `place`.
    pub fn source(&self, node: Option<u32>, place: &Place) -> Option<String> {
        let node = node.map(NodeId).or_else(|| self.nodes.get(place).copied())?;
        Some(abridged(self.document.source().text().get(self.document.tree().ok()?.tag(node)?)?))
    }
}

impl From<Explanation> for Reason {
    fn from(explanation: Explanation) -> Self {
        let describe = |keep: &Involved| {
            format!("{} ({}) at {}: “{}”", keep.property, keep.strength, keep.source, keep.text)
        };
        let Explanation { reason, remedy, conflicts, give_up, .. } = explanation;
        let give_up = listed(give_up.iter().filter(|_| give_up.len() > 1).map(describe));
        Self { reason, causes: listed(conflicts.iter().map(describe)), remedy: Some(remedy), give_up }
    }
}

fn listed(mut keeps: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = keeps.by_ref().take(LISTED_KEEPS).collect();
    lines.extend(Some(keeps.count()).filter(|&more| more > 0).map(|more| format!("and {more} more")));
    lines
}

/// A tag on one line. One that a stylesheet wrote may have dozens of attributes, which would hide the keep.
fn abridged(tag: &str) -> String {
    let mut quote = None;
    let between_attributes = |letter: char| {
        if matches!(letter, '"' | '\'') && quote.is_none_or(|open| open == letter) {
            quote = quote.xor(Some(letter));
        }
        quote.is_none() && letter.is_whitespace()
    };
    let line = tag.split_whitespace().collect::<Vec<_>>().join(" ");
    if line.len() <= TAG_CHARACTERS {
        return line;
    }
    let tells = |part: &&str| part.starts_with('<') || TELLING.iter().any(|start| part.starts_with(start));
    let parts: Vec<&str> =
        line.trim_end_matches(['/', '>']).split(between_attributes).filter(tells).collect();
    shortened(&(parts.join(" ") + " …>"), TAG_CHARACTERS)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_tag_is_cut_down_to_its_keeps() {
        let tag = format!("<fo:block\n role='a \" keep {}' id=\"x\" keep-together=\"3\">", "b ".repeat(200));
        assert_eq!(super::abridged(&tag), "<fo:block id=\"x\" keep-together=\"3\" …>");
    }
}

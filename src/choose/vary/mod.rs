//! Gives paragraphs and pictures their variants.
//!
//! `boxes` finds the candidates in the tree. [`propose`] lists the changes worth trying on a galley, a source of
//! measurements tries them, and [`add`] keeps those that make a difference. `built_in` is one such source.

mod boxes;
mod built_in;
mod surroundings;
mod tall;
#[cfg(test)]
pub mod tests;
mod titles;

use std::ops::Range;

pub use boxes::{Candidate, candidates};
pub use built_in::{PictureHeights, add_built_in, questions};

use boxes::Standing;
use tall::Fitter;

use crate::assemble::Occupancy;
use crate::galley::{
    Change, Condition, Context, Galley, Length, Strength, Variable, Variant, VariantLine, VariantStep,
};
use crate::tree::{Kind, NodeId, Tree};
use crate::typeset::{Answers, PictureSize, Setting};

const IN_LANES: [&str; 2] = [
    "variants-in-lanes",
    "paragraphs and pictures in table cells, lists with labels, flex and grid items, or beside a float, are not varied",
];
const UNVARIED: [&str; 2] = [
    "unvaried",
    "a variant is not tried where it cannot be measured or written alone: in a block with several runs of lines, \
     a box of fixed height or a picture of unknown size, or where it would part footnotes that share a line",
];

/// Two sources may differ by this much over the height of one picture's line.
pub const TOLERANCE: Length = Length::points(1);

/// A box, and the changes to try on it.
#[derive(Debug)]
pub struct Proposal {
    pub candidate: Candidate,
    pub items: Range<usize>,
    /// Cheapest first.
    pub steps: Vec<VariantStep>,
    /// As it is, if it is a picture.
    pub size: Option<PictureSize>,
}

/// What came of one change.
#[derive(Clone, Debug)]
pub enum Trial {
    Unchanged,
    Set {
        lines: Vec<VariantLine>,
        citations: Vec<usize>,
    },
    /// The result is not known, or the galley cannot state it.
    Failed,
}

/// The boxes that can vary where they stand, in the order of their items. The others become approximations.
/// The galley must have its rules, keeps and floats.
pub fn propose(
    tree: &Tree,
    occupancy: &Occupancy,
    candidates: &[Candidate],
    answers: &Answers,
    galley: &mut Galley,
) -> Vec<Proposal> {
    let (standings, steps) = (surroundings::standings(tree, occupancy, galley), galley.rules.variant_steps());
    let (fitter, of_paragraphs) = (Fitter::new(galley), steps.of_paragraphs());
    let proposal = |&candidate: &Candidate| -> Result<Proposal, Standing> {
        let items = candidate.items(occupancy).filter(|items| items.end <= standings.len());
        let around = items.clone().map_or(&[Standing::Fixed][..], |items| &standings[items]);
        let standing = around.iter().copied().fold(candidate.standing, Standing::max);
        let items = items.filter(|_| standing == Standing::Free).ok_or(standing)?;
        if galley.variable_obstacle(&items).is_some() {
            return Err(Standing::Fixed);
        }
        if !candidate.is_picture {
            return Ok(Proposal { candidate, items, steps: of_paragraphs.clone(), size: None });
        }
        let size = *answers.pictures.get(&candidate.node).ok_or(Standing::Fixed)?;
        let listed = steps.of_pictures(None);
        let fit = fitter.size(items.start, size, listed.iter().filter_map(scale_of));
        let mut steps = steps.of_pictures(fit);
        steps.retain(|step| {
            scale_of(step).is_some_and(|by| decides_height(tree, candidate.node, size.scaled(by)))
        });
        Ok(Proposal { candidate, items, steps, size: Some(size) })
    };
    let (mut proposals, mut refused) = (Vec::new(), Vec::new());
    for candidate in candidates {
        match proposal(candidate) {
            Ok(own) => proposals.extend(Some(own).filter(|own| !own.steps.is_empty())),
            Err(standing) => refused.push((candidate.node, standing)),
        }
    }
    for (node, standing) in refused {
        let [kind, detail] = if standing == Standing::InLane { IN_LANES } else { UNVARIED };
        galley.remarks.approximate(kind, &tree.place(node), detail);
    }
    // A declared float is one item, whatever it holds, and only one box in an item can vary.
    proposals.sort_by_key(|own| (own.items.start, !own.candidate.is_picture));
    proposals.dedup_by(|next, kept| next.items.start < kept.items.end);
    proposals
}

fn scale_of(step: &VariantStep) -> Option<u32> {
    if let Change::Scale(size) = step.change { Some(size) } else { None }
}

/// Whether a picture of this size, and not the text around it, makes its line as tall as it is.
fn decides_height(tree: &Tree, picture: NodeId, size: PictureSize) -> bool {
    tree[picture].kind == Kind::BlockImage || size.viewport.height >= tree.style(picture).text.font.size * 2
}

impl Proposal {
    /// How much shorter step `number` makes a picture.
    pub fn saving(&self, number: usize) -> Option<Length> {
        let (size, by) = self.size.zip(scale_of(&self.steps[number]))?;
        Some(size.viewport.height - size.scaled(by).viewport.height)
    }
}

/// The height of the footnotes that `item` cites, if it cites any.
fn notes_height(galley: &Galley, item: usize) -> Option<Length> {
    let later = &galley.notes[galley.notes.partition_point(|note| note.anchor < item)..];
    let listed = later.iter().take_while(|note| note.anchor == item).flat_map(|note| note.items.clone());
    let whole = Some(galley.items[item].notes).filter(|height| !height.is_zero());
    listed.map(|line| galley.items[line].height).chain(whole).reduce(|sum, height| sum + height)
}

/// The lines of `items`, with the heights of their footnotes.
pub fn setting_of(galley: &Galley, items: Range<usize>) -> Setting {
    let line = |at: usize| {
        let (item, gap) = (&galley.items[at], &galley.gaps[at]);
        let first =
            VariantLine { height: item.height, text: item.text.to_string(), ..VariantLine::default() };
        match at == items.start {
            true => first,
            false => VariantLine { space: gap.space, closing: gap.closing, opening: gap.opening, ..first },
        }
    };
    let notes = items.clone().map(|item| notes_height(galley, item).map_or(0, |height| height.0.max(1)));
    Setting { lines: items.clone().map(line).collect(), notes: notes.collect() }
}

impl Trial {
    /// A box that was set as `plain`, and is now set as `varied`. Footnotes that shared a line must still do so.
    pub fn of(plain: &Setting, varied: Setting) -> Self {
        let (mut citations, mut cited) = (Vec::new(), plain.notes.iter().filter(|&&notes| notes > 0));
        for (line, &notes) in varied.notes.iter().enumerate() {
            let mut missing = notes;
            while missing > 0 {
                let Some(next) = cited.next().filter(|&&next| next <= missing) else { return Self::Failed };
                missing -= next;
                citations.push(line);
            }
        }
        if cited.next().is_some() { Self::Failed } else { Self::Set { lines: varied.lines, citations } }
    }
}

/// Adds the variables. `trials` has one list for each proposal, with a trial for each of its steps.
pub fn add(tree: &Tree, proposals: Vec<Proposal>, trials: Vec<Vec<Trial>>, galley: &mut Galley) {
    for (Proposal { candidate, items, steps, .. }, trials) in proposals.into_iter().zip(trials) {
        let (node, place) = (candidate.node, tree.place(candidate.node));
        let measure =
            |lines: &[VariantLine]| if candidate.is_picture { lines[0].height.0 } else { lines.len() as i64 };
        let mut known =
            vec![if candidate.is_picture { galley.items[items.start].height.0 } else { items.len() as i64 }];
        let citing = items.clone().filter(|&item| notes_height(galley, item).is_some()).count();
        let (mut variants, mut has_failed) = (Vec::new(), false);
        for (VariantStep { change, cost }, trial) in steps.into_iter().zip(trials) {
            match trial {
                Trial::Set { lines, .. } if known.contains(&measure(&lines)) => {}
                Trial::Set { lines, citations } if citations.len() == citing => {
                    known.push(measure(&lines));
                    variants.push(Variant { change, cost, lines, citations });
                }
                Trial::Unchanged => {}
                Trial::Set { .. } | Trial::Failed => has_failed = true,
            }
        }
        if has_failed {
            galley.remarks.approximate(UNVARIED[0], &place, UNVARIED[1]);
        }
        let Some(longest) = variants.iter().map(|variant| variant.lines.len()).max() else { continue };
        add_lone_lines(tree, node, &items, longest, galley);
        let id = tree.id(node).map(str::to_owned);
        galley.choices.variables.push(Variable { items, variants, id, place, node: Some(node.0) });
    }
}

/// The `orphans` and `widows` conditions that only a variant of `longest` lines has gaps for.
fn add_lone_lines(tree: &Tree, block: NodeId, items: &Range<usize>, longest: usize, galley: &mut Galley) {
    let text = &tree.style(block).text;
    // The variants of a single item stay in one piece.
    let counts = [("orphans", text.orphans), ("widows", text.widows)].into_iter().filter(|_| items.len() > 1);
    for (property, wanted) in counts {
        let further = (items.len()..longest.min(wanted as usize)).map(|_| Condition {
            gaps: 0..0,
            also: None,
            context: Context::Column,
            strength: Strength::WidowsOrphans,
            property: property.into(),
            place: tree.place(block),
            subject: items.start,
            node: Some(block.0),
        });
        galley.conditions.extend(further);
    }
}

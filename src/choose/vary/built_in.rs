//! Takes the variants from what the built-in typesetter found out while it set the document.

use rustc_hash::FxHashMap;

use super::boxes::{Candidate, Standing};
use super::{Proposal, TOLERANCE, Trial, add, propose, setting_of};
use crate::assemble::Occupancy;
use crate::galley::{Change, Galley, Length, VariantLine, VariantStep};
use crate::tree::{NodeId, Tree};
use crate::typeset::{Answers, Questions, Respaced, Setting};

/// What to ask the typesetter. With no `steps` for paragraphs, that is only the sizes of pictures.
pub fn questions(candidates: &[Candidate], steps: &[VariantStep]) -> Questions {
    let free = candidates.iter().filter(|candidate| candidate.standing == Standing::Free);
    let added =
        |step: &VariantStep| if let Change::WordSpacing(added) = step.change { Some(added) } else { None };
    Questions {
        paragraphs: free
            .clone()
            .filter(|own| !own.is_picture && !steps.is_empty())
            .map(|own| own.node)
            .collect(),
        spacings: steps.iter().filter_map(added).collect(),
        pictures: free.filter(|own| own.is_picture).map(|own| own.node).collect(),
    }
}

/// How tall the item of each picture is in one galley.
pub struct PictureHeights(FxHashMap<NodeId, Length>);

impl PictureHeights {
    pub fn new(candidates: &[Candidate], galley: &Galley, occupancy: &Occupancy) -> Self {
        let height = |own: &Candidate| Some((own.node, galley.items[own.items(occupancy)?.start].height));
        Self(candidates.iter().filter(|own| own.is_picture).filter_map(height).collect())
    }

    /// Brings the sizes that the typesetter found, at its `own` heights, into line with these. WeasyPrint, for
    /// one, ignores a picture's `width` attribute.
    pub fn correct(&self, own: &Self, answers: &mut Answers) {
        for (node, size) in &mut answers.pictures {
            let excess = self.0.get(node).zip(own.0.get(node)).map(|(&measured, &own)| measured - own);
            let excess = excess.filter(|&excess| excess.max(-excess) > TOLERANCE);
            *size = excess.and_then(|excess| size.inferred(excess)).unwrap_or(*size);
        }
    }
}

/// Adds the variables to a galley that has its rules, keeps and floats.
pub fn add_built_in(
    tree: &Tree,
    occupancy: &Occupancy,
    candidates: &[Candidate],
    mut answers: Answers,
    galley: &mut Galley,
) {
    let proposals = propose(tree, occupancy, candidates, &answers, galley);
    let trials = proposals.iter().map(|proposal| try_built_in(galley, proposal, &mut answers)).collect();
    add(tree, proposals, trials, galley);
}

/// A trial for each step of `proposal`.
fn try_built_in(galley: &Galley, proposal: &Proposal, answers: &mut Answers) -> Vec<Trial> {
    let (placed, count) = (setting_of(galley, proposal.items.clone()), proposal.steps.len());
    if let Some(size) = proposal.size {
        let scaled = |number| {
            let (mut varied, saving) = (placed.clone(), proposal.saving(number)?);
            varied.lines[0].height -= saving;
            // A line of a fixed height is as tall whatever it holds.
            (placed.lines[0].height >= size.viewport.height).then(|| Trial::of(&placed, varied))
        };
        return (0..count).map(|number| scaled(number).unwrap_or(Trial::Unchanged)).collect();
    }
    let Some(Respaced { plain, others }) = answers.paragraphs.remove(&proposal.candidate.node) else {
        return vec![Trial::Failed; count];
    };
    let placing = Placing::of(&plain.lines, &placed.lines);
    let trial = |other: Option<Setting>| match (other, &placing) {
        (None, _) => Trial::Unchanged,
        (Some(other), Some(placing)) => Trial::of(&plain, placing.apply(other)),
        (Some(_), None) => Trial::Failed,
    };
    others.into_iter().map(trial).collect()
}

/// What the boxes around a paragraph did to its bare lines.
struct Placing {
    /// Added to the first line's height, and to the last one's.
    first: Length,
    last: Length,
    /// Between any two lines.
    gap: VariantLine,
}

impl Placing {
    /// `None` if they treat its inner lines or gaps in more than one way.
    fn of(bare: &[VariantLine], placed: &[VariantLine]) -> Option<Self> {
        let last = placed.len() - 1;
        let added = |line: usize| placed[line].height - bare[line].height;
        let gap = |line: &VariantLine| VariantLine { height: Length::ZERO, text: String::new(), ..*line };
        let is_even = bare.len() == placed.len()
            && (1..last).all(|line| added(line).is_zero() && gap(&placed[line]) == gap(&placed[last]));
        is_even.then(|| Self {
            first: added(0),
            last: added(last) * (last > 0).into(),
            gap: gap(&placed[last]),
        })
    }

    fn apply(&self, mut setting: Setting) -> Setting {
        let last = setting.lines.len() - 1;
        for line in &mut setting.lines[1..] {
            (line.space, line.closing, line.opening) = (self.gap.space, self.gap.closing, self.gap.opening);
        }
        for (line, added) in [(0, self.first), (last, self.last)] {
            setting.lines[line].height = (setting.lines[line].height + added).max(Length::ZERO);
        }
        setting
    }
}

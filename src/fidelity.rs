//! Compares the built-in typesetter's galley with the one measured from a formatter.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use crate::formatter::{self, Formatter, Measurement, NOT_LAID_OUT, Name};
use crate::galley::{Break, Detail, Fork, Geometry, Length};
use crate::solve::excerpt;
use crate::tree::NodeId;
use crate::typeset::typeset;
use crate::{Document, Galley, Result};

const FORMAT: u32 = 1;

/// The JSON of `keepsat fidelity`. Heights are in points.
#[derive(Serialize)]
pub struct Fidelity {
    format: u32,
    pub formatter: Name,
    /// The blocks that have lines of their own.
    pub blocks: usize,
    /// Those that have as many in both.
    pub same_lines: usize,
    /// Other blocks, which are not compared because the formatter made no area for them.
    pub left_out: usize,
    pub lines: Pair<usize>,
    pub height: Pair<f64>,
    /// Largest first.
    pub differences: Vec<Difference>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Pair<T> {
    pub built_in: T,
    pub formatter: T,
}

/// A block whose lines or height differ.
#[derive(Serialize)]
pub struct Difference {
    pub source: String,
    pub text: String,
    pub lines: Pair<usize>,
    /// From its first line to that of the next block below, so that spaces count. 0 beside another block.
    pub height: Pair<f64>,
}

/// A block's lines in both galleys, the built-in one first.
#[derive(Default)]
struct Block {
    lines: [usize; 2],
    first_items: [Option<usize>; 2],
    heights: [Length; 2],
}

/// The comparison, and the measured galley for its warnings.
pub fn fidelity(document: &Document, formatter: &dyn Formatter) -> Result<(Fidelity, Galley)> {
    let document = &on_paper_of(formatter.name(), document)?;
    let (tree, measured) = (document.tree()?, formatter::measure(formatter, document)?);
    let (galley, occupancy) = typeset(tree, &document.options().typesetting)?;
    let sides = [Measurement { galley, occupancy }, measured];
    let mut blocks: BTreeMap<NodeId, Block> = BTreeMap::new();
    for (side, measurement) in sides.iter().enumerate() {
        for paragraph in
            measurement.occupancy.paragraphs.iter().filter(|paragraph| !paragraph.lines.is_empty())
        {
            let block = blocks.entry(paragraph.block).or_default();
            block.lines[side] += paragraph.lines.len();
            block.first_items[side] =
                Some(paragraph.lines[0].min(block.first_items[side].unwrap_or(usize::MAX)));
        }
    }
    let all = blocks.len();
    let dropped = sides[1].galley.remarks.approximations.iter().any(|found| found.kind == NOT_LAID_OUT);
    blocks.retain(|_, block| block.lines[1] > 0 || !dropped);
    let tops = sides.each_ref().map(|side| tops(&side.galley));
    add_heights(&mut blocks, &tops);
    let mut differing: Vec<_> = blocks
        .iter()
        .filter(|(_, block)| block.lines[0] != block.lines[1] || block.heights[0] != block.heights[1])
        .collect();
    differing.sort_by_key(|(_, block)| {
        Reverse((block.heights[0].distance(block.heights[1]), block.lines[0].abs_diff(block.lines[1])))
    });
    let difference = |(&node, block): (&NodeId, &Block)| Difference {
        source: tree.place(node).in_file(&tree.source),
        text: (0..2)
            .rev()
            .find_map(|side| block.first_items[side].map(|item| excerpt(&sides[side].galley, item..item + 1)))
            .unwrap_or_default(),
        lines: block.lines.into(),
        height: block.heights.map(Length::to_points).into(),
    };
    let fidelity = Fidelity {
        format: FORMAT,
        formatter: formatter.name(),
        blocks: blocks.len(),
        left_out: all - blocks.len(),
        same_lines: blocks.values().filter(|block| block.lines[0] == block.lines[1]).count(),
        lines: [0, 1].map(|side| blocks.values().map(|block| block.lines[side]).sum()).into(),
        height: tops.map(|tops| tops[tops.len() - 1].to_points()).into(),
        differences: differing.into_iter().map(difference).collect(),
    };
    let [_, measured] = sides;
    Ok((fidelity, measured.galley))
}

/// The document read again with the formatter's default paper, so that both set lines of one width.
fn on_paper_of(formatter: Name, document: &Document) -> Result<Document> {
    let mut options = document.options().clone();
    if document.source().format() == formatter.reads() {
        let page = options.page().or(formatter.default_page());
        (options.paper, options.margins) = (page.paper, page.margins);
    }
    Document::from_source(document.source().clone(), &options)
}

impl<T> From<[T; 2]> for Pair<T> {
    fn from([built_in, formatter]: [T; 2]) -> Self {
        Self { built_in, formatter }
    }
}

/// How far down each item starts with only the forced breaks taken, and then the total height.
/// All of a row with lanes starts with its head, and a note's height goes with its citation.
fn tops(galley: &Galley) -> Vec<Length> {
    let geometry = Geometry::of_trunk(galley, Detail::Keeps);
    let (mut tops, mut y) = (Vec::with_capacity(galley.gaps.len()), Length::ZERO);
    loop {
        let (item, gap) = (tops.len(), &galley.gaps[tops.len()]);
        y += match galley.required_break(item) {
            Break::None => gap.space,
            _ => gap.closing + gap.opening,
        };
        if item == galley.text_len() {
            break;
        }
        let fork = Fork::holding(&galley.forks, item);
        let items = fork.map_or(item..item + 1, Fork::items);
        tops.resize(items.end, y);
        y += fork.map_or(galley.items[item].height + galley.items[item].notes, |fork| {
            geometry.parts().height(fork)
        });
        y += galley
            .notes_cited(&items)
            .map(|note| galley.note_height(note, galley.notes[note].items.clone()))
            .sum();
    }
    galley.notes.iter().for_each(|note| tops.resize(note.items.end, tops[note.anchor]));
    tops.push(y);
    tops
}

/// Shares the total heights out among the blocks that start lower than all before them in both galleys.
fn add_heights(blocks: &mut BTreeMap<NodeId, Block>, tops: &[Vec<Length>; 2]) {
    let mut starts: Vec<([usize; 2], &mut Block)> = blocks
        .values_mut()
        .filter_map(|block| Some(([block.first_items[0]?, block.first_items[1]?], block)))
        .collect();
    starts.sort_by_key(|(items, _)| (tops[0][items[0]], *items));
    starts.dedup_by(|(items, _), (above, _)| {
        (0..2).any(|side| tops[side][items[side]] <= tops[side][above[side]])
    });
    let mut below = tops.each_ref().map(|tops| tops.len() - 1);
    for (items, block) in starts.into_iter().rev() {
        block.heights = [0, 1].map(|side| tops[side][below[side]] - tops[side][items[side]]);
        below = items;
    }
}

//! A piece of galley under construction: units that cannot be split, and the joints between them.

use std::ops::Range;

use super::{Paragraph, Side};
use crate::galley::{Band, Length};
use crate::tree::{Breaks, Keep, NodeId};

/// The most bytes of its text that an item keeps.
const EXCERPT: usize = 60;

#[derive(Debug, Default)]
pub struct Stack {
    pub units: Vec<Unit>,
    /// What follows the last unit.
    pub after: Joint,
    /// The units that nodes occupy. An ancestor of a node that is here need not be.
    pub marks: Vec<(NodeId, Range<usize>)>,
    pub paragraphs: Vec<Paragraph>,
    pub broken_in_line: Vec<(NodeId, Side)>,
}

/// A future item.
#[derive(Debug)]
pub struct Unit {
    pub before: Joint,
    pub height: Length,
    pub notes: Length,
    pub text: Box<str>,
    /// The block that holds it.
    pub node: NodeId,
}

/// A future gap. Unlike a gap's, its closing and opening costs may be negative.
#[derive(Clone, Copy, Debug, Default)]
pub struct Joint {
    pub space: Length,
    pub shrink: Length,
    pub closing: Length,
    pub opening: Length,
    /// Whether a break is forced here, and whether one would violate a condition. Rows are sliced by these.
    pub forced: bool,
    pub kept: bool,
    pub band: Option<Band>,
}

impl Unit {
    pub fn new(node: NodeId, height: Length, text: Box<str>) -> Self {
        Self { before: Joint::default(), height, notes: Length::ZERO, text, node }
    }

    /// Whether it holds nothing but more of a footnote that was split.
    pub fn continues_note(&self) -> bool {
        self.height.is_zero() && !self.notes.is_zero()
    }
}

impl Joint {
    pub fn flag(&mut self, forced: bool, keep: Keep) {
        self.forced |= forced;
        self.kept |= keep.column.is_some() || keep.page.is_some();
    }

    pub fn merge_flags(&mut self, other: Joint) {
        self.forced |= other.forced;
        self.kept |= other.kept;
    }
}

impl Stack {
    /// With no break in it.
    pub fn height(&self) -> Length {
        let spaces = self.units.iter().skip(1).map(|unit| unit.before.space);
        self.units.iter().map(|unit| unit.height).chain(spaces).sum()
    }

    /// The joint before unit `at`, or after the last.
    pub fn joint(&mut self, at: usize) -> &mut Joint {
        self.units.get_mut(at).map_or(&mut self.after, |unit| &mut unit.before)
    }

    /// Flags the joints around and within `units`, which a node with these breaks occupies.
    pub fn flag(&mut self, units: Range<usize>, breaks: &Breaks) {
        self.joint(units.start).flag(breaks.before.is_some(), breaks.with_previous);
        self.joint(units.end).flag(breaks.after.is_some(), breaks.with_next);
        if breaks.together != Keep::default() {
            (units.start + 1..units.end).for_each(|at| self.joint(at).flag(false, breaks.together));
        }
    }

    /// Puts `other` below, with its own first joint between them.
    pub fn append(&mut self, mut other: Stack) {
        let offset = self.units.len();
        other.joint(0).merge_flags(self.after);
        self.after = other.after;
        self.units.append(&mut other.units);
        self.adopt(other, |unit| unit + offset);
    }

    /// Takes over what `other` knows of its nodes and lines, whose units `map` places in this stack.
    pub fn adopt(&mut self, other: Stack, map: impl Fn(usize) -> usize) {
        let marks = other.marks.into_iter().filter(|(_, units)| !units.is_empty());
        self.marks.extend(marks.map(|(node, units)| (node, map(units.start)..map(units.end - 1) + 1)));
        for mut paragraph in other.paragraphs {
            paragraph.lines.iter_mut().for_each(|line| *line = map(*line));
            self.paragraphs.push(paragraph);
        }
        self.broken_in_line.extend(other.broken_in_line);
    }

    /// Makes all of `other`, footnotes included, part of unit `at`. The caller accounts for its height.
    pub fn absorb(&mut self, other: Stack, at: usize) {
        self.units[at].notes += other.units.iter().map(|unit| unit.notes).sum();
        self.adopt(other, |_| at);
    }

    /// One unit of this height that holds the whole stack, as the content of `node`.
    pub fn into_one(self, node: NodeId, height: Length) -> Stack {
        let text = self.units.iter().map(|unit| &unit.text).find(|text| !text.is_empty()).cloned();
        let units = vec![Unit::new(node, height, text.unwrap_or_default())];
        let mut one = Stack { units, marks: vec![(node, 0..1)], ..Stack::default() };
        one.absorb(self, 0);
        one
    }
}

/// The start of `text`, for a person to recognise it by.
pub fn excerpt(text: &str) -> Box<str> {
    let text = text.trim_ascii();
    let end = (0..=EXCERPT.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    match text[..end].trim_ascii_end() {
        plain if plain.is_ascii() => plain.into(),
        marked => marked.replace(['\u{fffc}', '\u{ad}', '\u{200b}'], "").into(),
    }
}

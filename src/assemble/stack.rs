//! A piece of galley under construction: units that cannot be split, and the joints between them.

use std::ops::Range;

use super::occupancy::{Paragraph, Side};
use crate::galley::{Band, Length};
use crate::tree::NodeId;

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
#[derive(Debug, Default)]
pub struct Unit {
    pub before: Joint,
    pub height: Length,
    pub text: Box<str>,
    /// The block that holds it.
    pub node: NodeId,
    /// Boxed, because most lines have none of it.
    pub(super) inside: Option<Box<Inside>>,
}

#[derive(Debug, Default)]
pub(super) struct Inside {
    pub notes: Vec<Footnote>,
    /// The page floats that it anchors, each a stack of one unit.
    pub floats: Vec<Stack>,
    pub atoms: Vec<usize>,
    pub spot: Option<Spot>,
    pub role: Role,
}

/// A row with lanes is two units of its stack. So whatever a table or a block adds to the joints
/// within it reaches the row's breaks, and leaves the lanes alone.
#[derive(Debug, Default)]
pub(super) enum Role {
    #[default]
    Plain,
    Head(Head),
    /// The space before it stands for the height of the row's lanes.
    Foot,
}

#[derive(Debug)]
pub(super) struct Head {
    pub least: Length,
    pub lanes: Vec<HeldLane>,
    /// Whether a lane from a row above spans into this one.
    pub is_tied: bool,
}

#[derive(Debug)]
pub(super) struct HeldLane {
    pub stack: Stack,
    /// How many rows it spans.
    pub rows: usize,
    pub below: Length,
}

#[derive(Debug)]
pub struct Footnote {
    pub node: NodeId,
    pub stack: Stack,
}

/// Where an item starts in the document, so that a break can be written there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spot {
    /// Before a block, a list item or a row.
    Before(NodeId),
    /// Before a line that is not its block's first.
    Line {
        block: NodeId,
        /// How many characters of the block's subtree precede it, leaving out white space and markers.
        characters: usize,
        /// How many lines end between the last of those and the spot: more than 1 after blank lines.
        line_ends: usize,
    },
}

impl Spot {
    /// The box that it is before, or the block that it is in.
    pub fn node(self) -> NodeId {
        let (Self::Before(node) | Self::Line { block: node, .. }) = self;
        node
    }
}

/// A future gap.
#[derive(Clone, Copy, Debug, Default)]
pub struct Joint {
    pub space: Length,
    pub shrink: Length,
    pub closing: Length,
    pub opening: Length,
    /// Whether a break is forced here. CSS keeps the margins after one.
    pub forced: bool,
    /// Whether it is one of a few places where a height that could be split anywhere is cut.
    pub is_coarse: bool,
    pub band: Option<Band>,
}

impl Unit {
    pub fn new(node: NodeId, height: Length, text: Box<str>) -> Self {
        Self { height, text, node, ..Self::default() }
    }

    pub(super) fn inside(&mut self) -> &mut Inside {
        self.inside.get_or_insert_default()
    }

    pub(super) fn is_plain(&self) -> bool {
        self.inside.as_ref().is_none_or(|inside| matches!(inside.role, Role::Plain))
    }

    /// Whether it belongs with the unit before it to one row, or to rows that lanes tie together.
    pub fn continues_row(&self) -> bool {
        self.inside
            .as_ref()
            .is_some_and(|inside| matches!(inside.role, Role::Foot | Role::Head(Head { is_tied: true, .. })))
    }

    pub(super) fn cites(&self) -> bool {
        self.inside.as_ref().is_some_and(|inside| !inside.notes.is_empty())
    }

    pub fn cite(&mut self, note: Footnote) {
        self.inside().notes.push(note);
    }

    /// Makes this the anchor of `float`, the content of `node`. The notes and floats in that become its own.
    pub fn anchor(&mut self, node: NodeId, float: Stack) {
        let height = float.height().max(Length::ZERO);
        let mut whole = float.into_one(node, height);
        let Inside { notes, floats, .. } = *whole.units[0].inside.take().unwrap_or_default();
        self.inside().notes.extend(notes);
        self.inside().floats.extend(std::iter::once(whole).chain(floats));
    }

    /// An atom is a number by which a formatter's reader finds the unit again among the items.
    pub fn add_atom(&mut self, atom: usize) {
        self.inside().atoms.push(atom);
    }

    /// Its own, and none of its lanes'.
    pub fn atoms(&self) -> &[usize] {
        self.inside.as_ref().map_or(&[], |inside| &inside.atoms)
    }

    pub fn set_spot(&mut self, spot: Spot) {
        self.inside().spot = Some(spot);
    }

    /// Takes in the notes, floats and atoms of `other` and of its lanes. Returns those lanes, for their marks.
    pub fn absorb(&mut self, other: Unit) -> Vec<Stack> {
        let Some(inside) = other.inside else { return Vec::new() };
        let Inside { notes, floats, atoms, role, .. } = *inside;
        if !(notes.is_empty() && floats.is_empty() && atoms.is_empty()) {
            self.inside().floats.extend(floats);
            self.inside().notes.extend(notes);
            self.inside().atoms.extend(atoms);
        }
        let Role::Head(head) = role else { return Vec::new() };
        let mut emptied = Vec::new();
        for HeldLane { mut stack, .. } in head.lanes {
            emptied.extend(std::mem::take(&mut stack.units).into_iter().flat_map(|unit| self.absorb(unit)));
            emptied.push(stack);
        }
        emptied
    }

    /// Adds `more` to the text by which a person knows it.
    pub fn add_text(&mut self, more: &str) {
        if !more.is_empty() && self.text.len() < EXCERPT {
            self.text = excerpt(&[&*self.text, more].join(" "));
        }
    }
}

impl Stack {
    pub fn of(unit: Unit) -> Self {
        Self { marks: vec![(unit.node, 0..1)], units: vec![unit], ..Self::default() }
    }

    /// With no break in it.
    pub fn height(&self) -> Length {
        let spaces = self.units.iter().skip(1).map(|unit| unit.before.space);
        self.units.iter().map(|unit| unit.height).chain(spaces).sum()
    }

    /// The joint before unit `at`, or after the last.
    pub fn joint(&mut self, at: usize) -> &mut Joint {
        self.units.get_mut(at).map_or(&mut self.after, |unit| &mut unit.before)
    }

    /// Puts `other` below, with its own first joint between them.
    pub fn append(&mut self, mut other: Stack) {
        let offset = self.units.len();
        other.joint(0).forced |= self.after.forced;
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
    pub fn absorb(&mut self, mut other: Stack, at: usize) {
        for unit in std::mem::take(&mut other.units) {
            self.units[at].absorb(unit).into_iter().for_each(|lane| self.adopt(lane, |_| at));
        }
        self.adopt(other, |_| at);
    }

    /// The first text in it.
    pub fn text(&self) -> Option<&str> {
        self.units.iter().map(|unit| &*unit.text).find(|text| !text.is_empty())
    }

    /// One unit of this height that holds the whole stack, as the content of `node`.
    pub fn into_one(self, node: NodeId, height: Length) -> Stack {
        let mut one = Stack::of(Unit::new(node, height, self.text().unwrap_or_default().into()));
        one.absorb(self, 0);
        one
    }

    /// Closes it off, as the content of a cell is: what breaks at its two ends would cost becomes part of the units there.
    pub fn enclosed(mut self) -> Stack {
        if let Some(first) = self.units.first_mut() {
            let height = first.height + std::mem::take(&mut first.before.opening);
            first.height = height.max(Length::ZERO);
            self.joint(1).space += height.min(Length::ZERO);
        }
        if let Some(last) = self.units.last_mut() {
            last.height += std::mem::take(&mut self.after.closing);
        }
        self
    }
}

/// The start of `text`, for a person to recognise it by.
pub fn excerpt(text: &str) -> Box<str> {
    let text = text.trim_ascii();
    let end = (0..EXCERPT.min(text.len()) + 1).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    match text[..end].trim_ascii_end() {
        plain if plain.is_ascii() => plain.into(),
        marked => marked.replace(['\u{fffc}', '\u{ad}', '\u{200b}'], "").into(),
    }
}

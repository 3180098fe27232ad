//! Cuts the endless layout into the pieces that become items, and finds each one in the real layout.

use std::ops::RangeInclusive;

use super::layouts::{BoxKind, FlowBox, Fragment, Layouts, Position, TOLERANCE, agree};
use super::rows;
use crate::galley::Length;

/// A stretch of the endless layout with no break point inside.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub top: Length,
    pub bottom: Length,
    /// Where a column that starts with it would start: above any borders and repeated heads.
    pub start: Length,
    /// Where a column that ends with it would end.
    pub end: Length,
    pub notes: Length,
    /// False for an empty box. That has no place, but CSS allows a break on each side of it.
    pub solid: bool,
    /// At least one.
    pub members: Vec<Member>,
    /// `None` if it is empty, or missing from the real layout.
    pub position: Option<Position>,
    /// What turns its heights into heights on the real page.
    pub shift: Length,
    /// How far down something beside the flow reaches from it: a float, or a cell that spans rows.
    pub reach: Option<Length>,
    /// Why it may hold break points that the galley does not have.
    pub lump: Option<Lump>,
}

/// A box, or one of its lines.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub number: usize,
    pub line: Option<usize>,
}

/// Content that stands side by side, and is measured as one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lump {
    Float,
    Flex,
    Grid,
    RowSpan,
    Columns,
}

impl Lump {
    /// The kind of approximation, and a name for a sentence.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Float => ("float", "a float with the text beside it"),
            Self::Flex => ("flex", "a row of flex items"),
            Self::Grid => ("grid", "a row of grid items"),
            Self::RowSpan => ("row-span", "a cell that spans rows"),
            Self::Columns => ("nested-columns", "a multi-column box that is nested or has a fixed height"),
        }
    }
}

/// Real pages that cannot be judged, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub pages: RangeInclusive<usize>,
    pub reason: String,
}

#[derive(Debug, Default)]
pub struct Doubts(pub Vec<Doubt>);

impl Doubts {
    /// Doubts the two pages and all between.
    pub fn add(&mut self, one: usize, other: usize, reason: impl Into<String>) {
        self.0.push(Doubt { pages: one.min(other)..=one.max(other), reason: reason.into() });
    }

    /// Doubts the pages of `fragments` if they lie in several columns.
    fn add_if_split(&mut self, fragments: &[Fragment], reason: impl FnOnce() -> String) {
        if let [first, .., last] = fragments
            && first.position() != last.position()
        {
            self.add(first.page, last.page, reason());
        }
    }
}

impl Piece {
    pub fn new(top: Length, bottom: Length, member: Member, placed: Option<&Fragment>) -> Self {
        Self {
            top,
            bottom,
            start: top,
            end: bottom,
            solid: true,
            members: vec![member],
            position: placed.map(Fragment::position),
            shift: placed.map_or(Length::ZERO, |placed| placed.top - top),
            ..Self::default()
        }
    }

    /// Takes in the content of `other`, which must be in the same real column.
    pub fn adopt(&mut self, other: Piece, doubts: &mut Doubts, reason: impl FnOnce() -> String) {
        if let Some((own, theirs)) = self.position.zip(other.position).filter(|(own, theirs)| own != theirs) {
            doubts.add(own.page, theirs.page, reason());
        }
        self.position = self.position.or(other.position);
        self.notes += other.notes;
        self.lump = self.lump.or(other.lump);
        self.members.extend(other.members);
    }
}

/// The pieces of the whole flow, in order: at least one.
pub fn cut(layouts: &Layouts, doubts: &mut Doubts) -> Vec<Piece> {
    // Children follow their parents, so going backwards needs no recursion.
    let mut children: Vec<Vec<(usize, Vec<Piece>)>> = vec![Vec::new(); layouts.boxes.len()];
    let mut pieces = Vec::new();
    for (number, own) in layouts.boxes.iter().enumerate().rev() {
        let mut inner = std::mem::take(&mut children[number]);
        inner.reverse();
        pieces = match own.kind {
            BoxKind::Row => rows::slice(layouts, number, inner, doubts),
            BoxKind::Float | BoxKind::Solid | BoxKind::FixedColumns => Vec::new(),
            _ => with_lines(own, number, stack(layouts, own, inner, doubts), doubts),
        };
        if !pieces.iter().any(|piece| piece.solid) {
            pieces = whole(own, number, pieces, doubts);
        }
        if own.kind == BoxKind::Cell || own.parent.is_none() {
            pieces = join_beside(pieces, doubts);
        }
        decorate(layouts, own, &mut pieces);
        if let Some(parent) = own.parent {
            children[parent].push((number, std::mem::take(&mut pieces)));
        }
    }
    pieces
}

/// A box with nothing solid inside: one piece if it has a height, and else only break points.
fn whole(own: &FlowBox, number: usize, mut empty: Vec<Piece>, doubts: &mut Doubts) -> Vec<Piece> {
    let member = Member { number, line: None };
    let Some((top, bottom)) = own.edges().filter(|(top, bottom)| top < bottom && own.kind != BoxKind::Cell)
    else {
        if empty.is_empty() {
            empty.push(Piece { members: vec![member], ..Piece::default() });
        }
        return empty;
    };
    let mut piece = Piece::new(top, bottom, member, own.fragments.first());
    piece.members.extend(empty.into_iter().flat_map(|inner| inner.members));
    match own.kind {
        BoxKind::Float => (piece.lump, piece.reach) = (Some(Lump::Float), Some(bottom)),
        BoxKind::FixedColumns => piece.lump = Some(Lump::Columns),
        _ => {}
    }
    doubts.add_if_split(&own.fragments, || split(piece.lump));
    if let [placed] = own.fragments[..]
        && !agree(placed.bottom - placed.top, bottom - top)
    {
        doubts.add(placed.page, placed.page, "it holds a box whose height depends on the page");
    }
    vec![piece]
}

/// The reason to doubt the pages of a piece that the engine did not keep whole.
pub fn split(lump: Option<Lump>) -> String {
    let name = lump.map_or("a box with no lines of its own", |lump| lump.names().1);
    format!("the formatter split {name}, which is measured in one piece")
}

/// The children's pieces one after another. Those of flex or grid items that overlap become one.
fn stack(
    layouts: &Layouts,
    own: &FlowBox,
    inner: Vec<(usize, Vec<Piece>)>,
    doubts: &mut Doubts,
) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    // The first piece and the bottom of each run of children that stand side by side.
    let mut runs: Vec<(usize, Length)> = Vec::new();
    for (number, more) in inner {
        let child = &layouts.boxes[number];
        let lump = match (own.kind, child.kind) {
            (BoxKind::Grid, _) => Some(Lump::Grid),
            (BoxKind::Flex, _) | (_, BoxKind::Cell) => Some(Lump::Flex),
            _ => None,
        };
        let own_start = pieces.len();
        pieces.extend(more);
        let Some((lump, (top, mut bottom))) = lump.zip(child.edges()) else { continue };
        let mut first = own_start;
        while let Some((start, end)) = runs.pop_if(|(_, end)| *end > top + TOLERANCE) {
            (first, bottom) = (start, bottom.max(end));
        }
        if first < own_start {
            join(&mut pieces, first, lump, doubts);
        }
        runs.push((first, bottom));
    }
    pieces
}

/// A box's own lines, with the pieces of the floats among them.
fn with_lines(own: &FlowBox, number: usize, floats: Vec<Piece>, doubts: &mut Doubts) -> Vec<Piece> {
    if own.lines.is_empty() {
        return floats;
    }
    let placed = &own.placed_lines;
    if let (Some(first), Some(last)) = (placed.first(), placed.last())
        && placed.len() != own.lines.len()
    {
        let reason = "its text wraps in another way than on an endless page, as it does beside a float \
                      that moved or on a page of another width";
        doubts.add(first.page, last.page, reason);
    }
    if own.hides_lines {
        doubts.add_if_split(placed, || "it breaks a paragraph whose lines cannot all be seen".into());
    }
    let mut floats = floats.into_iter().peekable();
    let mut pieces = Vec::new();
    for (at, line) in own.lines.iter().enumerate() {
        pieces.extend(std::iter::from_fn(|| floats.next_if(|float| float.top + TOLERANCE < line.top)));
        let member = Member { number, line: Some(at) };
        let piece = Piece::new(line.top, line.bottom.max(line.top), member, placed.get(at).or(placed.last()));
        pieces.push(Piece { notes: line.notes, ..piece });
    }
    pieces.extend(floats);
    pieces
}

/// Adds a box's own edges, and what it repeats at a break, to the pieces inside it.
fn decorate(layouts: &Layouts, own: &FlowBox, pieces: &mut [Piece]) {
    // A cell is stretched to its row, and the root takes in margins that need not fit.
    let edges = own.edges().filter(|_| own.kind != BoxKind::Cell && own.parent.is_some());
    let mut solids = pieces.iter_mut().filter(|piece| piece.solid).enumerate().peekable();
    while let Some((at, piece)) = solids.next() {
        match edges {
            _ if at > 0 => piece.start -= own.opening,
            Some((top, _)) if !layouts.turns_sheet(top, piece.top) => piece.start = piece.start.min(top),
            _ => {}
        }
        match edges {
            _ if solids.peek().is_some() => piece.end += own.closing,
            Some((_, bottom)) if !layouts.turns_sheet(bottom, piece.top) => piece.end = piece.end.max(bottom),
            _ => {}
        }
    }
}

/// Joins each float or spanning cell with the pieces that stand beside it.
fn join_beside(pieces: Vec<Piece>, doubts: &mut Doubts) -> Vec<Piece> {
    let mut joined: Vec<Piece> = Vec::with_capacity(pieces.len());
    for piece in pieces {
        let last = joined.iter().rposition(|before| before.solid).filter(|_| piece.solid);
        let beside = last.and_then(|last| {
            let before = &joined[last];
            let reach =
                if piece.reach.is_some() { before.reach.max(Some(before.bottom)) } else { before.reach };
            let lump = before.lump.or(piece.lump)?;
            (reach? > piece.top + TOLERANCE).then_some((last, lump))
        });
        joined.push(piece);
        if let Some((last, lump)) = beside {
            join(&mut joined, last, lump, doubts);
        }
    }
    joined
}

/// Makes one piece of those from `first` on.
fn join(pieces: &mut Vec<Piece>, first: usize, lump: Lump, doubts: &mut Doubts) {
    let parts = pieces.split_off(first);
    let Some(model) = parts.iter().find(|part| part.solid) else { return pieces.extend(parts) };
    let mut all = Piece { members: Vec::new(), notes: Length::ZERO, lump: Some(lump), ..*model };
    for part in parts {
        if part.solid {
            (all.top, all.start) = (all.top.min(part.top), all.start.min(part.start));
            (all.bottom, all.end) = (all.bottom.max(part.bottom), all.end.max(part.end));
            all.reach = all.reach.max(part.reach);
        }
        if let Some(position) = part.position.filter(|&position| all.position == Some(position))
            && !agree(all.shift, part.shift)
        {
            doubts.add(position.page, position.page, moved(lump));
        }
        all.adopt(part, doubts, || split(Some(lump)));
    }
    pieces.push(all);
}

/// The reason to doubt a page on which side-by-side content is not as it was measured.
pub fn moved(lump: Lump) -> String {
    format!("it holds {}, and is not laid out as on an endless page", lump.names().1)
}

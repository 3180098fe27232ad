//! Slices content that stands side by side: the cells of rows, and the label and body of a list item.

use std::collections::VecDeque;
use std::ops::Range;

use super::stack::Piece;
use crate::galley::Length;

/// The pieces of one cell that are yet to be sliced, placed in the table.
pub struct Lane {
    pieces: VecDeque<Piece>,
    rows: Range<usize>,
    /// Where the cell would end if its row were no taller than it.
    end: Length,
}

impl Lane {
    /// `margin` lies below the last piece, but only in the slice that ends the row.
    pub fn new(pieces: Vec<Piece>, rows: Range<usize>, margin: Length) -> Self {
        Self {
            end: pieces.last().map_or(Length::ZERO, |last| last.cut + margin),
            pieces: pieces.into(),
            rows,
        }
    }

    fn next_cut(&self) -> Option<Length> {
        self.pieces.front().map(|piece| piece.cut)
    }

    /// How many pieces a cut at `step` leaves above it. An empty block between two others waits for
    /// a slice of its own, since a forced break may lie on either side of it.
    fn count_above(&self, step: Length) -> usize {
        let pieces = &self.pieces;
        let waits = |at: usize| {
            at > 0 && at + 1 < pieces.len() && pieces[at].cut == step && pieces[at - 1].cut == step
        };
        (0..pieces.len()).take_while(|&at| pieces[at].cut <= step && !waits(at)).count()
    }
}

/// `resume` and `cut` differ from the edges where a break changes a collapsed border.
#[derive(Clone, Copy)]
pub struct Row {
    pub top: Length,
    pub bottom: Length,
    pub resume: Length,
    pub cut: Length,
}

impl Row {
    pub fn between(top: Length, bottom: Length) -> Self {
        Self { top, bottom, resume: top, cut: bottom }
    }
}

/// Cuts wherever one lane can be cut, once every lane has its first piece. Each row gets at least one slice.
pub fn slice(mut lanes: Vec<Lane>, rows: &[Row]) -> Vec<Piece> {
    lanes.sort_by_key(|lane| lane.rows.start);
    let mut waiting = lanes.into_iter().peekable();
    let (mut active, mut slices): (Vec<Lane>, Vec<Piece>) = Default::default();
    for (number, row) in rows.iter().enumerate() {
        active.retain(|lane| !lane.pieces.is_empty());
        active.extend(std::iter::from_fn(|| waiting.next_if(|lane| lane.rows.start == number)));
        let starting = active.iter().filter(|lane| lane.rows.start == number);
        let mut step = starting.filter_map(Lane::next_cut).max().unwrap_or(row.bottom);
        let (mut floor, mut first) = (row.top, true);
        loop {
            let ends_here = |lane: &&Lane| lane.rows.end <= number + 1;
            let last =
                active.iter().filter(ends_here).all(|lane| lane.count_above(step) == lane.pieces.len());
            let resume = resume(&active, rows, if first { row.resume } else { row.bottom }, number, first);
            let mut slice = take(&mut active, if last { step.max(row.bottom) } else { step }, floor);
            slice.resume = resume;
            if first {
                slice.top = row.top;
            }
            if last {
                slice.top = slice.top.min(row.bottom);
                (slice.bottom, slice.cut) = (row.bottom, row.cut + (step - row.bottom).max(Length::ZERO));
            }
            (floor, first) = (slice.bottom, false);
            slices.push(slice);
            match active.iter().filter_map(Lane::next_cut).min() {
                Some(next) if !last => step = next,
                _ => break,
            }
        }
    }
    slices
}

/// Where a column would start that goes on with what the lanes have left: the tallest remainder decides.
fn resume(lanes: &[Lane], rows: &[Row], lowest: Length, row: usize, at_row_start: bool) -> Length {
    let begun = lanes.iter().filter(|lane| !at_row_start || lane.rows.start < row);
    let top = |lane: &Lane| Some(rows[lane.rows.end - 1].bottom - (lane.end - lane.pieces.front()?.resume));
    begun.filter_map(top).fold(lowest, Length::min)
}

/// Joins the pieces that a cut at `step` leaves above it, in a slice that starts no higher than `floor`.
fn take(lanes: &mut [Lane], step: Length, floor: Length) -> Piece {
    let mut slice = Piece { top: step, bottom: floor, cut: step, ..Piece::default() };
    for lane in lanes {
        let count = lane.count_above(step);
        for piece in lane.pieces.drain(..count) {
            slice.top = slice.top.min(piece.top);
            slice.bottom = slice.bottom.max(piece.bottom);
            slice.spot = slice.spot.or(piece.spot);
            slice.absorb(&piece);
        }
    }
    slice.top = slice.top.max(floor);
    slice.bottom = slice.bottom.max(slice.top);
    slice
}

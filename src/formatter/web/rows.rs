//! Slices a table row at each height where one of its cells can break.

use std::collections::BTreeMap;

use super::layouts::{FlowBox, Layouts, TOLERANCE, agree};
use super::pieces::{Doubts, Lump, Member, Piece, split};
use crate::galley::Length;

const UNEVEN: &str = "the formatter split a table row at another height in each cell";

/// The slices of a row, given the pieces of each of its cells.
pub fn slice(
    layouts: &Layouts,
    number: usize,
    cells: Vec<(usize, Vec<Piece>)>,
    doubts: &mut Doubts,
) -> Vec<Piece> {
    let row = &layouts.boxes[number];
    let Some((top, bottom)) = row.edges().filter(|(top, bottom)| top < bottom) else {
        return cells.into_iter().flat_map(|(_, pieces)| pieces).collect();
    };
    let (spanning, cells): (Vec<_>, Vec<_>) =
        cells.into_iter().partition(|(cell, _)| layouts.boxes[*cell].bottom > Some(bottom + TOLERANCE));
    let cells: Vec<Vec<Piece>> = cells.into_iter().map(|(_, pieces)| pieces).collect();
    let cuts = cuts(&cells);
    let homes = homes(&cells, &cuts);
    let mut slices = empty_slices(number, [top, bottom], &cuts);
    add_leads(&mut slices, &cells, &homes);
    for (piece, &at) in cells.into_iter().flatten().zip(homes.iter().flatten()) {
        if piece.solid {
            slices[at].shift = piece.shift;
        }
        slices[at].adopt(piece, doubts, || UNEVEN.into());
    }
    place(row, &mut slices, doubts);
    for piece in spanning.into_iter().flat_map(|(_, pieces)| pieces) {
        let first = &mut slices[0];
        if piece.solid && (piece.end > first.bottom + TOLERANCE) {
            (first.reach, first.lump) = (first.reach.max(Some(piece.end)), Some(Lump::RowSpan));
        }
        first.adopt(piece, doubts, || split(Some(Lump::RowSpan)));
    }
    slices
}

fn solids(cell: &[Piece]) -> impl DoubleEndedIterator<Item = &Piece> {
    cell.iter().filter(|piece| piece.solid)
}

fn content_end(cells: &[Vec<Piece>]) -> Length {
    cells.iter().flat_map(|cell| solids(cell)).map(|piece| piece.end).max().unwrap_or_default()
}

/// The heights at which the row can end its column: with something of each cell above, and something below.
fn cuts(cells: &[Vec<Piece>]) -> Vec<Length> {
    let earliest = cells.iter().filter_map(|cell| solids(cell).next()).map(|piece| piece.end).max();
    let last = content_end(cells);
    let ends = cells.iter().flat_map(|cell| solids(cell)).map(|piece| piece.end);
    let mut cuts: Vec<_> = ends.filter(|&end| Some(end) >= earliest && end + TOLERANCE < last).collect();
    cuts.sort();
    cuts.dedup_by(|later, earlier| *later <= *earlier + TOLERANCE);
    cuts
}

/// The slice of each piece of each cell: the first that ends no higher than it.
///
/// An engine may carry over lines that would have fitted, for one cell's `widows` or `orphans`.
/// Those go in the slice after its break, so that the galley can break as the engine did.
fn homes(cells: &[Vec<Piece>], cuts: &[Length]) -> Vec<Vec<usize>> {
    let own_slice = |end: Length| cuts.partition_point(|&cut| cut + TOLERANCE < end);
    let mut ends = BTreeMap::new();
    for piece in cells.iter().flat_map(|cell| solids(cell)) {
        let end = ends.entry(piece.position).or_insert(piece.end);
        *end = piece.end.max(*end);
    }
    let first_slice = |piece: &Piece| {
        let (_, &end) = ends.range(..piece.position).next_back()?;
        cuts.get(own_slice(end)).filter(|&&cut| agree(cut, end)).map(|_| own_slice(end) + 1)
    };
    let home = |at: &mut usize, piece: &Piece| {
        if piece.solid {
            *at = own_slice(piece.end).max(first_slice(piece).unwrap_or(0)).max(*at);
        }
        Some(*at)
    };
    cells.iter().map(|cell| cell.iter().scan(0, home).collect()).collect()
}

fn empty_slices(number: usize, [top, bottom]: [Length; 2], cuts: &[Length]) -> Vec<Piece> {
    let member = Member { number, line: None };
    let edges = [&top].into_iter().chain(cuts).zip(cuts.iter().chain([&bottom]));
    edges.map(|(&top, &bottom)| Piece::new(top, bottom.max(top), member, None)).collect()
}

/// After a break, what is left of each cell starts at the top, and the longest decides the row's height.
fn add_leads(slices: &mut [Piece], cells: &[Vec<Piece>], homes: &[Vec<usize>]) {
    let last = content_end(cells);
    for (at, slice) in slices.iter_mut().enumerate().skip(1) {
        let left = |(cell, homes): (&Vec<Piece>, &Vec<usize>)| {
            let rest = &cell[homes.partition_point(|&home| home < at)..];
            Some(solids(rest).next_back()?.end - solids(rest).next()?.start)
        };
        slice.start =
            cells.iter().zip(homes).filter_map(left).max().map_or(slice.top, |longest| last - longest);
    }
}

/// Lines move within their cells, so the row's own fragments say where its first and last slices lie.
fn place(row: &FlowBox, slices: &mut [Piece], doubts: &mut Doubts) {
    let (Some(first), Some(last)) = (row.fragments.first(), row.fragments.last()) else { return };
    let (top, bottom) = (slices[0].top, slices[slices.len() - 1].bottom);
    slices[0].position.get_or_insert(first.position());
    if (slices[0].position, slices[slices.len() - 1].position)
        != (Some(first.position()), Some(last.position()))
    {
        doubts.add(first.page, last.page, "the formatter split a table row in its padding");
    }
    for column in slices.chunk_by_mut(|one, other| one.position == other.position) {
        let shift = match column[0].position {
            Some(position) if position == first.position() => first.top - top,
            Some(position) if position == last.position() => last.bottom - bottom,
            _ => column[column.len() - 1].shift,
        };
        column.iter_mut().for_each(|slice| slice.shift = shift);
    }
}

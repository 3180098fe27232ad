//! Checks that the galley, broken where the engine broke, gives the engine's own pages.
//!
//! What a break costs is known exactly where the engine made one, so those gaps take the real figures.

use super::breaks::Observed;
use super::galley::{Cut, bounded};
use super::layouts::{Page, agree};
use super::pieces::{Doubts, Piece, moved};
use crate::Result;
use crate::galley::{Break, Galley, Length, PlacedColumn, judge};

/// Content may pass the foot of the page by this much unremarked, since Chromium's lines are inferred.
const FORGIVEN: Length = Length::points(1);

pub fn check(cut: &Cut, observed: &Observed, galley: &mut Galley, doubts: &mut Doubts) -> Result<()> {
    let mut check = Check { cut, observed, galley, doubts };
    let columns = judge(check.galley, &observed.pagination)?.columns;
    check.take_openings(&columns);
    // Balanced heights follow from the openings, and what stands below a band follows from its height.
    let columns = judge(check.galley, &observed.pagination)?.columns;
    check.take_band_heights(&columns);
    for column in judge(check.galley, &observed.pagination)?.columns {
        check.compare(&column);
    }
    Ok(())
}

struct Check<'a> {
    cut: &'a Cut<'a>,
    observed: &'a Observed,
    galley: &'a mut Galley,
    doubts: &'a mut Doubts,
}

impl<'a> Check<'a> {
    fn solids(&self, column: &PlacedColumn) -> impl DoubleEndedIterator<Item = (usize, &'a Piece)> + use<'a> {
        let pieces = &self.cut.pieces;
        column.items.clone().map(|item| (item, &pieces[item])).filter(|(_, piece)| piece.solid)
    }

    /// Where the column's first item would have to start, for its first solid piece to lie where it does.
    fn real_start(&self, column: &PlacedColumn) -> Option<Length> {
        let (item, piece) = self.solids(column).next().filter(|(_, piece)| piece.position.is_some())?;
        let spaces: Length =
            self.galley.gaps[column.items.start + 1..=item].iter().map(|gap| gap.space).sum();
        Some(piece.top + piece.shift - spaces)
    }

    fn take_openings(&mut self, columns: &[PlacedColumn]) {
        let mut band_top = Length::ZERO;
        for column in columns {
            let (gap, start) = (column.items.start, self.real_start(column));
            match self.observed.pagination.breaks[gap] {
                Break::None => {
                    band_top = start.unwrap_or(band_top);
                    continue;
                }
                Break::Page => band_top = Length::ZERO,
                Break::Column => {}
            }
            self.galley.gaps[gap].opening = start.map_or(Length::ZERO, |start| bounded(start - band_top));
        }
    }

    /// An engine balances columns in its own way. The space below them takes up the difference.
    fn take_band_heights(&mut self, columns: &[PlacedColumn]) {
        let mut added = Length::ZERO;
        for pair in columns.windows(2) {
            if pair[0].page != pair[1].page {
                added = Length::ZERO;
            } else if let Some(start) = self.real_start(&pair[1]).filter(|_| pair[0].balanced) {
                let missing = (start - pair[1].top - added).max(-self.outer_margins(&pair[0]));
                let gap = &mut self.galley.gaps[pair[1].items.start];
                gap.space = bounded(gap.space + missing);
                added += missing;
            }
        }
    }

    /// The judge adds the margins at a band's start and end to all its columns, an engine only to one.
    fn outer_margins(&self, band: &PlacedColumn) -> Length {
        let first = self.solids(band).next().map(|(_, piece)| piece.top - piece.start);
        let last = self.solids(band).next_back().map(|(_, piece)| piece.end - piece.bottom);
        first.into_iter().chain(last).filter(|_| band.columns > 1).sum()
    }

    fn compare(&mut self, column: &PlacedColumn) {
        let Some((first, _)) = self.solids(column).next() else { return };
        let number = self.observed.pages[first];
        let page = &self.cut.layouts.pages[number];
        if let Some(reason) = self.difference(column, page) {
            self.doubts.add(number, number, reason);
        }
        let bottom =
            self.solids(column).next_back().map(|(_, piece)| piece.bottom + piece.shift + page.notes);
        if bottom <= Some(page.height + FORGIVEN) && !column.overflow().is_zero() {
            // Engines let padding and borders hang over the foot of the page, or cut them.
            if column.balanced {
                self.doubts.add(number, number, BALANCED);
            } else {
                let gap = &mut self.galley.gaps[column.items.end];
                gap.closing = bounded(gap.closing - column.overflow());
            }
        }
    }

    fn difference(&self, column: &PlacedColumn, page: &Page) -> Option<String> {
        if !agree(self.galley.masters[column.master].height, page.height) {
            return Some("its height is not that of the other pages with its name and side".into());
        }
        let is_below_band = self.observed.pagination.breaks[column.items.start] == Break::None;
        if is_below_band && self.real_start(column).is_some_and(|start| !agree(start, column.top)) {
            return Some(BALANCED.into());
        }
        let notes: Length = self.solids(column).map(|(_, piece)| piece.notes).sum();
        let separator = if notes.is_zero() { notes } else { self.cut.layouts.note_separator };
        if !agree(notes + separator, page.notes) {
            return Some("its footnotes are not those that its lines cite, or span several columns".into());
        }
        let (_, first) = self.solids(column).next()?;
        let is_cut_by_judge = column.balanced && column.columns > 1;
        if is_cut_by_judge || self.solids(column).all(|(_, piece)| agree(piece.shift, first.shift)) {
            return None;
        }
        let lump = self.solids(column).find_map(|(_, piece)| piece.lump);
        Some(lump.map_or_else(|| "its content is not spaced as it is on an endless page".into(), moved))
    }
}

const BALANCED: &str = "the formatter balanced its columns in another way than keepsat does";

//! What fits in a column that starts at a given item.

use super::{Frame, Geometry, Tables};
use crate::galley::{Break, Length};

/// A column whose first item is known. Its methods take the gap where it would end.
#[derive(Clone, Copy)]
pub struct ColumnStart<'a> {
    tables: &'a Tables,
    pub item: usize,
    /// The height that its content may take.
    pub room: Length,
    /// The gap that it cannot pass: a forced break, or the end of its flow or band.
    pub stop: usize,
    origin: Length,
    first_note: usize,
    separator: Length,
    /// Only a column with the page's whole height may hold one item that is too tall.
    may_overflow: bool,
}

impl Geometry<'_> {
    /// The column in `frame` that starts with `item`.
    pub fn column(&self, frame: &Frame, item: usize) -> ColumnStart<'_> {
        let tables = &*self.tables;
        // A band that starts below another follows an unbroken gap, which has no opening cost.
        let unopened = if frame.column == 0 && frame.top.is_some() {
            self.galley.gaps[item].opening
        } else {
            Length::ZERO
        };
        ColumnStart {
            tables,
            item,
            room: frame.room(),
            stop: tables.stop[item] as usize,
            origin: tables.start[item] + unopened,
            first_note: tables.next_note[item] as usize,
            separator: self.galley.flows[tables.flow[item] as usize].note_separator,
            may_overflow: frame.top.is_none(),
        }
    }

    /// The least that any column in `frame` holds from `item` on, wherever it started.
    /// Not for an item that may be in a balanced band.
    pub fn column_through(&self, frame: &Frame, item: usize) -> ColumnStart<'_> {
        ColumnStart { origin: self.tables.best_start[item], ..self.column(frame, item) }
    }

    /// The height of the band from `item` to its end, balanced over its columns.
    ///
    /// It is cut only at gaps that no column condition covers, so balancing violates nothing.
    pub fn balanced_height(&self, frame: &Frame, item: usize, end: usize) -> Length {
        let next_frame = Frame { column: 1, ..*frame };
        let used = |from: usize, to: usize| {
            let unclosed = if to == end { self.galley.gaps[end].closing } else { Length::ZERO };
            self.column(if from == item { frame } else { &next_frame }, from).used(to) - unclosed
        };
        let packs = |height: Length| {
            let mut from = item;
            for _ in 0..frame.columns {
                let cuts = (from + 1..=end).rev().filter(|&to| to == end || !self.tables.kept[to]);
                match cuts.into_iter().find(|&to| used(from, to) <= height) {
                    Some(to) if to == end => return true,
                    Some(to) => from = to,
                    None => return false,
                }
            }
            false
        };
        let mut high = used(item, end);
        let mut low = if frame.columns == 1 { high } else { Length::ZERO };
        while low < high {
            let middle = Length(low.0.midpoint(high.0));
            if packs(middle) { high = middle } else { low = middle + Length(1) }
        }
        high
    }

    /// The frame below the band that runs from `item` to its end, if that fits on this page.
    pub fn bridge(&self, frame: &Frame, item: usize) -> Option<Frame> {
        let end = self.tables.stop[item] as usize;
        if frame.column != 0 || self.tables.required[end] != Break::None {
            return None;
        }
        // Most starts are pages away from the band's end, and balancing them would be wasted.
        let stacked = self.column(frame, item).used(end) - self.galley.gaps[end].closing;
        if stacked > frame.room() * (2 * i64::from(frame.columns)) {
            return None;
        }
        let height = self.balanced_height(frame, item, end);
        (height <= frame.room()).then(|| self.frame_below(frame, height, end))
    }

    /// The frame of the band that starts at `gap`, below one that took `height` of `frame`.
    pub fn frame_below(&self, frame: &Frame, height: Length, gap: usize) -> Frame {
        let between = &self.galley.gaps[gap];
        let top = frame.top.unwrap_or_default() + height + between.space - between.shrink;
        Frame { top: Some(top), ..self.first_column(frame.page, gap) }
    }
}

impl ColumnStart<'_> {
    fn separator_before(&self, end: usize) -> Length {
        if end > self.first_note { self.separator } else { Length::ZERO }
    }

    /// The height of its content, with every space at its minimum.
    #[inline]
    pub fn used(&self, end: usize) -> Length {
        self.tables.end[end] - self.origin + self.separator_before(end)
    }

    /// The least that it holds if it ends at `end` or later. Closing costs make `used` uneven.
    pub fn least_used(&self, end: usize) -> Length {
        self.tables.best_end[end] - self.origin + self.separator_before(end)
    }

    /// The height of its content, with every space at its optimum.
    #[inline]
    pub fn natural(&self, end: usize) -> Length {
        self.used(end) + self.tables.shrink[end] - self.tables.shrink[self.item + 1]
    }

    #[inline]
    pub fn fits(&self, end: usize) -> bool {
        self.used(end) <= self.room
    }

    /// Whether it may end at `end` although that does not fit.
    #[inline]
    pub fn may_overflow(&self, end: usize) -> bool {
        self.may_overflow && end == self.item + 1
    }

    /// The last gap where it can end. It is at least the next, and not all before it need fit.
    pub fn reach(&self) -> usize {
        // Doubling first keeps the search near the start, which is kinder to the cache.
        let fits = |end: usize| end <= self.stop && self.least_used(end) <= self.room;
        let (mut reach, mut step) = (self.item + 1, 16);
        while fits(reach + step) {
            reach += step;
            step *= 2;
        }
        while step > 1 {
            step /= 2;
            if fits(reach + step) {
                reach += step;
            }
        }
        reach
    }
}

//! A band that ends within a page: its balanced height, and the frame below it.

use super::{Frame, Geometry};
use crate::galley::parts::ANY_HEIGHT;
use crate::galley::{Break, Cut, Fork, Length};

impl Geometry<'_> {
    /// The height of the band from the cut `from` to its end at the galley's gap `end`, balanced over its columns.
    ///
    /// It is cut only at gaps of the trunk that no column condition covers, so balancing violates nothing.
    pub fn balanced_height_from(&self, frame: &Frame, from: &Cut, end: usize) -> Length {
        let trunk = self.without_branches();
        let (link, end) = (self.trunk.index(from.gap), self.trunk.index(end));
        let mut first = trunk.text_column(frame, link);
        if let Some(fork) = Fork::around(&self.galley.forks, from.gap) {
            let bottom = trunk.tables.end[link + 1] - self.galley.gaps[fork.items().end].closing;
            first.origin = bottom - self.parts().rest(fork, from, ANY_HEIGHT).height;
        }
        let next_frame = Frame { column: 1, ..*frame };
        let used = |from: usize, to: usize| {
            let unclosed =
                if to == end { self.galley.gaps[self.trunk.gap(end)].closing } else { Length::ZERO };
            if from == link { first } else { trunk.text_column(&next_frame, from) }.used(to) - unclosed
        };
        let packs = |height: Length| {
            let mut from = link;
            for _ in 0..frame.columns {
                let cuts = (from + 1..=end).rev().filter(|&to| to == end || !trunk.tables.kept[to]);
                match cuts.into_iter().find(|&to| used(from, to) <= height) {
                    Some(to) if to == end => return true,
                    Some(to) => from = to,
                    None => return false,
                }
            }
            false
        };
        let mut high = used(link, end);
        let mut low = if frame.columns == 1 { high } else { Length::ZERO };
        while low < high {
            let middle = Length(low.0.midpoint(high.0));
            if packs(middle) { high = middle } else { low = middle + Length(1) }
        }
        high
    }

    /// The frame below the band that runs from `item` to its end, if that fits on this page.
    #[inline]
    pub fn bridge(&self, frame: &Frame, item: usize) -> Option<Frame> {
        let end = self.tables.stop[item] as usize;
        let ends_band = frame.column == 0 && self.starts_band(end) && self.required(end) == Break::None;
        if ends_band { self.below_balanced(frame, item, end) } else { None }
    }

    fn below_balanced(&self, frame: &Frame, item: usize, end: usize) -> Option<Frame> {
        if self.choices.as_ref().is_some_and(|layer| !layer.may_balance(self.galley, item, end)) {
            return None;
        }
        let (column, gap) = (self.column(frame, item), self.gap_of(end));
        // Most starts are pages away from the band's end, and balancing them would be wasted.
        let stacked = column.used_in_band(end) - self.galley.gaps[gap].closing;
        if stacked > frame.room() * (2 * i64::from(frame.columns)) || frame.notes.is_alone {
            return None;
        }
        let height = self.balanced_height_from(frame, &self.cut(item), gap);
        (height <= frame.room()).then(|| self.frame_below(frame, height, gap))
    }

    /// The frame of the band that starts at the galley's gap `gap`, below one that took `height` of `frame`.
    pub fn frame_below(&self, frame: &Frame, height: Length, gap: usize) -> Frame {
        let between = &self.galley.gaps[gap];
        let top = frame.top.unwrap_or_default() + height + between.space - between.shrink;
        Frame {
            top: Some(top),
            notes: frame.notes,
            floats: frame.floats,
            ..self.first_column(frame.page, self.galley.flow_of(gap), gap)
        }
    }
}

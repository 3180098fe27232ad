//! Running totals over a galley, so that any column's height is one subtraction.

use super::trunk::Trunk;
use crate::galley::{Band, Break, Context, Galley, Length, covered_gaps};

/// Positions count from the top of the galley, with every space at its minimum.
/// Gaps and items are those of a chain of break points: an item is what lies between two.
/// A segment is a run of items between two stops: forced breaks, or the ends of flows and bands.
#[derive(Debug, Default)]
pub struct Tables {
    /// By item: its top, less the opening cost of a column that starts with it.
    pub start: Vec<Length>,
    /// By gap: the bottom of the item before, plus the closing cost of a column that ends there.
    pub end: Vec<Length>,
    /// By item: the greatest `start` in its segment so far. Opening costs make `start` uneven.
    pub best_start: Vec<Length>,
    /// By gap: the least `end` from there to the end of the segment before it.
    pub best_end: Vec<Length>,
    /// By gap: how much the gaps before it can shrink.
    pub shrink: Vec<Length>,
    /// By item: the first item from there on that has footnotes.
    pub next_note: Vec<u32>,
    /// By item: the gap that ends its segment.
    pub stop: Vec<u32>,
    /// By gap.
    pub required: Vec<Break>,
    /// By gap.
    pub starts_band: Vec<bool>,
    /// By item: its flow.
    pub flow: Vec<u32>,
    /// By flow: whether its number of columns changes along the way.
    pub banded: Vec<bool>,
    /// By gap, only if some flow is banded: whether a column condition covers it.
    pub kept: Vec<bool>,
}

impl Tables {
    /// Of the trunk, with no notes but those that items have themselves.
    pub fn new(galley: &Galley, trunk: &Trunk) -> Self {
        let count = trunk.len();
        let gaps = || (0..=count).map(|at| trunk.gap(at));
        let (required, lengths) = (galley.required_breaks(), || Vec::with_capacity(count + 1));
        let mut tables = Self {
            start: lengths(),
            end: lengths(),
            best_start: lengths(),
            shrink: lengths(),
            flow: Vec::with_capacity(count),
            required: gaps().map(|gap| required[gap]).collect(),
            starts_band: gaps().map(|gap| galley.gaps[gap].band.is_some()).collect(),
            ..Self::default()
        };
        for flow in 0..galley.flows.len() {
            let items = galley.flow_items(flow);
            tables.flow.resize(trunk.index(items.end), flow as u32);
            let first = galley.gaps[items.start].band.filter(|band| *band != Band::Master);
            tables.banded.push(
                first.is_some()
                    || galley.gaps[items.start + 1..items.end].iter().any(|gap| gap.band.is_some()),
            );
        }
        tables.add_positions(galley, trunk);
        tables.add_look_ahead(galley, trunk);
        if tables.banded.contains(&true) {
            let columns = galley.conditions.iter().filter(|condition| condition.context == Context::Column);
            tables.kept = covered_gaps(count, columns.map(|condition| trunk.gaps_under(galley, condition)));
        }
        tables
    }

    #[inline]
    pub fn is_stop(&self, gap: usize) -> bool {
        self.required[gap] != Break::None || self.starts_band[gap]
    }

    fn add_positions(&mut self, galley: &Galley, trunk: &Trunk) {
        let (mut bottom, mut shrink, mut best) = (Length::ZERO, Length::ZERO, Length::ZERO);
        for index in 0..=trunk.len() {
            let gap = &galley.gaps[trunk.gap(index)];
            self.end.push(bottom + gap.closing);
            self.shrink.push(shrink);
            if index == trunk.len() {
                break;
            }
            let top = bottom + gap.space - gap.shrink;
            let start = top - gap.opening;
            best = if self.is_stop(index) { start } else { best.max(start) };
            if gap.band.is_some() {
                // Below another band there is no opening cost.
                best = best.max(top);
            }
            self.start.push(start);
            self.best_start.push(best);
            bottom = top + trunk.height(galley, index) + galley.items[trunk.gap(index)].notes;
            shrink += gap.shrink;
        }
    }

    fn add_look_ahead(&mut self, galley: &Galley, trunk: &Trunk) {
        let count = trunk.len();
        self.best_end = self.end.clone();
        self.stop = vec![0; count];
        self.next_note = vec![0; count];
        let (mut stop, mut note) = (count, count);
        for item in (0..count).rev() {
            if self.is_stop(item + 1) {
                stop = item + 1;
            } else {
                self.best_end[item + 1] = self.end[item + 1].min(self.best_end[item + 2]);
            }
            if !galley.items[trunk.gap(item)].notes.is_zero() {
                note = item;
            }
            (self.stop[item], self.next_note[item]) = (stop as u32, note as u32);
        }
    }
}

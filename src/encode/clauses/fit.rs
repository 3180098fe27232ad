//! The clauses that make each column fit, and pay what it costs.

use std::ops::Range;

use super::{Encoder, Soft};
use crate::encode::branching::Ending;
use crate::encode::charges::Payer;
use crate::encode::sweep::{Sweep, Track};
use crate::encode::{FALSE, Lit, TRUE};
use crate::galley::{Break, ColumnStart, Frame, OVERFLOW_LEVEL};

impl Encoder<'_> {
    /// Makes every column that holds `item`, or starts with it, fit.
    pub(super) fn fit(&mut self, sweep: &Sweep, item: usize) {
        let tracks = &sweep.tracks;
        let mut overflows = None;
        let tallest = tracks.iter().map(|track| track.frame.room()).max();
        let mut tallest_done = false;
        let geometry = self.geometry;
        let is_plain = geometry.is_plain(item)
            && geometry.is_plain(item + 1)
            && !geometry.has_costs()
            && !geometry.has_spanning_notes(item);
        let may_have_started = self.broken(item) == FALSE;
        for (at, track) in tracks.iter().enumerate() {
            let within = self.within[at];
            let mut bounded_at = usize::MAX;
            if is_plain && !sweep.may_balance() {
                let through = self.geometry.column_through(&track.frame, item);
                bounded_at = through.reach_from(track.until);
                // What overflows the tallest frame overflows them all, so one clause serves.
                if Some(through.room) != tallest {
                    self.fit_through(&track.frame, &through, bounded_at, within, &mut overflows);
                } else if !std::mem::replace(&mut tallest_done, true) {
                    self.fit_through(&track.frame, &through, bounded_at, TRUE, &mut overflows);
                }
            }
            if !track.starts && !may_have_started {
                continue;
            }
            let column = if track.starts {
                geometry.column(&track.frame, item)
            } else {
                geometry.column_through(&track.frame, item)
            };
            if !column.is_in_chain(track.until) {
                self.fit_among_branches(track, &column, within, &mut overflows);
            } else if track.starts {
                self.fit_from_start(track, &column, within, bounded_at, &mut overflows);
            }
        }
        if let Some(overflows) = overflows {
            self.out.softs.push(Soft { holds: -overflows, level: OVERFLOW_LEVEL, condition: None });
        }
    }

    /// The shortest run from this item that overflows wherever its column starts and ends.
    fn fit_through(
        &mut self,
        frame: &Frame,
        column: &ColumnStart,
        reach: usize,
        within: Lit,
        overflows: &mut Option<Lit>,
    ) {
        let item = column.item;
        if column.least_used(item + 1) > column.room {
            let overflows = *overflows.get_or_insert_with(|| self.out.cnf.fresh());
            self.out.cnf.add([-within, overflows]);
        }
        let ends_anyway = reach >= self.stretch.items.end || self.geometry.required(reach) != Break::None;
        // The next item has a shorter clause if it reaches as far, unless it may be balanced.
        let is_minimal = || {
            reach == item + 1
                || self.geometry.is_banded(item)
                || !self.geometry.is_plain(item + 2)
                || self.geometry.column_through(frame, item + 1).reach_from(reach) > reach
        };
        if !ends_anyway && is_minimal() {
            self.out.cnf.add([-within].into_iter().chain(self.any_break(item + 1..reach + 1)));
        }
    }

    /// What only a column that starts here must obey, because of opening and closing costs.
    fn fit_from_start(
        &mut self,
        track: &Track,
        column: &ColumnStart,
        within: Lit,
        bounded_at: usize,
        overflows: &mut Option<Lit>,
    ) {
        let (item, unless) = (column.item, self.unless_started(column.item, within));
        let unbroken_to =
            |encoder: &Self, end: usize| unless.into_iter().chain(encoder.any_break(item + 1..end));
        let last = self.stretch.items.end;
        let reach = if track.bridge.is_some() { column.stop } else { column.reach_from(track.until) };
        if let Some(below) = track.bridge.filter(|_| reach < last) {
            self.bridges.push((unbroken_to(self, reach + 1).collect(), below));
        } else if reach < last && reach < bounded_at {
            self.out.cnf.add(unbroken_to(self, reach + 1));
        }
        for end in column.misfits(reach.min(last)) {
            let excuse = if column.may_overflow(end) {
                *overflows.get_or_insert_with(|| self.out.cnf.fresh())
            } else {
                FALSE
            };
            self.out.cnf.add(unbroken_to(self, end).chain([-self.broken(end), excuse]));
        }
    }

    /// Literals that are all false if a column starts at `item`, in the frame of `within`.
    fn unless_started(&self, item: usize, within: Lit) -> [Lit; 2] {
        // A band starts a column of its own with no break, and its frame tells which case this is.
        [-within, if self.geometry.starts_band(item) { FALSE } else { -self.broken(item) }]
    }

    /// All that a column must obey if it can reach a fork or a note, where most points cannot end it.
    fn fit_among_branches(
        &mut self,
        track: &Track,
        column: &ColumnStart,
        within: Lit,
        overflows: &mut Option<Lit>,
    ) {
        let Range { start: first, end: last } = self.stretch.items;
        let unless = if track.starts { self.unless_started(column.item, within) } else { [-within, FALSE] };
        let reach = if track.bridge.is_some() { column.stop } else { column.reach_from(track.until) };
        let is_open = self.broken(last) == FALSE;
        let cnf = &mut self.out.cnf;
        let payer = Payer { point: column.item, is_column: true };
        let mut ending = |end: usize| {
            if end == last && is_open && column.may_pass(end) {
                return Ending::Fits;
            }
            let Some(filled) = column.filled(end) else { return Ending::Never };
            let mut owed = [TRUE; 4];
            if filled.overflows {
                owed[0] = *overflows.get_or_insert_with(|| cnf.fresh());
            }
            for (owes, (level, amount)) in owed[1..].iter_mut().zip(self.ranking.charges(filled.costs)) {
                *owes = self.charges.at_least(cnf, level, payer, amount);
            }
            if owed == [TRUE; 4] { Ending::Fits } else { Ending::Owes(owed) }
        };
        let inner: Vec<Ending> = (column.item + 1..=reach.min(last - 1)).map(&mut ending).collect();
        let at_last = if reach >= last { ending(last) } else { Ending::Never };
        let goes_on = self.endings.add(cnf, &unless, (column.item + 1 - first) as Lit, &inner);
        match track.bridge.filter(|_| reach < last) {
            Some(below) => self.bridges.push((goes_on, below)),
            None => at_last.demands().for_each(|due| cnf.add(goes_on.iter().copied().chain([due]))),
        }
    }
}

//! Slices content that stands side by side, such as the cells of a row, into units of the full width.
//!
//! A slice ends wherever one lane has a break. The joint after it carries the height that a break
//! there wastes in the other lanes.

use std::ops::Range;

use super::stack::{Joint, Stack, Unit, excerpt};
use crate::galley::Length;
use crate::tree::NodeId;

/// A cell, or a list item's label or body.
pub struct Lane {
    pub node: NodeId,
    pub stack: Stack,
    pub rows: Range<usize>,
    /// Border and padding above and below the content.
    pub edges: (Length, Length),
    /// The same where the lane is broken.
    pub edges_at_break: (Length, Length),
}

pub struct Row {
    pub node: NodeId,
    /// The least height of the row, which also its first slice must have.
    pub least: Length,
}

impl Row {
    fn empty_slice(&self) -> Unit {
        Unit::new(self.node, Length::ZERO, Box::default())
    }
}

/// A lane, with the depth at which each of its units lies.
struct Cursor {
    lane: Lane,
    /// How deep a slice must reach to end after each unit.
    steps: Vec<Length>,
    /// The height of the lane from each unit on, after a break.
    rests: Vec<Length>,
    /// The slice of each unit that has one so far.
    slices: Vec<usize>,
}

/// Slices `rows`, across which no lane reaches into others, and gives the slices of each.
///
/// The lanes come in the order of their first rows.
pub fn slice(rows: &[Row], lanes: Vec<Lane>, column: Length) -> (Stack, Vec<Range<usize>>) {
    let tops = row_tops(rows, &lanes);
    let mut cursors: Vec<_> =
        lanes.into_iter().map(|lane| Cursor::new(tops[lane.rows.start], lane)).collect();
    defer_kept_runs(&mut cursors, column);
    let mut slicer =
        Slicer { tops, stack: Stack::default(), depth: Length::ZERO, active: Vec::new(), pending: None };
    let mut waiting = cursors.into_iter().peekable();
    let (mut done, mut occupied) = (Vec::new(), Vec::new());
    for (number, row) in rows.iter().enumerate() {
        let starting: Vec<_> =
            std::iter::from_fn(|| waiting.next_if(|cursor| cursor.lane.rows.start == number)).collect();
        slicer.hold_back(
            number,
            row,
            starting.iter().filter_map(Cursor::next_step).max().unwrap_or_default(),
        );
        let first = slicer.stack.units.len();
        slicer.active.extend(starting);
        slicer.slice_row(number, row);
        occupied.push(first..slicer.stack.units.len() + usize::from(slicer.pending.is_some()));
        done.extend(slicer.active.extract_if(.., |cursor| cursor.lane.rows.end == number + 1));
    }
    let mut stack = slicer.stack;
    for Cursor { lane, slices, .. } in done {
        let units = occupied[lane.rows.start].start..occupied[lane.rows.end - 1].end;
        stack.joint(units.start).merge_flags(lane.stack.units[0].before);
        stack.joint(units.end).merge_flags(lane.stack.after);
        stack.marks.push((lane.node, units));
        stack.adopt(lane.stack, |unit| slices[unit]);
    }
    stack.marks.extend(rows.iter().map(|row| row.node).zip(occupied.iter().cloned()));
    (stack, occupied)
}

/// The top of each row, and the bottom of the last. A spanning lane stretches the last of its rows.
fn row_tops(rows: &[Row], lanes: &[Lane]) -> Vec<Length> {
    let mut by_end: Vec<_> = lanes.iter().collect();
    by_end.sort_by_key(|lane| lane.rows.end);
    let (mut lanes, mut tops) = (by_end.into_iter().peekable(), vec![Length::ZERO]);
    for (number, row) in rows.iter().enumerate() {
        let ending = std::iter::from_fn(|| lanes.next_if(|lane| lane.rows.end == number + 1));
        let bottoms =
            ending.map(|lane| tops[lane.rows.start] + lane.edges.0 + lane.stack.height() + lane.edges.1);
        tops.push(bottoms.fold(tops[number] + row.least, Length::max));
    }
    tops
}

/// Moves a run of units that a condition binds into the slice where it ends, if another lane is free
/// to break beside it. A break there then holds the run back, as a formatter would, and violates nothing.
fn defer_kept_runs(cursors: &mut [Cursor], column: Length) {
    if cursors.iter().filter(|cursor| cursor.steps.len() > 1).count() < 2 {
        return;
    }
    let mut free: Vec<Length> =
        cursors.iter().flat_map(|cursor| cursor.run_ends().map(|unit| cursor.steps[unit])).collect();
    free.sort_unstable();
    for cursor in cursors {
        let ends: Vec<_> = cursor.run_ends().chain([cursor.steps.len() - 1]).collect();
        for pair in ends.windows(2) {
            let (from, to) = (cursor.steps[pair[0] + 1], cursor.steps[pair[1]]);
            let beside = free.get(free.partition_point(|&step| step < from)).is_some_and(|&step| step < to);
            if beside && to - cursor.steps[pair[0]] <= column {
                cursor.steps[pair[0] + 1..pair[1]].fill(to);
            }
        }
    }
}

impl Cursor {
    fn new(top: Length, mut lane: Lane) -> Self {
        if lane.stack.units.is_empty() {
            lane.stack.units.push(Unit::new(lane.node, Length::ZERO, Box::default()));
        }
        let units = &lane.stack.units;
        let end = top + lane.edges.0 + lane.stack.height() + lane.edges.1;
        let (mut steps, mut rests, mut depth) = (Vec::new(), vec![end - top], top + lane.edges.0);
        for (unit, next) in units.iter().zip(&units[1..]) {
            depth += unit.height;
            steps.push(depth + next.before.closing + lane.edges_at_break.1);
            depth += next.before.space;
            rests.push(lane.edges_at_break.0 + next.before.opening + end - depth);
        }
        // The lower edge is not due until the row ends.
        steps.push(end - lane.edges.1 + lane.edges_at_break.1);
        Self { lane, steps, rests, slices: Vec::new() }
    }

    /// The units after which the lane may break without violating anything.
    fn run_ends(&self) -> impl Iterator<Item = usize> {
        let joints = self.lane.stack.units[1..].iter().map(|unit| unit.before).enumerate();
        joints.filter(|(_, joint)| joint.forced || !joint.kept).map(|(unit, _)| unit)
    }

    fn next_step(&self) -> Option<Length> {
        self.steps.get(self.slices.len()).copied()
    }

    /// The joint before the next unit, while the lane is partly placed.
    fn joint(&self) -> Option<Joint> {
        self.lane
            .stack
            .units
            .get(self.slices.len())
            .filter(|_| !self.slices.is_empty())
            .map(|unit| unit.before)
    }

    /// Puts the units that end by `step` into `slice`, which has number `number`.
    fn advance(&mut self, step: Length, number: usize, slice: &mut Unit) {
        while self.next_step().is_some_and(|next| next <= step) {
            let unit = &self.lane.stack.units[self.slices.len()];
            if self.slices.last() == Some(&number) && (unit.before.forced || unit.continues_note()) {
                break;
            }
            self.place(number, slice);
        }
    }

    fn place(&mut self, number: usize, slice: &mut Unit) {
        let unit = &self.lane.stack.units[self.slices.len()];
        self.slices.push(number);
        slice.notes += unit.notes;
        if slice.text.is_empty() {
            (slice.text, slice.node) = (unit.text.clone(), unit.node);
        } else if !unit.text.is_empty() {
            slice.text = excerpt(&[&*slice.text, &*unit.text].join(" "));
        }
    }
}

struct Slicer {
    tops: Vec<Length>,
    stack: Stack,
    /// Where the last slice ended.
    depth: Length,
    /// The lanes in the current row.
    active: Vec<Cursor>,
    /// A slice that goes on into the next row, because a spanning lane has nothing in it yet.
    pending: Option<Unit>,
}

impl Slicer {
    /// Lets lanes from the rows above go on alone, as far as `until`, where the row's own can first break.
    fn hold_back(&mut self, number: usize, row: &Row, until: Length) {
        let next_step = |slicer: &Self| slicer.active.iter().filter_map(Cursor::next_step).min();
        let until = until.min(self.tops[number + 1]);
        while let Some(step) = next_step(self).filter(|&step| step < until && self.pending.is_none()) {
            let mut slice = row.empty_slice();
            self.advance(step, number, &mut slice);
            self.cut(slice, step, number);
            self.stack.after.opening = self.stack.after.opening.max(self.depth - self.tops[number]);
        }
    }

    fn slice_row(&mut self, number: usize, row: &Row) {
        let bottom = self.tops[number + 1];
        let ends_here = |cursor: &Cursor| cursor.lane.rows.end == number + 1;
        let within_reach =
            |cursor: &Cursor| cursor.next_step().filter(|&step| ends_here(cursor) || step <= bottom);
        // No break falls before every lane has some content.
        let unstarted = self.active.iter().filter(|cursor| cursor.slices.is_empty());
        let first = unstarted
            .map(within_reach)
            .try_fold(self.tops[number] + row.least, |deepest, step| Some(deepest.max(step?)));
        let mut slice = self.pending.take().unwrap_or_else(|| row.empty_slice());
        let Some(mut step) = first else {
            for cursor in self.active.iter_mut().filter(|cursor| ends_here(cursor)) {
                (cursor.slices.len()..cursor.steps.len())
                    .for_each(|_| cursor.place(self.stack.units.len(), &mut slice));
            }
            self.pending = Some(slice);
            return;
        };
        loop {
            self.advance(step, number, &mut slice);
            if self.active.iter().all(|cursor| !ends_here(cursor) || cursor.next_step().is_none()) {
                self.advance(bottom, number, &mut slice);
                return self.cut(slice, bottom, number);
            }
            self.cut(std::mem::replace(&mut slice, row.empty_slice()), step, number);
            step = self.active.iter().filter_map(within_reach).min().unwrap_or(bottom).max(step);
        }
    }

    /// Lanes that span further go no deeper than this row's bottom.
    fn advance(&mut self, step: Length, row: usize, slice: &mut Unit) {
        for cursor in &mut self.active {
            let limit = if cursor.lane.rows.end == row + 1 { step } else { step.min(self.tops[row + 1]) };
            cursor.advance(limit, self.stack.units.len(), slice);
        }
    }

    /// Ends a slice at `step`, within or at the bottom of `row`.
    fn cut(&mut self, mut slice: Unit, step: Length, row: usize) {
        let (bottom, number) = (self.tops[row + 1], self.stack.units.len());
        let depth = step.min(bottom).max(self.depth);
        let mut joint = Joint { closing: step - depth, ..Joint::default() };
        let mut rest = Length::ZERO;
        for (cursor, next) in self.active.iter().filter_map(|cursor| Some((cursor, cursor.joint()?))) {
            rest = rest.max(cursor.rests[cursor.slices.len()] - (self.tops[cursor.lane.rows.end] - bottom));
            joint.forced |= next.forced && cursor.slices.last() == Some(&number);
            joint.kept |= next.kept && cursor.slices.last() == Some(&number);
        }
        joint.opening = rest - (bottom - depth);
        (slice.before, slice.height, self.depth) = (self.stack.after, depth - self.depth, depth);
        self.stack.after = joint;
        self.stack.units.push(slice);
    }
}

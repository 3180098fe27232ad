//! Paginations made in one pass: the answer when time runs out, and a tidier form of SAT's own.

use crate::encode::Problem;
use crate::galley::{Break, Context, Frame, Geometry, Pagination};

/// A valid pagination that ends each column at its least costly gap, with no look ahead.
/// Where `hints` has a break within reach, it takes that instead.
pub fn greedy(problem: &Problem, hints: &[Break]) -> Pagination {
    let geometry = problem.geometry;
    let count = geometry.galley.items.len();
    let strongest = strongest_cover(problem);
    let mut breaks = vec![Break::None; count];
    breaks[0] = Break::Page;
    let mut start = 0;
    let mut frames: Vec<Frame> = geometry.first_steps().filter_map(|step| step.frame).collect();
    // A page is taken as its flow's last only when all the rest fits in its first column.
    let finishes = |frame: &Frame, start: usize| {
        let column = geometry.column(frame, start);
        geometry.ends_flow(column.stop) && (column.fits(column.stop) || column.may_overflow(column.stop))
    };
    while let Some(frame) =
        frames.iter().rev().find(|frame| !frame.page.last || finishes(frame, start)).copied()
    {
        let column = geometry.column(&frame, start);
        let can_end = |&end: &usize| column.fits(end) && geometry.steps(&frame, end).next().is_some();
        let ends = || (start + 1..=column.reach()).filter(can_end);
        let hinted = ends().find(|&end| hints.get(end).is_some_and(|&hint| hint != Break::None));
        let end = if frame.page.last {
            column.stop
        } else {
            hinted.or(ends().max_by_key(|&end| strongest[end])).unwrap_or(start + 1)
        };
        if end == count {
            break;
        }
        let holds_next = |next: &Frame| {
            geometry.column(next, end).fits(end + 1) && geometry.steps(next, end + 1).next().is_some()
        };
        let next_column = geometry
            .column_step(&frame, end)
            .and_then(|step| step.frame)
            .filter(|next| holds_next(next) && hints[end] != Break::Page);
        breaks[end] = if next_column.is_some() { Break::Column } else { Break::Page };
        frames = geometry
            .steps(&frame, end)
            .filter(|step| step.kind == breaks[end])
            .filter_map(|step| step.frame)
            .collect();
        start = end;
    }
    Pagination::new(breaks)
}

/// For each gap, the strongest level of a condition that a break there would violate.
fn strongest_cover(problem: &Problem) -> Vec<u32> {
    let galley = problem.geometry.galley;
    let mut strongest = vec![u32::MAX; galley.gaps.len()];
    for &at in problem.live() {
        let condition = &galley.conditions[at];
        let level =
            problem.ranking.level_of[at].filter(|_| condition.context != Context::Spread).unwrap_or(u32::MAX);
        strongest[condition.gaps.clone()].iter_mut().for_each(|strongest| *strongest = level.min(*strongest));
    }
    strongest
}

/// Drops each break whose two columns fit in one. That can violate nothing, but it is safe only
/// where all pages are alike and have one column.
pub fn drop_needless_breaks(geometry: &Geometry, pagination: &mut Pagination) {
    let breaks = &mut pagination.breaks;
    let starts: Vec<usize> =
        (0..=breaks.len()).filter(|&gap| breaks.get(gap) != Some(&Break::None)).collect();
    let mut start = 0;
    for pair in starts[1..].windows(2) {
        let (gap, end) = (pair[0], pair[1]);
        let plain = geometry.required(gap) == Break::None
            && geometry.is_single_column(gap)
            && geometry.paging(gap).is_uniform();
        if plain && geometry.column(&geometry.tallest_frame(start), start).fits(end) {
            breaks[gap] = Break::None;
        } else {
            start = gap;
        }
    }
}

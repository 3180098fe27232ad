//! Says where a break that the search did not try might have cured a violation.

use super::dp::shortest_path;
use super::options::Objective;
use super::{Approximated, Solution};
use crate::encode::{Budget, is_doomed};
use crate::galley::{
    Approximation, Break, Context, Detail, Fork, Galley, Geometry, Omission, PlacedColumn, Remarks, Score,
    Tiers, covered_gaps, judge_in,
};

/// Adds an approximation for each omission that may matter.
pub fn list_omissions(geometry: &Geometry, solution: &mut Solution) {
    let found = approximations(geometry, solution);
    list(geometry.galley, &found, solution);
}

/// As `list_omissions`, but first tries the cells that keep their last lines back, since that seldom helps.
pub fn list_helpful_omissions(geometry: &Geometry, tiers: &Tiers, budget: &Budget, solution: &mut Solution) {
    let found = approximations(geometry, solution);
    let wider = (!found.is_empty()).then(|| geometry.with_waiting_lines(Detail::Exact)).flatten();
    match wider.filter(|wider| has_no_better(wider, tiers, budget, &solution.judgement.score)) {
        Some(wider) => list_omissions(&wider, solution),
        None => list(geometry.galley, &found, solution),
    }
}

fn list(galley: &Galley, found: &[Approximation], solution: &mut Solution) {
    solution.approximations.extend(found.iter().map(|found| Approximated::new(galley, found)));
}

/// Whether it is proved that no pagination of `geometry` beats `score`, fill apart.
fn has_no_better(geometry: &Geometry, tiers: &Tiers, budget: &Budget, score: &Score) -> bool {
    let path =
        shortest_path(&geometry.with_detail(Detail::Pages), &tiers.ranking(), Objective::Pages, budget);
    let best = path.ok().and_then(|path| judge_in(geometry, tiers, &path.pagination).ok());
    best.is_some_and(|best| Score { fill: score.fill, ..best.score } >= *score)
}

/// For the omissions whose stretch has an overflow, or a violation that is not plainly forced, or a cost.
fn approximations(geometry: &Geometry, solution: &Solution) -> Vec<Approximation> {
    let (galley, judgement) = (geometry.galley, &solution.judgement);
    if geometry.omissions().next().is_none() {
        return Vec::new();
    }
    let open: Vec<_> = (judgement.violated.iter())
        .filter(|&&at| !is_plainly_forced(geometry, at))
        .map(|&at| &galley.conditions[at])
        .collect();
    if open.is_empty() && judgement.score.overflows == 0 && judgement.costs.is_zero() {
        return Vec::new();
    }
    let is_numbered = open.iter().any(|condition| condition.is_on_page_number());
    let is_faulty = |column: &&PlacedColumn| {
        !column.overflow().is_zero()
            || column.white_space > 0
            || !column.moved.is_empty()
            || !column.varied.is_empty()
    };
    let faulty_columns = judgement.columns.iter().filter(is_faulty);
    let as_set = judgement.galley(galley);
    let numbers = galley.renumbering(&solution.pagination.varied);
    let faults = open
        .iter()
        .flat_map(|condition| {
            condition
                .ends()
                .chain(condition.gaps.is_empty().then_some(condition.subject))
                .map(|item| numbers.item(item))
        })
        .chain(faulty_columns.flat_map(|column| column.own_items().chain([column.first])));
    let stretch_of = stretch_numbers(as_set);
    let mut faulty: Vec<u32> = faults.map(|item| stretch_of[as_set.in_text(item)]).collect();
    faulty.sort_unstable();
    let matters = |omission: &Omission| {
        let [first, last] = [omission.items.start, omission.items.end - 1]
            .map(|item| stretch_of[as_set.in_text(numbers.item(item))]);
        is_numbered
            || faulty
                .get(faulty.partition_point(|&stretch| stretch < first))
                .is_some_and(|&stretch| stretch <= last)
    };
    let mut remarks = Remarks::default();
    for omission in geometry.omissions().filter(matters) {
        remarks.approximate(&omission.kind, &galley.items[omission.items.start].place, &omission.detail);
    }
    remarks.approximations
}

/// Whether condition number `at` would be violated even if every legal break were tried.
fn is_plainly_forced(geometry: &Geometry, at: usize) -> bool {
    let (galley, condition) = (geometry.galley, &geometry.galley.conditions[at]);
    // In a lane or a note, it may be doomed only because the breaks that avoid it were left out.
    let is_in_branch = |item: usize| {
        let in_row = Fork::holding(&galley.forks, item).map(Fork::items);
        item >= galley.text_len() || in_row.is_some_and(|row| row.start < item && item + 1 < row.end)
    };
    let cannot_hold = || {
        let items = condition.gaps.start.saturating_sub(1)..condition.gaps.end;
        let paging = geometry.paging_of_flow(galley.flow_of(galley.in_text(items.start)));
        let (parting, columns) = match geometry.context(at) {
            Context::Column => (Break::Column, 1),
            _ => (Break::Page, paging.most_columns),
        };
        condition.gaps.clone().any(|gap| galley.required_break(gap) >= parting)
            || geometry.height_of(&items) > paging.tallest * i64::from(columns)
    };
    is_doomed(geometry, at) && (!condition.ends().any(is_in_branch) || cannot_hold())
}

/// By item of the flows: the number of its stretch, which ends at each gap that is in no row and under no condition.
/// Where columns have costs, a flow is one stretch, unless a page break is forced in it.
fn stretch_numbers(galley: &Galley) -> Vec<u32> {
    let rows = galley.forks.iter().map(|fork| fork.items().start + 1..fork.items().end);
    let covered =
        covered_gaps(galley.items.len(), galley.conditions.iter().map(|each| each.gaps.clone()).chain(rows));
    let number = |count: &mut u32, (gap, covered): (usize, bool)| {
        let is_free = galley.choices.is_empty()
            || (gap < galley.text_len() && galley.required_break(gap) == Break::Page);
        *count += u32::from(!covered && is_free);
        Some(*count)
    };
    covered.into_iter().enumerate().scan(0, number).collect()
}

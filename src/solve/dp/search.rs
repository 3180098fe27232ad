//! The best route through the lattice. Where there are several passes, each closes the arcs that are not on a best path.

use std::ops::Range;

use super::route::{Leg, Route, is_later};
use super::weights::{Cost, DEAD_END, Weights};
use crate::Error;
use crate::encode::{Budget, Columns, Exit, Lattice, Stop};

/// One way on from a start.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Arc {
    Bridge(u32),
    ColumnTo(u32),
}

/// What lets a search pass over most of a start's arcs.
#[derive(Clone, Copy)]
struct Hints<'a> {
    /// See `Floor`.
    floor: &'a [u128],
    /// The best end for the start after it, which is often the best for this one too.
    likely: u32,
}

struct Search<'a> {
    lattice: &'a Lattice<'a>,
    /// After the first pass: for each start, its arcs that are on a best path.
    open_arcs: Option<Vec<Vec<Arc>>>,
    open_exits: Vec<u32>,
    open_roots: Vec<(u32, u32)>,
    /// The cost from each start and each end to the finish, and the way that gives it.
    from_start: Vec<Cost>,
    best_arc: Vec<Arc>,
    from_end: Vec<Cost>,
    best_exit: Vec<u32>,
}

pub fn best_route<'a>(
    lattice: &'a Lattice<'a>,
    passes: &[Weights],
    budget: &Budget,
) -> Result<Route<'a>, Stop> {
    let mut search = Search {
        lattice,
        open_arcs: None,
        open_exits: (0..lattice.exits.len() as u32).collect(),
        open_roots: lattice.roots.clone(),
        from_start: vec![DEAD_END; lattice.starts.len()],
        best_arc: vec![Arc::ColumnTo(0); lattice.starts.len()],
        from_end: vec![DEAD_END; lattice.end_count],
        best_exit: vec![0; lattice.end_count],
    };
    for (number, weights) in passes.iter().enumerate() {
        search.relax(weights, budget)?;
        search.keep_best_roots(weights);
        if number + 1 < passes.len() {
            search.close_worse_arcs(weights);
            search.from_end.fill(DEAD_END);
        }
    }
    let roots = search.open_roots.iter().filter(|&&(start, _)| search.from_start[start as usize] < DEAD_END);
    let routes = roots.map(|&(start, pages)| Route::new(lattice, pages, search.walk(Some(start))));
    let latest = routes.min_by(|one, other| one.lateness().cmp(other.lateness()));
    Ok(latest.ok_or_else(|| Error::Internal("the shortest path found no pagination".into()))?)
}

impl<'a> Search<'a> {
    /// Finds the cost from every node to the finish, last gap first.
    fn relax(&mut self, weights: &Weights, budget: &Budget) -> Result<(), Stop> {
        let mut floor = Floor::new(self.lattice);
        let mut likely = 0;
        let open_exits = std::mem::take(&mut self.open_exits);
        let mut exits = open_exits.iter().rev().peekable();
        for (at, start) in self.lattice.starts.iter().enumerate().rev() {
            while let Some(&exit) =
                exits.next_if(|&&exit| self.lattice.exits[exit as usize].gap as usize > start.item)
            {
                self.relax_exit(exit, weights);
            }
            floor.move_back_to(start.item, weights);
            let mut best = (DEAD_END, Arc::ColumnTo(0));
            // Arcs come latest first, and only a strictly better one replaces the best so far.
            self.for_each_arc(at, weights, Hints { floor: &floor.by_gap, likely }, |cost, arc| {
                if cost < best.0 {
                    best = (cost, arc);
                }
            });
            (self.from_start[at], self.best_arc[at]) = best;
            if let Arc::ColumnTo(gap) = best.1 {
                likely = gap;
            }
            if at % 1024 == 0 {
                budget.check_time()?;
            }
        }
        self.open_exits = open_exits;
        Ok(())
    }

    fn relax_exit(&mut self, at: u32, weights: &Weights) {
        let exit = &self.lattice.exits[at as usize];
        let (cost, end) = (self.exit_cost(exit, weights), self.lattice.end_of(exit));
        let ties_later = || {
            let best = &self.lattice.exits[self.best_exit[end] as usize];
            cost < DEAD_END && is_later(exit, best, |exit| self.walk(exit.target))
        };
        if cost < self.from_end[end] || (cost == self.from_end[end] && ties_later()) {
            (self.from_end[end], self.best_exit[end]) = (cost, at);
        }
    }

    fn exit_cost(&self, exit: &Exit, weights: &Weights) -> Cost {
        let onward = exit.target.map_or(Cost::default(), |start| self.from_start[start as usize]);
        onward + weights.of_exit(self.lattice, exit)
    }

    /// Visits the open arcs of a start, latest first, each with the cost to the finish through it.
    /// It may skip an arc that costs more than another.
    #[inline]
    fn for_each_arc(&self, at: usize, weights: &Weights, hints: Hints, mut visit: impl FnMut(Cost, Arc)) {
        let start = &self.lattice.starts[at];
        if self.open_arcs.as_ref().is_some_and(|open| open[at].is_empty()) {
            return;
        }
        let columns = self.lattice.columns(start);
        let cost_of = |arc: Arc, least: Cost| match arc {
            Arc::Bridge(below) => Some(self.from_start[below as usize] + weights.of_bridge(&columns)),
            Arc::ColumnTo(gap) => self.column_cost(&columns, gap as usize, weights, least),
        };
        let mut follow = |arc: Arc, cost: Option<Cost>, least: Cost| {
            cost.inspect(|&cost| visit(cost, arc)).map_or(least, |cost| least.min(cost))
        };
        if let Some(open) = &self.open_arcs {
            open[at].iter().fold(DEAD_END, |least, &arc| follow(arc, cost_of(arc, least), least));
            return;
        }
        let likely = Some(hints.likely).filter(|gap| start.gaps.contains(gap));
        let likely_cost = likely.and_then(|gap| cost_of(Arc::ColumnTo(gap), DEAD_END));
        let mut least = likely_cost.unwrap_or(DEAD_END);
        if let Some(bridge) = start.bridge.map(Arc::Bridge) {
            least = follow(bridge, cost_of(bridge, least), least);
        }
        let gaps = start.gaps.start as usize..start.gaps.end as usize;
        let (onward, floor) =
            (&self.from_end[columns.end(gaps.start)..][..gaps.len()], &hints.floor[gaps.clone()]);
        let bound = |at: usize| onward[at] + floor[at];
        let mut left = gaps.len();
        while let Some(at) = (0..left).rfind(|&at| !bound(at).is_plainly_above(least)) {
            let (gap, arc) = (gaps.start + at, Arc::ColumnTo((gaps.start + at) as u32));
            if bound(at) + weights.of_slack(columns.column.least_slack(gap)) <= least {
                let cost = if likely == Some(gap as u32) { likely_cost } else { cost_of(arc, least) };
                least = follow(arc, cost, least);
            }
            left = at;
        }
    }

    /// The cost to the finish through the column that ends at `gap`, unless it is plainly above `least`.
    #[inline]
    fn column_cost(&self, columns: &Columns, gap: usize, weights: &Weights, least: Cost) -> Option<Cost> {
        let onward = self.from_end[columns.end(gap)];
        if onward + weights.of_costs(columns.column.least_costs(gap)) > least {
            return None;
        }
        let cost = onward + weights.of_content(columns, gap, &columns.filled(gap)?);
        (cost <= least).then(|| cost + weights.of(columns.charges(gap)))
    }

    fn keep_best_roots(&mut self, weights: &Weights) {
        let cost = |&(start, pages): &(u32, u32)| self.from_start[start as usize] + weights.of_pages(pages);
        let least = self.open_roots.iter().map(cost).min();
        self.open_roots.retain(|root| Some(cost(root)) == least);
    }

    fn close_worse_arcs(&mut self, weights: &Weights) {
        let lattice = self.lattice;
        let mut start_reached = vec![false; lattice.starts.len()];
        let mut end_reached = vec![false; lattice.end_count];
        self.open_roots.iter().for_each(|&(start, _)| start_reached[start as usize] = true);
        let mut open_arcs = vec![Vec::new(); lattice.starts.len()];
        let mut open_exits = Vec::new();
        let hints = Hints { floor: &Floor::new(lattice).by_gap, likely: 0 };
        let mut exits = self.open_exits.iter().peekable();
        let items = lattice.starts.iter().map(|start| start.item).chain([usize::MAX]);
        for (at, item) in items.enumerate() {
            while let Some(&number) =
                exits.next_if(|&&exit| lattice.exits[exit as usize].gap as usize <= item)
            {
                let exit = &lattice.exits[number as usize];
                let end = lattice.end_of(exit);
                if end_reached[end] && self.exit_cost(exit, weights) == self.from_end[end] {
                    open_exits.push(number);
                    exit.target.into_iter().for_each(|start| start_reached[start as usize] = true);
                }
            }
            if start_reached.get(at) != Some(&true) {
                continue;
            }
            let columns = lattice.columns(&lattice.starts[at]);
            self.for_each_arc(at, weights, hints, |cost, arc| {
                if cost == self.from_start[at] {
                    open_arcs[at].push(arc);
                    match arc {
                        Arc::Bridge(below) => start_reached[below as usize] = true,
                        Arc::ColumnTo(gap) => end_reached[columns.end(gap as usize)] = true,
                    }
                }
            });
        }
        (self.open_arcs, self.open_exits) = (Some(open_arcs), open_exits);
    }

    /// The best path from a start.
    fn walk(&self, from: Option<u32>) -> impl Iterator<Item = Leg<'a>> {
        let lattice = self.lattice;
        let leave = move |start: u32| match self.best_arc[start as usize] {
            Arc::Bridge(_) => Leg { start, exit: None },
            Arc::ColumnTo(gap) => {
                let end = lattice.columns(&lattice.starts[start as usize]).end(gap as usize);
                Leg { start, exit: Some(&lattice.exits[self.best_exit[end] as usize]) }
            }
        };
        std::iter::successors(from.map(leave), move |leg| leg.next(lattice).map(leave))
    }
}

/// By gap: the least that a column which ends there is charged, for conditions that lie wholly after its start.
/// It rules out most columns before they are measured.
struct Floor<'a> {
    by_gap: Vec<u128>,
    /// The conditions that are not counted yet, in the order of their first gaps.
    earlier: &'a [(usize, Range<usize>)],
}

impl<'a> Floor<'a> {
    fn new(lattice: &'a Lattice) -> Self {
        Self { by_gap: vec![0; lattice.geometry.count() + 1], earlier: lattice.column_runs() }
    }

    /// For columns that start at `item`, which is no later than the last.
    fn move_back_to(&mut self, item: usize, weights: &Weights) {
        while let Some(((at, gaps), earlier)) =
            self.earlier.split_last().filter(|((_, gaps), _)| gaps.start > item)
        {
            self.by_gap[gaps.clone()].iter_mut().for_each(|floor| *floor += weights.by_condition[*at]);
            self.earlier = earlier;
        }
    }
}

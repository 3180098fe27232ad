//! Solves the stretches of a galley in parallel, with any engine, and joins their answers.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Size;
use super::pieces::{Piece, Pieces, Solved, StretchSolver, solve_feasible};
use super::stitch::stitch;
use crate::encode::{Budget, Problem, Seam, Stop, Stretch};
use crate::galley::{Break, Stepper};

/// What an engine achieved.
pub struct Outcome {
    /// No pagination has lexicographically fewer violations, level by level.
    pub bound: Vec<u32>,
    /// By point: the breaks of a pagination that meets the bound, or why the engine has none.
    pub pagination: Result<Vec<Break>, Stop>,
    /// The stretches that the bound rests on, with their optima.
    pub solved: Vec<(Stretch, Solved)>,
}

/// Finds the optimum on each level, and a pagination that has it.
pub fn solve_open(problem: &Problem, solver: &dyn StretchSolver, budget: &Budget) -> Outcome {
    let cuts = problem.open_cuts();
    let ends: Vec<usize> = cuts.iter().skip(1).map(|cut| cut.gap).chain([problem.geometry.count()]).collect();
    let mut stepper = Stepper::default();
    let hard = cuts
        .iter()
        .zip(&ends)
        .filter(|&(cut, &end)| !problem.is_trivial(&(cut.gap..end), &cut.frames, &mut stepper));
    let hard = hard.map(|(cut, &end)| problem.stretch(cut, end)).collect();
    let piece = |(cut, end): (Seam, usize)| (cut.gap, Piece { cut, end, solved: None, retry: false });
    let mut by_start: BTreeMap<usize, Piece> = cuts.into_iter().zip(ends).map(piece).collect();
    let (solved, stop) = solve_all(problem, solver, hard, budget);
    for (stretch, solved) in solved {
        by_start.entry(stretch.items.start).and_modify(|piece| piece.solved = Some(Box::new(solved)));
    }
    let mut pieces = Pieces { problem, solver, budget, by_start };
    let pagination = stop.map_or_else(|| stitch(&mut pieces), Err);
    let solved = pieces
        .by_start
        .into_values()
        .filter_map(|piece| piece.solved.map(|solved| (problem.stretch(&piece.cut, piece.end), *solved)));
    Outcome::new(problem, pagination, solved.collect())
}

/// As `solve_open`, over independent stretches. A search that is not exact needs this, since
/// it has no bound for a pagination to meet. The outcome's bound is then only what it found.
pub fn solve_closed(problem: &Problem, solver: &dyn StretchSolver, budget: &Budget) -> Outcome {
    let mut stretches = problem.independent_stretches();
    let mut breaks = vec![Break::None; problem.geometry.count()];
    stretches.iter().for_each(|stretch| breaks[stretch.items.start] = Break::Page);
    let mut stepper = Stepper::default();
    stretches.retain(|stretch| !problem.is_trivial(&stretch.items, &stretch.entry, &mut stepper));
    let (solved, stop) = solve_all(problem, solver, stretches, budget);
    for (stretch, solved) in &solved {
        breaks[stretch.items.start + 1..stretch.items.end].copy_from_slice(&solved.breaks);
    }
    Outcome::new(problem, stop.map_or(Ok(breaks), Err), solved)
}

/// Also returns the first reason that a stretch was not solved.
fn solve_all(
    problem: &Problem,
    solver: &dyn StretchSolver,
    hard: Vec<Stretch>,
    budget: &Budget,
) -> (Vec<(Stretch, Solved)>, Option<Stop>) {
    let stretches = crate::progress::count(hard.len(), "stretches");
    let solve = |stretch: Stretch| {
        let solved = solve_feasible(problem, solver, &stretch, budget);
        stretches.advance(1);
        solved.map(|solved| (stretch, solved))
    };
    let mut first_stop = None;
    let results: Vec<_> = hard.into_par_iter().with_max_len(1).map(solve).collect();
    let solved = results
        .into_iter()
        .filter_map(|result| result.map_err(|stop| _ = first_stop.get_or_insert(stop)).ok())
        .collect();
    (solved, first_stop)
}

impl Outcome {
    fn new(problem: &Problem, pagination: Result<Vec<Break>, Stop>, solved: Vec<(Stretch, Solved)>) -> Self {
        let mut bound = problem.ranking.counts(0, &problem.doomed);
        for &(level, count) in solved.iter().flat_map(|(_, solved)| &solved.counts) {
            bound[level as usize] += count;
        }
        Self { bound, pagination, solved }
    }

    pub fn size(&self) -> Size {
        self.solved.iter().fold(Size::default(), |total, (_, Solved { size, .. })| Size {
            stretches: total.stretches + size.stretches,
            variables: total.variables + size.variables,
            constraints: total.constraints + size.constraints,
        })
    }
}

//! Stretches with their optima, and the engines that find those.

use std::collections::BTreeMap;

use super::Size;
use crate::Error;
use crate::encode::{Budget, Problem, Seam, Stop, Stretch};
use crate::galley::Break;

/// An engine, as the splitter sees it.
pub trait StretchSolver: Sync {
    /// The lexicographic optimum of `stretch`, or `None` if it has no pagination.
    fn solve(&self, problem: &Problem, stretch: &Stretch, budget: &Budget) -> Result<Option<Solved>, Stop>;
}

#[derive(Clone, Debug, Default)]
pub struct Solved {
    /// Each level that has violations, in order, with their number.
    pub counts: Vec<(u32, u32)>,
    /// The breaks at the inner gaps.
    pub breaks: Vec<Break>,
    pub size: Size,
}

/// An open stretch, from its cut to the next piece.
pub struct Piece {
    pub cut: Seam,
    pub end: usize,
    /// `None` if it needs no solver, as most do not, or the solver stopped.
    pub solved: Option<Box<Solved>>,
    /// Whether to solve it again for a frame in which its breaks do not work. Looking for a
    /// frame in which they do is far cheaper, so that is tried first.
    pub retry: bool,
}

/// The pieces that cover a galley, by their first item.
pub struct Pieces<'a> {
    pub problem: &'a Problem<'a>,
    pub solver: &'a dyn StretchSolver,
    pub budget: &'a Budget,
    pub by_start: BTreeMap<usize, Piece>,
}

/// Solves a stretch that must have a pagination, as one does that may be entered in any frame.
pub fn solve_feasible(
    problem: &Problem,
    solver: &dyn StretchSolver,
    stretch: &Stretch,
    budget: &Budget,
) -> Result<Solved, Stop> {
    budget.check_time()?;
    let none = || Error::Internal(format!("items {:?} have no pagination", stretch.items)).into();
    solver.solve(problem, stretch, budget)?.ok_or_else(none)
}

//! Finds the best pagination: an engine proves the tiers, the shortest path checks it and
//! breaks the ties, and the judge checks both.

mod ceiling;
mod chosen;
pub mod column_by_column;
mod dp;
mod forced;
mod ilp;
pub mod moves;
mod omitted;
mod options;
mod pieces;
mod quick;
mod sat;
mod shortcomings;
mod shorter;
mod side;
mod solution;
mod stitch;
mod stretches;
#[cfg(test)]
mod tests;
mod verdict;

use std::sync::LazyLock;
use std::time::Instant;

use ceiling::UnderCeilings;
pub use chosen::{PlacedFloat, UsedVariant};
pub use dp::shortest_path;
pub use forced::{ForcedBreaks, describe_forced_break};
pub use omitted::list_omissions;
pub use options::{Engine, Formulation, IlpSolver, Objective, Options, SatSolver, Search};
pub use pieces::Solved;
pub use sat::Oracle;
pub use shortcomings::{Approximated, Overflow, Violation, excerpt};
pub use shorter::shorter;
pub use solution::{PageSpan, Size, Solution, Status, Tier};
pub use stretches::Outcome;
pub use verdict::{Ruling, Verdict, Witness, verdict, verdict_against};

use crate::encode::{Budget, Problem, Stop};
use crate::galley::{Break, Detail, Galley, Geometry, Pagination, Ranking, Strength, Tiers, judge_in};
use crate::{Error, Result};

/// Where columns have costs, SAT is far slower than the shortest path. Unless it is asked for, it checks only
/// a galley with no more break points than this.
const MOST_POINTS_WITH_COSTS: usize = 100;

/// Finds the best pagination of `galley`, and proves it best.
///
/// The result is the same on every run and with any number of threads, unless time runs out.
///
/// ```
/// # use keepsat::{Document, Options, Status};
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let solution = keepsat::solve(&galley, &Options::default())?;
/// assert_eq!((solution.status, solution.pages), (Status::Optimal, 2));
/// # Ok::<(), keepsat::Error>(())
/// ```
pub fn solve(galley: &Galley, options: &Options) -> Result<Solution> {
    Run::new(galley, options)?.solve()
}

/// The proved optimum, or an error if `budget` runs out first.
pub fn proved_within(galley: &Galley, budget: &Budget) -> Result<Solution> {
    let time_limit = budget.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    let solution = solve(galley, &Options { time_limit, ..Options::default() })?;
    if solution.proved_by.is_empty() { Err(Stop::OutOfTime.into()) } else { Ok(solution) }
}

/// Runs the engine of `options` alone: SAT, unless it is ILP.
pub fn run_engine(problem: &Problem, options: &Options, budget: &Budget) -> Outcome {
    let sat = sat::Sat { solver: options.sat_solver, search: options.search };
    match (options.engine, options.search) {
        (Some(Engine::Ilp), _) => {
            let ilp = ilp::Ilp { solver: options.ilp_solver, formulation: options.formulation };
            stretches::solve_open(problem, &UnderCeilings(ilp), budget)
        }
        (_, Search::Maximal) => stretches::solve_closed(problem, &sat, budget),
        _ => stretches::solve_open(problem, &UnderCeilings(sat), budget),
    }
}

struct Run<'a> {
    geometry: Geometry<'a>,
    tiers: Tiers,
    options: &'a Options,
    budget: Budget,
}

/// The shortest path's pagination, with what the search believes of it.
struct JudgedPath {
    counts: Vec<u32>,
    nodes: usize,
    solution: Solution,
}

/// Turns a stop for time or effort into `None`.
fn unless_stopped<T>(result: Result<T, Stop>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Stop::OutOfTime | Stop::OutOfEffort) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

/// The tier of the hard side constraints, if `solution` violates any.
fn violated_requirements(solution: &Solution) -> Option<&Tier> {
    solution.tiers.first().filter(|tier| tier.strength == Strength::Required && tier.violated > 0)
}

impl<'a> Run<'a> {
    fn new(galley: &'a Galley, options: &'a Options) -> Result<Self> {
        let budget = Budget::lasting(options.time_limit);
        galley.check()?;
        #[cfg(not(feature = "highs"))]
        if options.ilp_solver == IlpSolver::Highs {
            return Err(ilp::no_highs());
        }
        let (geometry, tiers) = rayon::join(|| Geometry::new(galley, Detail::Keeps), || Tiers::new(galley));
        Ok(Self { geometry, tiers, options, budget })
    }

    fn solve(&self) -> Result<Solution> {
        let _step = crate::progress::step("solving");
        let galley = self.geometry.galley;
        let mut solution = self.solve_for(&self.tiers.ranking_without_page_numbers(galley))?;
        if solution.judgement.violated.iter().any(|&at| galley.conditions[at].is_on_page_number()) {
            solution = self.solve_with_page_numbers(solution)?;
        }
        match violated_requirements(&solution).map(|tier| tier.lower_bound) {
            None => {}
            Some(Some(0)) => {
                solution.reason = solution
                    .reason
                    .map(|reason| reason + "; no pagination that meets the side constraints was found")
            }
            Some(_) => {
                solution.reason =
                    Some(side::why_infeasible(&self.geometry, &self.tiers, &solution, &self.budget)?);
                solution.status = Status::Infeasible;
            }
        }
        omitted::list_helpful_omissions(&self.geometry, &self.tiers, &self.budget, &mut solution);
        // What a cancelled search holds must not pass for an optimum.
        crate::cancel::check().map(|()| solution)
    }

    /// If time runs out, `blind`, which ignored page numbers, may still be the best so far.
    fn solve_with_page_numbers(&self, blind: Solution) -> Result<Solution> {
        let found = self.solve_for(&self.tiers.ranking())?;
        if found.status != Status::Feasible || blind.judgement.score >= found.judgement.score {
            return Ok(found);
        }
        let mut best = Solution::new(self.geometry.galley, blind.pagination, blind.judgement);
        best.tiers.iter_mut().zip(found.tiers).for_each(|(tier, known)| tier.lower_bound = known.lower_bound);
        Ok(Solution { reason: found.reason, proved_by: found.proved_by, ..best })
    }

    fn geometry_for_path(&self) -> Geometry<'a> {
        let counts_pages = self.options.objective != Objective::Keeps;
        self.geometry.with_detail(if counts_pages { Detail::Pages } else { Detail::Keeps })
    }

    fn judged_path(&self, path: dp::Path) -> Result<JudgedPath> {
        Ok(JudgedPath { counts: path.counts, nodes: path.nodes, solution: self.judged(path.pagination)? })
    }

    fn solve_for(&self, ranking: &Ranking) -> Result<Solution> {
        // The shortest path does not need it, and so does not wait for it.
        let problem = LazyLock::new(|| Problem::new(&self.geometry, ranking));
        let engine = |frugal| run_engine(&problem, self.options, &Budget { frugal, ..self.budget });
        let path = || {
            let path =
                shortest_path(&self.geometry_for_path(), ranking, self.options.objective, &self.budget)?;
            Ok(self.judged_path(path)?)
        };
        let (outcome, path) = match self.options.engine {
            None | Some(Engine::Sat) if self.options.search == Search::Maximal => {
                return self.maximal(&problem, engine(false));
            }
            Some(Engine::Dp) => (None, path()),
            None if self.geometry.has_costs() && self.geometry.count() > MOST_POINTS_WITH_COSTS => {
                (None, path())
            }
            None => rayon::join(|| Some(engine(true)), path),
            // The shortest path must not answer for an engine that was asked for by name.
            Some(_) => match engine(false) {
                outcome if outcome.pagination.is_ok() => (Some(outcome), path()),
                outcome => (Some(outcome), Err(Stop::OutOfTime)),
            },
        };
        self.conclude(&problem, outcome, unless_stopped(path)?)
    }

    /// Checks the two answers against the judge and each other, and gives the better.
    fn conclude(
        &self,
        problem: &Problem,
        outcome: Option<Outcome>,
        path: Option<JudgedPath>,
    ) -> Result<Solution> {
        let mut proved_by = Vec::new();
        let mut size =
            Size { stretches: 1, variables: path.as_ref().map_or(0, |path| path.nodes), constraints: 0 };
        let mut bound = problem.ranking.counts(0, &problem.doomed);
        let mut hints = vec![Break::None; self.geometry.count()];
        let mut own = None;
        if let Some(outcome) = outcome {
            size = outcome.size();
            for (stretch, solved) in &outcome.solved {
                hints[stretch.items.start + 1..stretch.items.end].copy_from_slice(&solved.breaks);
            }
            bound = outcome.bound;
            own = unless_stopped(outcome.pagination)?;
        }
        if own.is_some() {
            proved_by.push(self.options.engine.unwrap_or_default());
        }
        if let Some(path) = &path {
            if path.counts < bound || (own.is_some() && path.counts != bound) {
                return Err(Error::Internal(format!(
                    "the engine has violations {bound:?}, but the shortest path has {:?}",
                    path.counts
                )));
            }
            bound.clone_from(&path.counts);
            proved_by.push(Engine::Dp);
        }
        let finished = path.is_some() || (own.is_some() && self.options.objective == Objective::Keeps);
        let own_stands = self.options.objective == Objective::Keeps || path.is_none();
        let mut own = own.filter(|_| own_stands);
        own.iter_mut().for_each(|breaks| quick::drop_needless_breaks(&self.geometry, breaks));
        let mut solution = match (own, path) {
            (None, Some(path)) => path.solution,
            (own, _) => {
                let breaks = own.or_else(|| quick::greedy(problem, &hints));
                let breaks = breaks.ok_or_else(|| Error::Internal("no pagination was found".into()))?;
                self.judged(self.geometry.pagination(&breaks))?
            }
        };
        let counts = problem.ranking.of(&solution.judgement);
        if !proved_by.is_empty() && counts != bound {
            return Err(Error::Internal(format!(
                "the search has violations {bound:?}, but the judge finds {counts:?}"
            )));
        }
        if finished {
            solution.status = Status::Optimal;
        } else {
            let left = if proved_by.is_empty() {
                "the tiers were proved"
            } else {
                "the ties were broken; the tiers are proved"
            };
            stop_short(&mut solution, &bound, format!("the time limit ran out before {left}"));
        }
        Ok(Solution { proved_by, size, ..solution })
    }

    fn maximal(&self, problem: &Problem, outcome: Outcome) -> Result<Solution> {
        let size = outcome.size();
        let Some(mut pagination) = unless_stopped(outcome.pagination)? else {
            return self.conclude(problem, None, None);
        };
        quick::drop_needless_breaks(&self.geometry, &mut pagination);
        let mut solution = self.judged(self.geometry.pagination(&pagination))?;
        let reason = "every tier holds a maximal subset, as XSL asks, but fewer violations may be possible";
        stop_short(&mut solution, &problem.ranking.counts(0, &problem.doomed), reason.into());
        Ok(Solution { size, ..solution })
    }

    fn judged(&self, pagination: Pagination) -> Result<Solution> {
        let judgement = judge_in(&self.geometry.with_detail(Detail::Exact), &self.tiers, &pagination)?;
        if !judgement.is_valid() {
            return Err(Error::Internal("the pagination found breaks a hard rule".into()));
        }
        Ok(Solution::new(self.geometry.galley, pagination, judgement))
    }
}

fn stop_short(solution: &mut Solution, bound: &[u32], reason: String) {
    solution.tiers.iter_mut().zip(&bound[1..]).for_each(|(tier, &bound)| tier.lower_bound = Some(bound));
    solution.reason = Some(reason);
}

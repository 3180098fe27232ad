//! The SAT engine: minimises each level of a stretch in turn, and fixes it before the next.

mod backend;
mod cores;
mod oracle;

pub use oracle::Oracle;

use super::stretches::{Solved, StretchSolver};
use super::{SatSolver, Search, Size};
use crate::encode::{Budget, Encoding, Lit, Problem, Stop, Stretch, Totalizer};
use crate::galley::OVERFLOW_LEVEL;

pub struct Sat {
    pub solver: SatSolver,
    pub search: Search,
}

impl StretchSolver for Sat {
    fn solve(&self, problem: &Problem, stretch: &Stretch, budget: &Budget) -> Result<Option<Solved>, Stop> {
        let mut encoding = Encoding::new(problem.geometry, problem.ranking, stretch, false, budget)?;
        let size = Size {
            stretches: 1,
            variables: encoding.cnf.variables(),
            constraints: encoding.cnf.clause_count(),
        };
        let mut oracle = Oracle::new(std::mem::take(&mut encoding.cnf), self.solver, budget);
        if !oracle.is_satisfiable(&[])? {
            return Ok(None);
        }
        let mut counts = Vec::new();
        for (level, softs) in encoding.levels() {
            let violated = match self.search {
                _ if softs.iter().all(|&soft| oracle.is_true(soft)) => {
                    oracle.harden(softs);
                    0
                }
                Search::Linear => minimise_linearly(&mut oracle, &softs)?,
                // Overflow is a hard rule, so it is least even where the tiers need not be.
                Search::Maximal if level != OVERFLOW_LEVEL => settle_for_maximal(&mut oracle, &softs)?,
                Search::CoreGuided | Search::Maximal => oracle.minimise(&softs)?,
            };
            if violated > 0 {
                counts.push((level, violated));
            }
        }
        Ok(Some(Solved { counts, breaks: encoding.decode(|literal| oracle.is_true(literal)), size }))
    }
}

/// Asks for a model with fewer violations than the last, until there is none.
fn minimise_linearly(oracle: &mut Oracle, softs: &[Lit]) -> Result<u32, Stop> {
    let failures: Vec<Lit> = softs.iter().map(|soft| -soft).collect();
    let mut sum = Totalizer::new(&failures);
    // The first model ignores the level, and a sum that counts that high would be huge.
    let mut held = Vec::new();
    oracle.grow(&mut held, softs)?;
    loop {
        let violated = failures.iter().filter(|&&failure| oracle.is_true(failure)).count();
        let fewer = violated.checked_sub(1).map(|fewer| sum.at_most(fewer, &mut oracle.cnf));
        if fewer.map(|fewer| oracle.is_satisfiable(&[fewer])).transpose()? != Some(true) {
            let bound = sum.at_most(violated, &mut oracle.cnf);
            oracle.harden([bound]);
            return Ok(violated as u32);
        }
    }
}

fn settle_for_maximal(oracle: &mut Oracle, softs: &[Lit]) -> Result<u32, Stop> {
    let mut held = Vec::new();
    oracle.grow(&mut held, softs)?;
    let violated = softs.len() - held.len();
    oracle.harden(held);
    Ok(violated as u32)
}

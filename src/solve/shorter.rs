//! The optima under ever lower limits on pages.

use super::{Engine, Options, Run, Search, Solution, dp, unless_stopped, violated_requirements};
use crate::Result;
use crate::encode::Problem;
use crate::galley::{Galley, SideConstraint, Strength};

/// The optimum with fewer pages than `pages`, then the optimum with fewer than that one, and so on.
/// There are at most `most`, and at least one. Only a lone one can have another status than optimal.
pub fn shorter(galley: &Galley, pages: u32, most: usize, options: &Options) -> Result<Vec<Solution>> {
    let mut galley = galley.clone();
    galley.constrain(&SideConstraint::MaxPages(pages - 1), Strength::Required)?;
    let run = Run::new(&galley, options)?;
    let together = run.shorter_from_one_search(most.min(pages as usize) as u32)?;
    Ok(if together.is_empty() { vec![run.solve()?] } else { together })
}

impl Run<'_> {
    fn shorter_from_one_search(&self, limits: u32) -> Result<Vec<Solution>> {
        let Options { engine, search, objective, .. } = *self.options;
        // The shortest path must not answer for an engine that was asked for by name.
        if engine != Some(Engine::Dp) && (engine.is_some() || search == Search::Maximal) {
            return Ok(Vec::new());
        }
        let ranking = self.tiers.ranking();
        let paths =
            dp::ever_shorter_paths(&self.geometry_for_path(), &ranking, objective, limits, &self.budget);
        let problem = Problem::new(&self.geometry, &ranking);
        let solutions = unless_stopped(paths)?
            .into_iter()
            .flatten()
            .map(|path| self.conclude(&problem, None, Some(self.judged_path(path)?)));
        solutions
            .take_while(|found| !found.as_ref().is_ok_and(|found| violated_requirements(found).is_some()))
            .collect()
    }
}

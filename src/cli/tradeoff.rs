//! `keepsat tradeoff`: pages against violations.

use std::time::Instant;

use serde::Serialize;

use super::Finding;
use super::solving::{EngineArgs, ProblemArgs};
use super::summary::{approximations_of, printable};
use crate::solve::shorter;
use crate::{Approximated, Result, Solution, Status, Strength, Tier, output};

const EXAMPLES: &str = "\
Examples:
  keepsat tradeoff manual.fo
  keepsat tradeoff manual.fo --rows 5 --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The most rows to work out
    #[arg(long, value_name = "N", default_value = "20")]
    rows: std::num::NonZeroUsize,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

#[derive(Serialize)]
struct Table {
    format: u32,
    /// From the optimum down. Each has the fewest violations for its number of pages.
    rows: Vec<Row>,
    /// Whether the last row is proved to have the fewest pages.
    complete: bool,
    approximations: Vec<Approximated>,
}

#[derive(Serialize)]
struct Row {
    pages: u32,
    status: Status,
    tiers: Vec<Tier>,
}

pub fn run(args: Args) -> Result<Finding> {
    let started = Instant::now();
    let (_, galley) = args.problem.load()?;
    let best = crate::solve(&galley, &args.engine.options(started))?;
    let finding = Finding::of(&best);
    let mut table = Table {
        format: 1,
        rows: vec![Row::new(&best)],
        complete: false,
        approximations: best.approximations.clone(),
    };
    table
        .fill(args.rows.get(), |pages, most| shorter(&galley, pages, most, &args.engine.options(started)))?;
    if args.json {
        output::print_json(&table)?;
    } else {
        output::print(&describe(&galley.source, &table))?;
    }
    Ok(finding)
}

impl Table {
    /// Adds rows until there are `count`. `shorter` gives up to so many optima with fewer than so many pages.
    fn fill(&mut self, count: usize, shorter: impl Fn(u32, usize) -> Result<Vec<Solution>>) -> Result<()> {
        let progress = crate::progress::count(count, "rows");
        progress.advance(self.rows.len());
        while let Some(&Row { pages, status: Status::Optimal, .. }) = self.rows.last()
            && self.rows.len() < count
        {
            for next in shorter(pages, count - self.rows.len())? {
                if next.status == Status::Infeasible || next.pages >= pages {
                    self.complete = next.status == Status::Infeasible;
                    return Ok(());
                }
                self.rows.push(Row::new(&next));
                progress.advance(1);
            }
        }
        Ok(())
    }
}

impl Row {
    fn new(solution: &Solution) -> Self {
        let tiers =
            solution.tiers.iter().filter(|tier| tier.strength != Strength::Required).copied().collect();
        Self { pages: solution.pages, status: solution.status, tiers }
    }
}

fn describe(name: &str, table: &Table) -> String {
    let names: Vec<String> =
        table.rows[0].tiers.iter().map(|tier| format!("  {:>4}", tier.strength)).collect();
    let mut text = format!(
        "{}: the fewest violations {}in each tier, by number of pages\n\n  pages{}\n",
        printable(name),
        if table.rows[0].tiers.iter().any(|tier| tier.strength.is_cost()) {
            "or the least cost "
        } else {
            ""
        },
        names.concat()
    );
    for row in &table.rows {
        let cells: String = row
            .tiers
            .iter()
            .zip(&names)
            .map(|(tier, name)| format!("{:>1$}", tier.violated, name.len()))
            .collect();
        let remark = match row.status {
            Status::Optimal => "",
            Status::Feasible | Status::Unconfirmed => "  (not proved fewest)",
            Status::Infeasible => "  (the side constraints cannot hold)",
        };
        text += &format!("  {:>5}{cells}{remark}\n", row.pages);
    }
    let end =
        if table.complete { "\nFewer pages are impossible.\n" } else { "\nFewer pages may be possible.\n" };
    text + end + &approximations_of(&table.approximations)
}

//! A solution in words, for a person at a terminal.

use super::choices_summary;
pub use super::section::section;
pub use crate::output::{counted, printable};
use crate::{Engine, Solution, Status};

pub fn summary(name: &str, solution: &Solution) -> String {
    headline(name, solution) + &details(solution)
}

pub fn details(solution: &Solution) -> String {
    [
        tier_table(solution),
        violations(solution),
        overflows(solution),
        choices_summary::details(solution),
        approximations(solution),
    ]
    .concat()
}

pub fn headline(name: &str, solution: &Solution) -> String {
    let (name, pages) = (printable(name), counted(solution.pages, "page"));
    let reason = printable(solution.reason.as_deref().unwrap_or_default());
    let engine = |engine: &Engine| match engine {
        Engine::Sat => "SAT",
        Engine::Ilp => "ILP",
        Engine::Dp => "the shortest path",
    };
    let engines: Vec<&str> = solution.proved_by.iter().map(engine).collect();
    match solution.status {
        Status::Optimal => format!("{name}: {pages}, optimal (proved by {})\n", engines.join(" and by ")),
        Status::Feasible => format!("{name}: {pages}, feasible: {reason}\n"),
        Status::Unconfirmed => format!("{name}: {pages}, not confirmed: {reason}\n"),
        Status::Infeasible => format!("{name}: infeasible: {reason}\nThe closest pagination has {pages}.\n"),
    }
}

fn tier_table(solution: &Solution) -> String {
    let Some(first) = solution.tiers.first() else { return "\nThe document has no keeps.\n".into() };
    let bounds = if first.lower_bound.is_some() { "  lower bound" } else { "" };
    let rows = solution.tiers.iter().map(|tier| {
        let bound = tier.lower_bound.map(|bound| format!("  {bound:>11}")).unwrap_or_default();
        let conditions =
            if tier.strength.is_cost() { "(cost)".to_owned() } else { tier.conditions.to_string() };
        format!("{:<14}  {conditions:>10}  {:>8}{bound}", tier.strength, tier.violated)
    });
    section(&format!("  {:<14}  conditions  violated{bounds}", "tier"), rows)
}

pub fn violations(solution: &Solution) -> String {
    let rows = solution.violations.iter().map(|violation| {
        let cause = violation.cause.as_ref().map(|cause| format!(" ({cause})")).unwrap_or_default();
        let crate::Violation { source, property, strength, page, text, .. } = violation;
        format!("{source}  {property} ({strength}), page {page}: \"{text}\"{cause}")
    });
    section("Violated:", rows)
}

pub fn overflows(solution: &Solution) -> String {
    let rows = solution.overflows.iter().map(|overflow| {
        let crate::Overflow { source, page, points, text, .. } = overflow;
        format!("{source}  {points}pt too tall, page {page}: \"{text}\"")
    });
    section("Overflows:", rows)
}

pub fn approximations(solution: &Solution) -> String {
    approximations_of(&solution.approximations)
}

pub fn approximations_of(approximations: &[crate::Approximated]) -> String {
    let rows = approximations.iter().map(|found| {
        format!("{} × {}, first at {}: {}", found.count, found.kind, found.source, found.detail)
    });
    section("Approximated:", rows)
}

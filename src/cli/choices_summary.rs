//! What a solution chose beyond its breaks, and the holes that remain, in words.

use super::section::section;
use crate::output::counted;
use crate::solve::{PlacedFloat, UsedVariant};
use crate::{Solution, Strength, Zone};

/// Past this many, a list of pages tells no more than their number.
const LISTED_PAGES: usize = 12;

pub fn details(solution: &Solution) -> String {
    [short_columns(solution), moved(solution), varied(&solution.variants)].concat()
}

pub fn has_tier(solution: &Solution, strength: Strength) -> bool {
    solution.tiers.iter().any(|tier| tier.strength == strength)
}

fn short_columns(solution: &Solution) -> String {
    if !has_tier(solution, Strength::WhiteSpace) {
        return String::new();
    }
    let count = solution.judgement.short_columns().count();
    let pages: Vec<String> = (solution.judgement.short_columns().take(LISTED_PAGES))
        .map(|column| match solution.judgement.leaves_columns_empty(column) {
            true => format!("{} (nothing after column {})", column.page, column.column),
            false => format!("{} ({}% empty)", column.page, column.empty_percent()),
        })
        .collect();
    match count {
        0 => "\nNo column ends short by a step.\n".to_owned(),
        1 => format!("\n1 column ends short by a step or more, on page {}.\n", pages[0]),
        _ => format!(
            "\n{count} columns end short by a step or more, on pages {}{}.\n",
            pages.join(", "),
            if count > LISTED_PAGES { " and later" } else { "" }
        ),
    }
}

pub fn moved_floats(solution: &Solution) -> impl Iterator<Item = &PlacedFloat> {
    solution.floats.iter().filter(|float| float.zone != Zone::Here)
}

fn moved(solution: &Solution) -> String {
    let has_columns = solution.layout.iter().any(|column| column.column > 1);
    let rows =
        moved_floats(solution).map(|PlacedFloat { source, id, anchor_page, page, column, zone, .. }| {
            let zone = if *zone == Zone::Top { "top" } else { "foot" };
            let column = if has_columns { format!(", column {column}") } else { String::new() };
            format!("{source}  {}from page {anchor_page} to the {zone} of page {page}{column}", named(id))
        });
    let (count, all) = (moved_floats(solution).count(), counted(solution.floats.len(), "float"));
    section(&format!("Moved, {count} of {all}:"), rows)
}

pub fn varied(variants: &[UsedVariant]) -> String {
    let rows = variants.iter().map(|variant| {
        let UsedVariant { source, id, change, page, lines_before, lines_after, .. } = variant;
        let effect = match lines_before == lines_after {
            true => format!("{:.0}pt tall for {:.0}pt", variant.height_after, variant.height_before),
            false => format!("{} for {lines_before}", counted(*lines_after, "line")),
        };
        format!("{source}  {}{change}, page {page}: {effect}", named(id))
    });
    section("Varied:", rows)
}

fn named(id: &Option<String>) -> String {
    id.as_ref().map(|id| format!("#{id} ")).unwrap_or_default()
}

//! A conflict in the author's terms.

use super::broken_line::diagnose;
use super::conflict::Conflict;
use crate::Document;
use crate::galley::{Context, Galley, Place};
use crate::solve::{describe_forced_break, excerpt};

pub fn reason(galley: &Galley, conflict: &Conflict, document: Option<&Document>) -> String {
    let condition = &galley.conditions[conflict.condition];
    let Conflict { needed, room, columns, .. } = *conflict;
    if condition.is_broken_line() {
        return diagnose(condition, document).reason;
    }
    if let Some(&gap) = conflict.breaks.iter().find(|gap| condition.gaps.contains(gap)) {
        return format!("Within it lies a {}.", describe_forced_break(galley, gap));
    }
    if !conflict.outranked_by.is_empty() {
        let tiers: Vec<String> = conflict.outranked_by.iter().map(ToString::to_string).collect();
        return format!("It could hold, but only at a higher cost in {}.", tiers.join(" or "));
    }
    let others = match conflict.keeps.len() {
        1 => "one other condition".to_owned(),
        count => format!("{count} other conditions"),
    };
    let numbered = conflict
        .keeps
        .iter()
        .chain([&conflict.condition])
        .any(|&at| galley.conditions[at].is_on_page_number());
    let space = if columns == 1 {
        format!("the column has {room}")
    } else {
        format!("its {columns} columns have {room} each")
    };
    let too_tall = needed > room * columns.into() && is_one_chain(galley, conflict);
    let cause = match (conflict.keeps.is_empty(), numbered, too_tall) {
        (true, true, _) => "No pagination reaches that page number.".into(),
        (false, true, _) => {
            format!("No pagination gives the page numbers asked for while it holds with {others}.")
        }
        (true, false, true) => format!("What it keeps together needs {needed}; {space}."),
        (false, false, true) => {
            format!("It is chained to {others}, and together they need {needed}; {space}.")
        }
        (true, false, false) => format!(
            "What it keeps together needs {needed}, and cannot be fitted into any page that it can reach, though at best {space}."
        ),
        (false, false, false) => format!(
            "With {others} it leaves no way to break the {needed} that they span so that every column fits; at best {space}."
        ),
    };
    let breaks = conflict
        .breaks
        .iter()
        .map(|&gap| format!(" This depends on a {}.", describe_forced_break(galley, gap)));
    cause + &breaks.collect::<String>()
}

/// Whether the conditions leave no gap of their span free.
fn is_one_chain(galley: &Galley, conflict: &Conflict) -> bool {
    let runs = || conflict.keeps.iter().chain([&conflict.condition]).map(|&at| &galley.conditions[at].gaps);
    (conflict.items.start + 1..conflict.items.end).all(|gap| runs().any(|run| run.contains(&gap)))
}

pub fn remedy(galley: &Galley, conflict: &Conflict, document: Option<&Document>) -> String {
    let condition = &galley.conditions[conflict.condition];
    let mut cures = Vec::new();
    if let Some(extra) = conflict.taller_by {
        cures.push(format!("the columns were {extra} taller"));
    }
    cures.extend(named(galley, &conflict.give_up).map(|others| format!("{others} were given up")));
    if !cures.is_empty() {
        return format!("It would hold if {}.{}", cures.join(", or if "), why_so_tall(galley, conflict));
    }
    match condition.context {
        Context::Line { .. } => return diagnose(condition, document).remedy,
        _ if !conflict.outranked_by.is_empty() => {
            "It would hold under rules that put its tier above those costs."
        }
        _ if !conflict.breaks.is_empty() => "It cannot hold until that break is removed.",
        Context::OnPage(_) | Context::MaxPages(_) => "Ask for another page number.",
        _ => "No small change lets it hold: keep smaller parts together instead.",
    }
    .into()
}

/// The `reason` quotes the smallest conflict, whose shortfall need not be all that the columns lack.
fn why_so_tall(galley: &Galley, conflict: &Conflict) -> String {
    let Some(shortfall) = conflict.exceeded_shortfall() else { return String::new() };
    let cause = match named(galley, &conflict.also_needing_room) {
        Some(others) => format!("{others} must hold too"),
        None => "it could not use all of that height".into(),
    };
    format!(" Columns only {shortfall} taller would not do, since {cause}.")
}

/// One condition by its place, or several by their number.
fn named(galley: &Galley, conditions: &[usize]) -> Option<String> {
    let condition = match *conditions {
        [] => return None,
        [only] => &galley.conditions[only],
        _ => return Some(format!("{} other conditions", conditions.len())),
    };
    let item = condition.subject;
    // A galley's conditions need have no place.
    let place = match condition.place == Place::default() {
        true => format!("item {item} (\"{}\")", excerpt(galley, item..item + 1)),
        false => condition.place.in_file(&galley.source),
    };
    Some(format!("{} at {place}", condition.property))
}

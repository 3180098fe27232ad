//! The verdict on the breaks, in plain words.

use serde::Serialize;

use super::comparison::{Contest, Entry};
use super::counted;
use super::standing::{Standing, TierStanding};
use crate::formatter::Name;
use crate::read::Format;
use crate::solve::Verdict;

#[derive(Serialize)]
pub struct Statement {
    title: String,
    details: Vec<String>,
}

pub fn statement(contest: &Contest) -> Statement {
    let mut statement = match contest.formatter() {
        Some(name) => of_formatter(contest, name, &contest.entries[1]),
        None => of_document(contest),
    };
    statement.details.extend(contest.choices());
    statement
}

fn of_formatter(contest: &Contest, name: Name, entry: &Entry) -> Statement {
    let (title, standing) = (name.title(), &entry.standing);
    // With no verdict at all there is no report.
    let verdict = contest.verdict(entry).unwrap_or(standing.verdict);
    let title = match verdict {
        Verdict::Overflow => {
            format!("{title} lets content run off the page in {}", counted(standing.overflows, "place"))
        }
        Verdict::ContentLost => format!("{title} loses content in {}", counted(contest.lost.len(), "place")),
        Verdict::BreakMissed => {
            format!("{title} misses {} that the document demands", counted(standing.missed_breaks, "break"))
        }
        Verdict::NotMaximal => format!("{title} breaks keeps that it could have held"),
        Verdict::Conformant => format!("{title}'s page breaks are allowed, but better ones exist"),
        Verdict::Optimal if standing.unjudged_pages > 0 => {
            format!("{title} holds as many keeps as it can on the pages that were judged")
        }
        Verdict::Optimal => format!("{title} already holds as many keeps as any page breaks can"),
    };
    if let Some(why) = &contest.no_verdict {
        return Statement { title, details: vec![why.clone()] };
    }
    let mut details = Vec::from_iter(contest.scope());
    details.push(keeps_against_optimum(standing));
    if standing.verdict == Verdict::NotMaximal {
        details.push(match name.reads() {
            Format::Html => "These violations are avoidable, but no breach of CSS.".into(),
            _ => "XSL asks a formatter to hold such keeps.".into(),
        });
    }
    // Page counts mean little where some pages were fixed in place.
    details.push(match standing.unjudged_pages {
        0 => format!("The optimum takes {}.", counted(standing.optimum_pages, "page")),
        unjudged => format!("The verdict on the breaks leaves out the other {unjudged}."),
    });
    Statement { title, details }
}

fn keeps_against_optimum(standing: &Standing) -> String {
    let least = counted(standing.optimum_violations(), "keep");
    match (standing.verdict, standing.deciding_tier()) {
        (Verdict::Overflow, _) if standing.optimum_overflows >= standing.overflows => {
            format!(
                "Some content fits on no page. The optimum lessens the overflow, and breaks {least} in all."
            )
        }
        (Verdict::Overflow, _) if standing.optimum_overflows > 0 => format!(
            "Some content fits on no page. The optimum overflows in only {}, and breaks {least} in all.",
            counted(standing.optimum_overflows, "place")
        ),
        (Verdict::Overflow, _) => format!("The optimum fits that content, and breaks {least} in all."),
        (Verdict::Optimal, _) => format!("It breaks {least}, as the optimum does."),
        (_, Some(TierStanding { strength, violated, optimum, .. })) if strength.is_cost() => {
            format!("Its pages cost {violated} in “{strength}”, where the optimum's cost {optimum}.")
        }
        (_, Some(TierStanding { strength, violated, optimum, .. })) => {
            format!(
                "It breaks {} of strength “{strength}”, where the optimum breaks {optimum}.",
                counted(violated, "keep")
            )
        }
        (_, None) => format!("The optimum misses none, and breaks {least}."),
    }
}

fn of_document(contest: &Contest) -> Statement {
    let best = &contest.entries[0].standing;
    let conditions: u32 = best.keeps().map(|tier| tier.conditions).sum();
    let title = match (best.overflows, best.violations()) {
        (0, 0) => "Every keep in this document can hold".to_owned(),
        (0, violated) => format!("Even the best page breaks give up {}", counted(violated, "keep")),
        (overflows, _) => format!("Content is too tall for the page in {}", counted(overflows, "place")),
    };
    let baselines = &contest.entries[1..];
    let optimal = baselines.iter().filter(|entry| entry.standing.verdict == Verdict::Optimal).count();
    let details = vec![
        format!(
            "The optimum takes {} and holds {} of {}, counting those for widows and orphans.",
            counted(best.pages, "page"),
            conditions - best.violations(),
            counted(conditions, "keep")
        ),
        match optimal {
            0 => "No baseline paginator does as well.".into(),
            1 => "One baseline paginator does as well.".into(),
            _ if optimal == baselines.len() => "Every baseline paginator does as well.".into(),
            _ => format!("{optimal} of the {} baseline paginators do as well.", baselines.len()),
        },
    ];
    Statement { title, details }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Document, InputOptions};

    #[test]
    fn an_overflow_that_the_optimum_shares_is_counted_and_not_said_to_fit() {
        let galley = r#"{"format": 1, "masters": [{"height": 10}], "items": [{"height": 20}]}"#;
        let document = Document::from_bytes("a.json", galley, &InputOptions::default()).unwrap();
        let mut contest = super::super::compare(&document, std::iter::empty()).unwrap().remove(0);
        let standing = &mut contest.entries[1].standing;
        (standing.verdict, standing.overflows) = (Verdict::Overflow, 3);
        let Statement { title, details } = of_formatter(&contest, Name::Fop, &contest.entries[1]);
        assert_eq!(title, "FOP lets content run off the page in 3 places");
        assert!(details[0].contains("The optimum overflows in only 1 place"), "{details:?}");
    }
}

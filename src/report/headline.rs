//! The first screen: what a reader would notice, what `fix` would gain, and the command to run.

use std::path::Path;

use serde::Serialize;

use super::comparison::Contest;
use super::edition::Edition;
use super::flaw::{FlawKind, Obstacle};
use super::gain::{After, Changes, Gain, Shift};
use super::overview::Look;
use super::{Invocation, counted};
use crate::Document;
use crate::formatter::Name;
use crate::read::Source;

/// How many kinds of flaw the title names.
const NAMED_KINDS: usize = 3;

#[derive(Serialize)]
pub struct Headline {
    #[serde(flatten)]
    look: Look,
    title: String,
    /// Whether the figures are measured or predicted.
    basis: String,
    /// The heads of the table's one or two columns of figures.
    columns: Vec<String>,
    tallies: Vec<Tally>,
    remarks: Vec<String>,
    /// The one that matters most comes first.
    actions: Vec<Action>,
}

#[derive(Serialize)]
struct Tally {
    name: &'static str,
    meaning: String,
    /// One for each column, or none if it is not known.
    figures: Vec<usize>,
    /// Whether less is better.
    is_flaw: bool,
}

#[derive(Serialize)]
struct Action {
    purpose: String,
    command: String,
}

impl Headline {
    pub fn new(document: &Document, contest: &Contest, gain: &Gain, invocation: &Invocation) -> Self {
        let formatter = contest.formatter();
        let editions: Vec<&Edition> = [&gain.before].into_iter().chain(gain.after()).collect();
        let after = match &gain.after {
            After::Solved(_) => "Best breaks",
            _ if gain.adds_polish => "After fix --polish",
            _ => "After fix",
        };
        Self {
            look: look(&gain.before, formatter),
            title: title(&gain.before, formatter),
            basis: basis(contest),
            columns: ["Now", after].into_iter().take(editions.len()).map(str::to_owned).collect(),
            tallies: tallies(&editions, formatter),
            remarks: remarks(gain),
            actions: actions(document.source(), formatter, gain, invocation),
        }
    }
}

fn basis(contest: &Contest) -> String {
    let source = match &contest.measured_by {
        Some((name, version)) => format!("Measured in {} {version}.", name.title()),
        None => {
            "Predicted from keepsat's own typesetting. No formatter was run, and yours may differ.".into()
        }
    };
    let is_exact = contest.optimum().approximations.is_empty();
    source + if is_exact { "" } else { " Some content was approximated, as listed at the end." }
}

/// Only a formatter's pages, all of them judged, can be called good.
fn look(pages: &Edition, formatter: Option<Name>) -> Look {
    match pages.kinds().next() {
        Some(worst) if worst.is_grave() => Look::BAD,
        Some(_) => Look::DOUBTFUL,
        None if formatter.is_some() && pages.unjudged.is_empty() => Look::GOOD,
        None => Look::UNKNOWN,
    }
}

fn title(pages: &Edition, formatter: Option<Name>) -> String {
    let mut flaws: Vec<String> =
        pages.kinds().take(NAMED_KINDS).map(|kind| kind.counted(pages.count(kind))).collect();
    let all = counted(pages.pages, "page");
    let Some(last) = flaws.pop() else {
        return match (formatter.map(Name::title), pages.unjudged.len()) {
            (None, _) => format!("No holes, stranded headings or broken keeps are predicted in {all}"),
            (Some(title), 0) => format!("Nothing was found wrong in {title}'s {all}"),
            (Some(title), left) => {
                format!("Nothing was found wrong, but {left} of {title}'s {all} could not be judged")
            }
        };
    };
    let listed = if flaws.is_empty() { last } else { format!("{} and {last}", flaws.join(", ")) };
    match formatter {
        Some(name) => format!("{} prints {all} with {listed}", name.title()),
        None => format!("Expect {listed} in {all}"),
    }
}

fn tallies(editions: &[&Edition], formatter: Option<Name>) -> Vec<Tally> {
    let figures =
        |figure: &dyn Fn(&Edition) -> usize| editions.iter().map(|own| figure(own)).collect::<Vec<_>>();
    let tally = |kind: FlawKind| {
        let (name, meaning) = match kind {
            FlawKind::LostText if formatter.is_none() => ("Lost text", "only a formatter's run can show it"),
            FlawKind::LostText => ("Lost text", "passages cut off, overprinted or dropped"),
            FlawKind::Overflow => ("Overflows", "content too tall for its page"),
            FlawKind::MissedBreak => ("Missed breaks", "forced breaks that are not made"),
            FlawKind::Hole => ("Holes", "pages a quarter empty or more, in mid-chapter"),
            FlawKind::StrandedHeading => ("Stranded headings", "at the foot, away from their text"),
            FlawKind::BrokenKeep => ("Broken keeps", "parted, though marked to stay together"),
            FlawKind::LoneLine => ("Widows and orphans", "too few lines beside a break"),
            FlawKind::BlankLastPage => ("Blank last page", ""),
            FlawKind::ShortPage => ("Short pages", "no hole, but short by at least "),
        };
        let step = if kind == FlawKind::ShortPage { editions[0].step.to_string() } else { String::new() };
        let is_known = kind != FlawKind::LostText || formatter.is_some();
        let figures = if is_known { figures(&|own| own.count(kind)) } else { Vec::new() };
        let is_expected = matches!(
            kind,
            FlawKind::LostText | FlawKind::Hole | FlawKind::StrandedHeading | FlawKind::BrokenKeep
        );
        (is_expected || figures.iter().any(|&count| count > 0)).then(|| Tally {
            name,
            meaning: format!("{meaning}{step}"),
            figures,
            is_flaw: true,
        })
    };
    let mut tallies: Vec<Tally> = FlawKind::ALL.into_iter().filter_map(tally).collect();
    let plain =
        |name, meaning: &str, figures| Tally { name, meaning: meaning.into(), figures, is_flaw: false };
    tallies.push(plain("Pages", "", figures(&|own| own.pages as usize)));
    if editions.iter().any(|own| !own.unjudged.is_empty()) {
        let meaning = "on these, only lost text is counted";
        tallies.push(plain("Pages not judged", meaning, figures(&|own| own.unjudged.len())));
    }
    tallies
}

fn remarks(gain: &Gain) -> Vec<String> {
    let mut remarks = Vec::from_iter(cause_of_holes(&gain.before));
    match &gain.after {
        After::Fixed { .. } if gain.is_nil() => {
            remarks.push("On these pages, fix finds nothing that it can mend.".into())
        }
        After::Solved(_) if gain.is_nil() => remarks.push("The best breaks mend none of this.".into()),
        After::Fixed { changes, .. } => remarks.extend(changes_in_words(changes)),
        After::Failed(cause) => {
            remarks.push(format!("What fix would gain is not known, because it failed: {cause}"))
        }
        After::Skipped => remarks.push("What fix would gain is not known, because of --no-fix.".into()),
        After::Solved(_) | After::Needless => {}
    }
    let breaks_no_fewer = gain.after().is_some_and(|after| after.broken.len() >= gain.before.broken.len());
    if let Some(Shift { strength, before, after }) = gain.keeps_gained().filter(|_| breaks_no_fewer) {
        remarks.push(format!(
            "Weak keeps give way to strong ones: at strength “{strength}”, the broken ones fall from {before} to {after}."
        ));
    }
    remarks
}

/// The commonest, if it is a figure or a table.
fn cause_of_holes(pages: &Edition) -> Option<String> {
    let count = |obstacle| pages.flaws.iter().filter(|flaw| flaw.obstacle == Some(obstacle)).count();
    let obstacle = [Obstacle::Table, Obstacle::Picture].into_iter().max_by_key(|&own| count(own))?;
    let which = match (count(obstacle), pages.count(FlawKind::Hole)) {
        (0, _) => return None,
        (_, 1) => "The hole comes".into(),
        (1, _) => "One hole comes".into(),
        (some, all) if some == all => "Each hole comes".into(),
        (some, _) => format!("{some} of the holes come"),
    };
    Some(format!("{which} before a {} that does not fit.", obstacle.noun()))
}

fn changes_in_words(&Changes { moved, varied, .. }: &Changes) -> Option<String> {
    let moves = (moved > 0).then(|| format!("moves {}", counted(moved, "float")));
    let varies = match varied {
        0 => None,
        1 => Some("slightly resizes 1 picture or paragraph".to_owned()),
        _ => Some(format!("slightly resizes {varied} pictures or paragraphs")),
    };
    let parts: Vec<String> = moves.into_iter().chain(varies).collect();
    (!parts.is_empty()).then(|| format!("The repair {}.", parts.join(" and ")))
}

fn actions(source: &Source, formatter: Option<Name>, gain: &Gain, invocation: &Invocation) -> Vec<Action> {
    let action = |purpose: &str, subcommand, flags: &[&str]| Action {
        purpose: purpose.into(),
        command: invocation.suggest(subcommand, flags),
    };
    let likely =
        formatter.or([Name::Fop, Name::Weasyprint].into_iter().find(|name| name.reads() == source.format()));
    let polish = if gain.adds_polish { &["--polish"][..] } else { &[] };
    let mut actions = Vec::new();
    match (&gain.after, likely) {
        (After::Needless, _) => {}
        (_, Some(name)) if gain.is_nil() && gain.before.count(FlawKind::LostText) > 0 => {
            let purpose = "Change the document where it loses text, and check it again with:";
            actions.push(action(purpose, "audit", &["--formatter", name.key()]));
        }
        (after, _) if gain.is_nil() || matches!(after, After::Failed(_)) => {
            let measure = formatter.into_iter().flat_map(|name| ["--measure", name.key()]);
            let flags: Vec<&str> = polish.iter().copied().chain(measure).collect();
            actions.push(action(
                "To see the cause, and what to change in the document, run:",
                "explain",
                &flags,
            ));
        }
        (_, Some(name)) => {
            let purpose = match formatter {
                None if name == Name::Weasyprint => {
                    "To write a repaired copy, run this (or name chromium instead):"
                }
                _ => "To write a repaired copy, run:",
            };
            let copy = copy_name(source);
            actions.push(action(
                purpose,
                "fix",
                &[polish, &["--formatter", name.key(), "-o", &copy]].concat(),
            ));
        }
        (_, None) => actions.push(action("To get the best breaks, run:", "solve", &[])),
    }
    if let Some(name) = likely.filter(|_| formatter.is_none()) {
        let purpose = "To measure instead of predicting, and see the real pages, run:";
        // Where no gain is predicted, the formatter may yet have flaws of its own.
        let rank = if gain.is_nil() { 0 } else { actions.len() };
        let is_taken = source.path().is_some_and(|path| path.ends_with("report.html"));
        let output = if is_taken { "measured.html" } else { "report.html" };
        actions.insert(rank, action(purpose, "report", &["--formatter", name.key(), "-o", output]));
    }
    actions
}

/// Beside the document, where its relative links still work.
fn copy_name(source: &Source) -> String {
    let unnamed = if source.format() == Name::Fop.reads() { "document.fo" } else { "document.html" };
    let path = source.path().unwrap_or(Path::new(unnamed));
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(".fixed");
    path.extension().into_iter().for_each(|extension| name.extend([".".as_ref(), extension]));
    let copy = path.with_file_name(name).to_string_lossy().into_owned();
    if copy.starts_with('-') { format!("./{copy}") } else { copy }
}

//! Fills the report's template, which escapes every value.

use std::collections::HashSet;

use base64::Engine as _;
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::Invocation;
use super::comparison::{Contender, Contest};
use super::findings::{self, Group};
use super::gain::{Gain, Trial};
use super::gallery::Gallery;
use super::lanes::{Lane, lanes};
use super::overview::Line;
use super::review::{Case, Review};
use super::sheets::{self, Row};
use super::tier_columns::{READABLE_TIERS, TierColumns};
use super::verdict::{Statement, statement};
use super::warnings::distinct_warnings;
use crate::formatter::Formatter;
use crate::heuristic::Heuristic;
use crate::proof::sha256;
use crate::solve::Verdict;
use crate::{Document, Error, Result, Strength};

/// Their names' extension turns escaping on.
const TEMPLATES: [(&str, &str); 3] = [
    ("page.html", include_str!("page.html")),
    ("review.html", include_str!("review.html")),
    ("contest.html", include_str!("contest.html")),
];
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

#[derive(Serialize)]
struct Page<'a> {
    name: &'a str,
    reviews: Vec<Review>,
    verdicts: Vec<Statement>,
    tiers: Vec<TierHeader>,
    has_costs: bool,
    lanes: Vec<Line>,
    /// The lane that is shown beside its optimum at first.
    subject: usize,
    rows: Vec<Row>,
    groups: Vec<Group>,
    measured: String,
    approximations: Vec<(String, String)>,
    warnings: Vec<String>,
    command: String,
    facts: Vec<(&'a str, String)>,
    /// The SVG elements of each sketch, by its id.
    sketches: Vec<String>,
    style: &'a str,
    script: &'a str,
    script_hash: String,
}

#[derive(Serialize)]
struct TierHeader {
    name: String,
    conditions: u32,
    is_cost: bool,
}

/// The whole report. `contests` come from `compare` with these `formatters`.
pub fn page(
    document: &Document,
    contests: &[Contest],
    formatters: &[&dyn Formatter],
    trial: &Trial,
    invocation: &Invocation,
) -> Result<String> {
    let lanes = lanes(contests);
    let subject = subject(&lanes);
    let mut gallery = Gallery::default();
    let rows = sheets::rows(&lanes, &mut gallery);
    let groups = findings::groups(document, &lanes, &rows)?;
    let reasons: HashSet<&str> = groups.iter().flat_map(Group::ids).collect();
    let mut reviews = Vec::new();
    for optimum in lanes.iter().filter(|lane| lane.entry.contender == Contender::Optimum) {
        let (contest, formatter) = (optimum.contest, formatters.get(optimum.contest_number).copied());
        let case =
            Case { document, contest, formatter, gain: Gain::new(document, contest, formatter, trial)? };
        let link = |fault| Some(optimum.anchor(fault)).filter(|id| reasons.contains(&**id));
        reviews.push(Review::new(&case, invocation, &mut gallery, &link)?);
    }
    let tiers = TierColumns::new(contests, READABLE_TIERS);
    let conditions = tiers.sums(&lanes[0].entry.standing, |tier| tier.conditions);
    let header = |(name, conditions): (String, Option<u32>)| TierHeader {
        is_cost: name.parse().is_ok_and(Strength::is_cost),
        name,
        conditions: conditions.unwrap_or(0),
    };
    // A checkout may have changed the line ends, and a browser hashes the script without carriage returns.
    let script = SCRIPT.replace('\r', "");
    let page = Page {
        name: document.source().name(),
        reviews,
        verdicts: contests.iter().map(statement).collect(),
        tiers: tiers.names().zip(conditions).map(header).collect(),
        has_costs: contests.iter().any(|contest| !contest.galley.choices.is_empty()),
        lanes: lanes.iter().enumerate().map(|(number, lane)| lane.line(&tiers, &rows, number)).collect(),
        subject,
        groups,
        rows,
        measured: measured(contests),
        approximations: approximations(contests),
        warnings: warnings(contests),
        command: invocation.command(),
        facts: facts(document, contests),
        sketches: gallery.into_elements(),
        style: STYLE,
        script_hash: base64::engine::general_purpose::STANDARD.encode(Sha256::digest(&script)),
        script: &script,
    };
    render(&page).map_err(|cause| Error::Internal(format!("the report's template failed: {cause:#}")))
}

fn render(page: &Page) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    TEMPLATES.into_iter().try_for_each(|(name, text)| environment.add_template(name, text))?;
    environment.get_template(TEMPLATES[0].0)?.render(Serde(page))
}

/// A formatter, or else a baseline that heeds keeps; and among those, one that misses the optimum.
fn subject(lanes: &[Lane]) -> usize {
    let interest = |&number: &usize| {
        let entry = lanes[number].entry;
        let kind = match entry.contender {
            Contender::Formatter(_) => 0,
            Contender::Heuristic(Heuristic::FirstFit) | Contender::Optimum => 2,
            Contender::Heuristic(_) => 1,
        };
        (kind, entry.standing.verdict == Verdict::Optimal)
    };
    (1..lanes.len()).min_by_key(interest).unwrap_or(0)
}

fn measured(contests: &[Contest]) -> String {
    let names: Vec<_> = contests.iter().filter_map(Contest::formatter).map(|name| name.title()).collect();
    match names[..] {
        [] => "that keepsat's own typesetter gave, which may differ from your formatter's".into(),
        [name] => format!("that {name} itself gave"),
        _ => format!("that {} each gave. The baselines use those of {}", names.join(" and "), names[0]),
    }
}

fn approximations(contests: &[Contest]) -> Vec<(String, String)> {
    let mut listed = Vec::new();
    for contest in contests {
        let title = contest.formatter().map_or("keepsat", |name| name.title());
        listed.extend(
            contest.unjudged.iter().map(|part| (format!("Not judged in {title}"), part.description.clone())),
        );
        for found in &contest.optimum().approximations {
            let entry = (
                found.kind.clone(),
                format!("{} ({}×, first at {})", found.detail, found.count, found.source),
            );
            if !listed.contains(&entry) {
                listed.push(entry);
            }
        }
    }
    listed
}

/// Each formatter may add its own to those about the document.
fn warnings(contests: &[Contest]) -> Vec<String> {
    let mut seen = HashSet::new();
    let all = contests.iter().flat_map(|contest| distinct_warnings(&contest.galley));
    all.filter(|warning| seen.insert(warning.clone())).collect()
}

fn facts(document: &Document, contests: &[Contest]) -> Vec<(&'static str, String)> {
    let mut facts = vec![("keepsat", env!("CARGO_PKG_VERSION").to_owned())];
    facts.extend(
        contests
            .iter()
            .filter_map(|contest| contest.measured_by.clone())
            .map(|(name, version)| (name.title(), version)),
    );
    facts.push(("Rules", contests[0].galley.rules.name().to_owned()));
    facts.push(("Document's SHA-256", sha256(document.source().bytes())));
    facts
}

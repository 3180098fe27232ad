//! The paginations that a report shows, and the line of the table and of the map for each.

use serde::Serialize;

use super::comparison::{Contender, Contest, Entry};
use super::counted;
use super::findings::Fault;
use super::sheets::{Row, Sheet};
use super::tier_columns::TierColumns;
use crate::solve::Verdict;

/// One pagination: a row of the table, and a column of pages.
#[derive(Clone, Copy)]
pub struct Lane<'a> {
    pub contest: &'a Contest,
    /// Which of the report's contests that is.
    pub contest_number: usize,
    pub entry: &'a Entry,
}

#[derive(Serialize)]
pub struct Line {
    name: String,
    about: String,
    is_optimum: bool,
    verdict: Verdict,
    #[serde(flatten)]
    look: Look,
    /// The overflows, then each tier.
    counts: Vec<Count>,
    pages: u32,
    fill: String,
    map: Map,
}

/// A colour, and a sign that says the same without it.
#[derive(Clone, Copy, Serialize)]
pub struct Look {
    tone: &'static str,
    mark: &'static str,
}

#[derive(Serialize)]
struct Count {
    value: u32,
    worse: bool,
}

/// SVG paths over a strip with one unit for each row.
#[derive(Serialize)]
struct Map {
    moved: String,
    broken: String,
    description: String,
}

impl Look {
    pub const GOOD: Self = Self { tone: "good", mark: "✓" };
    pub const DOUBTFUL: Self = Self { tone: "warn", mark: "!" };
    pub const BAD: Self = Self { tone: "bad", mark: "✕" };

    pub fn of(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Optimal => Self::GOOD,
            Verdict::Conformant => Self::DOUBTFUL,
            _ => Self::BAD,
        }
    }
}

pub fn lanes(contests: &[Contest]) -> Vec<Lane<'_>> {
    let mut lanes = Vec::new();
    for (contest_number, contest) in contests.iter().enumerate() {
        lanes.extend(contest.entries.iter().map(|entry| Lane { contest, contest_number, entry }));
    }
    lanes
}

impl Lane<'_> {
    pub fn name(&self) -> String {
        match (self.entry.contender, &self.contest.measured_by) {
            (Contender::Optimum, Some((name, _))) if self.contest_number > 0 => {
                format!("Optimum for {}", name.title())
            }
            (Contender::Optimum, _) => "Optimum".into(),
            (Contender::Formatter(name), _) => name.title().into(),
            (Contender::Heuristic(heuristic), _) => heuristic.to_string(),
        }
    }

    /// The id of the fault's entry in the list of findings.
    pub fn anchor(&self, fault: Fault) -> String {
        let contest = self.contest_number;
        match fault {
            Fault::Overflow(start, end) => format!("o{contest}-{start}-{end}"),
            Fault::MissedBreak(gap) => format!("b{contest}-{gap}"),
            Fault::Violation(condition) => format!("v{contest}-{condition}"),
        }
    }

    /// `number` is this lane's place in each of `rows`.
    pub fn line(&self, tiers: &TierColumns, rows: &[Row], number: usize) -> Line {
        let standing = &self.entry.standing;
        let overflows = standing.verdict == Verdict::Overflow;
        let behind =
            standing.deciding_tier().filter(|_| !overflows).map(|tier| tiers.column_of(tier.strength));
        let mut counts = vec![Count { value: standing.overflows, worse: overflows }];
        let violated = tiers.sums(standing, |tier| tier.violated).into_iter().enumerate();
        counts.extend(
            violated
                .map(|(column, value)| Count { value: value.unwrap_or(0), worse: behind == Some(column) }),
        );
        Line {
            name: self.name(),
            about: match (self.entry.contender, &self.contest.measured_by) {
                (Contender::Heuristic(heuristic), _) => heuristic.describe().into(),
                (Contender::Formatter(_), Some((_, version))) => version.clone(),
                _ => "proved best".into(),
            },
            is_optimum: self.entry.contender == Contender::Optimum,
            verdict: standing.verdict,
            look: Look::of(standing.verdict),
            counts,
            pages: standing.pages,
            fill: standing.fill.map_or("–".into(), |fill| format!("{:.0}%", fill * 100.0)),
            map: Map::new(rows, number),
        }
    }
}

impl Map {
    fn new(rows: &[Row], lane: usize) -> Self {
        let bars = |shown: fn(&Sheet) -> bool, top: u32| -> Vec<String> {
            let marked =
                rows.iter().enumerate().filter(|(_, row)| row.pages[lane].as_ref().is_some_and(shown));
            marked.map(|(row, _)| format!("M{row} {top}h.9V10h-.9z")).collect()
        };
        let (moved, broken) = (bars(|sheet| sheet.moved, 6), bars(|sheet| sheet.faulty, 0));
        let description =
            format!("{} unlike the optimum's, {} with a fault", counted(moved.len(), "page"), broken.len());
        Self { moved: moved.concat(), broken: broken.concat(), description }
    }
}

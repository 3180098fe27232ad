//! Levels of choices, the tables of what they gain, and the check against an earlier run.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use super::common::{Run, command, project, solve, violated, write};
use super::{Finished, experiment, text};

const LADDER: &str = r#"
[[set]]
name = "ladder"
documents = ["book.fo"]
engines = ["dp"]
[[set.level]]
name = "breaks"
choices = { white_space = "10%" }
heuristics = ["greedy"]
[[set.level]]
name = "polish"
choices = { polish = true, white_space = "12pt" }
"#;

fn rows(folder: &Path, name: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(folder.join(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

/// On pages of ten lines: six lines, a figure of six, and nine lines.
fn book() -> String {
    let lines = |count| "<block>line</block>".repeat(count);
    format!(
        "<root xmlns='http://www.w3.org/1999/XSL/Format' font-size='10pt' line-height='12pt'>\
         <layout-master-set><simple-page-master master-name='p' page-width='200pt' page-height='120pt'>\
         <region-body/></simple-page-master></layout-master-set>\
         <page-sequence master-reference='p'><flow flow-name='xsl-region-body'>\
         {}<block role='figure' keep-together.within-column='always'>{}</block>{}</flow></page-sequence></root>",
        lines(6),
        lines(6),
        lines(9)
    )
}

fn ladder() -> Finished {
    let home = tempfile::tempdir().unwrap();
    write(&home, "book.fo", book());
    Finished::within(home, LADDER)
}

#[test]
fn each_level_has_its_own_choices_and_the_tables_show_what_they_gain() {
    let sweep = ladder();
    let cells = |table: &str, columns: &[&str]| -> Vec<String> {
        let line = |row: &HashMap<String, String>| {
            columns.iter().map(|&column| row[column].as_str()).collect::<Vec<_>>().join(" ")
        };
        rows(&sweep.results, &format!("ladder-{table}.csv")).iter().map(line).collect()
    };
    // In its place the figure leaves four lines empty. Moved, it lets the text fill them.
    assert_eq!(
        cells("gains", &["level", "method", "columns", "short", "holes"]),
        ["breaks greedy 3 1 1", "breaks optimum 3 1 1", "polish optimum 3 0 0"]
    );
    assert_eq!(
        cells("costs", &["white-space", "floats moved", "float-distance"]),
        ["16 0 0", "16 0 0", "0 1 1"]
    );
    assert_eq!(cells("short", &["document", "breaks: greedy", "polish: optimum"]), ["book.fo 1 0"]);
    assert_eq!(cells("optima", &["level", "holes", "floats moved"]), ["breaks 1 0", "polish 0 1"]);
    assert!(text(&sweep.results, "summary.md").contains("10% (breaks), 12pt (polish)"));
    assert!(text(&sweep.results, "ladder-gains.svg").lines().any(|line| line == "33.3%"));

    let polished = solve(sweep.home.path().join("book.fo"), &["--polish", "--white-space", "12pt"]);
    assert_eq!(violated(&sweep.records()[2]["result"]), violated(&polished));
}

#[test]
fn bad_levels_are_refused() {
    let home = tempfile::tempdir().unwrap();
    let changed =
        |from, to| experiment(&write(&home, "plan.toml", LADDER.replace(from, to)), home.path(), &[]);
    changed("\"polish\"", "\"breaks\"").refuses(&["set `ladder`", "two levels are called `breaks`"]);
    changed("name = \"polish\"", "").refuses(&["level", "`name`"]);
    changed("engines = [\"dp\"]", "").refuses(&["level `polish`", "no runs"]);
    changed("engines = [\"dp\"]", "choices = { vary = true }").refuses(&["`choices`", "each level"]);
    changed("polish = true", "floats = [\"[\"]").refuses(&["level `polish`", "selector"]);
    changed("polish = true", "polis = true").refuses(&["line 12", "polis"]);
}

#[test]
fn stored_records_of_levels_are_still_read_and_their_runs_are_not_repeated() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "records.jsonl", include_str!("../fixtures/experiment-records-1-levels.jsonl"));
    let run = experiment(&project("tests/fixtures/experiment-plan-1-levels.toml"), folder.path(), &[]);
    assert!(run.exits(0).stdout.starts_with("New runs: 0\nIn all: 3 done"));
    assert_eq!(rows(folder.path(), "ladder-gains.csv").len(), 3);
}

#[test]
fn a_run_is_checked_against_an_earlier_one_in_all_but_times_and_machine() {
    let sweep = ladder();
    let earlier = tempfile::tempdir().unwrap();
    let check = |change: fn(&mut Vec<Value>)| {
        let lines = text(&sweep.results, "records.jsonl");
        let mut records = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        change(&mut records);
        write(
            &earlier,
            "records.jsonl",
            records.iter().map(|record| format!("{record}\n")).collect::<String>(),
        );
        let mut command = command();
        command.arg("experiment").arg(&sweep.plan).arg("-o").arg(&sweep.results);
        Run::of(command.arg("--same-as").arg(earlier.path()))
    };
    let elsewhere = check(|records| {
        records[0]["seconds"]["total"] = 99.0.into();
        records[0]["machine"]["cores"] = 99.into();
        records[1]["status"] = "timeout".into();
    });
    assert!(elsewhere.exits(0).stdout.contains("2 equal, 0 different, 1 not compared"));
    let other_pages = check(|records| records[2]["result"]["pages"] = 7.into()).exits(1).stdout;
    assert!(other_pages.contains("book.fo, dp at polish: `result.pages` is 3, and was 7"), "{other_pages}");
    assert!(check(|records| records.truncate(2)).exits(1).stdout.contains("no earlier record"));
    check(Vec::clear).refuses(&["no experiment records"]);
    experiment(&sweep.plan, &sweep.results, &["--same-as", sweep.results.to_str().unwrap()])
        .refuses(&["itself"]);
}

//! HTML with CSS, through the binary: known answers, fragmentation, files as people save them.

#[path = "../common/mod.rs"]
mod common;
mod draft;
mod files;
mod fragmentation;

use common::{case, items, sample, solve, violated, write};
use serde_json::Value;

/// `count` lines of one block.
fn lines(count: usize) -> String {
    vec!["line"; count].join("<br>")
}

/// A document whose lines are 20px and whose pages hold `height` of them, unless `css` says otherwise.
fn page(height: usize, css: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html><style>@page {{ size: 400px {}px; margin: 0 }} \
         body {{ margin: 0; font: 14px/20px monospace }} p {{ margin: 0 }} {css}</style><body>{body}",
        height * 20
    )
}

fn solve_text(html: &str, flags: &[&str]) -> Value {
    solve(write(&tempfile::tempdir().unwrap(), "document.html", html), flags)
}

fn pages_of(result: &Value, id: &str) -> [u64; 2] {
    ["first_page", "last_page"].map(|end| result["objects"][id][end].as_u64().unwrap())
}

/// The violations in the tier of one strength.
fn violated_at(result: &Value, strength: &str) -> u64 {
    let tier = result["tiers"].as_array().unwrap().iter().find(|tier| tier["strength"] == strength);
    tier.map_or(0, |tier| tier["violated"].as_u64().unwrap())
}

#[test]
fn a_right_page_beats_a_plain_one() {
    let result = solve(case("right-meets-page.html"), &[]);
    assert_eq!(result["pages"], 3);
    assert_eq!([&result["layout"][0]["page"], &result["layout"][1]["page"]], [1, 3]);
}

#[test]
fn a_heading_stays_with_a_box_that_must_break() {
    let result = solve(case("heading-before-tall-box.html"), &[]);
    assert_eq!((items(&result), violated(&result)), (vec![5, 5], vec![1, 0]));
    assert_eq!(result["violations"][0]["property"], "break-inside");
    assert!(result["violations"][0]["source"].as_str().unwrap().ends_with(".html:9:1"));
}

#[test]
fn the_rules_say_which_gives_way_first() {
    let outcome = |flags: &[&str]| {
        let result = solve(case("which-rule-drops-first.html"), flags);
        (items(&result), violated_at(&result, "avoid"), violated_at(&result, "widows-orphans"))
    };
    assert_eq!(outcome(&[]), (vec![4, 2], 0, 1));
    assert_eq!(outcome(&["--rules", "css"]), (vec![4, 2], 0, 1));
    assert_eq!(outcome(&["--rules", "css-2011"]), (vec![1, 5], 1, 0));
    let copy = common::project("models/rules/css-2011.toml");
    assert_eq!(outcome(&["--rules", copy.to_str().unwrap()]), (vec![1, 5], 1, 0));
}

#[test]
#[ignore = "needs the outside documents"]
fn every_sample_solves() {
    let chapters = (1..=12).map(|chapter| format!("alice/text/chapter-{chapter}.xhtml"));
    for name in chapters.chain(["invoice/invoice.html".into(), "report/report.html".into()]) {
        let result = solve(sample(&format!("html/{name}")), &[]);
        assert_eq!(result["status"], "optimal", "{name}");
        assert!(items(&result).iter().sum::<u64>() > 10, "{name}");
    }
}

#[test]
#[ignore = "needs WeasyPrint, pdfinfo, the Liberation fonts and the outside documents"]
fn a_manual_has_nearly_weasyprints_page_count() {
    let run = |program, arguments: &[&std::path::Path]| {
        common::Run::of(std::process::Command::new(program).args(arguments)).exits(0).stdout
    };
    let (manual, folder) = (sample("html/manual/LVM-HOWTO.html"), tempfile::tempdir().unwrap());
    let pdf = folder.path().join("manual.pdf");
    run("weasyprint", &[&manual, &pdf]);
    let report = run("pdfinfo", &[&pdf]);
    let theirs: u64 =
        report.lines().find_map(|line| line.strip_prefix("Pages:")).unwrap().trim().parse().unwrap();
    let result = solve(manual, &[]);
    let ours = result["pages"].as_u64().unwrap();
    assert_eq!(result["status"], "optimal");
    assert!(ours.abs_diff(theirs) * 20 <= theirs, "{ours} pages, and WeasyPrint has {theirs}");
}

//! `keepsat report`: what the page says, and how it behaves in a real browser.

#[path = "../common/mod.rs"]
mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

use common::{Run, case, command, keepsat, write};
use scraper::{Html, Selector};
use serde_json::{Value, json};
use tempfile::TempDir;

const MARKUP: &str = "</span><img src=x onerror=alert(1)>";

fn report(document: &Path, flags: &[&str]) -> String {
    Run::of(command().arg("report").arg(document).args(["-o", "-"]).args(flags)).exits(0).stdout
}

fn texts(page: &Html, selector: &str) -> Vec<String> {
    page.select(&Selector::parse(selector).unwrap()).map(|element| element.text().collect()).collect()
}

/// A contested document whose name and every block hold markup as text.
fn with_markup(folder: &TempDir) -> PathBuf {
    let fo = std::fs::read_to_string(case("contested-100.fo")).unwrap();
    let text = format!(">{} L", MARKUP.replace('<', "&lt;").replace('>', "&gt;"));
    write(folder, "<img src=x> & 'co'.fo", fo.replace(">L", &text))
}

#[test]
fn the_page_has_the_verdict_the_table_the_pages_and_the_reason() {
    let page = Html::parse_document(&report(&case("weakest-gives-way.fo"), &[]));
    assert_eq!(texts(&page, "h1"), ["! Even the best page breaks give up 1 keep"]);
    assert_eq!(texts(&page, ".lanes span"), ["Optimum", "first-fit", "greedy", "best-fit", "total-fit"]);
    assert_eq!(texts(&page, "tbody tr:nth-child(2) .word"), ["✕ not-maximal"]);
    assert_eq!(texts(&page, "tbody tr:nth-child(2) .worse"), ["▲ 1"]);
    assert_eq!(texts(&page, "#r0 > :first-child .sheet span"), ["L0", "L1"]);
    assert_eq!(texts(&page, "#r0 > :first-child a"), ["✕ strength 1"]);
    assert_eq!(texts(&page, ".row > :nth-child(2).moved").len(), 2);
    assert_eq!(texts(&page, ".row > :nth-child(3).moved").len(), 0);
    let finding = &texts(&page, "details[open] .finding")[0];
    for part in ["weakest-gives-way.fo:", "Why:", "pt", "What would help:", "<fo:block", "=\"1\""] {
        assert!(finding.contains(part), "no `{part}` in {finding}");
    }
    let reproduce = &texts(&page, "#reproduce")[0];
    assert!(reproduce.contains("weakest-gives-way.fo -o -") && reproduce.contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_page_and_every_violation_is_shown() {
    let document = case("contested-100.fo");
    let page = Html::parse_document(&report(&document, &[]));
    let compared = keepsat(&[&"compare", &document, &"--json"]).json();
    for (lane, row) in compared["rows"].as_array().unwrap().iter().enumerate() {
        assert_eq!(row["pages"], texts(&page, &format!(".row > .page:nth-child({})", lane + 1)).len());
    }
    assert_eq!(texts(&page, "details[open] .finding").len(), 4 + 9 + 15 + 18);
}

#[test]
fn blank_pages_overflows_and_approximations_are_shown() {
    assert_eq!(
        texts(&Html::parse_document(&report(&case("right-meets-page.html"), &[])), "#r1 > :first-child b"),
        ["page 2 blank"]
    );
    let folder = tempfile::tempdir().unwrap();
    let galley = json!({"format": 1, "masters": [{"height": 40000}], "items": [{"height": 52000, "text": "Poster"}],
        "approximations": [{"kind": "float", "detail": "set in the flow", "count": 2}]});
    let page = Html::parse_document(&report(&write(&folder, "tall.json", galley.to_string()), &[]));
    assert!(texts(&page, "h1")[0].contains("too tall"));
    assert_eq!(texts(&page, "#r0 > :first-child a"), ["▼ overflows by 12pt"]);
    assert_eq!(texts(&page, ".finding q"), ["Poster"]);
    assert!(texts(&page, "#approximations li")[0].starts_with("float: set in the flow (2×"));
}

#[test]
fn the_documents_text_and_name_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let page = Html::parse_document(&report(&with_markup(&folder), &[]));
    assert_eq!(texts(&page, "img, [src], link").len(), 0);
    assert!(texts(&page, "q")[0].starts_with(MARKUP));
    assert!(texts(&page, "#reproduce pre")[0].contains(r"<img src=x> & '\''co'\''.fo' -o"));
}

#[test]
fn the_document_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let document = write(&folder, "page.html", "<p>Text");
    keepsat(&[&"report", &document, &"-o", &document]).refuses(&["never overwrites"]);
}

#[test]
#[ignore = "needs FOP"]
fn a_formatters_verdict_leads_with_the_command_that_mends_it() {
    let page = Html::parse_document(&report(&case("note-taller-than-page.fo"), &["--formatter", "fop"]));
    assert!(texts(&page, "h1")[0].contains("FOP lets content run off the page in 1 place"));
    assert!(
        texts(&page, ".verdict pre")[0].ends_with("note-taller-than-page.fo --formatter fop -o fixed.fo")
    );
    assert_eq!(texts(&page, ".row > :nth-child(2).over a"), ["▼ overflows by 20pt"]);
    assert!(texts(&page, ".finding li")[0].starts_with("keep-together.within-"));
    assert!(texts(&page, "#reproduce dt").contains(&"FOP".into()));
}

fn chromium(folder: &TempDir, file: &str, flags: &[&str]) -> String {
    let mut browser = Command::new("chromium");
    browser.args(["--headless", "--disable-gpu", "--no-first-run", "--disable-quic", "--disable-sync"]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    if Run::of(Command::new("id").arg("-u")).stdout.trim() == "0" {
        browser.arg("--no-sandbox");
    }
    let home = folder.path().display();
    browser.arg(format!("--user-data-dir={home}/profile")).args(flags).arg(format!("file://{home}/{file}"));
    Run::of(browser.current_dir(folder)).exits(0).stdout
}

/// What `probe.html` sees as it uses the report on `document`.
fn used_in_chromium(folder: &TempDir, document: &Path) -> Value {
    write(folder, "report.html", report(document, &[]));
    write(folder, "probe.html", include_str!("probe.html"));
    let dom = chromium(folder, "probe.html", &["--allow-file-access-from-files", "--dump-dom"]);
    let seen: Value =
        serde_json::from_str(&texts(&Html::parse_document(&dom), "#seen")[0]).expect("the probe ran");
    assert_eq!([&seen["foreignElements"], &seen["deadLinks"]], [0, 0]);
    assert_eq!(seen["verdictOnFirstScreen"], true);
    assert_eq!(
        seen["wide"],
        json!({"sideways": false, "lanes": ["Optimum", "first-fit", "greedy", "best-fit", "total-fit"]})
    );
    assert_eq!(seen["narrow"], json!({"sideways": false, "lanes": ["Optimum", "best-fit"]}));
    for (step, sign) in [("first", "≠"), ("second", "≠"), ("fault", "✕"), ("narrowStep", "✕")] {
        assert!(
            seen[step]["inView"] == true && seen[step]["text"].as_str().unwrap().contains(sign),
            "{}",
            seen[step]
        );
    }
    assert!(seen["first"]["page"].as_u64() < seen["second"]["page"].as_u64());
    assert_eq!(seen["back"], seen["first"]);
    assert_eq!(seen["last"]["inView"], true);
    seen
}

#[test]
#[ignore = "needs Chromium and pdftotext"]
fn chromium_shows_it_wide_and_narrow_and_prints_it() {
    let folder = tempfile::tempdir().unwrap();
    assert!(used_in_chromium(&folder, &with_markup(&folder))["text"].as_str().unwrap().contains(MARKUP));
    write(&folder, "report.html", report(&case("weakest-gives-way.fo"), &[]));
    chromium(&folder, "report.html", &["--print-to-pdf=report.pdf"]);
    let printed =
        Run::of(Command::new("pdftotext").args(["report.pdf", "-"]).current_dir(&folder)).exits(0).stdout;
    for part in ["Even the best page breaks", "total-fit", "page 2", "Why:", "Reproduce"] {
        assert!(printed.contains(part), "no `{part}` in {printed}");
    }
    assert!(!printed.contains("Go to page"));
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_reaches_the_last_of_a_thousand_pages() {
    let folder = tempfile::tempdir().unwrap();
    let document = folder.path().join("long.fo");
    keepsat(&[&"generate", &"conflict", &"--pages", &"1000", &"-o", &document]).exits(0);
    assert!(used_in_chromium(&folder, &document)["last"]["page"].as_u64() > Some(900));
}

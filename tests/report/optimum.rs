//! The part that sets each pagination against the optimum, and the page as a whole.

use scraper::Html;
use serde_json::json;

use crate::common::{case, keepsat, write};
use crate::{MARKUP, report, texts, with_markup};

#[test]
fn the_page_has_the_verdict_the_table_the_pages_and_the_reason() {
    let page = Html::parse_document(&report(&case("weakest-gives-way.fo"), &[]));
    assert_eq!(texts(&page, ".statement b"), ["Even the best page breaks give up 1 keep."]);
    assert_eq!(texts(&page, ".lanes span"), ["Optimum", "first-fit", "greedy", "best-fit", "total-fit"]);
    assert_eq!(texts(&page, "#baselines:not([open]) tbody tr:first-child .word"), ["✕ not-maximal"]);
    assert_eq!(texts(&page, "#baselines:not([open]) tbody tr:first-child .worse"), ["▲ 1"]);
    assert_eq!(texts(&page, "#r0 > :first-child q"), ["L0", "L1"]);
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
    let page = Html::parse_document(&report(&document, &["--no-fix"]));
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
    assert!(
        texts(&page, ".statement")[0].contains("too tall")
            && texts(&page, "h1")[0].starts_with("✕ Expect 1 overflow")
    );
    assert_eq!(texts(&page, "#r0 > :first-child a"), ["▼ overflows by 12pt"]);
    assert_eq!(texts(&page, ".finding q"), ["Poster"]);
    assert!(texts(&page, "#approximations li")[0].starts_with("float: set in the flow (2×"));
}

#[test]
fn the_documents_text_and_name_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let page = Html::parse_document(&report(&with_markup(&folder), &["--no-fix"]));
    assert_eq!(texts(&page, "img, [src], link").len(), 0);
    assert!(texts(&page, "q")[0].starts_with(MARKUP));
    assert!(texts(&page, ".verdict pre")[0].ends_with(r"<img src=x> & '\''co'\''.fixed.fo'"));
    assert!(texts(&page, "#reproduce pre")[0].contains(r"<img src=x> & '\''co'\''.fo' -o"));
}

#[test]
fn the_document_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let document = write(&folder, "page.html", "<p>Text");
    keepsat(&[&"report", &document, &"-o", &document]).refuses(&["never overwrites"]);
    let program = write(&folder, "formatter", "");
    keepsat(&[&"report", &document, &"--formatter-path", &program, &"-o", &program])
        .refuses(&["never overwrites"]);
}

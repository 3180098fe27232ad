//! `audit --pagination`: each verdict, and files that are no pagination.

use serde_json::{Value, json};

use crate::common::{case, items, solve, violated, write};
use crate::{audit_layout, document, run};

fn pages(items: &[u32]) -> Value {
    json!({ "layout": (1..).zip(items).map(|(page, items)| json!({ "page": page, "items": items })).collect::<Vec<_>>() })
}

#[test]
fn the_result_of_solve_is_optimal() {
    let path = case("contested-100.fo");
    let best = solve(&path, &[]);
    let audit = audit_layout(&path, &best, &["--json"]).exits(0).json();
    assert_eq!(audit["verdict"], "optimal");
    for field in ["format", "status", "pages", "tiers", "layout", "objects", "violations", "approximations"] {
        assert_eq!((&audit[field], &audit["optimum"][field]), (&best[field], &best[field]), "{field}");
    }
}

#[test]
fn extra_pages_are_reported_beside_an_optimal_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let path = write(&folder, "a.fo", document(3, 1, &"<fo:block>x</fo:block>".repeat(3)));
    let said = audit_layout(&path, &pages(&[1, 1, 1]), &[]).exits(0).stdout;
    assert!(said.contains("is optimal") && said.contains("2 pages fewer"), "{said}");
}

#[test]
fn an_overflow_is_given_in_points() {
    let audit = audit_layout(&case("note-taller-than-page.fo"), &pages(&[1, 6]), &["--json"]).exits(1).json();
    assert_eq!(audit["verdict"], "overflow");
    assert_eq!((&audit["overflows"][0]["page"], &audit["overflows"][0]["points"]), (&json!(2), &json!(20.0)));
}

#[test]
fn a_missed_break_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = write(
        &folder,
        "a.fo",
        document(3, 1, "<fo:block>a</fo:block><fo:block break-before='page'>b</fo:block>"),
    );
    let audit = audit_layout(&path, &pages(&[2]), &["--json"]).exits(1).json();
    assert_eq!(audit["verdict"], "break-missed");
    assert!(audit["missed_breaks"][0].as_str().unwrap().ends_with("a.fo:7:23"), "{audit}");
}

#[test]
fn not_maximal_comes_with_a_witness_that_can_be_audited_in_turn() {
    let path = case("chain-that-fits.fo");
    let audit = audit_layout(&path, &pages(&[3, 1]), &["--json"]).exits(1).json();
    assert_eq!(audit["verdict"], "not-maximal");
    assert_eq!(audit["witness"]["gained"][0]["strength"], 9);
    assert_eq!(items(&audit["witness"]), [1, 3]);
    assert_eq!(violated(&audit_layout(&path, &audit["witness"], &["--json"]).exits(0).json()), [0, 0]);
    let said = audit_layout(&path, &pages(&[3, 1]), &[]).stdout;
    assert!(said.contains("fo:12:7") && said.contains("breaks before \"L1\""), "{said}");
}

#[test]
fn a_maximal_subset_that_is_not_the_largest_is_conformant() {
    let flow = "<fo:block keep-with-next.within-page='1'>a</fo:block>\
                <fo:block keep-with-next.within-page='1'>b</fo:block>\
                <fo:block keep-with-previous.within-page='1'>c</fo:block>";
    let folder = tempfile::tempdir().unwrap();
    let path = write(&folder, "a.fo", document(2, 1, flow));
    let audit = audit_layout(&path, &pages(&[2, 1]), &["--json"]).exits(0).json();
    assert_eq!(audit["verdict"], "conformant");
    assert_eq!((violated(&audit), violated(&audit["optimum"])), (vec![2], vec![1]));
}

#[test]
fn in_html_a_violation_is_only_called_avoidable() {
    let html = "<!DOCTYPE html><style>@page{size:200px 60px;margin:0} body,p{margin:0;font:10px/20px serif}</style>\
                <p>a<p style='break-after:avoid'>b<p>c";
    let folder = tempfile::tempdir().unwrap();
    let said = audit_layout(&write(&folder, "a.html", html), &pages(&[2, 1]), &[]).exits(1).stdout;
    assert!(said.contains("avoidable") && said.contains("CSS allows this"), "{said}");
}

#[test]
fn a_file_that_is_no_pagination_is_refused_with_the_cause() {
    let path = case("chain-that-fits.fo");
    audit_layout(&path, &pages(&[1, 1]), &[]).refuses(&["layout.json", "2 items", "has 4"]);
    audit_layout(&path, &json!({ "pages": 2 }), &[]).refuses(&["layout.json", "`layout`"]);
    let two_columns =
        json!({ "layout": [{ "page": 1, "items": 2 }, { "page": 1, "column": 2, "items": 2 }] });
    audit_layout(&path, &two_columns, &[]).refuses(&["column 2"]);
    run("audit", &path, &[]).refuses(&["--formatter", "--pagination"]);
}

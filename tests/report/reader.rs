//! The first screen and the flawed pages, as they are predicted with no formatter.

use scraper::Html;
use serde_json::json;

use crate::common::{Run, command, project, write};
use crate::{attributes, report, tally, texts};

/// Of an HTML document whose pages hold ten lines.
fn report_on(body: &str, flags: &[&str]) -> Html {
    let style = "<style>@page { size: 300pt 200pt; margin: 0 } * { margin: 0; font: 10pt/20pt serif }
        h2 { break-after: auto }</style>";
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "a.html", format!("{style}{body}"));
    let run = Run::of(command().args(["report", "a.html", "-o", "-"]).args(flags).current_dir(&folder));
    Html::parse_document(&run.exits(0).stdout)
}

fn lines(name: &str, count: usize) -> String {
    (1..=count).map(|number| format!("<p>{name}{number}</p>")).collect()
}

#[test]
fn a_hole_leads_with_its_cause_the_gain_and_the_command() {
    let page = Html::parse_document(&report(&project("corpus/tides.html"), &[]));
    assert_eq!(texts(&page, "h1"), ["! Expect 1 hole in 4 pages"]);
    assert!(texts(&page, ".basis")[0].starts_with("Predicted"));
    assert_eq!([tally(&page, "Holes"), tally(&page, "Pages")], [["1", "0"], ["4", "3"]]);
    assert_eq!(tally(&page, "Lost text"), ["not checked"]);
    assert!(texts(&page, ".remarks")[0].starts_with("The hole comes before a figure that does not fit."));
    let command = &texts(&page, "pre.main")[0];
    assert!(command.starts_with("keepsat fix ") && command.contains(" --polish --formatter weasyprint -o "));
    assert!(command.contains("tides.fixed.html"));
    assert_eq!(texts(&page, ".contact li"), ["✕1", "2", "3", "4", "1", "2", "3"]);
}

#[test]
fn a_stranded_heading_is_shown_beside_the_page_that_it_goes_to() {
    let body = format!("{}<h2>Title</h2>{}", lines("a", 9), lines("b", 4));
    for (flags, given) in [(&[][..], "--polish"), (&["--house-keeps"], "--house-keeps")] {
        let page = report_on(&body, flags);
        assert_eq!(tally(&page, "Stranded headings"), ["1", "0"]);
        assert_eq!(attributes(&page, "#flaws0 figure", "data-page"), ["1", "2"]);
        let command = format!("keepsat fix a.html {given} --formatter weasyprint -o a.fixed.html");
        assert_eq!(texts(&page, "pre.main"), [command]);
    }
}

#[test]
fn a_page_with_only_a_picture_is_found_again_afterwards() {
    let picture = "<svg style='display: block' width='50pt' height='205pt' viewBox='0 0 50 205'></svg>";
    let page = report_on(&format!("{}{picture}{}", lines("a", 20), lines("b", 5)), &[]);
    assert_eq!(tally(&page, "Overflows"), ["1", "0"]);
    assert_eq!(attributes(&page, ".verdict figure", "data-page"), ["3", "3"]);
}

#[test]
fn a_prediction_is_never_called_good_and_a_forced_break_leaves_no_hole() {
    let page = report_on("<p>One</p><p style='break-before: page'>Two</p>", &[]);
    assert_eq!(
        texts(&page, "h1"),
        ["? No holes, stranded headings or broken keeps are predicted in 2 pages"]
    );
    assert_eq!(texts(&page, ".verdict pre"), ["keepsat report a.html --formatter weasyprint -o report.html"]);
}

#[test]
fn fix_is_not_offered_for_what_it_cannot_mend() {
    let page =
        report_on(&format!("<p>One</p><div style='break-inside: avoid'>{}</div>", lines("a", 10)), &[]);
    assert_eq!(tally(&page, "Holes"), ["1", "1"]);
    let commands = texts(&page, ".verdict pre");
    assert!(commands[0].starts_with("keepsat report") && commands[1] == "keepsat explain a.html --polish");
}

#[test]
fn a_part_of_polish_that_is_turned_off_stays_off() {
    let page = Html::parse_document(&report(&project("corpus/tides.html"), &["--vary=false"]));
    assert!(texts(&page, ".remarks")[0].ends_with("The repair moves 1 float."));
    assert!(texts(&page, "pre.main")[0].contains(" --vary=false --polish "));
    assert!(texts(&page, ".legend span").contains(&"moved float".into()));
}

#[test]
fn with_no_fix_the_gain_is_unknown_and_every_flaw_is_still_told() {
    let block = format!("<div style='break-inside: avoid'>{}</div>", lines("a", 6));
    let stranded =
        format!("<p style='break-before: page'>b</p>{}<h2>Title</h2>{}", lines("b", 8), lines("c", 2));
    let page = report_on(&(block.repeat(70) + &stranded), &["--no-fix"]);
    assert!(texts(&page, "#flaws0 .spot")[1].contains("stranded heading"), "the kinds take turns");
    assert_eq!(tally(&page, "Holes"), ["69"]);
    assert!(
        texts(&page, ".remarks")[0].contains("not known")
            && !texts(&page, "pre.main")[0].contains("--no-fix")
    );
    assert_eq!([texts(&page, "#flaws0 .spot").len(), texts(&page, ".listed li").len()], [60, 10]);
}

#[test]
fn a_galley_is_set_against_its_best_breaks() {
    let folder = tempfile::tempdir().unwrap();
    let items = [30, 30, 30, 80].map(|points| json!({"height": points * 1000, "text": "Box"}));
    let items = [&items[..1], &items[..], &items[3..]].concat();
    let galley = json!({"format": 1, "masters": [{"height": 100000}], "items": items});
    let page = Html::parse_document(&report(&write(&folder, "boxes.json", galley.to_string()), &[]));
    assert_eq!(texts(&page, ".tallies thead th")[1..], ["Now", "Best breaks"]);
    assert_eq!(tally(&page, "Holes")[0], "1");
    assert!(!texts(&page, ".verdict pre")[0].starts_with("keepsat fix"));
}

#[test]
fn an_overflow_in_a_note_has_its_own_height_and_cause() {
    let note = "<span style='float: footnote'><img style='display: block; width: 9pt; height: 260pt'></span>";
    let page = report_on(&format!("<p>a{note}</p><p>b</p>"), &["--no-fix"]);
    assert!(texts(&page, ".verdict li")[0].contains("is 60pt too tall"), "{:?}", texts(&page, ".verdict li"));
    let why = &texts(&page, ".finding")[0];
    assert!(why.contains("needs 260pt, and the column has 200pt. It is one line, row or image"), "{why}");
}

#[test]
fn white_below_a_spanning_block_is_a_share_of_the_whole_page() {
    let worst = |points: [u32; 4]| {
        let mut items = points.map(|points| json!({"height": points * 1000}));
        (items[0]["band"], items[1]["band"]) = (json!(1), json!("master"));
        let galley = json!({"format": 1, "masters": [{"height": 400000, "columns": 2}], "items": items});
        let folder = tempfile::tempdir().unwrap();
        let page = Html::parse_document(&report(&write(&folder, "span.json", galley.to_string()), &[]));
        texts(&page, ".verdict li").remove(0)
    };
    let hole = worst([260, 20, 130, 300]);
    assert!(hole.starts_with("hole: column 1 ends short by 30% of the page"), "{hole}");
    assert_eq!(worst([340, 20, 39, 300]), "short page: the text ends 15% short of the foot");
}

#[test]
fn a_suggested_command_does_not_write_over_the_document() {
    let folder = tempfile::tempdir().unwrap();
    let page = Html::parse_document(&report(&write(&folder, "report.html", "<p>Text"), &[]));
    assert!(texts(&page, ".verdict pre")[0].ends_with(" -o measured.html"));
}

//! Line breaking, white space, hyphenation, and keeps on inlines.

use super::*;

#[track_caller]
fn assert_lines(flow: &str, expected: &[&str]) {
    assert_eq!(texts(&galley(&fo(20, flow))), expected);
}

#[test]
fn total_fit_evens_out_what_first_fit_leaves_ragged() {
    let text = "aaaaa bbbb cc ddddddddd";
    assert_lines(&format!("<block>{text}</block>"), &["aaaaa", "bbbb cc", "ddddddddd"]);
    assert_eq!(texts(&galley(&html(20, text))), ["aaaaa bbbb", "cc", "ddddddddd"]);
}

#[test]
fn a_justified_line_may_shrink() {
    assert_lines("<block text-align='justify'>aa bb cc dd eeeeee</block>", &["aa bb cc dd", "eeeeee"]);
}

#[test]
fn white_space_collapses_or_stays() {
    assert_lines("<block>\n  a \t\n b  </block>", &["a b"]);
    assert_lines("<block white-space='pre'>a  b\n\ncccccc dddddd\n</block>", &["a  b", "", "cccccc dddddd"]);
    assert_lines("<block>a&#x2028;b</block>", &["a", "b"]);
    assert_lines("<block>aaaaaa&#xa0;bbbbbb cc</block>", &["aaaaaa\u{a0}bbbbbb", "cc"]);
}

#[test]
fn words_are_hyphenated_unless_that_is_turned_off() {
    let document = fo(20, "<block hyphenate='true'>aa hyphenation</block>");
    assert_eq!(texts(&galley(&document)), ["aa hyphen", "ation"]);
    let plain = run("export", &document, &["--to", "galley", "-o", "-", "--no-hyphenation"]).exits(0).json();
    assert_eq!(texts(&plain), ["aa", "hyphenation"]);
    assert_lines("<block>aaaaaaaa&#xad;bbbbbbbb</block>", &["aaaaaaaa", "bbbbbbbb"]);
}

#[test]
fn ideographs_break_anywhere_but_before_a_full_stop() {
    let document = fo(20, &format!("<block>{}。漢字</block>", "漢字".repeat(5)));
    assert_eq!(texts(&galley(&document)), ["漢字漢字漢字漢字漢", "字。漢字"]);
    assert_eq!(each(&solved(&document)["approximations"], "kind"), ["glyph"]);
}

#[test]
fn text_that_needs_shaping_is_listed() {
    let kinds = |text: &str| {
        each(&solved(&fo(20, &format!("<block>{text}</block>")))["approximations"], "kind").join(" ")
    };
    assert!(kinds("سلام").contains("complex-script") && kinds("नमस्ते").contains("complex-script"));
    assert_eq!(kinds("café"), "");
}

#[test]
fn a_combining_accent_takes_no_room() {
    let result = solved(&fo(20, &format!("<block>{0} {0}x</block>", "e\u{301}".repeat(4))));
    assert_eq!((common::items(&result), result["approximations"].as_array().unwrap().len()), (vec![1], 0));
}

#[test]
fn a_line_keep_that_fits_holds() {
    let flow = "<block>aaaa <inline keep-together.within-line='1'>bbb ccc</inline></block>";
    assert_lines(flow, &["aaaa", "bbb ccc"]);
    assert_lines(
        "<block>aaaa <inline keep-with-next.within-line='1'>bbb</inline> ccc</block>",
        &["aaaa", "bbb ccc"],
    );
    assert_lines(
        "<block>aaaa bbb <inline keep-with-previous.within-line='1'>ccc</inline></block>",
        &["aaaa", "bbb ccc"],
    );
    assert_eq!(common::violated(&solved(&fo(20, flow))), [0, 0]);
}

#[test]
fn the_weaker_line_keep_gives_way_and_is_reported() {
    for (before, after, expected, loser) in
        [(1, 2, ["aaaa", "bbbb cccc"], "previous"), (2, 1, ["aaaa bbbb", "cccc"], "next")]
    {
        let keeps = format!("keep-with-previous.within-line='{before}' keep-with-next.within-line='{after}'");
        let flow = format!("<block>aaaa <inline {keeps}>bbbb</inline> cccc</block>");
        assert_lines(&flow, &expected);
        let violations = &solved(&fo(20, &flow))["violations"];
        assert_eq!(each(violations, "property"), [format!("keep-with-{loser}.within-line")]);
        assert_eq!(violations[0]["strength"], 1);
    }
}

#[test]
fn the_shorthand_sets_all_three_components() {
    let result =
        solved(&fo(20, "<block keep-together='always' orphans='1' widows='1'>aaaaaa bbbbbb</block>"));
    assert_eq!(result["tiers"][0]["conditions"], 3);
    assert_eq!(each(&result["violations"], "property"), ["keep-together.within-line"]);
}

#[test]
fn column_keeps_on_an_inline_cover_its_own_lines() {
    let keeps =
        "keep-together.within-column='1' keep-with-next.within-page='1' keep-with-previous.within-page='1'";
    let galley = galley(&fo(
        20,
        &format!("<block>aaaaaaaa b <inline {keeps}>cccccccc dddddddd</inline> eeeeeeee</block>"),
    ));
    assert_eq!(covered(&galley, "keep-together.within-column"), [[1, 2]]);
    assert_eq!(covered(&galley, "keep-with-next.within-page"), [[2, 3]]);
    assert_eq!(covered(&galley, "keep-with-previous.within-page"), [[0, 1]]);
}

#[test]
fn orphans_and_widows_are_nested_conditions() {
    let galley =
        galley(&fo(20, "<block orphans='3' widows='9' linefeed-treatment='preserve'>a\nb\nc\nd</block>"));
    assert_eq!(covered(&galley, "orphans"), [[0, 1], [0, 2]]);
    assert_eq!(covered(&galley, "widows"), [[2, 3], [1, 3], [0, 3]]);
}

#[test]
fn what_is_guessed_is_listed() {
    let flow = "<block id='a' font-family='No Such Font'>a <page-number-citation ref-id='a'/></block>";
    assert_eq!(each(&solved(&fo(20, flow))["approximations"], "kind"), ["font", "page-number"]);
}

#[test]
fn a_font_path_without_a_font_is_refused() {
    let not_a_font = common::project("Cargo.toml");
    run("solve", &fo(20, &lines(1)), &["--font", not_a_font.to_str().unwrap()])
        .refuses(&["Cargo.toml", "no TrueType"]);
}

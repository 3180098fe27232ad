//! The cascade, values, and what is said of invalid CSS.

use super::*;
use crate::galley::{ForcedKind, Length, Strength};
use crate::limits::MAX_MILLIPOINTS;
use crate::tree::{Breaks, Inset, Keep, LineHeight, Size};

#[test]
fn the_cascade_picks_the_right_declaration() {
    // In each, 7 must win.
    let sheets = [
        "p { widows: 1 } p { widows: 7 }",
        "#a { widows: 7 } .outer p.inner { widows: 1 }",
        "p { widows: 7 ! IMPORTANT } #a { widows: 1 }",
        ".outer { widows: 7 }",
        "p { widows: 7; widows: 0; widows: -1; widows: 2.5; widows: 1px }",
        "p { widows: 7 } p, p:unknown { widows: 1 } p:hover { widows: 1 } p::before { widows: 1 }",
        "P:lang(en):not(:empty):is(.inner) { WIDOWS : 7 }",
        "div:has(> p) > :nth-child(1 of p) { widows: 7 }",
        "@layer one, two; @layer two { p { widows: 7 } } @layer one { #a { widows: 1 } }",
        "p { widows: 7 } @layer { #a { widows: 1 } }",
        "@layer one { p { widows: 7 !important } } #a { widows: 1 !important }",
        "@layer one { p { widows: 7 } @layer inner { #a { widows: 1 } } }",
        "@layer one { p { widows: 7 } } p { widows: 1 } #a { widows: revert-layer }",
        "div { widows: 7 } p { widows: 1 } #a { widows: revert }",
        "div { widows: 7 } p { widows: 1; all: unset }",
        "div { p:first-child { widows: 7 } & + p { widows: 1 } }",
        "p { widows: 1; @media print { widows: 3 } widows: 7 }",
        "@media print, tv { p { widows: 7 } } @media screen { p { widows: 1 } }",
        "@media not screen { p { widows: 7 } } @media print and (prefers-color-scheme: dark) { p { widows: 1 } }",
        "@media (min-width: 30em) and (400px < width <= 700px) { p { widows: 7 } } @media (width > 900px) { p { widows: 1 } }",
        "@media ((hover) or (color)) { p { widows: 7 } } @media not (unknown) { p { widows: 1 } }",
        "@supports (display: flex) and (not (widows: x)) { p { widows: 7 } } @supports (-x-y: z) { p { widows: 1 } }",
        "div { --n: calc(var(--m) + 4); --m: 3 } p { widows: var(--n) }",
        "p { --a: var(--b, 1); --b: var(--a, 1); widows: var(--a, 7) }",
        "div { widows: 7 } p { widows: 1; widows: var(--missing) }",
        "<!-- p { widows: 1; ; garbage here; widows: 7 } --> @unknown { p { widows: 1 } }",
        "@import 'data:text/css,p{widows:7}' print; @import url('data:text/css,p{widows:1}') screen;",
    ];
    for css in sheets {
        assert_eq!(style(css).text.widows, 7, "{css}");
    }
}

#[test]
fn inline_styles_and_attributes_have_their_rank() {
    let width =
        |css, tag| style_in(css, &format!("<table id=a {tag}><td>x</table>")).width.optimum.unwrap().fixed;
    assert_eq!(width("", "width=40"), Length::points(30));
    assert_eq!(width("@layer { * { width: 1pt } }", "width=40"), Length::points(1));
    assert_eq!(width("#a { width: 1pt }", "style=width:2pt"), Length::points(2));
    assert_eq!(width("* { width: 1pt !important }", "style=width:2pt"), Length::points(1));
    let cell = style_in("", "<table cellpadding=4 border><td id=a colspan=2 rowspan=0 nowrap>x</table>");
    assert_eq!((cell.before.padding.fixed, cell.before.border.thickness()), (Length(3000), Length(750)));
    assert_eq!((cell.table.columns, cell.table.rows, cell.text.wrap), (2, u32::MAX, false));
}

#[test]
fn lengths_are_computed() {
    let lengths = [
        ("p { margin: 1in 0 }", 72_000),
        ("p { margin: 0; margin-block: 20px 0 }", 15_000),
        ("div { font-size: 10pt } p { font-size: 150%; margin-top: 2em }", 30_000),
        ("html { font-size: 20px } p { font-size: 1pt; margin-top: 2rem }", 30_000),
        ("p { font: italic 700 10pt/1.5 A B, serif; margin-top: 2lh }", 30_000),
        ("@page { size: 100pt 200pt; margin: 10% } p { margin-top: 50vh }", 80_000),
        ("p { margin-top: calc((1pt + 2pt) * 4 - 6pt / 2) }", 9_000),
        ("p { margin-top: clamp(1pt, min(9pt, 1in), 5pt) }", 5_000),
        ("p { --both: 3pt 4pt; margin: var(--both) }", 3_000),
        ("p { margin-top: 1pt; margin-top: calc(1pt + 2); margin: 1pt 2pt 3pt 4pt 5pt }", 1_000),
        ("p { margin-top: 1e30px }", MAX_MILLIPOINTS),
    ];
    for (css, millipoints) in lengths {
        assert_eq!(style(css).space_before.optimum, Length(millipoints).into(), "{css}");
    }
    let mixed = Size::percent(50.0) - Length::points(3).into();
    assert_eq!(style("p { margin-left: calc(50% - 3pt) }").inset_start, Inset::Margin(mixed));
    assert_eq!(
        style("div { font-size: 10pt; line-height: 150% } p { font-size: 1pt }").text.line_height,
        LineHeight::Length(Length::points(15))
    );
    assert_eq!(style("p { border: Red 2pt solid; border-top: 9pt }").before.border.thickness(), Length::ZERO);
    assert_eq!(style("p { border: #00f 2pt solid }").after.border.thickness(), Length::points(2));
    assert_eq!(style("p { height: 50% }").height.optimum, None);
    assert_eq!(
        style("div { height: 10pt } p { height: 50% }").height.optimum,
        Some(Length::points(5).into())
    );
}

#[test]
fn a_bomb_of_variables_is_invalid() {
    let doubling: String = (1..60).map(|n| format!("--v{n}: var(--v{0}) var(--v{0});", n - 1)).collect();
    assert_eq!(style(&format!("p {{ --v0: 1; {doubling} widows: var(--v59, 7) }}")).text.widows, 7);
}

#[test]
fn break_values_depend_on_the_fragmentation_context() {
    use ForcedKind::*;
    let values = [
        ("break-before: page", Some(Page), Some(Page)),
        ("break-before: all", Some(Page), Some(Page)),
        ("break-before: always", Some(Page), Some(Column)),
        ("break-before: column", None, Some(Column)),
        ("break-before: region", None, None),
        ("break-before: recto", Some(OddPage), Some(OddPage)),
        ("break-before: recto; direction: rtl", Some(EvenPage), Some(EvenPage)),
        ("page-break-before: always", Some(Page), Some(Page)),
        ("page-break-before: left", Some(EvenPage), Some(EvenPage)),
        ("page-break-before: right; break-before: auto", None, None),
        ("break-before: right; page-break-before: column", Some(OddPage), Some(OddPage)),
        ("break-before: page; display: inline", None, None),
        ("break-before: page; position: absolute", None, None),
    ];
    for (css, on_pages, in_columns) in values {
        assert_eq!(style(&format!("p {{ {css} }}")).breaks.before, on_pages, "{css}");
        assert_eq!(style(&format!("div {{ columns: 2 }} p {{ {css} }}")).breaks.before, in_columns, "{css}");
    }
    let column = Keep { column: Some(Strength::Avoid), ..Keep::default() };
    let page = Keep { page: Some(Strength::Avoid), ..Keep::default() };
    let css = "p { page-break-inside: avoid; break-after: avoid-page; break-before: avoid-column }";
    assert_eq!(style(css).breaks, Breaks { together: column, with_next: page, ..Breaks::default() });
    assert_eq!(style(&format!("div {{ columns: 2 }} {css}")).breaks.with_previous, column);
    assert_eq!(style("div { break-inside: avoid }").breaks, Breaks::default());
}

#[test]
fn what_is_ignored_is_said_with_its_place() {
    let tree = read(
        "<style>p { brake-inside: avoid;\r\n  break-after: avoyd; orphans: 0;\n\
         margin-top: 4; color: red; order: 1; display: -webkit-box; *zoom: 1 }\n\
         p:frist-child { widows: 3 }\n::-moz-selection { widows: 3 }</style>\n <p style='page-break-inside: always'>",
    );
    let expected = [
        "1:12 `brake-inside` is no CSS property, and is ignored; did you mean `break-inside`?",
        "2:3 `break-after: avoyd` is invalid or not supported, and is ignored; did you mean `avoid`?",
        "2:23 `orphans: 0` is invalid or not supported, and is ignored; it takes a whole number from 1",
        "3:1 `margin-top: 4` is invalid or not supported, and is ignored; a length needs a unit",
        "4:1 `p:frist-child` is not valid CSS, and is ignored",
        "6:2 `page-break-inside: always` is invalid or not supported, and is ignored; it takes auto, avoid",
    ];
    assert_eq!(warnings(&tree), expected);
}

#[test]
fn the_default_styles_are_valid_and_ask_for_no_keeps() {
    let tree = read("<h1>a</h1><ul><li>b</ul><table><thead><tr><th>c</table><pre>d</pre>");
    assert_eq!(tree.remarks, Default::default());
    assert!(tree.styles().iter().all(|style| style.breaks == Breaks::default()));
}

#[test]
fn a_break_that_cannot_apply_is_said_once() {
    let tree = read(
        "<style>a { break-before: page }</style><a>1</a><a>2</a>\n<p style=break-after:column>3\
         <br id=a style='display: block; break-before: page'>",
    );
    let expected = [
        "1:40 `break-before: page` has no effect here: it applies only to blocks, row groups and rows in the flow",
        "2:1 `break-after: column` has no effect here: it is not inside a multi-column container",
    ];
    assert_eq!(warnings(&tree), expected);
    assert_eq!(tree.style(node(&tree, "a")).breaks.before, Some(ForcedKind::Page));
}

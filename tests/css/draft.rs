//! The examples of sections 2.2 and 2.6 of the CSS Fragmentation draft of October 2011.

use super::*;

const BOTH_ORDERS: [[&str; 2]; 2] = [["--rules", "css"], ["--rules", "css-2011"]];

fn table(id: &str, rows: usize) -> String {
    format!("<table id={id}>{}</table>", "<tr><td>row".repeat(rows))
}

/// On A4 with margins of 75px, a page holds 48 rows of 20px upright and 32 on its side.
const A4: &str = "@page { size: A4; margin: 75px } table { border-spacing: 0 } td { padding: 0 }";

#[test]
fn every_table_starts_a_right_hand_page_in_landscape() {
    let css = format!(
        "{A4} @page sideways {{ size: landscape }} table {{ page: sideways; page-break-before: right }}"
    );
    let body = format!("<p>{}</p>{}{}<p id=end>after", lines(48), table("long", 33), table("short", 32));
    let result = solve_text(&page(1, &css, &body), &[]);
    assert_eq!(["long", "short", "end"].map(|id| pages_of(&result, id)), [[3, 4], [5, 5], [6, 6]]);
}

#[test]
fn tables_share_a_named_page_and_the_text_after_them_returns_to_its_parents() {
    let css = format!(
        "{A4} @page slim {{ size: 9cm 18cm }} @page sideways {{ size: landscape }} \
         section {{ page: slim }} table {{ page: sideways }}"
    );
    // A slim page holds 26 lines.
    let outcome = |rows, text| {
        let body =
            format!("<section>{}{}<p id=text>{}</section>", table("a", 16), table("b", rows), lines(text));
        let result = solve_text(&page(1, &css, &body), &[]);
        [pages_of(&result, "b")[1], pages_of(&result, "text")[0], pages_of(&result, "text")[1]]
    };
    assert_eq!(outcome(16, 26), [1, 2, 2]);
    assert_eq!(outcome(17, 27), [2, 3, 4]);
}

#[test]
fn page_names_are_case_sensitive_but_auto_is_not() {
    let body = "<div style=page:a><p>1<p style=page:AUTO>2<p style=page:A>3</div>";
    assert_eq!(items(&solve_text(&page(9, "", body), &[])), [2, 1]);
}

/// The lines of a block that stay on a page with `room` lines left, and those that go to the next.
/// The page is filled up to there by a box that cannot be split.
fn split(css: &str, room: usize, block: usize) -> [u64; 2] {
    const HEIGHT: usize = 40;
    let body = format!("<div style='height: {}px'></div><p>{}", (HEIGHT - room) * 20, lines(block));
    let [first, second] = BOTH_ORDERS.map(|rules| {
        let result = solve_text(&page(HEIGHT, css, &body), &rules);
        assert_eq!(violated_at(&result, "widows-orphans"), 0);
        [items(&result)[0] - 1, items(&result).get(1).copied().unwrap_or(0)]
    });
    assert_eq!(first, second);
    first
}

#[test]
fn with_twenty_lines_left_four_orphans_and_two_widows() {
    let split = |block| split("p { orphans: 4; widows: 2 }", 20, block);
    assert_eq!([1, 19, 20].map(split), [[1, 0], [19, 0], [20, 0]]);
    assert_eq!([21, 22].map(split), [[19, 2], [20, 2]]);
    assert_eq!([23, 24, 50].map(split), [[20, 3], [20, 4], [20, 30]]);
}

#[test]
fn with_eight_lines_left_ten_orphans_and_twenty_widows() {
    let split = |block| split("p { orphans: 10; widows: 20 }", 8, block);
    assert_eq!([1, 8].map(split), [[1, 0], [8, 0]]);
    assert_eq!([9, 10, 29, 30, 40].map(split), [[0, 9], [0, 10], [0, 29], [0, 30], [0, 40]]);
}

#[test]
fn breaks_are_few_pages_are_even_and_pictures_are_whole() {
    let css = "p { break-inside: avoid } svg { display: block }";
    let blocks: String = [3, 2, 2, 5].map(|count| format!("<p>{}", lines(count))).concat();
    // Filling the first page would give 5, 2 and 5 lines.
    assert_eq!(items(&solve_text(&page(5, css, &blocks), &[])), [3, 4, 5]);
    let picture = format!("<p>{}</p><svg id=picture width=9 height=60></svg>", lines(3));
    assert_eq!(pages_of(&solve_text(&page(5, css, &picture), &[]), "picture"), [2, 2]);
}

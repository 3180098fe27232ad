//! Spanning blocks, masters of differing width, and page sequences.

use super::*;

#[test]
fn columns_are_balanced_above_a_spanning_block() {
    let flow = format!("{}<block span='all'>aaaa bbbb cccc</block>{}", lines(4), lines(4));
    let document = fo_root(&master("m", 2 * WIDTH, 5, "column-count='2' column-gap='0pt'"), &sequence(&flow));
    let result = solved(&document);
    assert_eq!((&result["pages"], common::items(&result)), (&1.into(), vec![4, 1, 2, 2]));
}

fn narrow_then_wide(flow: &str) -> String {
    let order = "<page-sequence-master master-name='m'><single-page-master-reference master-reference='narrow'/>\
        <repeatable-page-master-reference master-reference='wide'/></page-sequence-master>";
    fo_root(&(master("narrow", WIDTH, 3, "") + &master("wide", 2 * WIDTH, 3, "") + order), &sequence(flow))
}

#[test]
fn the_width_changes_at_a_forced_break() {
    let result = solved(&narrow_then_wide(
        "<block>aaaaaaaa bbbbbbbb</block><block break-before='page'>aaaaaaaa bbbbbbbb</block>",
    ));
    assert_eq!(common::items(&result), [2, 1]);
    assert!(result["approximations"].as_array().unwrap().is_empty());
}

#[test]
fn a_width_that_changes_at_an_unforced_break_is_listed() {
    assert_eq!(each(&solved(&narrow_then_wide(&lines(8)))["approximations"], "kind"), ["page-width"]);
}

#[test]
fn the_next_sequence_s_number_pads_this_one() {
    let second = sequence("<block id='b'>b</block>")
        .replace("<page-sequence ", "<page-sequence initial-page-number='auto-odd' ");
    let result = solved(&fo_root(&master("m", WIDTH, 5, ""), &(sequence(&lines(1)) + &second)));
    assert_eq!(result["objects"]["b"]["first_page"], 3);
}

#[test]
fn a_keep_at_the_end_of_a_flow_holds_and_counts() {
    let flow = sequence("<block keep-with-next.within-page='1'>a</block>");
    let result = solved(&fo_root(&master("m", WIDTH, 5, ""), &flow.repeat(2)));
    assert_eq!(result["tiers"], serde_json::json!([{"strength": 1, "conditions": 2, "violated": 0}]));
}

//! The two syntaxes, and the places of start tags.

use super::*;

#[test]
fn start_tags_are_found_in_tag_soup() {
    let html = "<!-- <p> --><title><p></title>1 < 2 <<P id=a title='>\r\n<b>'>é</i><svg><![CDATA[<i>]]></svg>\
        <table><b id=b>x<td id=c></table><template><p id=d></template></><image id=e width=1 height=1>";
    let tree = read(html);
    let tags = ["a", "b", "c", "e"].map(|id| &html[tree.tag(node(&tree, id)).unwrap()]);
    assert_eq!(tags, ["<P id=a title='>\r\n<b>'>", "<b id=b>", "<td id=c>", "<image id=e width=1 height=1>"]);
    let place = tree.place(node(&tree, "b"));
    assert_eq!((place.line, place.column), (2, 44));
    let row = tree.parent(node(&tree, "c")).unwrap();
    assert_eq!((tree[row].kind, tree.tag(row)), (Kind::Row, None));
    assert!(tree.ids().all(|(_, id)| id != "d"));
}

#[test]
fn random_soup_gives_whole_tables_and_true_tags() {
    let pieces: Vec<&str> = "<p>|</p>|<b>|</b>|<a href='>'>|</a>|<table>|</table>|<td>|<tr>|<caption>|<col>|<li>|<ul>|<br>|\
        <svg>|</svg>|<select>|<template>|</template>|<pre>|<!--|-->|<|>|&|é |\r\n|<img alt=x>|<frameset>|<math>|\
        <i style=display:table-cell>|<i style=display:table-row>|<u style=display:table>|<s style=display:contents>|\
        <em style=float:footnote>|<q style=position:absolute>|<div style=page:x>|</div>|<tr style=float:footnote>|\
        <td style=display:inline-table>|<tbody style=display:table-column-group>"
        .split('|')
        .collect();
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..300 {
        let soup: String = (0..40).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let html = format!("<html>{soup}");
        let tree = read(&html);
        for node in tree.nodes().skip(1) {
            let (kind, outer) = (tree[node].kind, tree[tree.parent(node).unwrap()].kind);
            let is_group = |kind| matches!(kind, Kind::Header | Kind::Footer | Kind::Body);
            assert_eq!(kind == Kind::Cell, outer == Kind::Row, "{html}");
            assert_eq!(kind == Kind::Row, is_group(outer), "{html}");
            assert_eq!(
                is_group(kind) || matches!(kind, Kind::Caption | Kind::Column),
                outer == Kind::Table,
                "{html}"
            );
            let Some(tag) = tree.tag(node).map(|tag| &html[tag]) else { continue };
            assert!(
                tag.starts_with('<') && tag.as_bytes()[1].is_ascii_alphabetic() && tag.ends_with('>'),
                "{html}"
            );
        }
        assert!(tree.sequences.windows(2).all(|pair| pair[0].start < pair[1].start), "{html}");
    }
}

#[test]
fn xhtml_has_namespaces_entities_and_empty_elements() {
    let tree = read(
        "<?xml version='1.0'?><!DOCTYPE html [<!ENTITY three '3'>]>\
         <h:html xmlns:h='http://www.w3.org/1999/xhtml' xmlns:e='urn:epub'><h:head><h:title/><h:style><![CDATA[\
         @namespace epub 'urn:epub'; body > [epub|type~=verse] { widows: 5 } [type] { widows: 6 } P { widows: 7 }\
         ]]></h:style></h:head><h:body><h:div/><h:p id='a' e:type='a verse' style='orphans: &three;'>x</h:p></h:body></h:html>",
    );
    let text = &tree.style(node(&tree, "a")).text;
    assert_eq!((text.orphans, text.widows), (3, 5));
}

#[test]
fn declared_xml_that_is_malformed_is_read_as_html() {
    let tree = read("<?xml version='1.0'?><html><body><p id=a>x<br>y");
    assert!(warnings(&tree)[0].contains("read as HTML"));
    assert_eq!(tree.children(node(&tree, "a")).count(), 3);
}

#[test]
fn absurd_documents_are_refused_by_name() {
    let reopened: String = (0..500).map(|n| format!("<b class={n}>")).collect();
    let documents = [
        ("<div>".repeat(100_000), "limit on nesting"),
        ("<p>".to_owned() + &"<template>".repeat(100_000), "limit on nesting"),
        ("<style>i { display: table-cell }</style>".to_owned() + &"<i>".repeat(400), "limit on nesting"),
        (format!("<p>{reopened}{}", "<p>x".repeat(1000)), "limit on elements"),
        (format!("<style>p {{ {} widows: 1", "& & {".repeat(60)), "limit on selectors"),
        ("<link rel=stylesheet href=none.css>".repeat(300), "limit on stylesheets"),
        (
            format!("<style>p::before {{ content: '{}' }}</style>{}", "x".repeat(1 << 20), "<p>".repeat(99)),
            "limit on generated",
        ),
        ("<style>@page { margin: 50% }</style>".to_owned(), "no room for content"),
    ];
    for (html, cause) in documents {
        let error = try_read(&html).map(drop).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(try_read(&"<div>".repeat(990)).is_ok());
}

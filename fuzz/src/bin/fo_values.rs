//! XSL-FO values, expressions and shorthands.
//!
//! Each line of the input is one attribute: a byte that picks the object, a byte that picks the
//! property, and the value. So nearly every input is well-formed XML, and reaches the typesetter.

#![no_main]

const DOCUMENT: &str = "<root xmlns='http://www.w3.org/1999/XSL/Format'><layout-master-set>\
    <simple-page-master master-name='m' size='120pt 60pt' @><region-body @/></simple-page-master></layout-master-set>\
    <page-sequence master-reference='m' @><flow flow-name='xsl-region-body'>\
    <block @>Some words <inline @>to break</inline> <leader @/> <footnote><inline>1</inline>\
    <footnote-body><block @>A note</block></footnote-body></footnote></block>\
    <list-block @><list-item @><list-item-label end-indent='label-end()'><block>a</block></list-item-label>\
    <list-item-body start-indent='body-start()'><block @>An item of two lines</block></list-item-body></list-item></list-block>\
    <block-container @><block><instream-foreign-object @><svg xmlns='urn:svg' width='9' height='9'/></instream-foreign-object></block></block-container>\
    <table @><table-column @/><table-header><table-cell><block>Head</block></table-cell></table-header><table-body>\
    <table-row @><table-cell @><block @>One cell of words</block></table-cell><table-cell><block>b</block></table-cell></table-row>\
    <table-row><table-cell @><block>c</block></table-cell></table-row></table-body></table></flow></page-sequence></root>";

const PROPERTIES: &str = "font font-size font-weight font-family line-height letter-spacing word-spacing text-indent \
    text-transform last-line-end-indent white-space hyphenate language orphans widows start-indent end-indent \
    provisional-distance-between-starts margin margin-left margin-top padding padding-before border border-top \
    border-width border-spacing border-collapse space-before space-after space-before.minimum space-before.precedence \
    space-start keep-together keep-with-next keep-with-previous.within-page break-before break-after page-break-before \
    width height min-height content-width leader-length baseline-shift vertical-align span reference-orientation \
    writing-mode column-width column-number number-columns-spanned number-rows-spanned number-columns-repeated \
    column-count column-gap page-height page-width initial-page-number force-page-count";

libfuzzer_sys::fuzz_target!(|input: &str| {
    let properties: Vec<&str> = PROPERTIES.split(' ').collect();
    let mut pieces: Vec<String> = DOCUMENT.split('@').map(str::to_owned).collect();
    let objects = pieces.len() - 1;
    for line in input.lines() {
        let mut characters = line.chars();
        if let (Some(object), Some(property)) = (characters.next(), characters.next()) {
            let (name, value) = (properties[property as usize % properties.len()], characters.as_str());
            pieces[object as usize % objects] += &format!(" {name}=\"{value}\"");
        }
    }
    keepsat_fuzz::solve(pieces.concat().as_bytes());
});

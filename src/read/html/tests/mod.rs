//! Tests of the tree that HTML gives, and their helpers.

mod boxes;
mod cascade;
mod markup;

use crate::read::{Options, Source};
use crate::tree::{Kind, NodeId, Style, Tree};

fn try_read(html: &str) -> crate::Result<Tree> {
    super::parse(&Source::from_bytes("test", None, html.into())?, &Options::default())
}

fn read(html: &str) -> Tree {
    try_read(html).unwrap()
}

fn node(tree: &Tree, id: &str) -> NodeId {
    tree.ids().find(|(_, known)| *known == id).unwrap().0
}

/// The style of the element with the id `a`.
fn style_in(css: &str, body: &str) -> Style {
    let tree = read(&format!("<style>{css}</style>{body}"));
    tree.style(node(&tree, "a")).clone()
}

fn style(css: &str) -> Style {
    style_in(css, "<div class=outer lang=en-GB><p id=a class=inner>text</div>")
}

/// The boxes inside the body, as in `Block(Inline(text))`.
fn outline(html: &str) -> String {
    fn inside(tree: &Tree, node: NodeId) -> String {
        let one = |child| match tree[child].kind {
            Kind::Text => tree.text(child).to_owned(),
            kind => format!("{kind:?}({})", inside(tree, child)),
        };
        tree.children(node).map(one).collect()
    }
    inside(&read(html), NodeId(2))
}

/// Each warning as `line:column message`.
fn warnings(tree: &Tree) -> Vec<String> {
    let warnings = tree.remarks.warnings.iter();
    warnings
        .map(|warning| format!("{}:{} {}", warning.place.line, warning.place.column, warning.message))
        .collect()
}

fn approximations(tree: &Tree) -> Vec<&str> {
    tree.remarks.approximations.iter().map(|approximation| approximation.kind.as_str()).collect()
}

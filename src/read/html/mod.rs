//! Reads HTML and XHTML with CSS: markup to elements, stylesheets to styles, and both to boxes.

mod boxes;
mod css;
mod declared;
mod dom;
mod markup;
mod resource;
mod soup;
mod text_map;

pub use css::{DefaultPage, Margins, Paper, Query, Verbatim, decode_stylesheet};
pub use declared::{Declared, declared};
pub use text_map::TextMap;

use ego_tree::iter::Edge;

use self::dom::Node;
use super::outline::Outliner;
use super::{Options, Source};
use crate::galley::Remarks;
use crate::limits::MAX_NESTING;
use crate::threads::on_deep_stack;
use crate::tree::Tree;
use crate::{Error, Result};

pub fn parse(source: &Source, options: &Options) -> Result<Tree> {
    on_deep_stack(|| {
        let mut remarks = Remarks::default();
        let dom = markup::parse(source, &mut remarks)?;
        let base = resource::base(source, &dom);
        let rules = css::load(css::Rules::default(), source, &dom, base.as_deref(), options, &mut remarks)?;
        boxes::build(source, &dom, base.as_deref(), css::Cascade::new(source, rules), remarks)
    })
}

/// Tells `outliner` of the document's elements and text.
pub fn outline(source: &Source, outliner: &mut Outliner) -> Result<()> {
    const VOID: &str = "area base br col embed hr img input link meta param source track wbr";
    let dom = markup::parse(source, &mut Remarks::default())?;
    for edge in dom.nodes.root().traverse() {
        match edge {
            Edge::Open(node) => match node.value() {
                Node::Element(own) => {
                    let is_html = !dom.is_xml && own.name.ns == html5ever::ns!(html);
                    let is_void = match is_html {
                        true => VOID.split(' ').any(|name| name == &own.name.local),
                        false => own.tag.is_empty() || source.text()[own.tag.clone()].ends_with("/>"),
                    };
                    outliner.open(&own.name.local, own.tag.clone(), is_void);
                }
                Node::Text(text) => outliner.reach(text.offset),
                Node::Fragment => {}
            },
            Edge::Close(node) if matches!(node.value(), Node::Element(_)) => outliner.close(),
            Edge::Close(_) => {}
        }
    }
    Ok(())
}

fn too_deep(source: &Source, offset: usize) -> Error {
    source.error(offset, format!("elements are nested past the limit on nesting, {MAX_NESTING} levels"))
}

#[cfg(test)]
mod tests;

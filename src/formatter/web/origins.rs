//! Ties the engine's boxes to the document's nodes, through an attribute on each start tag.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::layouts::Layouts;
use crate::galley::Place;
use crate::read::Source;
use crate::rewrite::Splices;
use crate::tree::{NodeId, Tree};

/// The document in its own encoding, with each element's node in a `data-keepsat` attribute.
pub fn tagged(source: &Source, tree: &Tree) -> Vec<u8> {
    let text = source.text();
    let mut tags: Vec<(Range<usize>, NodeId)> =
        tree.nodes().filter_map(|node| Some((tree.tag(node)?, node))).collect();
    // An element that makes several nodes is known by the first.
    tags.sort_by_key(|(tag, node)| (tag.start, *node));
    tags.dedup_by_key(|(tag, _)| tag.start);
    let mut splices = Splices::new(text);
    for (tag, node) in tags {
        // Just after the name is the one place that is safe however the attributes are quoted.
        let name = text[tag.clone()].find(|c: char| c.is_ascii_whitespace() || c == '/' || c == '>');
        if let Some(end) = name.map(|length| tag.start + length) {
            splices.replace(end..end, format!(" data-keepsat=\"{}\"", node.0));
        }
    }
    source.encode(&splices.finish())
}

/// The node of each box.
pub struct Origins<'a> {
    pub tree: &'a Tree,
    layouts: &'a Layouts,
    nodes: Vec<Option<NodeId>>,
}

impl<'a> Origins<'a> {
    pub fn new(tree: &'a Tree, layouts: &'a Layouts) -> Self {
        // An implied element, such as a `tbody`, has no tag to carry the attribute.
        let implied = tree.nodes().rev().filter(|&node| tree[node].element > 0 && tree.tag(node).is_none());
        let implied: FxHashMap<u32, NodeId> = implied.map(|node| (tree[node].element, node)).collect();
        let nodes = layouts.boxes.iter().map(|own| match &own.tag {
            Some(tag) => tag.parse().ok().map(NodeId).filter(|node| node.index() < tree.nodes().len()),
            None => implied.get(&own.element).copied(),
        });
        Self { tree, layouts, nodes: nodes.collect() }
    }

    /// The node of the element that made the box, or that holds it if it is anonymous.
    pub fn node(&self, number: usize) -> Option<NodeId> {
        self.nodes[number]
    }

    /// The same, but only for the element's outermost box.
    pub fn own_node(&self, number: usize) -> Option<NodeId> {
        let parent = self.layouts.boxes[number].parent.and_then(|parent| self.nodes[parent]);
        self.nodes[number].filter(|&node| parent != Some(node))
    }

    /// Where the box's element starts, or the nearest one around it that is in the source.
    pub fn place(&self, number: usize) -> Place {
        let node = self.layouts.lineage(number).find_map(|outer| self.nodes[outer]);
        node.map(|node| self.tree.place(node)).unwrap_or_default()
    }
}

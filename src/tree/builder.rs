//! Builds a tree in document order, sharing equal styles.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::node::Data;
use super::{Dialect, Image, Kind, Leader, Node, NodeId, Role, Style, StyleId, Tree};

/// Where a node comes from. The default is an anonymous box, which takes its parent's place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub line: u32,
    pub column: u32,
    /// The bytes of the start tag in the decoded source. Empty if there is none to edit: an
    /// implied element, generated content, or markup that came from an entity.
    pub tag: Range<usize>,
    /// The reader's own number for the element, from 1, for finding it again in a DOM. 0 is none.
    pub element: u32,
    pub role: Role,
}

/// Call `open` and `close` as the elements start and end, and the leaf methods in between.
///
/// The reader keeps the nesting within `limits::MAX_NESTING`.
pub struct Builder {
    /// The reader fills in the public fields: masters, sequences, fonts and remarks.
    pub tree: Tree,
    open: NodeId,
    /// By its hash, or else by the next free number. A style is too large to be kept twice.
    known_styles: FxHashMap<u64, StyleId>,
}

impl Builder {
    /// Starts with [`NodeId::ROOT`] open.
    pub fn new(source: impl Into<String>, dialect: Dialect) -> Self {
        let tree = Tree { source: source.into(), dialect, ..Tree::default() };
        let mut builder = Self { tree, open: NodeId::ROOT, known_styles: FxHashMap::default() };
        let style = builder.intern(&Style::default());
        builder.push(Kind::Block, style, Origin::default(), Data::None);
        builder
    }

    /// The id of the style equal to `style`. This hashes it, so cache the id where that is easy.
    pub fn intern(&mut self, style: &Style) -> StyleId {
        let mut key = FxBuildHasher.hash_one(style);
        while let Some(&known) = self.known_styles.get(&key) {
            if self.tree.styles[known.index()] == *style {
                return known;
            }
            key = key.wrapping_add(1);
        }
        let id = StyleId(self.tree.styles.len() as u32);
        self.tree.styles.push(style.clone());
        self.known_styles.insert(key, id);
        id
    }

    /// Adds a node, which takes all that follows as its content until `close`.
    pub fn open(&mut self, kind: Kind, style: StyleId, origin: Origin) -> NodeId {
        self.open = self.push(kind, style, origin, Data::None);
        self.open
    }

    pub fn close(&mut self) {
        let end = self.tree.nodes.len() as u32;
        let node = &mut self.tree.nodes[self.open.index()];
        node.end = end;
        self.open = node.parent;
    }

    /// The innermost open node.
    pub fn current(&self) -> NodeId {
        self.open
    }

    /// Adds text in the open node's style, joined to any text just before it.
    pub fn text(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        let data = self.store(text);
        let (open, stored) = (self.open, self.tree.text.len() as u32);
        match self.tree.nodes.last_mut() {
            Some(Node { kind: Kind::Text, parent, data: Data::Text { end, .. }, .. }) if *parent == open => {
                *end = stored;
            }
            _ => _ = self.push(Kind::Text, self.tree[open].style, Origin::default(), data),
        }
    }

    /// Adds a leaf of kind `Image` or `BlockImage`.
    pub fn image(&mut self, kind: Kind, style: StyleId, origin: Origin, image: Image) -> NodeId {
        self.tree.images.push(image);
        self.push(kind, style, origin, Data::Image(self.tree.images.len() as u32 - 1))
    }

    pub fn leader(&mut self, style: StyleId, origin: Origin, leader: Leader) -> NodeId {
        self.tree.leaders.push(leader);
        self.push(Kind::Leader, style, origin, Data::Leader(self.tree.leaders.len() as u32 - 1))
    }

    /// Adds the number of the page that has the id `cited`, or of this page if `cited` is empty.
    pub fn page_number(&mut self, style: StyleId, origin: Origin, cited: &str) -> NodeId {
        let data = self.store(cited);
        self.push(Kind::PageNumber, style, origin, data)
    }

    /// Gives a node its id.
    pub fn set_id(&mut self, node: NodeId, id: &str) {
        let at = self.tree.ids.partition_point(|(known, _)| *known <= node);
        self.tree.ids.insert(at, (node, id.into()));
    }

    /// Closes whatever is still open.
    pub fn finish(mut self) -> Tree {
        while self.open != NodeId::ROOT {
            self.close();
        }
        self.close();
        self.tree
    }

    fn store(&mut self, text: &str) -> Data {
        let start = self.tree.text.len() as u32;
        self.tree.text.push_str(text);
        Data::Text { start, end: self.tree.text.len() as u32 }
    }

    fn push(&mut self, kind: Kind, style: StyleId, origin: Origin, data: Data) -> NodeId {
        let id = self.tree.nodes.len() as u32;
        let (line, column) = match self.tree.nodes.get(self.open.index()) {
            Some(parent) if origin.line == 0 => (parent.line, parent.column),
            _ => (origin.line, origin.column),
        };
        let tag = origin.tag.start as u32..origin.tag.end as u32;
        let (parent, element, role) = (self.open, origin.element, origin.role);
        self.tree.nodes.push(Node {
            kind,
            role,
            style,
            element,
            parent,
            end: id + 1,
            line,
            column,
            tag,
            data,
        });
        NodeId(id)
    }
}

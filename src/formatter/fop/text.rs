//! Follows FOP's lines through the document's text, to know where each one starts.

use rustc_hash::FxHashMap;

use super::probe::{cited_note, has_content};
use crate::tree::{Kind, NodeId, Tree};

/// How many characters FOP may leave out in a row: a soft hyphen, the rest of a ligature.
const MOST_SKIPPED: usize = 3;

/// A position among the characters of the tree that are not white space.
pub struct Cursor {
    characters: Vec<char>,
    /// By node, and one more: how many characters precede it.
    starts: Vec<usize>,
    /// The end of each footnote and aside by its start, since a line passes over their text.
    jumps: FxHashMap<usize, usize>,
    /// By block, in order: the footnotes whose citation is empty, and so leaves no area.
    unmarked_notes: FxHashMap<NodeId, Vec<NodeId>>,
    at: usize,
    /// How many lines have ended since the last character.
    pub line_ends: usize,
}

impl Cursor {
    pub fn new(tree: &Tree) -> Self {
        let (mut characters, mut starts) = (Vec::new(), Vec::new());
        for node in tree.nodes() {
            starts.push(characters.len());
            if tree[node].kind == Kind::Text {
                characters.extend(tree.text(node).chars().filter(|c| !c.is_whitespace()));
            }
        }
        starts.push(characters.len());
        let (jumps, unmarked_notes) = (FxHashMap::default(), unmarked_notes(tree));
        let mut cursor = Self { characters, starts, jumps, unmarked_notes, at: 0, line_ends: 0 };
        for node in tree.nodes().filter(|&node| matches!(tree[node].kind, Kind::Note | Kind::Aside)) {
            let (start, end) = (cursor.starts[node.index()], cursor.end_of(tree, node));
            if start < end {
                cursor.jumps.entry(start).or_insert(end);
            }
        }
        cursor
    }

    fn end_of(&self, tree: &Tree, node: NodeId) -> usize {
        self.starts[tree.after(node).index()]
    }

    pub fn enter(&mut self, node: NodeId) {
        (self.at, self.line_ends) = (self.starts[node.index()], 0);
    }

    pub fn leave(&mut self, tree: &Tree, node: NodeId) {
        (self.at, self.line_ends) = (self.end_of(tree, node), 0);
    }

    /// How many characters of `block` lie behind.
    pub fn offset_in(&mut self, block: NodeId) -> usize {
        self.jump();
        self.at.saturating_sub(self.starts[block.index()])
    }

    /// Takes the footnotes of `block` that have an empty citation and lie behind or just ahead.
    pub fn unmarked_notes_reached(&mut self, block: NodeId) -> Vec<NodeId> {
        self.jump();
        let Some(notes) = self.unmarked_notes.get_mut(&block) else { return Vec::new() };
        notes.extract_if(.., |note| self.starts[note.index()] <= self.at).collect()
    }

    fn jump(&mut self) {
        while let Some(&end) = self.jumps.get(&self.at) {
            self.at = end;
        }
    }

    /// Moves past `set`, which FOP put in a line, and adds the text nodes that it came from to `nodes`.
    pub fn pass(&mut self, set: &str, nodes: &mut Vec<NodeId>) {
        for character in set.chars().filter(|c| !c.is_whitespace()) {
            self.jump();
            let ahead = self.characters.iter().skip(self.at).take(MOST_SKIPPED + 1);
            let skipped = ahead.copied().position(|known| known.to_lowercase().eq(character.to_lowercase()));
            // A hyphen that the text lacks was added at the end of the line.
            if (character == '-' && skipped != Some(0)) || self.at == self.characters.len() {
                continue;
            }
            self.at += skipped.unwrap_or(0) + 1;
            self.line_ends = 0;
            if nodes.last().is_none_or(|last| self.starts[last.index() + 1] < self.at) {
                nodes.push(NodeId(self.starts.partition_point(|&start| start < self.at) as u32 - 1));
            }
        }
    }
}

fn unmarked_notes(tree: &Tree) -> FxHashMap<NodeId, Vec<NodeId>> {
    let mut notes: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
    for citation in tree.nodes().filter(|&node| tree[node].kind == Kind::Inline) {
        if let Some(note) = cited_note(tree, citation).filter(|_| !has_content(tree, citation))
            && let Some(block) = tree.ancestors(note).find(|&outer| tree[outer].kind.is_block())
        {
            notes.entry(block).or_default().push(note);
        }
    }
    notes
}

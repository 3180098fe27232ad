//! Finds where in the source a character of the tree's text was written.

use std::ops::Range;

use ego_tree::NodeId as DomId;

use super::dom::{Dom, Node, Text};
use super::markup;
use crate::Result;
use crate::galley::Remarks;
use crate::read::Source;
use crate::tree::{Kind, Linefeeds, NodeId, Tree};

pub struct TextMap<'a> {
    source: &'a Source,
    dom: Dom,
    /// By their numbers, less one.
    elements: Vec<DomId>,
}

impl<'a> TextMap<'a> {
    pub fn new(source: &'a Source) -> Result<Self> {
        let dom = markup::parse(source, &mut Remarks::default())?;
        let elements = dom.elements().map(|element| element.node.id()).collect();
        Ok(Self { source, dom, elements })
    }

    /// The source of the character at byte `at` of a text node, which must be a kept linefeed or
    /// no white space. `None` if it was generated, or came from an entity or a CDATA section.
    pub fn locate(&self, tree: &Tree, text: NodeId, at: usize) -> Option<Range<usize>> {
        let parent = tree.parent(text)?;
        let keeps_linefeeds = tree.style(parent).text.linefeeds == Linefeeds::Preserve;
        // The tree leaves out some white space and soft hyphens, so those are not counted.
        let counts =
            |c: &char| (keeps_linefeeds && *c == '\n') || !(c.is_ascii_whitespace() || *c == '\u{AD}');
        let count = |text: &str| text.chars().filter(counts).count();
        let siblings = tree.children(parent).filter(|&child| tree[child].kind == Kind::Text);
        let earlier: usize =
            siblings.clone().take_while(|&child| child < text).map(|child| count(tree.text(child))).sum();

        let element =
            self.dom.nodes.get(*self.elements.get((tree[parent].element as usize).checked_sub(1)?)?)?;
        let written = element.children().filter_map(|child| child.value().as_text());
        let total: usize = written.clone().map(|text| count(&text.text)).sum();
        if total != siblings.map(|child| count(tree.text(child))).sum::<usize>() {
            return None;
        }
        let characters = written.flat_map(|text| text.text.char_indices().map(move |(at, c)| (text, at, c)));
        let (text, at, _) =
            characters.filter(|(.., c)| counts(c)).nth(earlier + count(&tree.text(text)[..at]))?;
        self.follow(text, self.start_of(text, element.value()), at)
    }

    /// The HTML parser drops a linefeed straight after `<pre>`.
    fn start_of(&self, text: &Text, parent: &Node) -> usize {
        let is_first_in_pre = matches!(parent, Node::Element(element)
            if matches!(&*element.name.local, "pre" | "listing") && element.tag.end == text.offset);
        let dropped =
            line_end(&self.source.text()[text.offset..]).filter(|_| is_first_in_pre && !self.dom.is_xml);
        text.offset + dropped.unwrap_or(0)
    }

    /// Walks the source in step with the text, up to the character at byte `wanted` of the text.
    fn follow(&self, text: &Text, mut offset: usize, wanted: usize) -> Option<Range<usize>> {
        let source = self.source.text();
        for (at, character) in text.text.char_indices() {
            while let Some(markup) = ignored_markup(&source[offset..]) {
                offset += markup;
            }
            let rest = &source[offset..];
            let length = match (line_end(rest), reference(rest)) {
                (Some(length), _) if character == '\n' => length,
                (_, Some(reference)) if !text.text[at..].starts_with(reference) => reference.len(),
                _ => rest.starts_with(character).then_some(character.len_utf8())?,
            };
            if at == wanted {
                return Some(offset..offset + length);
            }
            offset += length;
        }
        None
    }
}

fn line_end(source: &str) -> Option<usize> {
    ["\r\n", "\n", "\r"].iter().find(|end| source.starts_with(**end)).map(|end| end.len())
}

/// What may be a character reference at the start of `source`.
fn reference(source: &str) -> Option<&str> {
    let rest = source.strip_prefix('&')?.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '#');
    Some(&source[..source.len() - rest.strip_prefix(';').unwrap_or(rest).len()])
}

/// The length of a comment, or of a stray tag that the parser ignored, at the start of `source`.
fn ignored_markup(source: &str) -> Option<usize> {
    let inside = source.strip_prefix('<').filter(|inside| !inside.starts_with("![CDATA["))?;
    let end = if inside.starts_with("!--") { "-->" } else { ">" };
    let is_markup = inside.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
    is_markup.then(|| source.find(end)).flatten().map(|at| at + end.len())
}

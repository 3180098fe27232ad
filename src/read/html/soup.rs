//! Parses HTML with html5ever, and finds the start tag of each element.
//!
//! html5ever reports no offsets. So it is fed up to one `>` at a time: a tag then ends where the
//! input fed so far does, and starts at the first `<` and letter since the markup before it.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};
use std::ops::Range;

use ego_tree::{NodeId, Tree};
use html5ever::buffer_queue::BufferQueue;
use html5ever::tendril::StrTendril;
use html5ever::tokenizer::{Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts};
use html5ever::tree_builder::{ElementFlags, NodeOrText, QuirksMode, TreeBuilder, TreeBuilderOpts, TreeSink};
use html5ever::{Attribute, QualName, TokenizerResult, local_name, ns};

use super::dom::{Dom, Element, Node, Text, append_text};
use crate::Result;
use crate::limits::MAX_NESTING;
use crate::read::Source;

pub fn parse(source: &Source) -> Result<Dom> {
    let options = TreeBuilderOpts { scripting_enabled: false, ..TreeBuilderOpts::default() };
    let builder = TreeBuilder::new(Sink::new(), options);
    let locator = Locator { text: source.text(), fed: Cell::new(0), builder };
    let tokenizer = Tokenizer::new(locator, TokenizerOpts { discard_bom: false, ..TokenizerOpts::default() });
    let (queue, locator) = (BufferQueue::default(), &tokenizer.sink);
    for piece in source.text().split_inclusive('>') {
        locator.fed.set(locator.fed.get() + piece.len());
        queue.push_back(piece.into());
        while !matches!(tokenizer.feed(&queue), TokenizerResult::Done) {}
        locator.builder.sink.check_limits(source)?;
    }
    tokenizer.end();
    Ok(Dom::new(tokenizer.sink.builder.sink.finish(), false))
}

/// Stands between the tokenizer and the tree builder, and knows where each token lies.
struct Locator<'a> {
    text: &'a str,
    fed: Cell<usize>,
    builder: TreeBuilder<NodeId, Sink>,
}

impl Locator<'_> {
    /// The start tag that has just ended.
    fn start_tag(&self) -> Range<usize> {
        let (mut from, end) = (self.builder.sink.offset.get(), self.fed.get());
        while let Some(found) = self.text[from..end].find('<') {
            let rest = &self.text[from + found + 1..end];
            if rest.starts_with(|c: char| c.is_ascii_alphabetic()) {
                return from + found..end;
            }
            let character_data = rest.strip_prefix("![CDATA[").and_then(|data| data.split_once("]]>"));
            from = end - character_data.map_or(rest, |(_, after)| after).len();
        }
        end..end
    }

    fn open(&self, tag: Tag, line: u64) -> TokenSinkResult<NodeId> {
        let (sink, span, name) = (&self.builder.sink, self.start_tag(), tag.name.clone());
        sink.token.set(span.start);
        sink.newest.set(None);
        let result = self.builder.process_token(Token::TagToken(tag), line);
        // Whatever a tag implies or reopens is made before the tag's own element.
        if let Some(newest) = sink.newest.get() {
            sink.edit(newest, |element| {
                let is_renamed = name == local_name!("image") && element.name.local == local_name!("img");
                if is_renamed || element.name.local.eq_ignore_ascii_case(&name) {
                    element.tag = span;
                }
            });
        }
        result
    }
}

impl TokenSink for Locator<'_> {
    type Handle = NodeId;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<NodeId> {
        let sink = &self.builder.sink;
        let is_markup = matches!(token, Token::TagToken(_) | Token::CommentToken(_) | Token::DoctypeToken(_));
        sink.token.set(sink.offset.get());
        let result = match token {
            Token::TagToken(tag) if tag.kind == TagKind::StartTag => self.open(tag, line),
            // Passing an error on would make the builder keep the linefeed after `<pre>`.
            Token::ParseError(_) => TokenSinkResult::Continue,
            other => self.builder.process_token(other, line),
        };
        if is_markup {
            sink.offset.set(self.fed.get());
        }
        result
    }

    fn end(&self) {
        self.builder.end();
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}

struct Sink {
    nodes: RefCell<Tree<Node>>,
    /// Stands for every comment, and is never attached.
    comment: NodeId,
    /// Emptied at the end: their content is no part of the document, but counts towards the depth.
    templates: RefCell<Vec<NodeId>>,
    /// The end of the last markup, and so the start of any text.
    offset: Cell<usize>,
    /// The start of the token at hand.
    token: Cell<usize>,
    newest: Cell<Option<NodeId>>,
    elements: Cell<usize>,
    is_too_deep: Cell<bool>,
}

impl Sink {
    fn new() -> Self {
        let mut nodes = Tree::new(Node::Fragment);
        let comment = nodes.orphan(Node::Fragment).id();
        Self {
            nodes: RefCell::new(nodes),
            comment,
            templates: RefCell::default(),
            offset: Cell::new(0),
            token: Cell::new(0),
            newest: Cell::new(None),
            elements: Cell::new(0),
            is_too_deep: Cell::new(false),
        }
    }

    /// Checked while parsing, since the parser's time grows with the square of the depth.
    fn check_limits(&self, source: &Source) -> Result<()> {
        if self.is_too_deep.get() {
            return Err(super::too_deep(source, self.token.get()));
        }
        if self.elements.get() > source.text().len() + MAX_NESTING {
            let cause =
                "unclosed tags are reopened past the limit on elements, one for each byte of the file";
            return Err(source.error(self.token.get(), cause));
        }
        Ok(())
    }

    fn edit(&self, id: NodeId, change: impl FnOnce(&mut Element)) {
        if let Some(mut node) = self.nodes.borrow_mut().get_mut(id)
            && let Node::Element(element) = node.value()
        {
            change(element);
        }
    }

    fn text(&self, text: StrTendril) -> Text {
        Text { text, offset: self.offset.get() }
    }
}

impl TreeSink for Sink {
    type Handle = NodeId;
    type Output = Tree<Node>;
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Tree<Node> {
        for template in self.templates.take() {
            self.reparent_children(&template, &self.comment);
        }
        self.nodes.into_inner()
    }

    fn get_document(&self) -> NodeId {
        self.nodes.borrow().root().id()
    }

    fn elem_name<'a>(&'a self, target: &NodeId) -> Ref<'a, QualName> {
        static NAMELESS: QualName = QualName { prefix: None, ns: ns!(), local: local_name!("") };
        Ref::map(self.nodes.borrow(), |nodes| match nodes.get(*target).map(|node| node.value()) {
            Some(Node::Element(element)) => &element.name,
            _ => &NAMELESS,
        })
    }

    fn create_element(&self, name: QualName, mut attributes: Vec<Attribute>, flags: ElementFlags) -> NodeId {
        attributes.shrink_to_fit();
        let element = Element { name, attributes, tag: self.token.get()..self.token.get(), number: 0 };
        let id = self.nodes.borrow_mut().orphan(Node::Element(element)).id();
        self.templates.borrow_mut().extend(flags.template.then_some(id));
        self.newest.set(Some(id));
        self.elements.set(self.elements.get() + 1);
        id
    }

    fn create_comment(&self, _: StrTendril) -> NodeId {
        self.comment
    }

    fn create_pi(&self, _: StrTendril, _: StrTendril) -> NodeId {
        self.comment
    }

    fn append(&self, parent: &NodeId, child: NodeOrText<NodeId>) {
        let mut nodes = self.nodes.borrow_mut();
        match child {
            NodeOrText::AppendText(text) => append_text(&mut nodes, *parent, self.text(text)),
            NodeOrText::AppendNode(child) if child == self.comment => {}
            NodeOrText::AppendNode(child) => {
                if nodes.get(*parent).is_some_and(|parent| parent.ancestors().nth(MAX_NESTING - 1).is_some())
                {
                    self.is_too_deep.set(true);
                }
                if let Some(mut parent) = nodes.get_mut(*parent) {
                    parent.append_id(child);
                }
            }
        }
    }

    fn append_before_sibling(&self, sibling: &NodeId, child: NodeOrText<NodeId>) {
        let mut nodes = self.nodes.borrow_mut();
        let child = match child {
            NodeOrText::AppendText(text) => nodes.orphan(Node::Text(self.text(text))).id(),
            NodeOrText::AppendNode(child) => child,
        };
        if let Some(mut sibling) = nodes.get_mut(*sibling)
            && child != self.comment
            && sibling.parent().is_some()
        {
            sibling.insert_id_before(child);
        }
    }

    fn append_based_on_parent_node(&self, element: &NodeId, previous: &NodeId, child: NodeOrText<NodeId>) {
        let has_parent = self.nodes.borrow().get(*element).is_some_and(|node| node.parent().is_some());
        if has_parent { self.append_before_sibling(element, child) } else { self.append(previous, child) }
    }

    fn get_template_contents(&self, template: &NodeId) -> NodeId {
        *template
    }

    fn same_node(&self, one: &NodeId, other: &NodeId) -> bool {
        one == other
    }

    fn add_attrs_if_missing(&self, target: &NodeId, attributes: Vec<Attribute>) {
        self.edit(*target, |element| {
            for attribute in attributes {
                if element.attributes.iter().all(|known| known.name != attribute.name) {
                    element.attributes.push(attribute);
                }
            }
        });
    }

    fn remove_from_parent(&self, target: &NodeId) {
        if let Some(mut node) = self.nodes.borrow_mut().get_mut(*target) {
            node.detach();
        }
    }

    fn reparent_children(&self, from: &NodeId, to: &NodeId) {
        let first_child = || self.nodes.borrow().get(*from)?.first_child().map(|child| child.id());
        while let Some(child) = first_child() {
            self.remove_from_parent(&child);
            self.append(to, NodeOrText::AppendNode(child));
        }
    }

    fn allow_declarative_shadow_roots(&self, _: &NodeId) -> bool {
        false
    }

    fn parse_error(&self, _: Cow<'static, str>) {}

    fn set_quirks_mode(&self, _: QuirksMode) {}

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}
}

//! Walks an XML document on quick-xml, with namespaces resolved and entities expanded.

mod declarations;
mod dtd;
mod entities;
mod namespaces;
mod tokens;

use std::borrow::Cow;
use std::ops::Range;

use self::entities::{Entities, Expansion};
use self::namespaces::Namespaces;
pub use self::tokens::Quotes;
use self::tokens::{Batch, Kind, Pair, Tag, Token, Written};
use super::{Source, excerpt};
use crate::Result;
use crate::limits::MAX_NESTING;

/// A start tag.
pub struct Element<'a> {
    /// Empty if the element is in no namespace.
    pub namespace: &'a str,
    /// The name as written, with any prefix.
    pub qualified_name: &'a str,
    pub name: &'a str,
    /// Without the namespace declarations.
    pub attributes: &'a [Attribute<'a>],
    /// Where the tag starts, or else the reference to the entity that holds it.
    pub offset: usize,
    /// The tag's bytes, unless it comes from an entity.
    pub span: Option<Range<usize>>,
    namespaces: &'a Namespaces<'a>,
}

pub struct Attribute<'a> {
    /// As written, with any prefix.
    pub name: &'a str,
    pub value: Cow<'a, str>,
    pub offset: usize,
}

impl<'a> Element<'a> {
    /// The namespace that a prefix stands for in this tag.
    pub fn resolve(&self, prefix: &str) -> Option<&'a str> {
        self.namespaces.resolve(prefix)
    }

    pub fn attribute(&self, name: &str) -> Option<&'a Attribute<'a>> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// An attribute's value, without the spaces around it.
    pub fn value(&self, name: &str) -> Option<&'a str> {
        self.attribute(name).map(|attribute| attribute.value.trim())
    }
}

/// Receives a document's content in order. Offsets never decrease.
pub trait Handler {
    fn start(&mut self, element: &Element) -> Result<()>;
    fn end(&mut self) -> Result<()>;
    /// One run of text may come in several pieces.
    fn text(&mut self, text: &str, offset: usize) -> Result<()>;
    /// A reference to an entity whose text is in another file, which is never read.
    fn unread_entity(&mut self, name: &str, offset: usize);
}

/// Feeds `source` to `handler`, and fails where it is not well-formed.
pub fn walk(source: &Source, handler: &mut impl Handler) -> Result<()> {
    walk_text(source, source.text(), Quotes::Required, handler)
}

/// Walks `text` in place of the source's own, whose offsets it must share.
pub fn walk_text(source: &Source, text: &str, quotes: Quotes, handler: &mut impl Handler) -> Result<()> {
    let (declarations, body) = dtd::read_prolog(source)?;
    let mut walker = Walker {
        source,
        declarations: &declarations,
        entities: Entities::new(&declarations),
        namespaces: Namespaces::default(),
        open: Vec::new(),
        attributes: Vec::new(),
        has_root: false,
        quotes,
        handler,
    };
    // DOS editors end a file with Ctrl-Z.
    walker.content(text[body..].trim_end_matches('\u{1A}'), Origin::Document { start: body })?;
    if !walker.has_root {
        return Err(source.error(source.text().len(), "the file ends before its first element"));
    }
    Ok(())
}

/// Where a stretch of markup comes from.
#[derive(Clone, Copy)]
enum Origin {
    Document { start: usize },
    Entity { reference: usize },
}

impl Origin {
    fn offset(self, position: usize) -> usize {
        match self {
            Self::Document { start } => start + position,
            Self::Entity { reference } => reference,
        }
    }

    fn is_document(self) -> bool {
        matches!(self, Self::Document { .. })
    }
}

struct Open<'a> {
    name: &'a str,
    offset: usize,
}

struct Walker<'a, H> {
    source: &'a Source,
    declarations: &'a declarations::Declarations,
    entities: Entities<'a>,
    namespaces: Namespaces<'a>,
    open: Vec<Open<'a>>,
    /// The current tag's, kept to spare an allocation for each element.
    attributes: Vec<Attribute<'a>>,
    has_root: bool,
    quotes: Quotes,
    handler: &'a mut H,
}

impl<'a, H: Handler> Walker<'a, H> {
    fn content(&mut self, text: &'a str, origin: Origin) -> Result<()> {
        let floor = self.open.len();
        tokens::for_each_batch(text, self.quotes, |Batch { tokens, attributes }| {
            tokens.iter().try_for_each(|Token { span, kind }| {
                let offset = origin.offset(span.start);
                match kind {
                    Kind::Start(tag) => {
                        self.start(tag, &attributes[tag.attributes.clone()], span, origin)?;
                        if tag.is_empty { self.close() } else { Ok(()) }
                    }
                    Kind::End(name) => self.end(name, offset, floor),
                    Kind::Text(piece) => self.text(piece, offset),
                    Kind::Reference(name) => self.reference(name, offset, origin),
                    Kind::Fault(cause) => Err(self.source.error(offset, cause)),
                    Kind::EndOfText => self.refuse_unclosed(floor, offset),
                }
            })
        })
    }

    fn start(
        &mut self,
        tag: &Tag<'a>,
        written: &[Written<'a>],
        span: &Range<usize>,
        origin: Origin,
    ) -> Result<()> {
        let (qualified_name, offset) = (tag.name, origin.offset(span.start));
        self.admit(qualified_name, offset)?;
        self.read_attributes(written, origin)?;
        self.add_defaults(qualified_name, offset)?;
        self.open.push(Open { name: qualified_name, offset });
        self.namespaces.open(self.open.len(), &mut self.attributes);
        let (prefix, name) = match qualified_name.bytes().position(|byte| byte == b':') {
            Some(colon) => (&qualified_name[..colon], &qualified_name[colon + 1..]),
            None => ("", qualified_name),
        };
        let namespace = self.namespaces.resolve(prefix).ok_or_else(|| {
            let prefix = excerpt(prefix);
            let uri = if prefix == "fo" { super::detect::FO_NAMESPACE } else { "…" };
            self.source
                .error(offset, format!("the prefix `{prefix}` is not declared: add xmlns:{prefix}=\"{uri}\""))
        })?;
        let span = origin.is_document().then(|| offset..origin.offset(span.end));
        self.handler.start(&Element {
            namespace,
            qualified_name,
            name,
            attributes: &self.attributes,
            offset,
            span,
            namespaces: &self.namespaces,
        })
    }

    fn admit(&mut self, name: &str, offset: usize) -> Result<()> {
        let cause = if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            "this `<` starts no tag: write `&lt;` for the character itself".to_owned()
        } else if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) {
            format!("<{}> follows the end of the root element, and a document has one root", excerpt(name))
        } else if self.open.len() >= MAX_NESTING {
            format!("elements are nested past the limit on nesting, {MAX_NESTING} levels")
        } else {
            return Ok(());
        };
        Err(self.source.error(offset, cause))
    }

    fn read_attributes(&mut self, written: &[Written<'a>], origin: Origin) -> Result<()> {
        let source = self.source;
        self.attributes.clear();
        for Written { position, pair } in written {
            let offset = origin.offset(*position);
            let Pair { name, value } = pair.as_ref().map_err(|cause| source.error(offset, cause))?;
            let value = self.entities.attribute_value(value.clone(), origin.is_document());
            self.attributes.push(Attribute {
                name,
                value: value.map_err(|cause| source.error(offset, cause))?,
                offset,
            });
        }
        repeated(&self.attributes).map_or(Ok(()), |twice| {
            Err(source.error(twice.offset, format!("the attribute `{}` is given twice", excerpt(twice.name))))
        })
    }

    fn add_defaults(&mut self, element: &str, offset: usize) -> Result<()> {
        let Some(defaults) = self.declarations.attribute_defaults.get(element) else { return Ok(()) };
        let written: rustc_hash::FxHashSet<&str> = self.attributes.iter().map(|known| known.name).collect();
        for (name, value) in defaults {
            let failed = |cause| self.source.error(offset, cause);
            self.entities.spend(name.len() + value.len()).map_err(failed)?;
            if !written.contains(name.as_str()) {
                let value = self.entities.attribute_value(value.into(), true).map_err(failed)?;
                self.attributes.push(Attribute { name, value, offset });
            }
        }
        Ok(())
    }

    fn end(&mut self, name: &str, offset: usize, floor: usize) -> Result<()> {
        let cause = match self.open[floor..].last() {
            Some(open) if open.name == name => return self.close(),
            Some(open) => {
                format!("expected the end of {}, but found </{}>", self.describe(open), excerpt(name))
            }
            None => format!("</{}> ends no open element", excerpt(name)),
        };
        Err(self.source.error(offset, cause))
    }

    fn close(&mut self) -> Result<()> {
        self.namespaces.close(self.open.len());
        self.open.pop();
        self.handler.end()
    }

    fn text(&mut self, text: &str, offset: usize) -> Result<()> {
        if !self.open.is_empty() {
            return self.handler.text(text, offset);
        }
        match text.find(|c: char| !c.is_whitespace()) {
            Some(at) => Err(self.source.error(offset + at, "there is text outside the root element")),
            None => Ok(()),
        }
    }

    fn reference(&mut self, name: &str, offset: usize, origin: Origin) -> Result<()> {
        match self
            .entities
            .expand(name, origin.is_document())
            .map_err(|cause| self.source.error(offset, cause))?
        {
            Expansion::Character(character) => self.text(character.encode_utf8(&mut [0; 4]), offset),
            Expansion::Markup(markup) => self.content(markup, Origin::Entity { reference: offset }),
            Expansion::Unread => {
                self.handler.unread_entity(name, offset);
                Ok(())
            }
        }
    }

    fn refuse_unclosed(&self, floor: usize, offset: usize) -> Result<()> {
        let Some(open) = self.open[floor..].last() else { return Ok(()) };
        let whole = if floor == 0 { "file" } else { "entity" };
        Err(self.source.error(offset, format!("the {whole} ends inside {}", self.describe(open))))
    }

    fn describe(&self, open: &Open) -> String {
        let place = self.source.place(open.offset);
        format!("<{}>, opened at line {}, column {}", excerpt(open.name), place.line, place.column)
    }
}

/// The later of two attributes with one name.
fn repeated<'b, 'a>(attributes: &'b [Attribute<'a>]) -> Option<&'b Attribute<'a>> {
    const FEW: usize = 24;
    if attributes.len() > FEW {
        let mut seen = rustc_hash::FxHashSet::default();
        return attributes.iter().find(|attribute| !seen.insert(attribute.name));
    }
    let is_repeat =
        |index: &usize| attributes[..*index].iter().any(|earlier| earlier.name == attributes[*index].name);
    (1..attributes.len()).find(is_repeat).map(|index| &attributes[index])
}

#[cfg(test)]
mod tests;

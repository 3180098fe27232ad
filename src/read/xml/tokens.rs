//! Cuts XML into tags and text with quick-xml. A long document is cut on a thread of its own, ahead of its reader.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::mpsc;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::{AttrError, Attributes};

use super::entities::BARE_AMPERSAND;
use crate::Result;

/// Few enough to stay in the cache.
const BATCH_TOKENS: usize = 512;
const BATCHES_AHEAD: usize = 4;
/// Cutting fewer bytes takes about as long as starting a thread.
pub const LONG_TEXT: usize = 64 << 10;

/// Whether an attribute must have a value in quotes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quotes {
    Required,
    Optional,
}

pub struct Token<'a> {
    /// Its bytes in the text.
    pub span: Range<usize>,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Start(Tag<'a>),
    End(&'a str),
    Text(Cow<'a, str>),
    Reference(Cow<'a, str>),
    /// What is wrong at the start of its span. Nothing follows it.
    Fault(String),
    EndOfText,
}

pub struct Tag<'a> {
    /// With any prefix.
    pub name: &'a str,
    pub is_empty: bool,
    /// Its place among the attributes of its batch.
    pub attributes: Range<usize>,
}

/// An attribute as it is written, or else what is wrong at `position`.
pub struct Written<'a> {
    pub position: usize,
    pub pair: Result<Pair<'a>, &'static str>,
}

pub struct Pair<'a> {
    pub name: &'a str,
    pub value: Cow<'a, str>,
}

#[derive(Default)]
pub struct Batch<'a> {
    pub tokens: Vec<Token<'a>>,
    pub attributes: Vec<Written<'a>>,
}

/// Gives the tokens of `text` to `take` in order, until that fails. The last is a fault or the end of the text.
pub fn for_each_batch<'a>(
    text: &'a str,
    quotes: Quotes,
    mut take: impl FnMut(&Batch<'a>) -> Result<()>,
) -> Result<()> {
    if let Some(outcome) = (text.len() >= LONG_TEXT).then(|| cut_ahead(text, quotes, &mut take)).flatten() {
        return outcome;
    }
    let (mut cutter, mut batch) = (Cutter::new(text, quotes), Batch::default());
    while cutter.fill(&mut batch) {
        take(&batch)?;
    }
    Ok(())
}

/// `None` if no thread can be started. It is not one of rayon's, since all of those may be waiting for this one.
fn cut_ahead<'a>(
    text: &'a str,
    quotes: Quotes,
    take: &mut impl FnMut(&Batch<'a>) -> Result<()>,
) -> Option<Result<()>> {
    std::thread::scope(|scope| {
        let (send_full, full) = mpsc::channel();
        let (send_spare, spare) = mpsc::channel();
        let cut = move || {
            let mut cutter = Cutter::new(text, quotes);
            for mut batch in std::iter::repeat_with(Batch::default).take(BATCHES_AHEAD).chain(spare) {
                if !cutter.fill(&mut batch) || send_full.send(batch).is_err() {
                    return;
                }
            }
        };
        std::thread::Builder::new().spawn_scoped(scope, cut).ok()?;
        Some(full.iter().try_for_each(|batch| take(&batch).map(|()| _ = send_spare.send(batch))))
    })
}

struct Cutter<'a> {
    text: &'a str,
    quotes: Quotes,
    reader: Reader<&'a [u8]>,
    /// The bytes of `text` before those that `reader` has.
    skipped: usize,
    is_done: bool,
}

impl<'a> Cutter<'a> {
    fn new(text: &'a str, quotes: Quotes) -> Self {
        // quick-xml would drop a leading U+FEFF without counting it in its positions.
        let markup = text.trim_start_matches('\u{FEFF}');
        let mut reader = Reader::from_str(markup);
        // The walker checks the names, and can say where the element was opened.
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        Self { text, quotes, reader, skipped: text.len() - markup.len(), is_done: false }
    }

    /// Replaces what `batch` holds with the next tokens, and says whether there were any.
    fn fill(&mut self, batch: &mut Batch<'a>) -> bool {
        batch.tokens.clear();
        batch.attributes.clear();
        while !self.is_done && batch.tokens.len() < BATCH_TOKENS {
            let start = self.position();
            let event = self.reader.read_event();
            let span = start..self.position();
            let kind = match event {
                Ok(Event::Start(_)) => Kind::Start(self.tag(start + 1..span.end - 1, &mut batch.attributes)),
                Ok(Event::Empty(_)) => Kind::Start(Tag {
                    is_empty: true,
                    ..self.tag(start + 1..span.end - 2, &mut batch.attributes)
                }),
                Ok(Event::End(tag)) => Kind::End(&self.text[start + 2..][..tag.len()]),
                Ok(Event::Text(piece)) => Kind::Text(piece.xml10_content()),
                Ok(Event::CData(piece)) => Kind::Text(piece.xml10_content()),
                Ok(Event::GeneralRef(name)) => Kind::Reference(name.into_inner()),
                Ok(Event::DocType(_)) => Kind::Fault("a DOCTYPE must come before the root element".into()),
                Ok(Event::Comment(_) | Event::Decl(_) | Event::PI(_)) => continue,
                Ok(Event::Eof) => Kind::EndOfText,
                Err(fault) => Kind::Fault(syntax_fault(&fault)),
            };
            self.is_done = matches!(kind, Kind::Fault(_) | Kind::EndOfText);
            batch.tokens.push(Token { span, kind });
        }
        !batch.tokens.is_empty()
    }

    fn position(&self) -> usize {
        self.skipped + self.reader.buffer_position() as usize
    }

    /// `inside` is what stands between the angle brackets. No attribute is read after a faulty one.
    fn tag(&self, inside: Range<usize>, written: &mut Vec<Written<'a>>) -> Tag<'a> {
        let (tag, first) = (&self.text[inside.clone()], written.len());
        let name = &tag[..tag.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(tag.len())];
        let attributes = if self.quotes == Quotes::Required { Attributes::new } else { Attributes::html };
        for attribute in attributes(tag, name.len()).with_checks(false) {
            match attribute {
                Ok(attribute) => {
                    let name = attribute.key.into_inner();
                    let position = name.as_ptr().addr() - self.text.as_ptr().addr();
                    written.push(Written { position, pair: Ok(Pair { name, value: attribute.value }) });
                }
                Err(fault) => {
                    written.push(attribute_fault(&fault, inside.start));
                    break;
                }
            }
        }
        Tag { name, is_empty: false, attributes: first..written.len() }
    }
}

fn syntax_fault(fault: &quick_xml::Error) -> String {
    match fault {
        quick_xml::Error::IllFormed(quick_xml::errors::IllFormedError::UnclosedReference) => {
            BARE_AMPERSAND.into()
        }
        quick_xml::Error::Syntax(cause) => format!("malformed XML: {cause}"),
        other => format!("malformed XML: {other}"),
    }
}

/// Of the tag whose name starts at `tag`.
fn attribute_fault(fault: &AttrError, tag: usize) -> Written<'static> {
    let (at, cause) = match *fault {
        AttrError::ExpectedEq(at) => (at, "an attribute's name must be followed by `=` and a value"),
        AttrError::ExpectedValue(at) | AttrError::UnquotedValue(at) => {
            (at, "an attribute's value must be in quotes")
        }
        AttrError::ExpectedQuote(at, _) => (at, "an attribute's value has no closing quote"),
        AttrError::Duplicated(at, _) => (at, "an attribute is given twice"),
    };
    Written { position: tag + at, pair: Err(cause) }
}

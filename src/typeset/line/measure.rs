//! Finds where a line may end, and the widths up to each such place.

use std::ops::{Add, Range, Sub};

use super::content::{Content, Part, Span};
use super::cut::Cut;
use super::hyphens;
use super::unicode::for_each_break;
use crate::galley::Length;
use crate::tree::{Dialect, Kind, NodeId, Trim, WordSpacing};
use crate::typeset::Setter;
use crate::typeset::fonts::{Letters, Metrics};

/// Running sums from the start of the text, in millipoints.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub width: i64,
    pub stretch: i64,
    pub shrink: i64,
    /// See `Object::slack`.
    pub slack: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Opportunity {
    /// Where the next line starts in the text.
    pub at: usize,
    /// At the end of the line: without its trailing spaces, and with any hyphen.
    pub end: Totals,
    /// At the start of the next line.
    pub next: Totals,
    pub cut: Cut,
}

/// Text that no forced break divides, and how to measure it.
pub struct Segment<'a> {
    pub setter: &'a Setter<'a>,
    pub content: &'a Content,
    pub block: NodeId,
    pub text: Range<usize>,
    pub indent: i64,
    /// Whether word spaces may grow, and whether they may shrink.
    pub elastic: (bool, bool),
}

impl Segment<'_> {
    /// In order. The last one is the end of the segment.
    pub fn opportunities(&self, hyphenate: bool) -> Vec<Opportunity> {
        let mut cuts = self.unicode_cuts();
        // XSL's hyphenation properties apply to blocks alone.
        if let Some(rule) =
            self.setter.hyphenation(self.block).filter(|_| self.setter.tree.dialect == Dialect::Xsl)
        {
            cuts = hyphens::as_fop(&self.content.text, self.text.clone(), rule, hyphenate, &cuts);
        }
        self.add_letter_cuts(hyphenate, &mut cuts);
        self.measure(&cuts)
    }

    /// The last of `opportunities` alone.
    pub fn end(&self) -> Opportunity {
        // Results list a language without patterns wherever it is used.
        let nodes = self.texts().map(|(node, _)| node).chain([self.block]);
        nodes.for_each(|node| _ = self.setter.hyphenation(node));
        *self.measure(&[]).last().expect("a segment has an end")
    }

    fn measure(&self, cuts: &[(usize, Cut)]) -> Vec<Opportunity> {
        let start = Totals { width: self.indent, ..Totals::default() };
        let found = Vec::with_capacity(cuts.len() + 1);
        let mut ruler =
            Ruler { segment: self, cuts, found, now: start, ink: start, field: 0, last: '\0', hyphen: 0 };
        self.spans().for_each(|span| ruler.add(span));
        let Ruler { mut found, now, ink, .. } = ruler;
        let end = if self.setter.tree.dialect == Dialect::Xsl { now } else { ink };
        found.push(Opportunity { at: self.text.end, end, next: now, cut: Cut::End });
        found
    }

    /// How far a space with this `spacing` may grow and shrink.
    pub fn give(&self, spacing: WordSpacing) -> Totals {
        Totals {
            stretch: if self.elastic.0 { (spacing.most - spacing.optimum).0 } else { 0 },
            shrink: if self.elastic.1 { (spacing.optimum - spacing.least).0 } else { 0 },
            ..Totals::default()
        }
    }

    fn spans(&self) -> impl Iterator<Item = &Span> {
        let spans = &self.content.spans;
        let first = spans.partition_point(|span| span.text.end < self.text.start);
        spans[first..].iter().take_while(|span| span.text.start <= self.text.end)
    }

    fn clip(&self, span: &Span) -> Range<usize> {
        span.text.start.max(self.text.start)..span.text.end.min(self.text.end)
    }

    fn texts(&self) -> impl Iterator<Item = (NodeId, Range<usize>)> {
        let texts = self.spans().filter(|span| matches!(span.part, Part::Text));
        texts.map(|span| (span.node, self.clip(span))).filter(|(_, text)| !text.is_empty())
    }

    /// The breaks of Unicode's line breaking algorithm.
    fn unicode_cuts(&self) -> Vec<(usize, Cut)> {
        let (all, bytes) = (&self.content.text, self.content.text.as_bytes());
        let mut cuts: Vec<(usize, Cut)> = Vec::with_capacity(self.text.len() / 6);
        let mut add = |at: usize| {
            let is_inner = at > self.text.start && at < self.text.end && bytes[at] != b' ';
            if is_inner && cuts.last().is_none_or(|&(last, _)| last != at) {
                cuts.push((at, if matches!(bytes[at - 1], b' ' | b'\t') { Cut::Space } else { Cut::Joint }));
            }
        };
        if self.setter.tree.dialect != Dialect::Xsl {
            for_each_break(&all[self.text.clone()], |at| add(self.text.start + at));
            return cuts;
        }
        // FOP looks at each text node alone, and may break after any space at its start or end.
        for (_, text) in self.texts() {
            let first = text.start + bytes[text.clone()].iter().take_while(|&&byte| byte == b' ').count();
            if first > text.start {
                add(first);
            }
            for_each_break(&all[first..text.end], |offset| {
                let at = first + offset;
                let is_allowed = match bytes[at - 1] {
                    b' ' => true,
                    b'}' => at < text.end && !bytes[at].is_ascii_alphanumeric(),
                    _ => at < text.end || all[..at].ends_with('\u{200b}'),
                };
                if is_allowed {
                    add(at);
                }
            });
        }
        cuts
    }

    /// Adds the breaks within words that hyphenation or the style allows.
    fn add_letter_cuts(&self, hyphenate: bool, cuts: &mut Vec<(usize, Cut)>) {
        let (tree, known) = (self.setter.tree, cuts.len());
        for (node, text) in self.texts() {
            let (style, characters) = (&tree.style(node).text, &self.content.text[text.clone()]);
            if let Some(rule) =
                self.setter.hyphenation(node).filter(|_| hyphenate && tree.dialect != Dialect::Xsl)
            {
                hyphens::syllables(&self.content.text, text.clone(), rule, cuts);
            }
            if style.break_all || style.cut_long_words {
                let cut = if style.break_all { Cut::Joint } else { Cut::Emergency };
                let letters = characters.char_indices().skip(1).filter(|(_, character)| *character != ' ');
                cuts.extend(letters.map(|(at, _)| (text.start + at, cut)));
            }
        }
        if cuts.len() > known {
            cuts.sort_by_key(|&(at, _)| at);
            cuts.dedup_by_key(|&mut (at, _)| at);
        }
    }
}

/// Walks along a segment, adding up widths.
struct Ruler<'a> {
    segment: &'a Segment<'a>,
    /// Those still ahead.
    cuts: &'a [(usize, Cut)],
    found: Vec<Opportunity>,
    now: Totals,
    /// Before the spaces that `now` ends with.
    ink: Totals,
    /// The width at which the last inline opened.
    field: i64,
    last: char,
    hyphen: i64,
}

impl Ruler<'_> {
    fn add(&mut self, span: &Span) {
        let text = self.segment.clip(span);
        match &span.part {
            Part::Text if !text.is_empty() => self.add_text(span.node, text),
            Part::Object(object) if !text.is_empty() => {
                self.pass(text.start, span.node);
                let (width, stretch, shrink, slack) =
                    (object.width, object.stretch, object.shrink, object.slack);
                self.now = self.now + Totals { width, stretch, shrink, slack };
                (self.ink, self.last) = (self.now, '\0');
            }
            Part::Open(width) => {
                if *width != 0 || self.segment.setter.tree[span.node].kind == Kind::Field {
                    self.pass(text.start, span.node);
                    self.field = self.now.width;
                }
                self.now.width += width;
            }
            Part::Close(width) => {
                self.now.width += width;
                self.ink.width += width;
            }
            Part::CloseField(least) => {
                self.now.width = self.now.width.max(self.field + least);
                self.ink = self.now;
            }
            _ => {}
        }
    }

    fn add_text(&mut self, node: NodeId, text: Range<usize>) {
        let Segment { setter, content, .. } = *self.segment;
        let (style, font) = (&setter.tree.style(node).text, setter.font(node));
        let measure = |character| {
            setter
                .fonts
                .width(font, character)
                .unwrap_or_else(|width| setter.missing_glyph(node, character, width))
        };
        let (space, tracking) = (measure(' '), style.letter_spacing.0);
        let normal =
            WordSpacing { least: Length(-space / 3), optimum: Length::ZERO, most: Length(space / 2) };
        let range = style.stated_word_spacing.filter(|stated| stated.is_elastic()).unwrap_or(normal);
        let word_space =
            Totals { width: space + style.word_spacing.0 + tracking, ..self.segment.give(range) };
        // FOP carries a preserved space over to the next line.
        let carried = style.trim == Trim::Never && setter.tree.dialect == Dialect::Xsl;
        self.hyphen = setter.fonts.width(font, '-').unwrap_or(0);
        let mut at = text.start;
        while let Some(character) = content.text[at..text.end].chars().next() {
            if self
                .cuts
                .first()
                .is_some_and(|&(next, _)| next <= at + usize::from(carried && character == ' '))
            {
                self.ink = if carried { self.now } else { self.ink };
                self.pass(at + 1, node);
            }
            match character {
                ' ' if carried && content.text[at + 1..].starts_with(' ') && self.now.width > 0 => {
                    self.found.push(Opportunity { at, end: self.now, next: self.now, cut: Cut::Space });
                    self.now = self.now + word_space;
                }
                ' ' => self.now = self.now + word_space,
                '\t' => {
                    let stops = (space * i64::from(style.tab_size)).max(1);
                    self.now.width += stops - self.now.width.rem_euclid(stops);
                }
                '\u{a0}' => (self.now, self.ink) = (self.now + word_space, self.now + word_space),
                _ => {
                    self.now.width += measure(character) + tracking + font.kern(self.last, character);
                    self.ink = self.now;
                }
            }
            self.last = character;
            at += character.len_utf8();
            let next_cut = self.cuts.first().map_or(text.end, |&(next, _)| next.clamp(at, text.end));
            at += self.add_letters(font, tracking, &content.text.as_bytes()[at..next_cut]);
        }
    }

    /// Adds the common letters that `text` starts with, in a tighter loop than other characters need. Gives their number.
    fn add_letters(&mut self, font: &Metrics, tracking: i64, text: &[u8]) -> usize {
        let Letters { count, width } = font.letters(self.last, text);
        if let Some(&last) = text[..count].last() {
            self.now.width += width + tracking * count as i64;
            (self.ink, self.last) = (self.now, last.into());
        }
        count
    }

    /// Records the next cut if it lies at or before `at`, where the content of `node` comes next.
    fn pass(&mut self, at: usize, node: NodeId) {
        let Some((&(at, cut), ahead)) = self.cuts.split_first().filter(|((next, _), _)| *next <= at) else {
            return;
        };
        self.cuts = ahead;
        if self.wraps_before(node, at) {
            let mut end = self.ink;
            end.width += if cut == Cut::Syllable || self.last == '\u{ad}' { self.hyphen } else { 0 };
            self.found.push(Opportunity { at, end, next: self.now, cut });
        }
    }

    /// A break between two nodes is allowed if either of them wraps.
    fn wraps_before(&self, node: NodeId, at: usize) -> bool {
        let (tree, spans) = (self.segment.setter.tree, &self.segment.content.spans);
        let before = || spans[spans.partition_point(|span| span.text.end < at)].node;
        tree.style(node).text.wrap || tree.style(before()).text.wrap
    }
}

impl Add for Totals {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            width: self.width + other.width,
            stretch: self.stretch + other.stretch,
            shrink: self.shrink + other.shrink,
            slack: self.slack + other.slack,
        }
    }
}

impl Sub for Totals {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + Self {
            width: -other.width,
            stretch: -other.stretch,
            shrink: -other.shrink,
            slack: -other.slack,
        }
    }
}

//! Sets a run of inline content as lines.

mod content;
mod cut;
mod fit;
mod height;
mod hyphens;
mod keeps;
mod measure;
mod respace;
mod tall;
mod unicode;
mod words;

use std::cell::OnceCell;
use std::ops::Range;

use super::Setter;
use super::area::{Area, Widths};
use super::children::Run;
use super::trials::{Respaced, Setting};
use crate::Result;
use crate::assemble::{Footnote, Paragraph, Stack, Unit, excerpt};
use crate::galley::{Length, VariantLine};
use crate::tree::{Align, Dialect, Kind, NodeId, WordSpacing};
use content::{Content, Part, Span};
use cut::Cut;
use fit::Shape;
use keeps::LineKeep;
use measure::{Opportunity, Segment, Totals};

/// The stretch that FOP gives the ragged end of a line, whatever the font: three spaces of 12pt Helvetica.
const RAGGED: i64 = 3 * 3336;

/// The width that floats leave to the line of each number.
pub type Narrowing<'a> = &'a dyn Fn(usize) -> Length;

/// The lines of `run` in `area`. White space alone gives none.
pub fn set(setter: &Setter, run: &Run, area: &Area, narrowing: Option<Narrowing>) -> Result<Stack> {
    let mut content = content::gather(setter, run, Some(area))?;
    if content.text.is_empty() && !content.anchored {
        let mut none = Stack::default();
        if content.parts_spaces {
            none = none.into_one(NodeId(run.nodes.start), Length::ZERO);
            for float in run.page_floats(setter.tree) {
                none.units[0].anchor(float, setter.page_float(float, area)?);
            }
        }
        return Ok(none);
    }
    let keeps = keeps::find(setter.tree, run.block, &content);
    let is_asked = setter.questions.paragraphs.contains(&run.block) && !content.text.is_empty();
    let spacings = if is_asked && narrowing.is_none() { &setter.questions.spacings[..] } else { &[] };
    let (lines, others) = Lines::of(setter, run, area, &content, &keeps, narrowing, spacings)?;
    if is_asked {
        let respaced =
            narrowing.is_none().then(|| lines.compare(&others, setter, run.block, &content, &keeps));
        setter.answer_paragraph(run.block, respaced);
    }
    let mut stack = lines.stack(setter, run.block, &content);
    let broken = keeps.iter().filter(|keep| lines.start_within(&keep.starts));
    stack.broken_in_line.extend(broken.map(|keep| keep.owner));
    stack.broken_in_line.extend(keeps::parted_by_block(setter.tree, run, &content));
    let mut tall = Vec::new();
    for span in &mut content.spans {
        match &mut span.part {
            Part::Object(object) => {
                let (line, inner) = (lines.at(span.text.start), object.inner.take().unwrap_or_default());
                if tall::is_split(setter, &stack.units[line], &inner, area) {
                    tall.push(tall::Block {
                        line,
                        node: span.node,
                        inner,
                        height: Length(object.above + object.below),
                    });
                } else {
                    stack.absorb(inner, line);
                }
            }
            Part::Note => {
                let note = Footnote {
                    node: span.node,
                    stack: setter.stack(span.node, Area::new(area.page.note_width, area.page))?,
                };
                stack.units[lines.at(span.text.start.saturating_sub(1))].cite(note);
            }
            Part::PageFloat => {
                let line = &mut stack.units[lines.at(span.text.start.saturating_sub(1))];
                line.anchor(span.node, setter.page_float(span.node, area)?);
            }
            _ => {}
        }
    }
    Ok(if tall.is_empty() { stack } else { tall::split(setter, stack, tall, area) })
}

/// The width of the first piece of `run` that cannot be broken, if it has any text.
pub fn first_piece(setter: &Setter, run: &Run) -> Result<Option<Length>> {
    let content = content::gather(setter, run, None)?;
    let first = segments(setter, run, &content, Length::ZERO).next().filter(|_| !content.text.is_empty());
    let place = first
        .and_then(|first| first.opportunities(false).into_iter().find(|place| place.cut != Cut::Emergency));
    Ok(place.map(|place| Length(place.end.width - place.end.slack)))
}

/// The width of the widest piece of `run` that cannot be broken, and of its longest line if none is broken.
pub fn widths(setter: &Setter, run: &Run) -> Result<Widths> {
    let content = content::gather(setter, run, None)?;
    let (mut least, mut most) = (0, 0);
    for segment in segments(setter, run, &content, Length::ZERO) {
        let mut start = Totals::default();
        for place in segment.opportunities(false).into_iter().filter(|place| place.cut != Cut::Emergency) {
            let piece = place.end - start;
            (least, most, start) =
                (least.max(piece.width - piece.slack), most.max(place.end.width), place.next);
        }
    }
    Ok(Widths { least: Length(least), most: Length(most.max(least)) })
}

/// The text between forced breaks. A last linefeed starts no further line, unless something asks for one.
fn segments<'a>(
    setter: &'a Setter,
    run: &'a Run,
    content: &'a Content,
    width: Length,
) -> impl Iterator<Item = Segment<'a>> {
    let style = &setter.tree.style(run.block).text;
    let justify = style.align == Align::Justify && setter.tree.dialect != Dialect::Css;
    let elastic = (justify || style.align_last == Some(Align::Justify), justify);
    let mut indent = if run.nodes.start == run.block.0 + 1 { style.indent.of(width).0 } else { 0 };
    let mut start = 0;
    let lines = content.text.strip_suffix('\n').filter(|_| !content.anchored).unwrap_or(&content.text);
    lines.split('\n').map(move |line| {
        let text = start..start + line.len();
        start = text.end + 1;
        Segment { setter, content, block: run.block, text, indent: std::mem::take(&mut indent), elastic }
    })
}

fn shape(setter: &Setter, block: NodeId, width: Length) -> Shape {
    let style = &setter.tree.style(block).text;
    let last_indent = style.last_line_end_indent.of(width).0;
    let (ragged, last_ragged) = match (style.align, style.align_last) {
        (_, Some(Align::Justify)) => (0, 0),
        (Align::Center, _) => (2 * RAGGED, 2 * RAGGED),
        (Align::Justify, _) => (0, width.0 - last_indent),
        (Align::Start | Align::End, _) => (RAGGED, width.0 - last_indent),
    };
    Shape { width: width.0, last_width: width.0 - last_indent, ragged, last_ragged }
}

/// Whether the segment plainly fits in one line, so that there is no need to look for breaks in it.
fn is_one_line(segment: &Segment, shape: &Shape) -> bool {
    let Segment { setter, block, .. } = *segment;
    // Letters are about half an em wide. Measuring a longer text would mostly be wasted.
    let is_short = || segment.text.len() as i64 * setter.font(block).size / 2 <= shape.width;
    setter.tree.dialect != Dialect::Css
        && setter.tree.style(block).text.wrap
        && is_short()
        && shape.spare(Totals::default(), &segment.end()) >= 0
}

/// The offset at which each line of a segment ends. `measured` gives its places, with hyphens or without.
fn break_segment(
    segment: &Segment,
    measured: &dyn Fn(bool) -> Vec<Opportunity>,
    shape: &Shape,
    keeps: &[&LineKeep],
) -> Result<Vec<usize>> {
    let (setter, tree) = (segment.setter, segment.setter.tree);
    let places = |hyphenate| -> Result<Vec<Opportunity>> {
        let mut places = measured(hyphenate);
        keeps::restrict(tree, keeps, shape, &mut places)?;
        Ok(places)
    };
    let style = &tree.style(segment.block).text;
    if tree.dialect == Dialect::Css {
        return Ok(fit::first_fit(&places(true)?, shape));
    }
    if !style.wrap {
        return Ok(vec![segment.text.end]);
    }
    let plain = places(false)?;
    if plain.last().is_some_and(|end| shape.spare(Totals::default(), end) >= 0) {
        return Ok(vec![segment.text.end]);
    }
    // As FOP does: try tight lines, then hyphens or looser lines, then anything.
    if let Some(ends) = fit::total_fit(&plain, shape, 1.0, false) {
        return Ok(ends);
    }
    let (places, tolerance) =
        if setter.hyphenation(segment.block).is_some() { (places(true)?, 1.0) } else { (plain, 5.0) };
    let ends = fit::total_fit(&places, shape, tolerance, false)
        .or_else(|| fit::total_fit(&places, shape, 20.0, true));
    Ok(ends.unwrap_or_else(|| fit::first_fit(&places, shape)))
}

/// The offset at which each line starts.
#[derive(Default)]
struct Lines(Vec<usize>);

impl Lines {
    /// The lines as they are, and with each of `spacings` added.
    fn of(
        setter: &Setter,
        run: &Run,
        area: &Area,
        content: &Content,
        keeps: &[LineKeep],
        narrowing: Option<Narrowing>,
        spacings: &[i32],
    ) -> Result<(Self, Vec<Self>)> {
        let shape_of = |width| shape(setter, run.block, width);
        let shape = shape_of(area.width());
        let (mut lines, mut ahead, mut near) = (Self::default(), keeps.iter().peekable(), Vec::new());
        let style = &setter.tree.style(run.block).text;
        let mut others: Vec<(WordSpacing, Self)> =
            spacings.iter().map(|&added| (style.respaced(added), Self::default())).collect();
        for segment in segments(setter, run, content, area.width()) {
            near.extend(std::iter::from_fn(|| ahead.next_if(|keep| keep.starts.start < segment.text.end)));
            near.retain(|keep: &&LineKeep| keep.starts.end > segment.text.start);
            let measured = [OnceCell::new(), OnceCell::new()];
            let places =
                |hyphenate| measured[usize::from(hyphenate)].get_or_init(|| segment.opportunities(hyphenate));
            let ends = match narrowing {
                Some(width) => {
                    let mut places = segment.opportunities(true);
                    keeps::restrict(setter.tree, &near, &shape, &mut places)?;
                    fit::first_fit_by_line(&places, |line| shape_of(width(lines.0.len() + line)))
                }
                None if others.is_empty() && is_one_line(&segment, &shape) => vec![segment.text.end],
                None if others.is_empty() => {
                    break_segment(&segment, &|hyphenate| segment.opportunities(hyphenate), &shape, &near)?
                }
                None => break_segment(&segment, &|hyphenate| places(hyphenate).clone(), &shape, &near)?,
            };
            lines.add(&segment, &ends);
            for (spacing, other) in &mut others {
                let respaced = |hyphenate| respace::respace(&segment, places(hyphenate), *spacing);
                other.add(&segment, &break_segment(&segment, &respaced, &shape, &near)?);
            }
        }
        Ok((lines, others.into_iter().map(|(_, other)| other).collect()))
    }

    fn add(&mut self, segment: &Segment, ends: &[usize]) {
        self.0.reserve(ends.len());
        self.0.push(segment.text.start);
        self.0.extend(&ends[..ends.len() - 1]);
    }

    /// These lines against the `others` of the same content.
    fn compare(
        &self,
        others: &[Self],
        setter: &Setter,
        block: NodeId,
        content: &Content,
        keeps: &[LineKeep],
    ) -> Respaced {
        let setting = |lines: &Self| {
            let line = |unit: Unit| VariantLine {
                height: unit.height,
                text: unit.text.into(),
                ..VariantLine::default()
            };
            let mut notes = vec![0; lines.0.len()];
            for span in content.spans.iter().filter(|span| matches!(span.part, Part::Note)) {
                notes[lines.at(span.text.start.saturating_sub(1))] += 1;
            }
            Setting { lines: lines.units(setter, block, content).into_iter().map(line).collect(), notes }
        };
        let is_new = |other: &&Self| {
            other.0.len() != self.0.len()
                && keeps
                    .iter()
                    .all(|keep| other.start_within(&keep.starts) == self.start_within(&keep.starts))
        };
        let others: Vec<_> = others.iter().map(|other| Some(other).filter(is_new).map(setting)).collect();
        let is_needed = others.iter().any(Option::is_some);
        Respaced { plain: if is_needed { setting(self) } else { Setting::default() }, others }
    }

    /// The line that holds an offset.
    fn at(&self, offset: usize) -> usize {
        self.0.partition_point(|&start| start <= offset) - 1
    }

    fn start_within(&self, offsets: &Range<usize>) -> bool {
        let first = self.0.partition_point(|&start| start < offsets.start.max(1));
        self.0.get(first).is_some_and(|start| offsets.contains(start))
    }

    fn units(&self, setter: &Setter, block: NodeId, content: &Content) -> Vec<Unit> {
        let mut units = Vec::with_capacity(self.0.len());
        let (mut spans, bare) = (&content.spans[..], setter.bare_line(block));
        for (line, &start) in self.0.iter().enumerate() {
            let end = self.0.get(line + 1).copied().unwrap_or(content.text.len());
            spans = &spans[spans.partition_point(|span| span.text.end <= start && span.text.start < start)..];
            // In FOP, a space makes no line taller.
            let on_line =
                |span: &Span| &content.text[span.text.start.max(start)..span.text.end.clamp(start, end)];
            let counts = |span: &&Span| {
                setter.may_add_height(block, span)
                    && (setter.tree.dialect != Dialect::Xsl || !on_line(span).trim_ascii_start().is_empty())
            };
            let height = setter
                .height_of_line(bare, spans.iter().take_while(|span| span.text.start < end).filter(counts));
            units.push(Unit::new(block, height, excerpt(&content.text[start..end])));
        }
        units
    }

    fn stack(&self, setter: &Setter, block: NodeId, content: &Content) -> Stack {
        let mut stack = Stack { units: self.units(setter, block, content), ..Stack::default() };
        for (node, text) in &content.extents {
            // A space at a break is on neither line.
            let ink = content.text[text.clone()].trim_ascii_start();
            let (start, length) = (text.end - ink.len(), ink.trim_ascii_end().len());
            if length > 0 {
                stack.marks.push((*node, self.at(start)..self.at(start + length - 1) + 1));
            } else if setter.tree[*node].kind != Kind::Text {
                stack.marks.push((*node, self.at(text.start)..self.at(text.start) + 1));
            }
        }
        stack.paragraphs.push(Paragraph { block, lines: (0..self.0.len()).collect() });
        stack
    }
}

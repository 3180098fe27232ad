//! Makes the items, gaps, conditions and objects of a galley from the pieces of the endless layout.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::layouts::{BoxKind, FlowBox, Layouts};
use super::origins::Origins;
use super::pieces::Piece;
use crate::Result;
use crate::galley::{Flow, Forced, ForcedKind, Galley, Gap, Item, Length, Object, Strength};
use crate::limits::MAX_MILLIPOINTS;
use crate::tree::{Breaks, Builder, Dialect, Keep, Kind, NodeId, Origin, Style, Tree};
use crate::typeset::{Occupancy, Paragraph, add_conditions};

/// The characters of an item's text that are kept.
const EXCERPT: usize = 80;

/// The pieces, with the items that each box and line occupies.
pub struct Cut<'a> {
    pub layouts: &'a Layouts,
    pub origins: &'a Origins<'a>,
    /// One for each item.
    pub pieces: Vec<Piece>,
    /// By box.
    pub items: Vec<Range<usize>>,
    /// By box and line.
    pub lines: Vec<Vec<usize>>,
}

/// A length within the limit that a galley must keep to.
pub fn bounded(length: Length) -> Length {
    Length(length.0.clamp(-MAX_MILLIPOINTS, MAX_MILLIPOINTS))
}

fn widen(known: &mut Range<usize>, more: Range<usize>) {
    if Range::is_empty(known) {
        *known = more;
    } else if !more.is_empty() {
        *known = known.start.min(more.start)..known.end.max(more.end);
    }
}

impl<'a> Cut<'a> {
    pub fn new(layouts: &'a Layouts, origins: &'a Origins<'a>, pieces: Vec<Piece>) -> Self {
        let mut items = vec![0..0; layouts.boxes.len()];
        let mut lines: Vec<_> = layouts.boxes.iter().map(|own| vec![0; own.lines.len()]).collect();
        for (item, piece) in pieces.iter().enumerate() {
            for member in &piece.members {
                widen(&mut items[member.number], item..item + 1);
                if let Some(line) = member.line {
                    lines[member.number][line] = item;
                }
            }
        }
        for (number, own) in layouts.boxes.iter().enumerate().rev() {
            if let Some(parent) = own.parent {
                let inner = items[number].clone();
                widen(&mut items[parent], inner);
            }
        }
        Self { layouts, origins, pieces, items, lines }
    }

    /// The box that an item starts with.
    pub fn box_of(&self, item: usize) -> usize {
        self.pieces[item].members[0].number
    }

    /// The name of the page that an item asks for. Only boxes in the main flow can ask.
    pub fn page_name(&self, item: usize) -> &str {
        let (boxes, number) = (&self.layouts.boxes, self.box_of(item));
        let outermost =
            self.layouts.lineage(number).filter(|&outer| boxes[outer].kind != BoxKind::Block).last();
        let own = &boxes[outermost.unwrap_or(number)];
        &own.parent.filter(|_| own.kind == BoxKind::Float).map_or(own, |parent| &boxes[parent]).page
    }

    /// The multi-column container whose columns hold a box.
    pub fn container(&self, number: usize) -> Option<usize> {
        let boxes = &self.layouts.boxes;
        let mut lineage = self.layouts.lineage(number).take_while(|&outer| !boxes[outer].spans);
        lineage.find(|&outer| boxes[outer].columns > 0)
    }

    /// Each run of gaps between two solid pieces, or between one and an end of the document.
    /// Only empty boxes lie inside it.
    pub fn seams(&self) -> impl Iterator<Item = Seam> {
        let solids = (0..self.pieces.len()).filter(|&item| self.pieces[item].solid).map(Some);
        let befores = std::iter::once(None).chain(solids.clone());
        befores.zip(solids.chain([None])).map(|(before, after)| Seam {
            gaps: before.map_or(0, |item| item + 1)..after.unwrap_or(self.pieces.len()) + 1,
            before,
            after,
        })
    }

    /// The galley, as one flow with no masters yet.
    pub fn galley(&self) -> Result<Galley> {
        let mut galley = Galley {
            source: self.origins.tree.source.clone(),
            rules: Dialect::Css.rules(),
            flows: vec![Flow::default()],
            items: (0..self.pieces.len()).map(|item| self.item(item)).collect(),
            gaps: vec![Gap::default(); self.pieces.len() + 1],
            objects: self.objects(),
            ..Galley::default()
        };
        self.seams().for_each(|seam| self.measure_gaps(&seam, &mut galley.gaps));
        self.add_conditions(&mut galley)?;
        self.add_implied_breaks(&mut galley);
        Ok(galley)
    }

    fn item(&self, item: usize) -> Item {
        let piece = &self.pieces[item];
        let texts = piece.members.iter().map(|member| {
            let own = &self.layouts.boxes[member.number];
            member.line.map_or(&own.text, |line| &own.lines[line].text)
        });
        let words = texts.flat_map(|text| text.split_whitespace());
        let text: String = words.flat_map(|word| word.chars().chain([' '])).take(EXCERPT).collect();
        let height = match self.layouts.turns_sheet(piece.top, piece.bottom) {
            // A forced break inside it hides its height. It takes its page to itself.
            true => self.layouts.pages[piece.position.unwrap_or_default().page].height,
            false => piece.bottom - piece.top,
        };
        Item {
            height: bounded(height),
            notes: bounded(piece.notes.max(Length::ZERO)),
            text: text.trim_end().replace(char::is_control, " ").into(),
            place: self.origins.place(self.box_of(item)),
        }
    }

    /// All of a seam's space lies in its last gap. A break at an earlier one takes it back, because
    /// the margins that collapse through an empty box are cut with it.
    fn measure_gaps(&self, seam: &Seam, gaps: &mut [Gap]) {
        let [before, after] = [seam.before, seam.after].map(|item| item.map(|item| &self.pieces[item]));
        let closing = before.map_or(Length::ZERO, |piece| piece.end - piece.bottom);
        let opening = after.map_or(Length::ZERO, |piece| piece.top - piece.start);
        let joined =
            before.zip(after).filter(|(before, after)| !self.layouts.turns_sheet(before.bottom, after.top));
        let space = bounded(joined.map_or(Length::ZERO, |(before, after)| after.top - before.bottom));
        for gap in &mut gaps[seam.gaps.clone()] {
            (gap.closing, gap.opening) = (bounded(closing), bounded(opening - space));
        }
        let last = &mut gaps[seam.gaps.end - 1];
        (last.space, last.opening) = (space, bounded(opening));
    }

    /// Counts the conditions of the engine's own computed styles, its default stylesheet included.
    fn add_conditions(&self, galley: &mut Galley) -> Result<()> {
        let tree = self.box_tree();
        let mut occupancy = Occupancy::new(&tree);
        for (number, lines) in self.lines.iter().enumerate() {
            let node = NodeId(number as u32 + 1);
            occupancy.occupy(node, self.items[number].clone());
            if !lines.is_empty() {
                occupancy.paragraphs.push(Paragraph { block: node, lines: lines.clone() });
            }
        }
        add_conditions(&tree, occupancy, galley)?;
        for condition in &mut galley.conditions {
            let node = condition.node.and_then(|node| self.origins.node(node as usize - 1));
            condition.node = node.map(|node| node.0);
        }
        Ok(())
    }

    /// A tree in which node `n + 1` is box `n`.
    fn box_tree(&self) -> Tree {
        let mut builder = Builder::new(&self.origins.tree.source, Dialect::Css);
        for (number, own) in self.layouts.boxes.iter().enumerate() {
            let parent = NodeId(own.parent.map_or(0, |parent| parent as u32 + 1));
            while builder.current() > parent {
                builder.close();
            }
            let mut style = Style { breaks: self.breaks(number, own), ..Style::default() };
            (style.text.orphans, style.text.widows) = (own.orphans, own.widows);
            let style = builder.intern(&style);
            let place = self.origins.place(number);
            let kind = match own.kind {
                BoxKind::Row => Kind::Row,
                BoxKind::Cell => Kind::Cell,
                _ => Kind::Block,
            };
            builder.open(kind, style, Origin { line: place.line, column: place.column, ..Origin::default() });
        }
        builder.finish()
    }

    fn breaks(&self, number: usize, own: &FlowBox) -> Breaks {
        let in_columns = |value: &str| value.ends_with("column") && self.container(number).is_some();
        let keep = |value: &str| Keep {
            line: None,
            column: (value == "avoid" || (value == "avoid-column" && in_columns(value)))
                .then_some(Strength::Avoid),
            page: (value == "avoid-page").then_some(Strength::Avoid),
        };
        let forced = |value: &str| match (value, self.layouts.right_to_left) {
            ("page", _) => Some(ForcedKind::Page),
            ("right", _) | ("recto", false) | ("verso", true) => Some(ForcedKind::OddPage),
            ("left" | "recto" | "verso", _) => Some(ForcedKind::EvenPage),
            ("column", _) if in_columns(value) => Some(ForcedKind::Column),
            _ => None,
        };
        let together = keep(&own.inside);
        if matches!(own.kind, BoxKind::Cell | BoxKind::Float) || own.parent.is_none() {
            return Breaks { together, ..Breaks::default() };
        }
        Breaks {
            before: forced(&own.before),
            after: forced(&own.after),
            together,
            with_previous: keep(&own.before),
            with_next: keep(&own.after),
            ..Breaks::default()
        }
    }

    /// Forces a break where the page's name changes, and wherever else the engine always starts a page.
    fn add_implied_breaks(&self, galley: &mut Galley) {
        let force = |galley: &mut Galley, gap: usize, property: &'static str| {
            let place = galley.items[gap].place.clone();
            let forced = Forced { kind: ForcedKind::Page, property: property.into(), place };
            galley.gaps[gap].force(forced, &mut galley.remarks);
        };
        for gap in (1..self.pieces.len()).filter(|&gap| self.page_name(gap) != self.page_name(gap - 1)) {
            force(galley, gap, "page");
        }
        for seam in self.seams() {
            let Some((before, after)) = seam.before.zip(seam.after) else { continue };
            let is_forced = galley.gaps[seam.gaps].iter().any(|gap| gap.forced.is_some());
            if !is_forced && self.layouts.turns_sheet(self.pieces[before].bottom, self.pieces[after].top) {
                force(galley, after, "break-before");
            }
        }
    }

    /// An id that no box reported, such as one in a table's head, goes with the start of a box around it.
    fn objects(&self) -> Vec<Object> {
        let mut found: FxHashMap<&str, Range<usize>> = FxHashMap::default();
        let mut starts = FxHashMap::default();
        for (number, own) in self.layouts.boxes.iter().enumerate() {
            let items = &self.items[number];
            own.ids.iter().for_each(|id| widen(found.entry(id).or_default(), items.clone()));
            for (line, &item) in own.lines.iter().zip(&self.lines[number]) {
                line.ids.iter().for_each(|id| widen(found.entry(id).or_default(), item..item + 1));
            }
            starts.entry(self.origins.node(number)).or_insert(items.start);
        }
        let tree = self.origins.tree;
        for (node, id) in tree.ids() {
            found.entry(id).or_insert_with(|| {
                let start = tree.ancestors(node).find_map(|outer| starts.get(&Some(outer))).unwrap_or(&0);
                *start..start + 1
            });
        }
        let listed = found.into_iter().filter(|(_, items)| !items.is_empty());
        let mut objects: Vec<_> = listed.map(|(id, items)| Object { id: id.to_owned(), items }).collect();
        objects.sort_by(|one, other| (one.items.start, &one.id).cmp(&(other.items.start, &other.id)));
        objects
    }

    /// The lines of each of the document's own blocks.
    pub fn paragraphs(&self) -> Vec<Paragraph> {
        let with_lines = self.lines.iter().enumerate().filter(|(_, lines)| !lines.is_empty());
        with_lines
            .filter_map(|(number, lines)| {
                Some(Paragraph { block: self.origins.node(number)?, lines: lines.clone() })
            })
            .collect()
    }
}

/// The gaps between one solid piece and the next.
pub struct Seam {
    pub gaps: Range<usize>,
    pub before: Option<usize>,
    pub after: Option<usize>,
}

//! Builds the galley from FOP's areas on tall pages.

use std::collections::BTreeMap;

use super::areas::{Area, AreaTree, Page, extent};
use super::probe::Probe;
use super::stack::{Atom, Fragments, Piece, Stack, Walker};
use crate::formatter::{NOT_LAID_OUT, Unjudged};
use crate::galley::{Band, Galley, Gap, Item, Length, Remarks};
use crate::rewrite::Spot;
use crate::tree::{Kind, NodeId, Tree};
use crate::typeset::{Occupancy, Paragraph, add_conditions};
use crate::{Error, Result};

/// The galley, and what it takes to find its items on other pages.
pub struct Measured {
    pub galley: Galley,
    pub paragraphs: Vec<Paragraph>,
    pub spots: Vec<Option<Spot>>,
    pub atoms: Vec<Atom>,
    /// By atom. A footnote that FOP left out has none.
    pub item_of: Vec<Option<usize>>,
    /// By node.
    pub fragments: Vec<Fragments>,
    pub doubts: Vec<Unjudged>,
}

pub fn measure(tree: &Tree, probe: Probe, areas: &AreaTree) -> Result<Measured> {
    let sequences: Vec<&[Page]> = areas.pages.chunk_by(|one, next| one.sequence == next.sequence).collect();
    if sequences.len() != tree.sequences.len() {
        let (made, found) = (sequences.len(), tree.sequences.len());
        let cause = format!(
            "FOP made {made} page sequences of the document's {found}, so its pages cannot be matched"
        );
        return Err(Error::input(&tree.source, cause));
    }
    let mut builder = Builder::new(tree, probe.remarks);
    for page in &areas.pages {
        page.stacks().for_each(|areas| builder.walker.count_fragments(areas, None));
    }
    for (number, pages) in sequences.into_iter().enumerate() {
        builder.flow(number, pages);
    }
    builder.finish(&probe.blocks)
}

struct Builder<'a> {
    walker: Walker<'a>,
    galley: Galley,
    /// By item.
    pieces: Vec<Piece>,
}

impl<'a> Builder<'a> {
    fn new(tree: &'a Tree, probed: Remarks) -> Self {
        // The reader's approximations are about the built-in layout, which plays no part here.
        let remarks = Remarks { warnings: tree.remarks.warnings.clone(), ..probed };
        let galley = Galley {
            source: tree.source.clone(),
            rules: tree.dialect.rules(),
            masters: tree.galley_masters(),
            gaps: vec![Gap::default()],
            remarks,
            ..Galley::default()
        };
        Self { walker: Walker::new(tree), galley, pieces: Vec::new() }
    }

    fn flow(&mut self, number: usize, pages: &[Page]) {
        let tree = self.walker.tree;
        let (start, node) = (self.pieces.len(), tree.sequences[number].start);
        let mut flow = tree.flow(number, start);
        for page in pages {
            flow.note_separator = flow.note_separator.max(self.footnotes(page));
        }
        let (mut stack, mut bands) = (Stack::default(), Vec::new());
        for page in pages {
            for span in &page.spans {
                let band =
                    if span.columns.len() < page.columns as usize { Band::Columns(1) } else { Band::Master };
                let first = stack.pieces.len();
                for (index, column) in span.columns.iter().enumerate() {
                    stack.interrupted |= index > 0 && !column.is_empty();
                    self.walker.stack(&mut stack, column, node);
                }
                if stack.pieces.len() > first && bands.last().map_or(Band::Master, |&(_, last)| last) != band
                {
                    bands.push((first, band));
                }
            }
            stack.interrupted = true;
        }
        let mut pieces = stack.finish();
        if pieces.is_empty() {
            pieces.push(Piece::default());
        }
        self.add_items(pieces, node);
        self.add_bands(start, &bands);
        if pages.iter().any(|page| page.columns > 1 && !page.notes.is_empty()) {
            let detail = "FOP sets footnotes across all columns; the galley charges them to the column that cites them";
            self.galley.remarks.approximate("footnote-in-columns", &flow.place, detail);
        }
        self.galley.flows.push(flow);
    }

    /// Measures the footnotes of a page, and returns the height of its separator.
    fn footnotes(&mut self, page: &Page) -> Length {
        let tree = self.walker.tree;
        let note_of = |area: &Area| tree.ancestors(area.node?).find(|&outer| tree[outer].kind == Kind::Note);
        let mut separator = Length::ZERO;
        for areas in page.notes.chunk_by(|one, next| note_of(one) == note_of(next)) {
            let Some(note) = note_of(&areas[0]) else {
                separator += extent(areas);
                continue;
            };
            let piece = Piece { notes: extent(areas), ..self.walker.whole(areas, note) };
            self.walker.notes.entry(note).or_default().absorb(&piece);
        }
        separator
    }

    fn add_items(&mut self, pieces: Vec<Piece>, flow: NodeId) {
        let (tree, atoms) = (self.walker.tree, &self.walker.atoms);
        let mut above = None;
        for piece in pieces {
            let Galley { items, gaps, .. } = &mut self.galley;
            let gap = &mut gaps[items.len()];
            gap.space = above.map_or(Length::ZERO, |above| piece.top - above);
            (gap.shrink, gap.opening) = (piece.shrink, piece.top - piece.resume);
            gaps.push(Gap { closing: piece.cut - piece.bottom, ..Gap::default() });
            let own = piece.atoms.iter().map(|&atom| &atoms[atom]);
            let texts: Vec<&str> =
                own.clone().map(|atom| &*atom.text).filter(|text| !text.is_empty()).take(4).collect();
            items.push(Item {
                height: (piece.bottom - piece.top).max(Length::ZERO),
                notes: piece.notes.max(Length::ZERO),
                text: texts.join(" ").into(),
                place: tree.place(own.map(|atom| atom.block).next().unwrap_or(flow)),
            });
            above = Some(piece.bottom);
            self.pieces.push(piece);
        }
    }

    /// The galley takes a band that ends within a page at its least height, and FOP at its optimum.
    fn add_bands(&mut self, start: usize, bands: &[(usize, Band)]) {
        let gaps = &mut self.galley.gaps[start..];
        for &(first, band) in bands {
            gaps[first].band = Some(band);
        }
        if let Some(&(last, _)) = bands.last() {
            gaps[..=last].iter_mut().for_each(|gap| gap.shrink = Length::ZERO);
        }
    }

    fn finish(mut self, blocks: &[NodeId]) -> Result<Measured> {
        let Walker { tree, atoms, .. } = &self.walker;
        let mut item_of = vec![None; atoms.len()];
        for (item, piece) in self.pieces.iter().enumerate() {
            piece.atoms.iter().for_each(|&atom| item_of[atom] = Some(item));
        }
        let mut occupancy = occupy(tree, atoms, &item_of);
        for (sequence, flow) in tree.sequences.iter().zip(&self.galley.flows) {
            occupancy.occupy(sequence.start, flow.start..flow.start + 1);
        }
        let paragraphs = occupancy.paragraphs.clone();
        add_conditions(tree, occupancy, &mut self.galley)?;
        let doubts = self.doubts(blocks, &item_of);
        let Walker { atoms, fragments, .. } = self.walker;
        let spots = self.pieces.iter().map(|piece| piece.spot).collect();
        Ok(Measured { galley: self.galley, paragraphs, spots, atoms, item_of, fragments, doubts })
    }

    /// The items whose measurements cannot be trusted. Each is also an approximation.
    fn doubts(&mut self, blocks: &[NodeId], item_of: &[Option<usize>]) -> Vec<Unjudged> {
        let Walker { tree, atoms, fragments, .. } = &self.walker;
        let placed = || atoms.iter().zip(item_of).filter_map(|(atom, item)| Some((atom, (*item)?)));
        let mut doubts = Vec::new();
        for (atom, item) in placed() {
            let Some(reason) = atom.doubt else { continue };
            let detail = format!("FOP's measurements may not hold at other breaks where {reason}");
            self.galley.remarks.approximate("unmatched-areas", &tree.place(atom.block), &detail);
            doubts.push(Unjudged { items: item..item + 1, reason: reason.to_owned() });
        }
        let last_items: BTreeMap<NodeId, usize> = placed().map(|(atom, item)| (atom.block, item)).collect();
        for &block in blocks.iter().filter(|block| fragments[block.index()].count == 0) {
            let breaks = &tree.style(block).breaks;
            if tree.children(block).next().is_none() && breaks.before.or(breaks.after).is_none() {
                continue;
            }
            self.galley.remarks.approximate(
                NOT_LAID_OUT,
                &tree.place(block),
                "FOP makes no area for this object",
            );
            let item = last_items.range(..block).next_back().map_or(0, |(_, &item)| item);
            let reason = "FOP made no area for an object that belongs there".to_owned();
            doubts.push(Unjudged { items: item..(item + 2).min(self.pieces.len()), reason });
        }
        doubts
    }
}

fn occupy(tree: &Tree, atoms: &[Atom], item_of: &[Option<usize>]) -> Occupancy {
    let mut occupancy = Occupancy::new(tree);
    let mut paragraphs: BTreeMap<usize, Paragraph> = BTreeMap::new();
    for (atom, item) in atoms.iter().zip(item_of) {
        let Some(item) = *item else { continue };
        for &node in atom.inlines.iter().chain([&atom.block]) {
            occupancy.occupy(node, item..item + 1);
        }
        if let Some(number) = atom.paragraph {
            paragraphs
                .entry(number)
                .or_insert(Paragraph { block: atom.block, lines: Vec::new() })
                .lines
                .push(item);
        }
    }
    occupancy.paragraphs = paragraphs.into_values().collect();
    occupancy
}

//! Finds the galley's items on FOP's real pages, and checks that the galley reproduces each column.

use std::ops::Range;

use super::areas::{Area, AreaTree, Page, Shape, extent};
use super::measure::Measured;
use super::table::group;
use crate::formatter::{Observation, Unjudged};
use crate::galley::{Break, Judgement, Length, Pagination, Parity, PlacedColumn, judge};
use crate::tree::{Kind, NodeId, Tree};
use crate::{Error, Result};

pub const FLOAT: &str = "it holds a float";
const OTHER_LINES: &str = "FOP's lines here differ from those that it set on a tall page";
const STAGGERED: &str = "FOP split the cells of a row at different heights";

/// FOP rounds each space that it shrinks, and each border that it halves.
const TOLERANCE: Length = Length(100);

/// One column as FOP filled it. A balanced band counts as one, as it does in the galley.
struct Column<'a> {
    page: &'a Page,
    /// Counted from 1.
    page_index: usize,
    starts: Break,
    /// From the first to the last item that has an atom here.
    items: Range<usize>,
    /// How far down the page it reaches, footnotes included.
    bottom: Length,
    /// The same with each space at its optimum.
    natural_bottom: Length,
    doubt: Option<&'static str>,
}

pub fn observe(tree: &Tree, measured: Measured, real: &AreaTree) -> Result<Observation> {
    let mut finder = Finder::new(tree, &measured);
    let mut columns = Vec::new();
    for (index, page) in real.pages.iter().enumerate() {
        finder.page(page, index + 1, &mut columns);
    }
    let mut unjudged = finder.miscounted();
    let (pagination, columns) = paginate(&measured, columns, &mut unjudged);
    let judgement = judge(&measured.galley, &pagination).map_err(|cause| {
        Error::Tool(format!("FOP's pages cannot be matched to the document's page masters: {cause}"))
    })?;
    for column in &columns {
        let placed = judgement.column_of(column.items.start);
        if let Some(reason) =
            column.doubt.map(str::to_owned).or_else(|| mismatch(&measured, &judgement, placed, column))
        {
            unjudged.push(Unjudged { items: placed.items.clone(), reason });
        }
    }
    let Measured { galley, spots, doubts, .. } = measured;
    unjudged.splice(..0, doubts);
    Ok(Observation {
        galley,
        pagination,
        spots,
        unjudged,
        pages: real.pages.len(),
        version: real.version.clone(),
    })
}

/// The breaks, and the columns that start an item. Any other column casts doubt on its neighbours.
fn paginate<'a>(
    measured: &Measured,
    seen: Vec<Column<'a>>,
    unjudged: &mut Vec<Unjudged>,
) -> (Pagination, Vec<Column<'a>>) {
    let galley = &measured.galley;
    let mut columns: Vec<Column> = Vec::new();
    for mut column in seen {
        let flow = galley.flows[column.page.sequence.min(galley.flows.len() - 1)].start;
        match columns.last() {
            Some(last) if last.page.sequence == column.page.sequence => {
                if column.items.start < last.items.end {
                    let items = column.items.start.min(last.items.end - 1)..last.items.end + 1;
                    unjudged.push(Unjudged {
                        items: items.start..items.end.min(galley.items.len()),
                        reason: STAGGERED.into(),
                    });
                    column.items.start = last.items.end;
                    column.doubt = Some(STAGGERED);
                }
                if last.page_index < column.page_index {
                    column.starts = Break::Page;
                }
            }
            _ => (column.items.start, column.starts) = (flow, Break::Page),
        }
        if !column.items.is_empty() {
            columns.push(column);
        }
    }
    let mut pagination = Pagination::new(vec![Break::None; galley.items.len()]);
    galley.flows.iter().for_each(|flow| pagination.breaks[flow.start] = Break::Page);
    let mut before: Option<&Column> = None;
    for column in &columns {
        pagination.breaks[column.items.start] = column.starts;
        // After a flow with no content, the model's own count of blank pages stands.
        let follows = before.map_or(0, |before| before.page.sequence + 1) >= column.page.sequence;
        if column.starts == Break::Page && follows {
            let blanks = column.page_index - before.map_or(0, |before| before.page_index) - 1;
            pagination.observed_blanks.insert(column.items.start, blanks as u32);
        }
        before = Some(column);
    }
    (pagination, columns)
}

/// Why the galley's account of a column is not FOP's.
fn mismatch(
    measured: &Measured,
    judgement: &Judgement,
    placed: &PlacedColumn,
    column: &Column,
) -> Option<String> {
    let (galley, page) = (&measured.galley, column.page);
    let differ = |one: Length, other: Length| (one - other).max(other - one) > TOLERANCE;
    let master = &galley.masters[placed.master];
    if differ(master.height, page.height) || master.columns != page.columns {
        return Some(format!(
            "FOP's page is not that of master `{}`: its body is {} high",
            master.name, page.height
        ));
    }
    let notes: Length = galley.items[placed.items.clone()].iter().map(|item| item.notes).sum();
    let separator =
        galley.flows[galley.flow_of(placed.items.start)].note_separator * (!notes.is_zero()).into();
    if page.columns > 1 && !page.notes.is_empty() {
        return Some("FOP set footnotes across its columns, which the galley cannot express".into());
    }
    if differ(notes + separator, extent(&page.notes)) {
        return Some("FOP split a footnote, or moved one to a later page".into());
    }
    let bottom = placed.top + placed.natural;
    if !placed.balanced && differ(bottom, column.natural_bottom) {
        return Some(format!(
            "its content takes {} in FOP, but {bottom} in the galley",
            column.natural_bottom
        ));
    }
    if !placed.overflow().is_zero() && column.bottom <= page.height + TOLERANCE {
        return Some("FOP made it fit by shrinking spaces that the galley takes as fixed".into());
    }
    let parity = galley.gaps[placed.items.start].forced.as_ref().and_then(|forced| forced.kind.parity());
    let has_parity = column.starts == Break::Page && parity == Some(Parity::of(page.number));
    (has_parity && judgement.missed_breaks.contains(&placed.items.start))
        .then(|| "FOP numbers its pages otherwise than the galley".into())
}

/// Matches real areas to atoms: a block's nth line to the nth that it had on the tall page.
struct Finder<'a> {
    tree: &'a Tree,
    measured: &'a Measured,
    /// By node: its atoms, and how many of its lines have been met.
    atoms: Vec<(Vec<usize>, usize)>,
    /// Of the column being read.
    items: Option<Range<usize>>,
    doubt: Option<&'static str>,
}

impl<'a> Finder<'a> {
    fn new(tree: &'a Tree, measured: &'a Measured) -> Self {
        let mut atoms = vec![(Vec::new(), 0); tree.nodes().len()];
        for (index, atom) in measured.atoms.iter().enumerate() {
            atoms[atom.block.index()].0.push(index);
        }
        Self { tree, measured, atoms, items: None, doubt: None }
    }

    fn page<'p>(&mut self, page: &'p Page, page_index: usize, columns: &mut Vec<Column<'p>>) {
        let flow = self.tree.sequences[page.sequence.min(self.tree.sequences.len() - 1)].start;
        let first = columns.len();
        let (mut top, mut natural_top) = (extent(&page.notes), extent(&page.notes));
        for span in &page.spans {
            let above = columns.len();
            for areas in &span.columns {
                self.doubt = page.has_top_floats.then_some(FLOAT);
                self.find(areas, flow);
                let Some(items) = self.items.take() else { continue };
                let starts = if columns.len() > above { Break::Column } else { Break::None };
                let (bottom, natural_bottom) =
                    (top + extent(areas), natural_top + self.natural(areas, [true; 2]));
                let column =
                    Column { page, page_index, starts, items, bottom, natural_bottom, doubt: self.doubt };
                if starts == Break::None && above > first {
                    self.start_band(columns, first, column);
                } else {
                    columns.push(column);
                }
            }
            for column in &columns[first..] {
                (top, natural_top) = (top.max(column.bottom), natural_top.max(column.natural_bottom));
            }
        }
    }

    /// Joins the columns of the band above into one. Without a band in the galley, `column` joins them too.
    fn start_band<'p>(&self, columns: &mut Vec<Column<'p>>, first_on_page: usize, column: Column<'p>) {
        let band = first_on_page
            + columns[first_on_page..].iter().rposition(|above| above.starts == Break::None).unwrap_or(0);
        let mut joined = columns.split_off(band + 1);
        let stands_alone = self.measured.galley.gaps[column.items.start].band.is_some();
        joined.push(column);
        let below = joined.pop_if(|_| stands_alone);
        let whole = &mut columns[band];
        for part in joined {
            whole.items.end = whole.items.end.max(part.items.end);
            whole.bottom = whole.bottom.max(part.bottom);
            whole.natural_bottom = whole.natural_bottom.max(part.natural_bottom);
            whole.doubt = whole.doubt.or(part.doubt);
        }
        columns.extend(below);
    }

    fn find(&mut self, areas: &[Area], block: NodeId) {
        for area in areas.iter().filter(|area| !area.is_filler()) {
            let node = area.node.filter(|_| area.shape == Shape::Block);
            if area.is_line() {
                self.line(area, block);
            }
            match node {
                Some(node) if self.tree[node].kind == Kind::Cell && group(self.tree, node) != Kind::Body => {
                    continue;
                }
                Some(node) if area.content().is_empty() => self.empty_block(node),
                None if area.placed => self.doubt = Some(FLOAT),
                _ => {}
            }
            self.find(&area.children, node.unwrap_or(block));
        }
    }

    fn line(&mut self, area: &Area, block: NodeId) {
        let (atoms, met) = &mut self.atoms[block.index()];
        let atom = atoms.get(*met).copied();
        *met += 1;
        if atom.is_none_or(|atom| self.measured.atoms[atom].height != area.extent()) {
            self.doubt = Some(OTHER_LINES);
        }
        atom.into_iter().for_each(|atom| self.reach(atom));
    }

    /// An area with no content may also be the stub of a block that goes on elsewhere.
    fn empty_block(&mut self, node: NodeId) {
        if let [atom] = self.atoms[node.index()].0[..]
            && self.measured.atoms[atom].paragraph.is_none()
        {
            self.reach(atom);
        }
    }

    fn reach(&mut self, atom: usize) {
        let Some(item) = self.measured.item_of[atom] else { return };
        let items = self.items.get_or_insert(item..item + 1);
        *items = items.start.min(item)..items.end.max(item + 1);
    }

    /// The blocks that have another number of lines on the real pages, so that none of their lines is surely matched.
    fn miscounted(&self) -> Vec<Unjudged> {
        let Measured { atoms, item_of, .. } = self.measured;
        let is_elsewhere = |node| {
            self.tree
                .ancestors(node)
                .any(|outer| matches!(self.tree[outer].kind, Kind::Header | Kind::Footer | Kind::Note))
        };
        let doubt = |(node, (own, met)): (NodeId, &(Vec<usize>, usize))| {
            let lines = own.iter().filter(|&&atom| atoms[atom].paragraph.is_some()).count();
            let items = || Some(item_of[*own.first()?]?..item_of[*own.last()?]? + 1);
            (lines != *met && !is_elsewhere(node)).then(items).flatten()
        };
        let doubted = self.tree.nodes().zip(&self.atoms).filter_map(doubt);
        doubted.map(|items| Unjudged { items, reason: OTHER_LINES.into() }).collect()
    }

    /// The height of `areas` before FOP stretched or shrank the spaces between them.
    /// `at_edge` says whether they start and end the column, where a space may be discarded.
    fn natural(&self, areas: &[Area], at_edge: [bool; 2]) -> Length {
        let stacked: Vec<&Area> = areas.iter().filter(|area| !area.is_filler()).collect();
        let edges = |index: usize| [at_edge[0] && index == 0, at_edge[1] && index + 1 == stacked.len()];
        stacked
            .iter()
            .enumerate()
            .filter(|(_, area)| !area.placed)
            .map(|(index, area)| self.natural_extent(area, edges(index)))
            .sum()
    }

    fn natural_extent(&self, area: &Area, at_edge: [bool; 2]) -> Length {
        let mut height = area.extent();
        if area.is_line() {
            return height;
        }
        let node = area.node.filter(|_| area.shape == Shape::Block);
        if let Some(node) = node {
            let (tall, style) = (self.measured.fragments[node.index()], self.tree.style(node));
            let sides = [
                (tall.space_before, area.before, style.space_before),
                (tall.space_after, area.after, style.space_after),
            ];
            for ((optimum, side, space), at_edge) in sides.into_iter().zip(at_edge) {
                // At an edge, a conditional space survives only behind a border, where it resolves as if unbroken.
                if !at_edge || !(space.retain || side.space.is_zero() || optimum.is_zero()) {
                    height += optimum - side.space;
                }
            }
        }
        let parts = || area.children.iter().map(|part| &part.children);
        match node.map(|node| self.tree[node].kind) {
            Some(Kind::Table) => height,
            Some(Kind::ListItem) => {
                height - area.height
                    + parts().map(|part| self.natural(part, at_edge)).max().unwrap_or_default()
            }
            _ if extent(area.content()) != area.height => height,
            _ => height - area.height + self.natural(area.content(), at_edge),
        }
    }
}

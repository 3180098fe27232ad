//! Turns the items that nodes and lines occupy into conditions, forced breaks and objects.
//!
//! The built-in typesetter and the galleys measured from formatters both end here, so they count alike.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::galley::{Condition, Context, Forced, Galley, Object, Strength};
use crate::limits::MAX_CONDITIONS;
use crate::tree::{Dialect, Keep, Kind, NodeId, Tree};
use crate::{Error, Result};

/// Which items each node and each line occupies.
///
/// Content that stands side by side shares items: a line in a cell occupies the slice of the row that
/// it must go with. A table's header occupies the table's first item and its footer the last, and a
/// footnote occupies the item that cites it.
#[derive(Clone, Debug, Default)]
pub struct Occupancy {
    nodes: Vec<Range<u32>>,
    /// In any order.
    pub paragraphs: Vec<Paragraph>,
    /// The `within-line` keeps that the line breaks violate. All others are taken to hold.
    pub broken_in_line: FxHashSet<(NodeId, Side)>,
}

/// An unbroken run of lines in one block. A nested block ends the run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Paragraph {
    pub block: NodeId,
    /// The item of each line, in order. The indices are those of the whole galley.
    pub lines: Vec<usize>,
}

/// One of a node's three keep properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Together,
    Previous,
    Next,
}

impl Occupancy {
    pub fn new(tree: &Tree) -> Self {
        Self { nodes: vec![0..0; tree.nodes().len()], ..Self::default() }
    }

    /// Records that `node` has content in `items`. Its ancestors need no call of their own, and a
    /// node that is never mentioned stands at the gap after whatever came before it.
    pub fn occupy(&mut self, node: NodeId, items: Range<usize>) {
        let known = &mut self.nodes[node.index()];
        let items = items.start as u32..items.end as u32;
        if Range::is_empty(known) {
            *known = items;
        } else if !items.is_empty() {
            *known = known.start.min(items.start)..known.end.max(items.end);
        }
    }

    fn items(&self, node: NodeId) -> Range<usize> {
        let items = &self.nodes[node.index()];
        items.start as usize..items.end as usize
    }

    /// Gives each ancestor the items of its descendants, and each empty node its gap.
    fn complete(&mut self, tree: &Tree) {
        for paragraph in std::mem::take(&mut self.paragraphs) {
            if let (Some(&first), Some(&last)) = (paragraph.lines.first(), paragraph.lines.last()) {
                self.occupy(paragraph.block, first..last + 1);
                self.paragraphs.push(paragraph);
            }
        }
        for node in tree.nodes().rev() {
            if let Some(parent) = tree.parent(node).filter(|_| tree[node].kind != Kind::Note) {
                self.occupy(parent, self.items(node));
            }
        }
        for parent in tree.nodes() {
            let mut gap = self.nodes[parent.index()].start;
            for child in tree.children(parent) {
                let items = &mut self.nodes[child.index()];
                if Range::is_empty(items) {
                    *items = gap..gap;
                } else if !is_beside(tree, child) {
                    gap = items.end;
                }
            }
        }
    }
}

/// Whether the node shares its items with its siblings, instead of following them.
fn is_beside(tree: &Tree, node: NodeId) -> bool {
    matches!(tree[node].kind, Kind::Cell | Kind::Header | Kind::Footer | Kind::Note)
        || tree.parent(node).is_some_and(|parent| tree[parent].kind == Kind::ListItem)
}

/// The sides of rows that a cell spans across, where a break has no effect (XSL 1.1, 7.20.1 and 7.20.2).
fn spanned_rows(tree: &Tree) -> FxHashSet<(NodeId, Side)> {
    let mut spanned = FxHashSet::default();
    for group in tree.nodes().filter(|&node| tree.dialect == Dialect::Xsl && tree[node].kind == Kind::Body) {
        let mut reach = 0;
        for (above, row) in tree.children(group).zip(tree.children(group).skip(1)) {
            reach = tree
                .children(above)
                .map(|cell| tree.style(cell).table.rows)
                .fold(reach, u32::max)
                .saturating_sub(1);
            if reach > 0 {
                spanned.extend([(above, Side::Next), (row, Side::Previous)]);
            }
        }
    }
    spanned
}

/// Adds every condition, forced break and object to a galley that has its items, gaps and flows.
pub fn add_conditions(tree: &Tree, mut occupancy: Occupancy, galley: &mut Galley) -> Result<()> {
    occupancy.complete(tree);
    occupancy.paragraphs.sort_by_key(|paragraph| paragraph.block);
    let mut counter =
        Counter { tree, occupancy: &occupancy, galley, exempt: Vec::new(), spanned: spanned_rows(tree) };
    counter.find_exemptions();
    let mut paragraphs = occupancy.paragraphs.iter().peekable();
    // Breaks after a node come later in the flow than those inside it, which decides between parities.
    let mut open: Vec<NodeId> = Vec::new();
    let mut aside = None;
    for node in tree.nodes() {
        while let Some(ended) = open.pop_if(|outer| !tree.contains(*outer, node)) {
            counter.force(ended, Side::Next);
        }
        aside = aside.filter(|&outer| tree.contains(outer, node));
        aside = aside.or((tree[node].kind == Kind::Aside).then_some(node));
        if aside.is_none() && tree[node].kind != Kind::Text {
            counter.force(node, Side::Previous);
            open.extend(tree.style(node).breaks.after.map(|_| node));
            counter.keeps(node);
        }
        while let Some(paragraph) = paragraphs.next_if(|paragraph| paragraph.block == node) {
            counter.widows_and_orphans(paragraph);
        }
        if counter.galley.conditions.len() > MAX_CONDITIONS {
            let cause = format!("the document has more than {MAX_CONDITIONS} conditions, which is the limit");
            return Err(Error::input(tree.place(node).in_file(&tree.source), cause));
        }
    }
    open.into_iter().rev().for_each(|ended| counter.force(ended, Side::Next));
    counter.objects();
    Ok(())
}

struct Counter<'a> {
    tree: &'a Tree,
    occupancy: &'a Occupancy,
    galley: &'a mut Galley,
    /// The gaps that a node frees from its ancestors' keeps, sorted by node.
    exempt: Vec<(NodeId, Range<usize>)>,
    spanned: FxHashSet<(NodeId, Side)>,
}

impl Counter<'_> {
    fn find_exemptions(&mut self) {
        for node in self.tree.nodes().filter(|&node| self.tree[node].kind != Kind::Text) {
            let breaks = &self.tree.style(node).breaks;
            for (free, side) in
                [(breaks.may_violate_before, Side::Previous), (breaks.may_violate_after, Side::Next)]
            {
                if free {
                    self.exempt.push((node, self.gaps_beside(node, side)));
                }
            }
        }
    }

    /// The gaps between a node and its neighbour in the flow.
    ///
    /// That is one gap, except in a cell or list item, where the neighbour may lie in the same slice
    /// or several slices away. The first and last content of a cell is next to the row's neighbour.
    fn gaps_beside(&self, node: NodeId, side: Side) -> Range<usize> {
        let (tree, items) = (self.tree, self.occupancy.items(node));
        let mut edge = if side == Side::Next { items.end } else { items.start };
        let mut inner = node;
        if items.is_empty() {
            return edge..edge + 1;
        }
        // Inline content shares its lines with its neighbours, so only the gap at its own edge counts.
        if !tree[node].kind.is_block() {
            return self.gaps_beside_inline(node, side);
        }
        for outer in tree.ancestors(node) {
            let around = self.occupancy.items(outer);
            match tree[inner].kind {
                Kind::Note | Kind::InlineBlock => return 0..0,
                Kind::Header if side == Side::Next => return 0..0,
                Kind::Footer if side == Side::Previous => return 0..0,
                _ if is_beside(tree, inner) && side == Side::Next => edge = edge.max(around.end),
                _ if is_beside(tree, inner) => edge = edge.min(around.start),
                _ => match (self.neighbour(outer, inner, side), side) {
                    (Some(next), Side::Next) if next.start + 1 >= edge => return edge..next.start + 1,
                    (Some(previous), Side::Previous) if previous.end <= edge + 1 => {
                        return previous.end..edge + 1;
                    }
                    // A caption may be set on the other side of its siblings.
                    (Some(_), _) => break,
                    (None, _) if !is_beside(tree, outer) && edge != around.start && edge != around.end => {
                        break;
                    }
                    (None, _) => {}
                },
            }
            inner = outer;
        }
        edge..edge + 1
    }

    /// An inline has a gap beside it only where it starts or ends a line.
    fn gaps_beside_inline(&self, node: NodeId, side: Side) -> Range<usize> {
        let items = self.occupancy.items(node);
        let edge = if side == Side::Next { items.end } else { items.start };
        let mut inner = node;
        for outer in self.tree.ancestors(node) {
            match self.neighbour(outer, inner, side) {
                Some(next) if side == Side::Next => return edge..(next.start + 1).max(edge),
                Some(previous) => return previous.end.min(edge + 1)..edge + 1,
                None if self.tree[outer].kind.is_block() => return self.gaps_beside(outer, side),
                None => inner = outer,
            }
        }
        edge..edge + 1
    }

    /// The items of the nearest sibling on that side that has any.
    fn neighbour(&self, parent: NodeId, node: NodeId, side: Side) -> Option<Range<usize>> {
        let mut sibling = node;
        loop {
            sibling = match side {
                Side::Next => self.tree.after(sibling),
                _ => self.previous_sibling(parent, sibling)?,
            };
            if !self.tree.contains(parent, sibling) {
                return None;
            }
            let items = self.occupancy.items(sibling);
            if !items.is_empty() && !is_beside(self.tree, sibling) {
                return Some(items);
            }
        }
    }

    fn previous_sibling(&self, parent: NodeId, node: NodeId) -> Option<NodeId> {
        let before = Some(NodeId(node.0 - 1)).filter(|&before| before != parent)?;
        std::iter::once(before)
            .chain(self.tree.ancestors(before))
            .find(|&outer| self.tree.parent(outer) == Some(parent))
    }

    fn force(&mut self, node: NodeId, side: Side) {
        let breaks = &self.tree.style(node).breaks;
        let (kind, property) =
            if side == Side::Next { (breaks.after, "break-after") } else { (breaks.before, "break-before") };
        let Some(kind) = kind.filter(|_| !self.spanned.contains(&(node, side))) else { return };
        let place = self.tree.place(node);
        let gap = self.gaps_beside(node, side).next();
        let Galley { gaps, remarks, .. } = &mut *self.galley;
        match gap.and_then(|gap| gaps.get_mut(gap)) {
            Some(gap) => gap.force(Forced { kind, property: property.into(), place }, remarks),
            None => remarks.approximate(
                "unbreakable-break",
                &place,
                "a forced break inside content that cannot be split, such as a table header or a footnote, is ignored",
            ),
        }
    }

    fn keeps(&mut self, node: NodeId) {
        let breaks = self.tree.style(node).breaks;
        let sides = [
            (breaks.together, Side::Together),
            (breaks.with_previous, Side::Previous),
            (breaks.with_next, Side::Next),
        ];
        for (keep, side) in sides.into_iter().filter(|(keep, _)| *keep != Keep::default()) {
            if let Some(strength) = keep.line {
                let context = Context::Line { broken: self.occupancy.broken_in_line.contains(&(node, side)) };
                self.push(node, 0..0, context, strength, property(self.tree.dialect, side, context));
            }
            for (strength, context) in [(keep.column, Context::Column), (keep.page, Context::Page)] {
                let Some(strength) = strength else { continue };
                for gaps in self.runs(node, side) {
                    self.push(node, gaps, context, strength, property(self.tree.dialect, side, context));
                }
            }
        }
    }

    /// The runs of gaps that one keep covers: one, unless descendants exempt some of its gaps.
    fn runs(&self, node: NodeId, side: Side) -> Vec<Range<usize>> {
        if side != Side::Together {
            let gaps = self.gaps_beside(node, side);
            let at_flow_edge = gaps.clone().any(|gap| self.is_flow_edge(gap));
            return vec![if at_flow_edge { 0..0 } else { gaps }];
        }
        let items = self.occupancy.items(node);
        let inside = self.exempt[self.exempt.partition_point(|(inner, _)| *inner <= node)..].iter();
        let mut holes: Vec<_> = inside
            .take_while(|(inner, _)| self.tree.contains(node, *inner))
            .map(|(_, gaps)| gaps.clone())
            .collect();
        holes.sort_by_key(|hole| hole.start);
        holes.push(items.end..items.end);
        let mut start = items.start + 1;
        let mut runs = Vec::new();
        for hole in holes {
            runs.push(start..hole.start.min(items.end));
            start = start.max(hole.end);
        }
        runs.retain(|run| !run.is_empty());
        if runs.is_empty() {
            runs.push(0..0);
        }
        runs
    }

    fn is_flow_edge(&self, gap: usize) -> bool {
        gap >= self.galley.items.len()
            || self.galley.flows.binary_search_by_key(&gap, |flow| flow.start).is_ok()
    }

    fn widows_and_orphans(&mut self, paragraph: &Paragraph) {
        let (text, lines) = (&self.tree.style(paragraph.block).text, &paragraph.lines);
        let last = lines.len() - 1;
        let orphans = (1..=last.min(text.orphans.saturating_sub(1) as usize)).map(|n| (0, n, "orphans"));
        let widows =
            (1..=last.min(text.widows.saturating_sub(1) as usize)).map(|n| (last - n, last, "widows"));
        for (first, last, property) in orphans.chain(widows) {
            let gaps = lines[first] + 1..lines[last] + 1;
            self.push(paragraph.block, gaps, Context::Column, Strength::WidowsOrphans, property);
        }
    }

    fn push(
        &mut self,
        node: NodeId,
        gaps: Range<usize>,
        context: Context,
        strength: Strength,
        property: &'static str,
    ) {
        self.galley.conditions.push(Condition {
            gaps: if gaps.is_empty() { 0..0 } else { gaps },
            context,
            strength,
            property: property.into(),
            place: self.tree.place(node),
            subject: self.covered(node).start,
            node: Some(node.0),
        });
    }

    /// The node's items. An empty node goes with the next item of its parent, or else the one before.
    fn covered(&self, node: NodeId) -> Range<usize> {
        let items = self.occupancy.items(node);
        if !items.is_empty() {
            return items;
        }
        let mut around = self.tree.ancestors(node).map(|outer| self.occupancy.items(outer));
        let end = around.find(|items| !items.is_empty()).map_or(1, |items| items.end);
        let item = items.start.min(end - 1);
        item..item + 1
    }

    fn objects(&mut self) {
        let mut seen = FxHashSet::default();
        for (node, id) in self.tree.ids().filter(|(_, id)| seen.insert(*id)) {
            self.galley.objects.push(Object { id: id.to_owned(), items: self.covered(node) });
        }
    }
}

/// The keep's name as an author of the dialect writes it.
fn property(dialect: Dialect, side: Side, context: Context) -> &'static str {
    const XSL: [[&str; 3]; 3] = [
        ["keep-together.within-line", "keep-together.within-column", "keep-together.within-page"],
        [
            "keep-with-previous.within-line",
            "keep-with-previous.within-column",
            "keep-with-previous.within-page",
        ],
        ["keep-with-next.within-line", "keep-with-next.within-column", "keep-with-next.within-page"],
    ];
    match (dialect, context) {
        (Dialect::Css, _) => ["break-inside", "break-before", "break-after"][side as usize],
        (Dialect::Dsssl, _) => ["keep", "keep-with-previous?", "keep-with-next?"][side as usize],
        (Dialect::Xsl, Context::Line { .. }) => XSL[side as usize][0],
        (Dialect::Xsl, Context::Column) => XSL[side as usize][1],
        (Dialect::Xsl, _) => XSL[side as usize][2],
    }
}

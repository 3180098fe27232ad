//! Walks the areas of tall pages, and cuts them into the pieces that become items.

use rustc_hash::FxHashMap;

use super::areas::{Area, Shape, Side, extent};
use super::beside::{Lane, Row, slice};
use super::probe::cited_note;
use super::spaces::{Mark, at_break, resolve};
use super::text::Cursor;
use crate::galley::Length;
use crate::rewrite::Spot;
use crate::tree::{Edge, Kind, NodeId, Space, Tree};

/// How many characters of a line name it.
const EXCERPT: usize = 60;

/// A line, or a block that holds none. The real pages have the same atoms, wherever they break.
#[derive(Debug)]
pub struct Atom {
    pub block: NodeId,
    /// For a line, the number of its paragraph.
    pub paragraph: Option<usize>,
    pub height: Length,
    pub text: String,
    /// The text nodes and inlines that have content in it.
    pub inlines: Vec<NodeId>,
    /// Why it cannot be trusted.
    pub doubt: Option<&'static str>,
}

/// What cannot be split. Its lengths are distances from the top of its stack.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub top: Length,
    pub bottom: Length,
    /// Where a column that starts with it has its top: above any repeated header or retained border.
    pub resume: Length,
    /// Where a column that ends with it has its bottom.
    pub cut: Length,
    /// Of the space above it.
    pub shrink: Length,
    pub notes: Length,
    pub atoms: Vec<usize>,
    pub spot: Option<Spot>,
}

impl Piece {
    pub fn lower(&mut self, by: Length) {
        for length in [&mut self.top, &mut self.bottom, &mut self.resume, &mut self.cut] {
            *length += by;
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        self.notes += other.notes;
        self.atoms.extend(&other.atoms);
    }
}

/// The pieces of a flow, a cell or a part of a list item.
#[derive(Default)]
pub struct Stack {
    pub pieces: Vec<Piece>,
    /// Set where a forced break lies between the last piece and the next, so that the distance is not measured.
    pub interrupted: bool,
    /// How far down the walk has come.
    y: Length,
    /// Those since the last piece. The first `ended` belong to the blocks that end with it.
    marks: Vec<Mark>,
    ended: usize,
    /// For each open block: what it and those around it repeat at a break.
    repeated: Vec<Repeated>,
    /// The outermost block that opened since the last piece, and how many were open around it.
    opened: Option<(NodeId, usize)>,
}

/// Borders and padding that are drawn again at a break.
#[derive(Clone, Copy, Default)]
struct Repeated {
    before: Length,
    after: Length,
    /// Whether they keep a conditional space at the top of the column from being discarded.
    shields_space: bool,
}

impl Stack {
    fn open(&mut self, tree: &Tree, node: NodeId, area: &Area) {
        let style = tree.style(node);
        self.opened.get_or_insert((node, self.repeated.len()));
        self.marks.extend(marks(style.space_before, area.before).into_iter().flatten());
        let (before, after) = (retained(&style.before, area.before), retained(&style.after, area.after));
        // FOP draws every fragment of a container whole, though it chooses its breaks as if it did not.
        let drawn = if tree[node].kind == Kind::Container {
            (area.before.inset(), area.after.inset())
        } else {
            (before, after)
        };
        let outer = self.repeated_by(self.repeated.len());
        let shields_space = outer.shields_space || !before.is_zero();
        self.repeated.push(Repeated {
            before: outer.before + drawn.0,
            after: outer.after + drawn.1,
            shields_space,
        });
    }

    fn close(&mut self, tree: &Tree, node: NodeId, area: &Area) {
        self.marks.extend(marks(tree.style(node).space_after, area.after).into_iter().rev().flatten());
        self.ended = self.marks.len();
        self.repeated.pop();
    }

    fn repeated_by(&self, depth: usize) -> Repeated {
        self.repeated[..depth].last().copied().unwrap_or_default()
    }

    /// Adds pieces that together take `height`, such as the slices of a table.
    fn push(&mut self, mut run: Vec<Piece>, height: Length) {
        let last = run.len() - 1;
        (run[0].top, run[last].bottom, run[last].cut) = (Length::ZERO, height, height);
        let Repeated { before, after, .. } = self.repeated_by(self.repeated.len());
        run[1..].iter_mut().for_each(|piece| piece.resume -= before);
        run[..last].iter_mut().for_each(|piece| piece.cut += after);
        self.join(&mut run[0]);
        run.iter_mut().for_each(|piece| piece.lower(self.y));
        self.pieces.append(&mut run);
        self.y += height;
    }

    /// Works out the gap between the last piece and `next`.
    fn join(&mut self, next: &mut Piece) {
        let opened = self.opened.take();
        let Repeated { before, after, shields_space } =
            self.repeated_by(opened.map_or(usize::MAX, |(_, depth)| depth).min(self.repeated.len()));
        let (ending, starting) = self.marks.split_at(self.ended);
        let fence = shields_space.then_some(Mark::Fence(Length::ZERO));
        next.resume = -before - at_break(fence.into_iter().chain(starting.iter().copied()));
        next.spot = opened.map(|(node, _)| Spot::Before(node)).or(next.spot);
        let (space, shrink) = resolve(&self.marks);
        match self.pieces.last_mut() {
            None => next.resume = -self.y,
            Some(last) => {
                last.cut = last.bottom + after + at_break(ending.iter().rev().copied());
                if self.interrupted {
                    self.y = last.bottom + space;
                }
                // Where FOP resolved the spaces otherwise, only its own measurement is relied on.
                next.shrink = if self.y - last.bottom == space { shrink } else { Length::ZERO };
            }
        }
        (self.ended, self.interrupted) = (0, false);
        self.marks.clear();
    }

    pub fn finish(mut self) -> Vec<Piece> {
        if let Some(last) = self.pieces.last_mut() {
            last.cut = self.y;
        }
        self.pieces
    }
}

/// A block's marks on one side, outermost first.
fn marks(space: Space, side: Side) -> [Option<Mark>; 2] {
    let is_present = space != Space::default();
    [is_present.then_some(Mark::Space(space)), (!side.inset().is_zero()).then_some(Mark::Fence(side.inset()))]
}

/// What a break repeats of a border and its padding.
pub fn retained(edge: &Edge, side: Side) -> Length {
    side.border * edge.retain_border.into() + side.padding * edge.retain_padding.into()
}

/// What is known of the block areas of one node.
#[derive(Clone, Copy, Default)]
pub struct Fragments {
    pub count: usize,
    seen: usize,
    /// Its spaces at their optimum, as FOP resolved them.
    pub space_before: Length,
    pub space_after: Length,
}

pub struct Walker<'a> {
    pub tree: &'a Tree,
    pub atoms: Vec<Atom>,
    /// By node.
    pub fragments: Vec<Fragments>,
    /// Each footnote as one piece, until the line that cites it takes it.
    pub notes: FxHashMap<NodeId, Piece>,
    /// Set while it walks areas that cannot be trusted.
    doubt: Option<&'static str>,
    cursor: Cursor,
    paragraphs: usize,
}

impl<'a> Walker<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let fragments = vec![Fragments::default(); tree.nodes().len()];
        let (atoms, notes) = Default::default();
        Self { tree, atoms, fragments, notes, doubt: None, cursor: Cursor::new(tree), paragraphs: 0 }
    }

    /// Must see all areas before `stack` sees any, so that a block's last fragment is known as such.
    pub fn count_fragments(&mut self, areas: &[Area], parent: Option<NodeId>) {
        for area in areas {
            if let Some(node) = area.node.filter(|_| area.shape == Shape::Block && area.node != parent) {
                let known = &mut self.fragments[node.index()];
                if known.count == 0 {
                    known.space_before = area.before.space;
                }
                (known.count, known.space_after) = (known.count + 1, area.after.space);
            }
            self.count_fragments(&area.children, area.node);
        }
    }

    /// Adds `areas`, the content of `block`.
    pub fn stack(&mut self, stack: &mut Stack, areas: &[Area], block: NodeId) {
        let mut paragraph = None;
        for area in areas.iter().filter(|area| !area.is_filler()) {
            if area.is_line() {
                self.paragraphs += usize::from(paragraph.is_none());
                let piece = self.line(area, block, *paragraph.get_or_insert(self.paragraphs));
                stack.push(vec![piece], area.extent());
                continue;
            }
            paragraph = None;
            match area.node {
                _ if area.shape == Shape::Line => self.stack(stack, area.content(), block),
                Some(node) => self.block(stack, area, node),
                None => {
                    let doubt = self.doubt.replace(if area.placed { super::find::FLOAT } else { UNMATCHED });
                    let piece = self.whole(&area.children, block);
                    stack.push(vec![piece], area.extent());
                    self.doubt = doubt;
                }
            }
        }
    }

    fn block(&mut self, stack: &mut Stack, area: &Area, node: NodeId) {
        let known = &mut self.fragments[node.index()];
        known.seen += 1;
        let (first, last) = (known.seen == 1, known.seen == known.count);
        if area.placed {
            let piece = self.whole(area.content(), node);
            stack.push(vec![piece], Length::ZERO);
            return self.cursor.leave(self.tree, node);
        }
        if first {
            stack.open(self.tree, node, area);
            self.cursor.enter(node);
        }
        stack.y += area.before.space + area.before.inset();
        let (doubt, pieces) = (self.doubt, stack.pieces.len());
        match self.tree[node].kind {
            Kind::Table | Kind::ListItem if !(first && last) => self.doubt = Some(TOO_LONG),
            _ => {}
        }
        self.content(stack, area, node);
        if pieces == stack.pieces.len() && last && (first || stack.opened.is_some()) {
            let piece = self.whole(&[], node);
            stack.push(vec![piece], area.height);
        }
        self.doubt = doubt;
        stack.y += area.after.inset() + area.after.space;
        if last {
            stack.close(self.tree, node, area);
            self.cursor.leave(self.tree, node);
        }
    }

    fn content(&mut self, stack: &mut Stack, area: &Area, node: NodeId) {
        let style = self.tree.style(node);
        let is_rigid =
            || style.height.optimum.is_some() || style.rotated || extent(area.content()) != area.height;
        let run = match self.tree[node].kind {
            Kind::Table => super::table::pieces(self, area, node),
            Kind::ListItem => self.list_item(area, node),
            Kind::Container if is_rigid() => vec![self.whole(area.content(), node)],
            _ => return self.stack(stack, area.content(), node),
        };
        if !run.is_empty() {
            stack.push(run, area.height);
        }
    }

    fn list_item(&mut self, area: &Area, node: NodeId) -> Vec<Piece> {
        let lane =
            |part: &Area| Lane::new(self.part(&part.children, part.node.unwrap_or(node)), 0..1, Length::ZERO);
        slice(area.children.iter().map(lane).collect(), &[Row::between(Length::ZERO, area.height)])
    }

    /// The pieces of a reference area. FOP's page breaking takes its spaces as fixed.
    pub fn part(&mut self, areas: &[Area], node: NodeId) -> Vec<Piece> {
        let mut stack = Stack::default();
        self.stack(&mut stack, areas, node);
        stack.finish()
    }

    /// Content that FOP never splits, as one piece that has yet to be given its height.
    pub fn whole(&mut self, areas: &[Area], block: NodeId) -> Piece {
        let mut whole = Piece::default();
        self.part(areas, block).iter().for_each(|piece| whole.absorb(piece));
        if whole.atoms.is_empty() {
            whole.atoms.push(self.atom(block, None, Length::ZERO));
        }
        whole
    }

    fn atom(&mut self, block: NodeId, paragraph: Option<usize>, height: Length) -> usize {
        let (text, inlines) = Default::default();
        self.atoms.push(Atom { block, paragraph, height, text, inlines, doubt: self.doubt });
        self.atoms.len() - 1
    }

    fn line(&mut self, area: &Area, block: NodeId, paragraph: usize) -> Piece {
        let spot =
            Spot::Line { block, characters: self.cursor.offset_in(block), line_ends: self.cursor.line_ends };
        let atom = self.atom(block, Some(paragraph), area.extent());
        let mut piece = Piece { atoms: vec![atom], spot: Some(spot), ..Piece::default() };
        area.children.iter().for_each(|inline| self.inline(inline, atom, &mut piece));
        for note in self.cursor.unmarked_notes_reached(block) {
            piece.absorb(&self.notes.remove(&note).unwrap_or_default());
        }
        self.cursor.line_ends += 1;
        let text = &mut self.atoms[atom].text;
        *text = text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(EXCERPT).collect();
        piece
    }

    fn inline(&mut self, area: &Area, atom: usize, piece: &mut Piece) {
        if area.shape == Shape::Block {
            return piece.absorb(&self.whole(std::slice::from_ref(area), self.atoms[atom].block));
        }
        let line = &mut self.atoms[atom];
        if let Some(node) = area.node {
            line.inlines.push(node);
            if let Some(note) = cited_note(self.tree, node).and_then(|note| self.notes.remove(&note)) {
                piece.absorb(&note);
            }
            if matches!(self.tree[node].kind, Kind::Leader | Kind::PageNumber) {
                return;
            }
        }
        line.text += &area.text;
        let mut texts = Vec::new();
        self.cursor.pass(&area.text, &mut texts);
        line.inlines.extend(texts.into_iter().filter(|&text| self.tree.contains(line.block, text)));
        area.children.iter().for_each(|inner| self.inline(inner, atom, piece));
    }
}

const UNMATCHED: &str = "it holds areas that match no element, as from an entity or an included file";
const TOO_LONG: &str = "it holds a table or list item that could not be measured in one piece";

//! Recovers a table's rows from the cell areas that FOP writes, and slices them.

use std::ops::Range;

use super::areas::{Area, Side};
use super::beside::{Lane, Row, slice};
use super::stack::{Piece, Walker, retained};
use crate::galley::Length;
use crate::rewrite::Spot;
use crate::tree::{Edge, Kind, NodeId, Style, Tree};

/// The slices of the body. The header goes with the first and the footer with the last.
pub fn pieces(walker: &mut Walker, area: &Area, table: NodeId) -> Vec<Piece> {
    let tree = walker.tree;
    let (mut header, mut footer, mut body) = (Piece::default(), Piece::default(), Vec::new());
    for area in &area.children {
        let Some(node) = area.node.filter(|&node| tree[node].kind == Kind::Cell) else { continue };
        match group(tree, node) {
            Kind::Header => header.absorb(&walker.whole(&area.children, node)),
            Kind::Footer => footer.absorb(&walker.whole(&area.children, node)),
            _ => body.push(Cell { tree, area, node, table: tree.style(table) }),
        }
    }
    body.sort_by_key(|cell| cell.node);
    let grid = Grid::new(&body, !header.atoms.is_empty(), !footer.atoms.is_empty());
    let lanes = body.iter().map(|cell| Lane::new(cell.pieces(walker), grid.rows_of(cell))).collect();
    let mut slices = slice(lanes, &grid.rows);
    let (Some(first), Some(last)) = (grid.rows.first(), grid.rows.last()) else {
        header.absorb(&footer);
        return vec![header];
    };
    let style = &tree.style(table).table;
    for slice in &mut slices {
        if let Ok(row) = grid.rows.binary_search_by_key(&slice.top, |row| row.top) {
            slice.spot = Some(Spot::Before(grid.nodes[row]));
        }
        slice.resume -= first.top * (!style.omit_header).into();
        slice.cut += (area.height - last.bottom) * (!style.omit_footer).into();
    }
    header.absorb(&slices[0]);
    (slices[0].atoms, slices[0].notes) = (header.atoms, header.notes);
    slices.last_mut().into_iter().for_each(|last| last.absorb(&footer));
    slices
}

/// Whether a cell is in the `Header`, the `Footer` or a `Body`.
pub fn group(tree: &Tree, cell: NodeId) -> Kind {
    tree.ancestors(cell).nth(1).map_or(Kind::Body, |group| tree[group].kind)
}

struct Cell<'a> {
    tree: &'a Tree,
    area: &'a Area,
    node: NodeId,
    table: &'a Style,
}

impl Cell<'_> {
    fn row(&self) -> NodeId {
        self.tree.parent(self.node).unwrap_or(self.node)
    }

    fn content_top(&self) -> Length {
        self.area.top + self.area.before.inset()
    }

    /// From its content to the grid line, with a border of this thickness.
    fn margin(&self, side: Side) -> Length {
        let style = &self.table.table;
        side.padding + if style.collapse { half(side.border) } else { side.border + half(style.row_spacing) }
    }

    /// As `margin`, where a break cuts the cell.
    fn cut_margin(&self, edge: fn(&Style) -> &Edge, side: Side) -> Length {
        let own = edge(self.tree.style(self.node));
        let padding = retained(own, Side { border: Length::ZERO, ..side });
        let border = match self.table.table.collapse {
            true => self.border_at_break(edge, false),
            false => retained(own, side) - padding,
        };
        self.margin(Side { border, padding, ..side })
    }

    /// The collapsed border at a break. The row's own counts there unless the break cuts the row.
    fn border_at_break(&self, edge: fn(&Style) -> &Edge, between_rows: bool) -> Length {
        let owners = std::iter::once(self.node).chain(self.tree.ancestors(self.node)).take(4);
        let edges = owners.map(|owner| edge(self.tree.style(owner))).enumerate();
        let drawn = edges.filter(|(level, edge)| edge.retain_border || (between_rows && *level < 2));
        drawn.map(|(_, edge)| edge.border.thickness()).max().unwrap_or_default()
    }

    fn pieces(&self, walker: &mut Walker) -> Vec<Piece> {
        let mut pieces = walker.part(&self.area.children, self.node);
        let opening = self.cut_margin(|style| &style.before, self.area.before);
        let closing = self.cut_margin(|style| &style.after, self.area.after);
        let count = pieces.len();
        for (index, piece) in pieces.iter_mut().enumerate() {
            piece.lower(self.content_top());
            piece.resume -= if index == 0 { self.margin(self.area.before) } else { opening };
            piece.cut += if index + 1 == count { self.margin(self.area.after) } else { closing };
        }
        pieces
    }
}

/// The rows in which a cell starts.
struct Grid {
    nodes: Vec<NodeId>,
    rows: Vec<Row>,
}

impl Grid {
    fn new(cells: &[Cell], has_header: bool, has_footer: bool) -> Self {
        let by_row: Vec<&[Cell]> = cells.chunk_by(|left, right| left.row() == right.row()).collect();
        let top = |row: &[Cell]| row[0].content_top() - row[0].margin(row[0].area.before);
        let bottom = |cell: &Cell| cell.content_top() + cell.area.height + cell.margin(cell.area.after);
        let end = cells.iter().map(bottom).max().unwrap_or_default();
        let mut rows = Vec::new();
        for (number, &row) in by_row.iter().enumerate() {
            let mut placed =
                Row::between(top(row), by_row.get(number + 1).map_or(end, |next| top(next)).max(top(row)));
            if row[0].table.table.collapse {
                // Beside a repeated header or footer, the border is the one that the first or last row has.
                let beside_header = has_header.then(|| by_row[0][0].area.before.border);
                let beside_footer = cells.last().filter(|_| has_footer).map(|cell| cell.area.after.border);
                placed.resume -= border_change(row, |style| &style.before, |area| area.before, beside_header);
                placed.cut += border_change(row, |style| &style.after, |area| area.after, beside_footer);
            }
            rows.push(placed);
        }
        Self { nodes: by_row.iter().map(|row| row[0].row()).collect(), rows }
    }

    /// A cell ends with the first row that reaches its bottom.
    fn rows_of(&self, cell: &Cell) -> Range<usize> {
        let first = self.nodes.partition_point(|&row| row < cell.row());
        let bottom = cell.content_top() + cell.area.height;
        let spanned = self.rows[first..].iter().take(cell.tree.style(cell.node).table.rows as usize);
        first..(first + spanned.skip(1).take_while(|row| row.top < bottom).count() + 1)
    }
}

/// How much taller a row gets when a break takes away the neighbour that it shares a border with.
fn border_change(
    row: &[Cell],
    edge: fn(&Style) -> &Edge,
    side: fn(&Area) -> Side,
    beside: Option<Length>,
) -> Length {
    let change = |cell: &Cell| {
        half(cell.border_at_break(edge, true).max(beside.unwrap_or_default())) - half(side(cell.area).border)
    };
    row.iter().map(change).max().unwrap_or_default()
}

fn half(length: Length) -> Length {
    Length(length.0 / 2)
}

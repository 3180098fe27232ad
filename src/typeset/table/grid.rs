//! Places a table's cells in rows and columns, and settles the borders between them.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::galley::Length;
use crate::limits::MAX_TABLE_COLUMNS;
use crate::tree::{BorderStyle, Edge, Kind, NodeId, Style, Tree};
use crate::{Error, Result};

pub struct Grid {
    /// The header's, the bodies' and the footer's, in that order.
    pub rows: Vec<GridRow>,
    pub body: Range<usize>,
    /// In the order of their first rows.
    pub cells: Vec<Cell>,
    /// The node that describes each column, if one does.
    pub columns: Vec<Option<NodeId>>,
}

pub struct GridRow {
    pub node: NodeId,
    pub group: NodeId,
}

pub struct Cell {
    pub node: NodeId,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    /// The collapsed borders before, after, at the start and at the end.
    pub rules: [Rule; 4],
}

pub const BEFORE: usize = 0;
pub const AFTER: usize = 1;
pub const START: usize = 2;
pub const END: usize = 3;

/// A border that competes with others. The greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Width(Length),
    Hidden,
}

impl Rule {
    pub const NONE: Self = Self::Width(Length::ZERO);

    pub fn of(tree: &Tree, node: NodeId, side: usize) -> Self {
        let border = edge(tree.style(node), side).border;
        if border.style == BorderStyle::Hidden { Self::Hidden } else { Self::Width(border.thickness()) }
    }

    /// The part that lies within one cell.
    pub fn half(self) -> Length {
        match self {
            Self::Width(width) => Length(width.0 / 2),
            Self::Hidden => Length::ZERO,
        }
    }
}

pub fn edge(style: &Style, side: usize) -> &Edge {
    [&style.before, &style.after, &style.start, &style.end][side]
}

impl Grid {
    pub fn new(tree: &Tree, table: NodeId) -> Result<Self> {
        let of_kind = |kind| tree.children(table).filter(move |&child| tree[child].kind == kind);
        let (header, footer) = (of_kind(Kind::Header).next(), of_kind(Kind::Footer).next());
        let mut grid = Self { rows: Vec::new(), body: 0..0, cells: Vec::new(), columns: Vec::new() };
        let mut next = 0;
        for column in of_kind(Kind::Column) {
            let columns = grid.claim(tree, column, next)?;
            next = columns.end;
            grid.columns[columns].fill(Some(column));
        }
        header.map_or(Ok(()), |header| grid.add_group(tree, header))?;
        grid.body.start = grid.rows.len();
        for group in tree.children(table).filter(|&group| Some(group) != header && Some(group) != footer) {
            if matches!(tree[group].kind, Kind::Header | Kind::Body | Kind::Footer) {
                grid.add_group(tree, group)?;
            }
        }
        grid.body.end = grid.rows.len();
        footer.map_or(Ok(()), |footer| grid.add_group(tree, footer))?;
        if tree.style(table).table.collapse {
            grid.collapse(tree, table);
        }
        Ok(grid)
    }

    /// The columns of a cell or column node, where `next` is the first free one.
    fn claim(&mut self, tree: &Tree, node: NodeId, next: usize) -> Result<Range<usize>> {
        let style = &tree.style(node).table;
        let start = style.column.map_or(next, |column| column as usize);
        let end = start.saturating_add(style.columns.max(1) as usize);
        if end > MAX_TABLE_COLUMNS {
            let cause = format!("the table has more than {MAX_TABLE_COLUMNS} columns, which is the limit");
            return Err(Error::input(tree.place(node).in_file(&tree.source), cause));
        }
        self.columns.resize(self.columns.len().max(end), None);
        Ok(start..end)
    }

    fn add_group(&mut self, tree: &Tree, group: NodeId) -> Result<()> {
        let first = self.rows.len();
        let rows = tree.children(group).filter(|&row| tree[row].kind == Kind::Row);
        self.rows.extend(rows.map(|node| GridRow { node, group }));
        // For each column, the first row in which it is free.
        let mut taken: Vec<usize> = Vec::new();
        for row in first..self.rows.len() {
            let mut next = 0;
            for node in tree.children(self.rows[row].node).filter(|&cell| tree[cell].kind == Kind::Cell) {
                next += taken.iter().skip(next).take_while(|&&until| until > row).count();
                let columns = self.claim(tree, node, next)?;
                let rows =
                    row..row.saturating_add(tree.style(node).table.rows.max(1) as usize).min(self.rows.len());
                next = columns.end;
                if rows.len() > 1 {
                    taken.resize(taken.len().max(next), 0);
                    taken[columns.clone()].fill(rows.end);
                }
                self.cells.push(Cell { node, rows, columns, rules: [Rule::NONE; 4] });
            }
        }
        Ok(())
    }

    /// Gives each side of each cell the border that wins there (CSS 2.1, 17.6.2).
    fn collapse(&mut self, tree: &Tree, table: NodeId) {
        let own: Vec<[Rule; 4]> = self.cells.iter().map(|cell| self.own_rules(tree, table, cell)).collect();
        // The latest cell in each run of columns, by the run's first column.
        let mut latest: BTreeMap<usize, usize> = BTreeMap::new();
        for at in 0..self.cells.len() {
            let (rows, columns) = (self.cells[at].rows.clone(), self.cells[at].columns.clone());
            self.cells[at].rules = own[at];
            let holder = |column: usize| {
                let (_, &cell) = latest.range(..=column).next_back()?;
                self.cells[cell].columns.contains(&column).then_some(cell)
            };
            let (left, right) = (columns.start.checked_sub(1).and_then(holder), holder(columns.end));
            let covered: Vec<_> =
                latest.range(columns.clone()).map(|(&column, &cell)| (column, cell)).collect();
            let above = covered.iter().map(|&(_, cell)| Some(cell)).chain([holder(columns.start)]);
            for (other, side, opposite) in
                above.map(|cell| (cell, BEFORE, AFTER)).chain([(left, START, END), (right, END, START)])
            {
                let touches = |other: &usize| match side {
                    BEFORE => self.cells[*other].rows.end == rows.start,
                    _ => self.cells[*other].rows.end > rows.start,
                };
                if let Some(other) = other.filter(touches) {
                    self.cells[at].rules[side] = self.cells[at].rules[side].max(own[other][opposite]);
                    self.cells[other].rules[opposite] = self.cells[other].rules[opposite].max(own[at][side]);
                }
            }
            covered.iter().for_each(|(column, _)| _ = latest.remove(column));
            latest.extend(right.map(|cell| (columns.end, cell)).into_iter().chain([(columns.start, at)]));
        }
    }

    /// The strongest border on each side among the cell and the boxes around it that end there.
    fn own_rules(&self, tree: &Tree, table: NodeId, cell: &Cell) -> [Rule; 4] {
        let (top, bottom) = (&self.rows[cell.rows.start], &self.rows[cell.rows.end - 1]);
        let (left, right) = (self.columns[cell.columns.start], self.columns[cell.columns.end - 1]);
        let across = |row: &GridRow, neighbour: Option<&GridRow>| match neighbour {
            None => [Some(row.node), Some(row.group), left, Some(table)],
            Some(other) => {
                [Some(row.node), Some(row.group).filter(|&group| group != other.group), None, None]
            }
        };
        let along = |column, outermost: bool| {
            [
                column,
                outermost.then_some(top.node),
                outermost.then_some(top.group),
                outermost.then_some(table),
            ]
        };
        let around = [
            across(top, cell.rows.start.checked_sub(1).map(|row| &self.rows[row])),
            across(bottom, self.rows.get(cell.rows.end)),
            along(left, cell.columns.start == 0),
            along(right, cell.columns.end == self.columns.len()),
        ];
        let rule = |side: usize| {
            let others = around[side].into_iter().flatten().map(|node| Rule::of(tree, node, side));
            others.fold(Rule::of(tree, cell.node, side), Rule::max)
        };
        std::array::from_fn(rule)
    }
}

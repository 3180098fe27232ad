//! Follows which column each table cell is in, for `from-table-column()` and the limit on columns.

use std::ops::Range;

use super::cache::Refined;
use crate::limits::MAX_TABLE_COLUMNS;
use crate::read::xml::Element;
use crate::tree::TableStyle;

#[derive(Default)]
pub struct Grid {
    columns: Vec<(Range<usize>, Refined)>,
    /// For each column, the first row that no cell above reaches into.
    free_from: Vec<u64>,
    row: u64,
    /// The first column that the next cell could take.
    next: usize,
    /// The first column of the cell being read.
    cell: usize,
}

impl Grid {
    pub fn add_column(&mut self, style: TableStyle, refined: &Refined) -> Result<(), String> {
        let next = self.columns.last().map_or(0, |(columns, _)| columns.end);
        self.columns.push((span(style, next)?, refined.clone()));
        if self.columns.len() > MAX_TABLE_COLUMNS { Err(too_wide()) } else { Ok(()) }
    }

    /// No span reaches into a new header, footer or body.
    pub fn start_group(&mut self) {
        self.free_from.clear();
    }

    pub fn start_row(&mut self) {
        (self.row, self.next) = (self.row + 1, 0);
    }

    /// Finds the column of a cell, which its own properties may ask about before they are computed.
    pub fn start_cell(&mut self, cell: &Element) {
        let is_taken = |column: &usize| self.free_from.get(*column).is_some_and(|free| *free > self.row);
        let written =
            cell.value("column-number").and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
        self.cell = written.unwrap_or_else(|| self.next + (self.next..).take_while(is_taken).count());
    }

    pub fn place_cell(&mut self, style: TableStyle) -> Result<(), String> {
        let columns = span(style, self.cell)?;
        self.next = columns.end;
        if style.rows > 1 {
            self.free_from.resize(self.free_from.len().max(columns.end), 0);
            self.free_from[columns].fill(self.row + u64::from(style.rows));
        }
        Ok(())
    }

    /// The `fo:table-column` of the cell being read.
    pub fn column(&self) -> Option<&Refined> {
        let holds_cell = |(columns, _): &&(Range<usize>, Refined)| columns.contains(&self.cell);
        self.columns
            .get(self.cell)
            .filter(holds_cell)
            .or_else(|| self.columns.iter().find(holds_cell))
            .map(|(_, refined)| refined)
    }
}

fn span(style: TableStyle, next: usize) -> Result<Range<usize>, String> {
    let first = style.column.map_or(next, |column| column as usize);
    let end = first.saturating_add(style.columns as usize);
    if end > MAX_TABLE_COLUMNS { Err(too_wide()) } else { Ok(first..end) }
}

fn too_wide() -> String {
    format!("the table is past the limit on table columns, {MAX_TABLE_COLUMNS}")
}

//! The parts of a table, which OpenJade writes with sequences between them at every level.

use super::{Inherited, Own, Reader, style};
use crate::Result;
use crate::limits::MAX_TABLE_COLUMNS;
use crate::read::excerpt;
use crate::read::xml::Element;
use crate::tree::{Kind, NodeId, Origin, Style};

impl Reader<'_> {
    pub(super) fn is_between_cells(&self) -> bool {
        matches!(self.current_kind(), Kind::Table | Kind::Header | Kind::Footer | Kind::Body | Kind::Row)
    }

    pub(super) fn is_between_parts(&self) -> bool {
        self.tables.last().is_some_and(|table| table.block == self.current())
    }

    /// Takes in a border of the table or cell that has just started. Returns whether `name` is one.
    pub(super) fn set_border(&mut self, name: &str, inherited: &Inherited) -> bool {
        let (style, side) = match name.split_once('.') {
            Some(("table", side)) => (self.tables.last_mut().map(|table| &mut table.part), side),
            Some(("table-cell", side)) => (self.cell.as_mut().map(|(style, _)| style), side),
            _ => return false,
        };
        if let Some(style) = style {
            let edge = match side {
                "before-row-border" => &mut style.before,
                "after-row-border" => &mut style.after,
                "before-column-border" => &mut style.start,
                _ => &mut style.end,
            };
            edge.border = style::border(inherited, inherited.border_present);
        }
        true
    }

    pub(super) fn open_cell(&mut self) {
        if let Some((style, origin)) = self.cell.take() {
            self.open_node(Kind::Cell, &style, origin);
        }
    }

    pub(super) fn add_to_table(
        &mut self,
        element: &Element,
        inherited: &Inherited,
        own: &Own,
        origin: Origin,
    ) -> Result<Option<NodeId>> {
        if u64::from(own.column_number.unwrap_or(1)) + u64::from(own.columns_spanned.max(1))
            > MAX_TABLE_COLUMNS as u64 + 1
        {
            return Err(self.assembly.error(
                element.offset,
                format!("the table is past the limit on table columns, {MAX_TABLE_COLUMNS}"),
            ));
        }
        if let Some(table) = self.tables.last().filter(|_| self.is_between_parts()) {
            if element.name == "table-part" {
                return Ok(self.open_node(
                    Kind::Table,
                    &style::table_part(&table.part, inherited, own),
                    origin,
                ));
            }
            self.open_node(
                Kind::Table,
                &style::table_part(&table.part, inherited, &Own::default()),
                Origin::default(),
            );
        }
        Ok(match (element.name, self.current_kind()) {
            ("table-part.principal" | "table-part.header" | "table-part.footer", Kind::Table) => {
                Some(self.current())
            }
            ("table-column", Kind::Table) => self.open_node(Kind::Column, &style::column(own), origin),
            ("table-row", parent @ (Kind::Table | Kind::Header | Kind::Footer | Kind::Body)) => {
                if parent == Kind::Table {
                    self.open_node(self.top().group, &Style::default(), Origin::default());
                }
                self.open_node(Kind::Row, &Style::default(), origin)
            }
            ("table-cell", Kind::Row) => {
                self.cell = Some((style::cell(inherited, own), origin));
                Some(self.current())
            }
            (name, _) => {
                return Err(self
                    .assembly
                    .error(element.offset, format!("<{}> cannot stand here", excerpt(name))));
            }
        })
    }
}

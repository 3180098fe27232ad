//! A choice of breaks, and its written form: the number of items in each column.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Galley;
use crate::limits::MAX_PAGES;

/// What happens at one gap. A column break in a page's last column is written `Page`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Break {
    #[default]
    None,
    Column,
    Page,
}

/// The break at each gap. It fixes everything else: masters, blank pages and violations.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pagination {
    /// `breaks[g]` is the gap before item `g`. It is `Page` at the start of every flow.
    pub breaks: Vec<Break>,
    /// The blank pages seen at a page break, by gap. Where none is given, the model decides.
    /// Someone else's pagination needs this, since it may omit a blank page that parity demands.
    pub observed_blanks: BTreeMap<usize, u32>,
}

/// One column that has content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayoutColumn {
    /// The physical page, from 1.
    pub page: u32,
    /// The column on that page, from 1. It starts again at 1 below a spanning block.
    #[serde(default = "first")]
    pub column: u32,
    /// How many galley items it holds.
    pub items: usize,
}

fn first() -> u32 {
    1
}

impl Pagination {
    pub fn new(breaks: Vec<Break>) -> Self {
        Self { breaks, observed_blanks: BTreeMap::new() }
    }

    /// Reads a layout, or says which of its entries is impossible.
    pub fn from_layout(galley: &Galley, layout: &[LayoutColumn]) -> Result<Self, String> {
        let total = layout.iter().fold(0usize, |sum, column| sum.saturating_add(column.items));
        if total != galley.items.len() {
            return Err(format!(
                "the layout places {total} items, but the galley has {}",
                galley.items.len()
            ));
        }
        let mut pagination = Self::new(vec![Break::None; total]);
        let (mut gap, mut page, mut column) = (0, 0, 0);
        for (index, entry) in layout.iter().enumerate() {
            let fault = |cause: &str| {
                format!("layout entry {} (page {}, column {}) {cause}", index + 1, entry.page, entry.column)
            };
            if entry.items == 0 {
                return Err(fault("has no items; leave empty columns out"));
            }
            if entry.page == 0 || entry.page as usize > MAX_PAGES {
                return Err(fault(&format!("is not on a page from 1 to the limit of {MAX_PAGES}")));
            }
            pagination.breaks[gap] = if entry.page > page && entry.column == 1 {
                pagination.observed_blanks.insert(gap, entry.page - page - 1);
                Break::Page
            } else if entry.page == page && entry.column == column + 1 {
                Break::Column
            } else if entry.page == page
                && (entry.column, column) == (1, 1)
                && galley.gaps[gap].band.is_some()
            {
                Break::None
            } else {
                return Err(fault("is neither the next column nor the first column of a later page"));
            };
            (gap, page, column) = (gap + entry.items, entry.page, entry.column);
        }
        Ok(pagination)
    }
}

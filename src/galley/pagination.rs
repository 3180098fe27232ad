//! A choice of breaks.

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
}

//! Bounds on input, far above real use, so that absurd input is refused at once.

/// Bytes in one input file.
pub const MAX_FILE_BYTES: u64 = 512 << 20;
/// Elements open at once, and parentheses in one expression.
pub const MAX_NESTING: usize = 1_000;
/// Bytes that entity references may add to one document.
pub const MAX_ENTITY_BYTES: usize = 64 << 20;
/// Stylesheets that one document may link or import.
pub const MAX_STYLESHEETS: usize = 256;
/// Entities open within each other.
pub const MAX_ENTITY_DEPTH: usize = 64;
/// Boxes in the tree of an FO document or a flow object tree.
pub const MAX_BOXES: usize = 20_000_000;
/// Items in one galley.
pub const MAX_ITEMS: usize = 5_000_000;
/// Conditions in one galley.
pub const MAX_CONDITIONS: usize = 10_000_000;
/// Columns on one page.
pub const MAX_PAGE_COLUMNS: u32 = 64;
/// Columns in one table.
pub const MAX_TABLE_COLUMNS: usize = 10_000;
/// Pages in one pagination.
pub const MAX_PAGES: usize = 1_000_000;
/// Literals in the clauses of one stretch.
pub const MAX_LITERALS: usize = 400_000_000;
/// Nodes in one shortest-path graph.
pub const MAX_NODES: usize = 60_000_000;
/// Pairs of a node and a number of pages left, in one search under a limit on pages.
pub const MAX_TABLE_ENTRIES: usize = 500_000_000;
/// Variables in one linear program.
pub const MAX_VARIABLES: usize = 30_000_000;
/// Bytes that an outside paginator may print for one galley.
pub const MAX_PAGINATOR_BYTES: u64 = 64 << 20;
/// Runs in one experiment's plan.
pub const MAX_RUNS: usize = 1_000_000;
/// The size of any one length, in millipoints: about 350 metres.
pub const MAX_MILLIPOINTS: i64 = 1_000_000_000;
/// Stack for each thread that walks a tree, enough for `MAX_NESTING` levels in a debug build.
pub const STACK_BYTES: usize = 64 << 20;

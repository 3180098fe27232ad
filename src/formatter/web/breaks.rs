//! Reads where the engine broke, from the real positions of the pieces.

use super::galley::{Cut, Seam};
use super::layouts::{BoxKind, Position};
use super::pieces::Doubts;
use crate::galley::{Band, Break, ForcedKind, Galley, Pagination, Parity};

/// The engine's breaks, with the position that they give each solid piece.
pub struct Observed {
    pub pagination: Pagination,
    /// By item. Pages never go back, even where the engine's do.
    pub pages: Vec<usize>,
}

/// Also gives the galley its bands, since one starts at whichever of a seam's gaps was broken.
pub fn observe(cut: &Cut, galley: &mut Galley, doubts: &mut Doubts) -> Observed {
    let count = cut.pieces.len();
    let mut covering = vec![0; count + 1];
    for condition in &galley.conditions {
        covering[condition.gaps.clone()].iter_mut().for_each(|conditions| *conditions += 1);
    }
    // The first page is whichever the engine starts with.
    galley.gaps[0].forced = None;
    let mut pagination = Pagination::new(vec![Break::None; count]);
    pagination.breaks[0] = Break::Page;
    pagination.observed_blanks.insert(0, 0);
    let mut walk = Walk {
        cut,
        galley,
        doubts,
        covering,
        pagination,
        at: Position::default(),
        column_breaks: Vec::new(),
    };
    let mut pages = vec![0; count];
    for seam in cut.seams() {
        walk.cross(&seam);
        pages[seam.gaps.start..seam.gaps.end.min(count)].fill(walk.at.page);
    }
    Observed { pagination: walk.pagination, pages }
}

struct Walk<'a> {
    cut: &'a Cut<'a>,
    galley: &'a mut Galley,
    doubts: &'a mut Doubts,
    /// By gap: how many conditions cover it.
    covering: Vec<usize>,
    pagination: Pagination,
    at: Position,
    /// The column breaks on this page.
    column_breaks: Vec<usize>,
}

impl Walk<'_> {
    fn cross(&mut self, seam: &Seam) {
        let gaps = seam.gaps.start.max(1)..seam.gaps.end.min(self.cut.pieces.len());
        let forced: Vec<usize> = gaps.clone().filter(|&gap| self.galley.gaps[gap].forced.is_some()).collect();
        let [old, new] = [seam.before, seam.after].map(|item| item.and_then(|item| self.band(item)));
        let changes_band = old != new && seam.after.is_some();
        // An empty box has no place to read, so the engine gets the benefit of the doubt.
        let free = if changes_band { gaps.last() } else { gaps.rev().min_by_key(|&gap| self.covering[gap]) };
        let to = self.destination(seam);
        let mut last = free;
        if to.page > self.at.page {
            last = self.turn_pages(seam, &forced, free, to.page);
        } else if changes_band {
            self.end_band();
        } else if let Some(gap) = forced.first().copied().or(free).filter(|_| to.column != self.at.column) {
            self.turn_column(gap, new.map_or(1, |(_, columns)| columns));
        }
        if to.column != self.at.column {
            self.doubts.add(to.page, to.page, "its columns are not filled in order");
        }
        self.at = to;
        if changes_band {
            let gap = if seam.before.is_some() { last.unwrap_or(seam.gaps.start) } else { 0 };
            self.galley.gaps[gap].band =
                Some(new.map_or(Band::Master, |(_, columns)| Band::Columns(columns)));
        }
        self.excuse_unmade(seam, &forced);
    }

    /// The multi-column container of an item, and its number of columns.
    fn band(&self, item: usize) -> Option<(usize, u32)> {
        let container = self.cut.container(self.cut.box_of(item))?;
        Some((container, self.cut.layouts.boxes[container].columns)).filter(|(_, columns)| *columns > 1)
    }

    fn destination(&mut self, seam: &Seam) -> Position {
        let last_page = self.cut.layouts.pages.len() - 1;
        let Some(after) = seam.after else {
            return if last_page > self.at.page { Position { page: last_page, column: 0 } } else { self.at };
        };
        match self.cut.pieces[after].position {
            Some(position) if position.page >= self.at.page => position,
            Some(position) => {
                self.doubts.add(
                    position.page,
                    self.at.page,
                    "its content is not in the order of the document",
                );
                self.at
            }
            None => {
                let next = (self.at.page + 1).min(last_page);
                self.doubts.add(self.at.page, next, "the formatter left out some of its content");
                self.at
            }
        }
    }

    /// Breaks at each forced gap while pages last, or else at `free`. Returns the last gap broken.
    fn turn_pages(
        &mut self,
        seam: &Seam,
        forced: &[usize],
        free: Option<usize>,
        target: usize,
    ) -> Option<usize> {
        let (leads, free) = (seam.before.is_none(), free.filter(|_| seam.after.is_some()));
        let starts_left = u64::from(self.cut.layouts.starts_left);
        let mut page = self.at.page;
        let mut last = None;
        for &gap in if forced.is_empty() { free.as_slice() } else { forced } {
            if page == target {
                break;
            }
            let wanted = self.galley.gaps[gap].forced.as_ref().and_then(|forced| forced.kind.parity());
            let wrong_side = wanted.is_some_and(|parity| parity != Parity::of(page as u64 + 2 + starts_left));
            let blanks = usize::from(wrong_side && page + 1 < target);
            self.pagination.breaks[gap] = Break::Page;
            self.pagination.observed_blanks.insert(gap, blanks as u32);
            (page, last) = (page + 1 + blanks, Some(gap));
        }
        // With no gap to break, the pages come before the first item or after the last.
        if let Some(gap) = last.or(leads.then_some(0)) {
            *self.pagination.observed_blanks.entry(gap).or_default() += (target - page) as u32;
        }
        let runs_on = |item: usize| {
            let piece = &self.cut.pieces[item];
            piece.end + piece.shift > self.cut.layouts.pages[self.at.page].height
        };
        if page < target && seam.before.is_some_and(runs_on) {
            self.doubts.add(
                self.at.page,
                self.at.page,
                "it holds a box that runs on over pages with no lines",
            );
        }
        self.column_breaks.clear();
        self.at.column = 0;
        last
    }

    fn turn_column(&mut self, gap: usize, columns: u32) {
        if self.column_breaks.len() + 1 < columns as usize {
            self.pagination.breaks[gap] = Break::Column;
            self.column_breaks.push(gap);
            self.at.column += 1;
        }
    }

    /// A band that ends within a page is balanced, and the galley's judge cuts it into columns itself.
    fn end_band(&mut self) {
        if let Some(&first) = self.column_breaks.first() {
            let detail = "breaks between columns that are balanced above other content are not judged";
            self.galley.remarks.approximate("balanced-columns", &self.galley.items[first].place, detail);
        }
        for gap in std::mem::take(&mut self.column_breaks) {
            self.pagination.breaks[gap] = Break::None;
            self.galley.gaps[gap].forced.take_if(|forced| forced.kind == ForcedKind::Column);
        }
        self.at.column = 0;
    }

    /// Drops the forced breaks that the engine did not make, and cannot be blamed for.
    fn excuse_unmade(&mut self, seam: &Seam, forced: &[usize]) {
        let made = |gap: &usize| self.pagination.breaks[*gap] != Break::None;
        // It would only have made a page of empty boxes.
        let pointless = seam.before.is_none() || seam.after.is_none() || forced.iter().any(made);
        let unmade: Vec<usize> = forced.iter().copied().filter(|gap| !made(gap)).collect();
        if unmade.is_empty() {
            return;
        }
        let layouts = self.cut.layouts;
        let mut around = [seam.before, seam.after]
            .into_iter()
            .flatten()
            .flat_map(|item| layouts.lineage(self.cut.box_of(item)));
        let is_nested = around.any(|outer| {
            matches!(layouts.boxes[outer].kind, BoxKind::Row | BoxKind::Flex | BoxKind::Grid | BoxKind::Float)
        });
        if is_nested && !pointless {
            let reason = "it holds a forced break in or beside a table row, a float, or a flex or grid box, \
                          where the formatter need not make one";
            self.doubts.add(self.at.page, self.at.page, reason);
        }
        if pointless || is_nested {
            unmade.into_iter().for_each(|gap| self.galley.gaps[gap].forced = None);
        }
    }
}

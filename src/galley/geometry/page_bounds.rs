//! Cheap bounds on page numbers, which keep side constraints from tracking every number.

use super::Geometry;
use crate::galley::{Condition, Context};

impl Condition {
    /// For a condition on a page number: the item that it concerns, and its last allowed page.
    pub fn page_limit(&self, items: usize) -> Option<(usize, u32)> {
        match self.context {
            Context::OnPage(page) => Some((self.subject, page)),
            Context::MaxPages(pages) => Some((items - 1, pages)),
            _ => None,
        }
    }
}

impl Geometry<'_> {
    /// By item: the last page that it can be on while one of `limits` from there on can still hold.
    /// It stops at the last item that has a limit.
    pub fn latest_pages(&self, limits: impl Iterator<Item = (usize, u32)>) -> Vec<u32> {
        let mut latest: Vec<u32> = Vec::new();
        for (item, page) in limits {
            latest.resize(latest.len().max(item + 1), 0);
            let mut own = vec![page; item + 1];
            for at in (0..=item).rev() {
                own[at] = own.get(self.page_reach(at)).map_or(page, |later| later.saturating_sub(1));
                latest[at] = latest[at].max(own[at]);
            }
        }
        latest
    }

    /// For each of the first `count` items, a page that it cannot come before.
    pub fn earliest_pages(&self, count: usize) -> Vec<u32> {
        let mut earliest = Vec::with_capacity(count);
        for page in 1.. {
            if earliest.len() == count {
                break;
            }
            earliest.resize(self.page_reach(earliest.len()).min(count), page);
        }
        earliest
    }
}

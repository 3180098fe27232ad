//! For each gap, the conditions of one context that cover it.

use std::ops::Range;

/// A condition is charged to the first break inside it, so that it counts once.
#[derive(Default)]
pub struct Cover {
    first_gap: usize,
    offsets: Vec<u32>,
    /// The first gap of a condition, and its index. Within one gap, the latest start is first.
    entries: Vec<(u32, u32)>,
}

impl Cover {
    /// `conditions` pairs an index with its gaps, which all lie within `gaps`.
    pub fn new(gaps: Range<usize>, mut conditions: Vec<(usize, Range<usize>)>) -> Self {
        if conditions.is_empty() {
            return Self::default();
        }
        conditions.sort_by_key(|(_, run)| run.start);
        let mut cover = Self { first_gap: gaps.start, offsets: vec![0], entries: Vec::new() };
        let mut waiting = conditions.iter().peekable();
        let mut open: Vec<&(usize, Range<usize>)> = Vec::new();
        for gap in gaps {
            open.retain(|(_, run)| run.end > gap);
            open.extend(std::iter::from_fn(|| waiting.next_if(|(_, run)| run.start <= gap)));
            cover.entries.extend(open.iter().rev().map(|(at, run)| (run.start as u32, *at as u32)));
            cover.offsets.push(cover.entries.len() as u32);
        }
        cover
    }

    #[inline]
    fn at(&self, gap: usize) -> &[(u32, u32)] {
        let at = gap - self.first_gap;
        self.offsets.get(at + 1).map_or(&[], |&end| &self.entries[self.offsets[at] as usize..end as usize])
    }

    /// The conditions that a break at `gap` is the first to violate, after a break at `previous`.
    #[inline]
    pub fn charges(&self, gap: usize, previous: u32) -> impl Iterator<Item = usize> {
        self.at(gap).iter().take_while(move |(start, _)| *start > previous).map(|&(_, at)| at as usize)
    }

    /// The earliest gap that stands for `previous` in every charge after `gap`.
    /// Histories that charge alike then share one node.
    pub fn simplify(&self, gap: usize, previous: u32) -> u32 {
        self.at(gap + 1).iter().map(|&(start, _)| start).find(|&start| start <= previous).unwrap_or(0)
    }
}

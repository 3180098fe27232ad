//! For each gap, the conditions of one context that cover it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::galley::Geometry;

/// A condition is charged to the first break inside it, so that it counts once.
#[derive(Default)]
pub struct Cover {
    /// The conditions that cover a whole run of gaps, with that run, in the order of their first gaps.
    pub runs: Vec<(usize, Range<usize>)>,
    first_gap: usize,
    offsets: Vec<u32>,
    /// The first gap of a condition, and its index. Within one gap, the latest start is first.
    entries: Vec<(u32, u32)>,
    /// By gap: the conditions over it that skip some gaps of their span, in order. In a fork, a break
    /// that is later in one lane can be earlier in another.
    scattered: FxHashMap<u32, Vec<u32>>,
    /// By gap of those: the last gap that one of its conditions covers.
    scattered_until: FxHashMap<u32, u32>,
    /// The gaps of those, in order, by the conditions over them.
    alike: FxHashMap<Vec<u32>, Vec<u32>>,
}

impl Cover {
    /// `conditions` pairs an index with its gaps, which all lie within `gaps`.
    pub fn new(geometry: &Geometry, gaps: Range<usize>, mut conditions: Vec<(usize, Range<usize>)>) -> Self {
        let mut cover = Self { first_gap: gaps.start, ..Self::default() };
        for (at, span) in conditions.extract_if(.., |(at, _)| geometry.scattered(*at).is_some()) {
            for gap in geometry.forbidden(at).map(|gap| gap as u32) {
                cover.scattered.entry(gap).or_default().push(at as u32);
                let until = cover.scattered_until.entry(gap).or_default();
                *until = (span.end as u32 - 1).max(*until);
            }
        }
        cover.scattered.values_mut().for_each(|conditions| conditions.sort_unstable());
        for (&gap, conditions) in &cover.scattered {
            cover.alike.entry(conditions.clone()).or_default().push(gap);
        }
        cover.alike.values_mut().for_each(|gaps| gaps.sort_unstable());
        if conditions.is_empty() {
            return cover;
        }
        conditions.sort_by_key(|(_, run)| run.start);
        cover.entries.reserve(conditions.iter().map(|(_, run)| run.len()).sum());
        cover.offsets.reserve(gaps.len() + 1);
        cover.offsets.push(0);
        let mut waiting = conditions.iter().peekable();
        let mut open: Vec<&(usize, Range<usize>)> = Vec::new();
        for gap in gaps {
            open.retain(|(_, run)| run.end > gap);
            while let Some(condition) = waiting.next_if(|(_, run)| run.start <= gap) {
                open.push(condition);
            }
            cover.entries.extend(open.iter().rev().map(|(at, run)| (run.start as u32, *at as u32)));
            cover.offsets.push(cover.entries.len() as u32);
        }
        Self { runs: conditions, ..cover }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty() && self.scattered.is_empty()
    }

    #[inline]
    fn at(&self, gap: usize) -> &[(u32, u32)] {
        let at = gap - self.first_gap;
        self.offsets.get(at + 1).map_or(&[], |&end| &self.entries[self.offsets[at] as usize..end as usize])
    }

    /// The conditions that a break at `gap` is the first to violate, after a break at `previous`.
    #[inline]
    pub fn charges(&self, gap: usize, previous: u32) -> impl Iterator<Item = usize> {
        let runs = self.at(gap).iter().take_while(move |(start, _)| *start > previous).map(|&(_, at)| at);
        let scattered = if previous == u32::MAX { &[] } else { self.scattered_at(gap as u32) };
        let is_new = move |at: &u32| self.scattered_at(previous).binary_search(at).is_err();
        runs.chain(scattered.iter().copied().filter(is_new)).map(|at| at as usize)
    }

    #[inline]
    fn scattered_at(&self, gap: u32) -> &[u32] {
        if self.scattered.is_empty() { &[] } else { self.scattered.get(&gap).map_or(&[], Vec::as_slice) }
    }

    /// The earliest gap that stands for `previous` in every charge after `gap`.
    /// Histories that charge alike then share one node.
    #[inline]
    pub fn simplify(&self, gap: usize, previous: u32) -> u32 {
        if self.is_empty() { 0 } else { self.earliest_alike(gap, previous) }
    }

    fn earliest_alike(&self, gap: usize, previous: u32) -> u32 {
        let is_scattered = |at: u32| self.scattered_until.get(&at).is_some_and(|&until| until as usize > gap);
        let earliest =
            self.at(gap + 1).iter().map(|&(start, _)| start).find(|&start| start <= previous).unwrap_or(0);
        if !is_scattered(previous) {
            return (earliest..previous).find(|&at| !is_scattered(at)).unwrap_or(previous);
        }
        let alike = &self.alike[self.scattered_at(previous)];
        alike[alike.partition_point(|&at| at < earliest)]
    }
}

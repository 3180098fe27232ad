//! The galley as a chain in which each fork is one link. A link's index is also that of the gap before it.

use std::ops::Range;

use crate::galley::parts::Parts;
use crate::galley::{Condition, Fork, Galley, Length};

pub struct Trunk<'g> {
    pub parts: Parts<'g>,
    /// By index: the galley's gap. Empty if there are no forks, and so the two are the same.
    gaps: Vec<u32>,
    len: usize,
}

impl<'g> Trunk<'g> {
    pub fn new(galley: &'g Galley) -> Self {
        let (parts, count) = (Parts::new(galley), galley.text_len());
        if galley.forks.is_empty() {
            return Self { parts, gaps: Vec::new(), len: count };
        }
        let (mut gaps, mut next) = (Vec::new(), 0);
        for items in galley.forks.iter().map(Fork::items) {
            gaps.extend(next..=items.start as u32);
            next = items.end as u32;
        }
        gaps.extend(next..=count as u32);
        Self { parts, len: gaps.len() - 1, gaps }
    }

    /// How many links there are.
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn gap(&self, index: usize) -> usize {
        self.gaps.get(index).map_or(index, |&gap| gap as usize)
    }

    /// The link that holds `item`, or the last gap for the end of the text.
    pub fn index(&self, item: usize) -> usize {
        if self.gaps.is_empty() { item } else { self.gaps.partition_point(|&gap| gap as usize <= item) - 1 }
    }

    pub fn items(&self, index: usize) -> Range<usize> {
        self.gap(index)..self.gap(index + 1)
    }

    #[inline]
    pub fn fork<'f>(&self, galley: &'f Galley, index: usize) -> Option<&'f Fork> {
        let items = self.items(index);
        (items.len() > 1).then(|| Fork::holding(&galley.forks, items.start)).flatten()
    }

    #[inline]
    pub fn height(&self, galley: &Galley, index: usize) -> Length {
        self.fork(galley, index).map_or(galley.items[self.gap(index)].height, |fork| self.parts.height(fork))
    }

    /// The gaps of the trunk between the first and the last link that `condition` touches.
    pub fn gaps_under(&self, galley: &Galley, condition: &Condition) -> Range<usize> {
        let links = || condition.ends().map(|item| self.index(galley.in_text(item)));
        links().min().zip(links().max()).map_or(0..0, |(first, last)| first + 1..last + 1)
    }
}

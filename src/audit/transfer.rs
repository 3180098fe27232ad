//! Carries the pages of a rewritten document over to the original's galley, whose keeps are the ones that count.

use crate::formatter::{Observation, Unjudged};
use crate::galley::{Break, Galley, Item, Pagination};

/// `rewritten` as an observation of `original`, or `None` if the rewriting changed a line.
pub fn transfer(original: &Observation, rewritten: Observation) -> Option<Observation> {
    let count = original.galley.items.len();
    let gap_of = align(&original.galley, &rewritten.galley)?;
    let mut galley = original.galley.clone();
    let mut pagination = Pagination::new(vec![Break::None; count]);
    for (index, &kind) in
        rewritten.pagination.breaks.iter().enumerate().filter(|&(index, _)| gap_of[index] < count)
    {
        let gap = gap_of[index];
        if let Some(&blanks) = rewritten.pagination.observed_blanks.get(&index) {
            // A page that holds only a block of ours is blank.
            *pagination.observed_blanks.entry(gap).or_default() +=
                blanks + u32::from(pagination.breaks[gap] == Break::Page);
        }
        pagination.breaks[gap] = pagination.breaks[gap].max(kind);
    }
    // What a break costs may depend on the pages: a carried footnote, a margin kept at a forced break.
    for (index, own) in rewritten.galley.gaps.iter().enumerate() {
        if rewritten.pagination.breaks.get(index) != Some(&Break::None) {
            let gap = &mut galley.gaps[gap_of[index]];
            (gap.closing, gap.opening) = (own.closing, own.opening);
        }
    }
    let moved =
        |doubt: Unjudged| Unjudged { items: gap_of[doubt.items.start]..gap_of[doubt.items.end], ..doubt };
    let unjudged =
        rewritten.unjudged.into_iter().map(moved).filter(|doubt| !doubt.items.is_empty()).collect();
    Some(Observation { galley, pagination, unjudged, pages: rewritten.pages, ..original.clone() })
}

/// The original's gap for each of the rewritten's, which may have empty blocks added.
fn align(original: &Galley, rewritten: &Galley) -> Option<Vec<usize>> {
    let mut gap_of = vec![0];
    let mut gap = 0;
    for item in &rewritten.items {
        if original.items.get(gap).is_some_and(|known| is_same(known, item)) {
            gap += 1;
        } else if !is_void(item) {
            return None;
        }
        gap_of.push(gap);
    }
    (gap == original.items.len()).then_some(gap_of)
}

fn is_void(item: &Item) -> bool {
    item.height.is_zero() && item.text.is_empty()
}

/// The text may hold a page number that has changed.
fn is_same(known: &Item, item: &Item) -> bool {
    let in_its_place = (known.place.line, known.height) == (item.place.line, item.height);
    is_void(known) == is_void(item) && (known.text == item.text || in_its_place)
}

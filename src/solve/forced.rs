//! Finds and names the forced break that makes a condition impossible.

use crate::galley::{Break, Condition, Context, Galley};

/// The gaps that must be broken, in order.
pub struct ForcedBreaks<'g> {
    galley: &'g Galley,
    any: Vec<usize>,
    pages: Vec<usize>,
}

impl<'g> ForcedBreaks<'g> {
    pub fn new(galley: &'g Galley) -> Self {
        let single_column = |flow: usize| {
            let mut choices = galley.flows[flow].pages.iter().flat_map(|run| &run.choices);
            choices.all(|choice| galley.masters[choice.master].columns == 1)
                && galley.gaps[galley.flow_items(flow)].iter().all(|gap| gap.band.is_none())
        };
        let single_column: Vec<bool> = (0..galley.flows.len()).map(single_column).collect();
        let required = galley.required_breaks();
        let ends_page = |&gap: &usize| required[gap] == Break::Page || single_column[galley.flow_of(gap)];
        let any: Vec<usize> = (1..galley.text_len()).filter(|&gap| required[gap] != Break::None).collect();
        Self { galley, pages: any.iter().copied().filter(ends_page).collect(), any }
    }

    /// The first gap of `condition` where a break that violates it is forced.
    pub fn within(&self, condition: &Condition) -> Option<usize> {
        let gaps = match condition.context {
            Context::Column => &self.any,
            Context::Page => &self.pages,
            _ => return None,
        };
        let (galley, own) = (self.galley, &condition.gaps);
        // A break that is forced in a lane beside its ends leaves it free.
        let parts = |&gap: &usize| {
            own.end <= galley.text_len()
                && galley.precedes(own.start - 1, gap - 1)
                && galley.precedes(gap, own.end - 1)
        };
        let later = gaps[gaps.partition_point(|&gap| gap < own.start)..].iter().copied();
        later.take_while(|&gap| gap < own.end).find(parts)
    }
}

pub fn describe_forced_break(galley: &Galley, gap: usize) -> String {
    match &galley.gaps[gap].forced {
        Some(forced) => {
            format!("forced break: {} at {}", forced.property, forced.place.in_file(&galley.source))
        }
        None => {
            format!("forced break: new pages start at {}", galley.items[gap].place.in_file(&galley.source))
        }
    }
}

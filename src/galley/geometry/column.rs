//! What fits in a column that starts at a given break point, and what it costs.

use super::choices::{Arrangement, Chooser, Filled, Pin};
use super::text_column::TextColumn;
use super::{Frame, Geometry};
use crate::galley::parts::ANY_HEIGHT;
use crate::galley::{Costs, Length};

/// A column whose start is known. Its methods take the point where it would end.
#[derive(Clone, Copy)]
pub struct ColumnStart<'a> {
    pub item: usize,
    /// The height that its content may take.
    pub room: Length,
    /// The point that it cannot pass: a forced break, or the end of its flow or band.
    pub stop: usize,
    content: Content<'a>,
}

#[derive(Clone, Copy)]
enum Content<'a> {
    Text(TextColumn<'a>),
    Chosen(Chooser<'a>),
}

impl<'a> From<TextColumn<'a>> for ColumnStart<'a> {
    fn from(text: TextColumn<'a>) -> Self {
        Self { item: text.item, room: text.room, stop: text.stop, content: Content::Text(text) }
    }
}

impl Geometry<'_> {
    /// The column in `frame` that starts at the point `item`.
    #[inline]
    pub fn column(&self, frame: &Frame, item: usize) -> ColumnStart<'_> {
        let Some(layer) = &self.choices else { return self.text_column(frame, item).into() };
        let chooser = Chooser::new(self, layer, frame, item);
        ColumnStart { item, room: frame.room(), stop: chooser.stop, content: Content::Chosen(chooser) }
    }

    /// The least that any column in `frame` holds from the plain point `item` on, wherever it started.
    /// Not for an item that may be in a balanced band.
    #[inline]
    pub fn column_through(&self, frame: &Frame, item: usize) -> ColumnStart<'_> {
        // With choices, a page starts at every plain point.
        if self.has_costs() { self.column(frame, item) } else { self.text_column_through(frame, item).into() }
    }
}

impl ColumnStart<'_> {
    /// The same column, without one choice.
    pub fn pinned(mut self, pin: Pin) -> Self {
        if let Content::Chosen(chooser) = &mut self.content {
            chooser.pin = Some(pin);
        }
        self
    }

    /// The floats that it holds, in order, each with its zone.
    pub fn floats(&self, end: usize) -> Arrangement {
        match &self.content {
            Content::Text(_) => Arrangement::new(),
            Content::Chosen(chooser) => chooser.arrangement(end),
        }
    }

    /// What it holds and costs, or `None` if it may not end there.
    #[inline]
    pub fn filled(&self, end: usize) -> Option<Filled> {
        match &self.content {
            Content::Chosen(chooser) => chooser.filled(end),
            Content::Text(text) => text.filled(end),
        }
    }

    /// A bound on its costs that is far cheaper to find than they are.
    #[inline]
    pub fn least_costs(&self, end: usize) -> Costs {
        match &self.content {
            Content::Text(_) => Costs::default(),
            Content::Chosen(chooser) => chooser.least_costs(end),
        }
    }

    /// A bound on the size of its slack that is as cheap.
    #[inline]
    pub fn least_slack(&self, end: usize) -> Length {
        match &self.content {
            Content::Text(text) => text.known_slack(end),
            Content::Chosen(_) => Length::ZERO,
        }
    }

    /// The height of its content, with every space at its minimum. It is huge if it may not end there.
    pub fn used(&self, end: usize) -> Length {
        match &self.content {
            Content::Text(text) => text.used(end),
            Content::Chosen(chooser) => chooser.filled(end).map_or(ANY_HEIGHT, |filled| filled.used),
        }
    }

    /// About as much, however far that is from fitting.
    pub(super) fn used_in_band(&self, end: usize) -> Length {
        match &self.content {
            Content::Text(text) => text.used(end),
            Content::Chosen(chooser) => chooser.least_used(end),
        }
    }

    /// The least that it holds if it ends at `end` or later. Closing costs make `used` uneven.
    /// `end` must lie beyond the link that it starts in, unless it starts at a plain point.
    pub fn least_used(&self, end: usize) -> Length {
        match &self.content {
            Content::Text(text) => text.least_used(end),
            Content::Chosen(_) => -ANY_HEIGHT,
        }
    }

    #[inline]
    pub fn fits(&self, end: usize) -> bool {
        match &self.content {
            Content::Text(text) => text.fits(end),
            Content::Chosen(chooser) => chooser.filled(end).is_some_and(|filled| !filled.overflows),
        }
    }

    /// The ends up to `last` where it does not fit. It must be in a plain chain that far.
    pub fn misfits(&self, last: usize) -> impl Iterator<Item = usize> {
        let has_none = matches!(&self.content, Content::Text(text) if text.surely_fits_to(last));
        (self.item + 1..if has_none { 0 } else { last + 1 }).filter(|&end| !self.fits(end))
    }

    /// Whether it fits and costs nothing.
    pub fn is_free(&self, end: usize) -> bool {
        end <= self.stop && self.filled(end).is_some_and(|filled| !filled.overflows && filled.costs.is_zero())
    }

    /// Whether it may hold all up to the plain point `end`, and then go on.
    pub fn may_pass(&self, end: usize) -> bool {
        matches!(&self.content, Content::Text(text) if text.may_pass(end))
    }

    /// Whether it may end at `end` although that does not fit.
    pub fn may_overflow(&self, end: usize) -> bool {
        match &self.content {
            Content::Text(text) => text.may_overflow(end),
            Content::Chosen(chooser) => chooser.filled(end).is_some_and(|filled| filled.overflows),
        }
    }

    /// The last point where it can end. It is at least the next, and not all before it need fit.
    pub fn reach(&self) -> usize {
        self.reach_from(0)
    }

    /// The same, found sooner if it is `likely` or a little after.
    #[inline]
    pub fn reach_from(&self, likely: usize) -> usize {
        match &self.content {
            Content::Text(text) => text.reach_from(likely),
            Content::Chosen(chooser) => chooser.reach(),
        }
    }

    /// Whether all from its start to the point `reach` is a plain chain.
    pub fn is_in_chain(&self, reach: usize) -> bool {
        matches!(&self.content, Content::Text(text) if text.is_in_chain(reach))
    }
}

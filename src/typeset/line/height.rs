//! The height of a line, from the fonts and objects in it.

use super::content::{Part, Span};
use crate::galley::Length;
use crate::limits::MAX_MILLIPOINTS;
use crate::tree::{Dialect, LineHeight, LineStacking, NodeId, Shift};
use crate::typeset::Setter;

/// A line of `block` with nothing on it.
#[derive(Clone, Copy)]
pub struct BareLine {
    block: NodeId,
    above: i64,
    below: i64,
    leading: i64,
}

impl Setter<'_> {
    pub(in crate::typeset) fn line_height(&self, node: NodeId) -> i64 {
        let font = self.font(node);
        let height = match self.tree.style(node).text.line_height {
            LineHeight::Normal => font.normal_line_height,
            LineHeight::Factor(thousandths) => font.size * i64::from(thousandths) / 1000,
            LineHeight::Length(length) => length.0,
        };
        height.clamp(0, MAX_MILLIPOINTS)
    }

    /// The room above and below the baseline of a line that holds only the node's own font.
    pub(super) fn strut(&self, node: NodeId) -> (i64, i64) {
        let (font, height) = (self.font(node), self.line_height(node));
        let above = font.ascent + (height - font.ascent - font.descent) / 2;
        (above, height - above)
    }

    /// The room that an inline's text takes above and below its baseline.
    pub(super) fn inline_extent(&self, node: NodeId) -> (i64, i64) {
        if self.tree.dialect != Dialect::Xsl
            && self.tree.style(node).text.stacking == LineStacking::EachInline
        {
            return self.strut(node);
        }
        let font = self.font(node);
        (font.ascent, font.descent)
    }

    pub(super) fn bare_line(&self, block: NodeId) -> BareLine {
        let (above, below) = self.inline_extent(block);
        BareLine { block, above, below, leading: self.line_height(block) - above - below }
    }

    /// Whether `span` can make a line of `block` taller, as plain text in the block's own style cannot.
    pub(super) fn may_add_height(&self, block: NodeId, span: &Span) -> bool {
        !matches!(span.part, Part::Text)
            || span.raise != 0
            || self.tree[span.node].style != self.tree[block].style
    }

    /// The height of a line that holds `spans`.
    pub(super) fn height_of_line<'s>(&self, bare: BareLine, spans: impl Iterator<Item = &'s Span>) -> Length {
        let BareLine { block, mut above, mut below, leading } = bare;
        let style = &self.tree.style(block).text;
        // What hangs from the line's edge needs only room, on neither side in particular.
        let mut hanging = 0;
        for span in spans.filter(|_| style.stacking != LineStacking::FontHeight) {
            let (up, down) = match &span.part {
                Part::Object(object) => (object.above, object.below),
                Part::Text => self.inline_extent(span.node),
                Part::Open(_) if self.tree.dialect == Dialect::Css => self.inline_extent(span.node),
                _ => continue,
            };
            match self.tree.style(span.node).shift {
                Shift::Top | Shift::Bottom => hanging = hanging.max(up + down),
                Shift::Sub | Shift::Super | Shift::By(_) if !style.consider_shifts => {}
                _ => (above, below) = (above.max(up + span.raise), below.max(down - span.raise)),
            }
        }
        Length(((above + below).max(hanging) + leading).clamp(0, MAX_MILLIPOINTS))
    }
}

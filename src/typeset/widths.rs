//! How narrow and how wide content can be set, for automatic tables and boxes that shrink to fit.

use super::area::Bounds;
use super::blocks::{Child, children};
use super::{Setter, image, line, table};
use crate::Result;
use crate::galley::Length;
use crate::tree::{Extent, Kind, NodeId, Size};

/// CSS's min-content and max-content widths.
#[derive(Clone, Copy, Debug, Default)]
pub struct Widths {
    pub least: Length,
    pub most: Length,
}

impl Widths {
    pub fn max(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.max(other.most) }
    }

    pub fn plus(self, extra: Length) -> Self {
        Self { least: self.least + extra, most: self.most + extra }
    }
}

impl Setter<'_> {
    /// Of what `node` holds, whatever width it asks for itself.
    pub(super) fn natural_widths(&self, node: NodeId) -> Result<Widths> {
        match self.tree[node].kind {
            Kind::Table => table::widths(self, node),
            Kind::BlockImage => Ok(Widths::default().plus(image::size(self, node, None).0)),
            _ => children(self.tree, node).try_fold(Widths::default(), |widest, child| {
                Ok(widest.max(match child {
                    Child::Lines(run) => line::widths(self, &run)?,
                    Child::Block(block) => {
                        let (start, end) = self.sides(block, Length::ZERO);
                        self.content_widths(block)?.plus(start + end)
                    }
                }))
            }),
        }
    }

    /// Of the content of `node`, within the fixed widths that it asks for.
    pub(super) fn content_widths(&self, node: NodeId) -> Result<Widths> {
        let (natural, bounds) = (self.natural_widths(node)?, self.fixed_widths(node));
        let widths = Widths { least: bounds.settle(natural.least), most: bounds.settle(natural.most) };
        Ok(if self.tree[node].kind == Kind::Table {
            widths.max(Widths::default().plus(natural.least))
        } else {
            widths
        })
    }

    /// The bounds on the node's content that are no percentage, and so hold in any area.
    pub(super) fn fixed_widths(&self, node: NodeId) -> Bounds {
        let style = self.tree.style(node);
        let fixed = |size: Option<Size>| size.filter(|size| size.share == 0);
        let Extent { minimum, optimum, maximum } = style.width;
        let extent = Extent { minimum: fixed(minimum), optimum: fixed(optimum), maximum: fixed(maximum) };
        let edges = style.start.thickness(Length::ZERO) + style.end.thickness(Length::ZERO);
        Bounds::of(&extent, Length::ZERO, edges * style.border_box.into())
    }
}

//! What the spaces, borders and padding between two areas come to, with and without a break.
//!
//! Tall pages show only the unbroken optimum. The minimum, and what a break leaves, follow from the properties.

use crate::galley::Length;
use crate::tree::Space;
use crate::typeset::resolve_spaces;

#[derive(Clone, Copy)]
pub enum Mark {
    Space(Space),
    /// A border with its padding. Spaces do not combine across one.
    Fence(Length),
}

/// The optimum height of unbroken `marks`, and how far it can shrink.
pub fn resolve(marks: &[Mark]) -> (Length, Length) {
    let (mut height, mut shrink) = (Length::ZERO, Length::ZERO);
    let mut run = Vec::new();
    for mark in marks.iter().chain([&Mark::Fence(Length::ZERO)]) {
        match *mark {
            Mark::Space(space) => run.push(space),
            Mark::Fence(thickness) => {
                let resolved = resolve_spaces(&run);
                height += resolved.0 + thickness;
                shrink += resolved.1;
                run.clear();
            }
        }
    }
    (height, shrink)
}

/// What stays of `marks` at a break. They are listed from the break inwards.
pub fn at_break(marks: impl Iterator<Item = Mark>) -> Length {
    let kept: Vec<Mark> =
        marks.skip_while(|mark| matches!(mark, Mark::Space(space) if !space.retain)).collect();
    resolve(&kept).0
}

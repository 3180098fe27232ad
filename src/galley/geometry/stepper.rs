//! `Geometry::steps` for a walk along the galley, which asks the same question at nearly every gap.

use std::ops::Range;

use super::{Frame, Geometry, Step};
use crate::galley::Break;

/// Searching more than these would take as long as finding the steps again.
const MOST_FRAMES: usize = 12;

/// It serves one geometry.
#[derive(Default)]
pub struct Stepper {
    /// The stop that ends the gaps for which `known` holds.
    stop: u32,
    /// Each frame, with its place in `usual`.
    known: Vec<(Frame, Range<usize>)>,
    usual: Vec<Step>,
    latest: Vec<Step>,
}

impl Stepper {
    /// The same as `Geometry::steps`.
    #[inline]
    pub fn steps(&mut self, geometry: &Geometry, frame: &Frame, gap: usize) -> &[Step] {
        if !geometry.is_usual(gap) {
            return self.find(geometry, frame, gap);
        }
        if self.stop != geometry.tables.stop[gap] {
            self.stop = geometry.tables.stop[gap];
            self.known.clear();
            self.usual.clear();
        }
        match self.known.iter().find(|(known, _)| known == frame) {
            Some((_, steps)) => &self.usual[steps.clone()],
            None if self.known.len() < MOST_FRAMES => self.learn(geometry, frame, gap),
            None => self.find(geometry, frame, gap),
        }
    }

    fn find(&mut self, geometry: &Geometry, frame: &Frame, gap: usize) -> &[Step] {
        self.latest.clear();
        geometry.steps(frame, gap).for_each(|step| self.latest.push(step));
        &self.latest
    }

    fn learn(&mut self, geometry: &Geometry, frame: &Frame, gap: usize) -> &[Step] {
        let first = self.usual.len();
        self.usual.extend(geometry.steps(frame, gap));
        self.known.push((*frame, first..self.usual.len()));
        &self.usual[first..]
    }
}

impl Geometry<'_> {
    /// Whether the steps at `gap` depend only on the frame, and on which two stops it lies between.
    #[inline]
    fn is_usual(&self, gap: usize) -> bool {
        !self.has_costs()
            && !self.tables.is_stop(gap)
            && self.least_break(gap) == Break::None
            && !self.has_spanning_notes(gap)
            // Otherwise a tall item may skip a page.
            && self.paging(gap).shortest == self.paging(gap).tallest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::galley::Detail;
    use crate::galley::testing::{any_galley, for_seeds};

    #[test]
    fn it_gives_the_steps_of_the_geometry() {
        for_seeds(600, |seed| {
            let galley = any_galley(seed);
            let (geometry, mut stepper) = (Geometry::new(&galley, Detail::Pages), Stepper::default());
            let mut frames: Vec<Frame> = geometry.first_steps().filter_map(|step| step.frame).collect();
            for gap in 1..=geometry.count() {
                let mut next = if geometry.ends_flow(gap) { Vec::new() } else { frames.clone() };
                for frame in &frames {
                    let steps: Vec<Step> = geometry.steps(frame, gap).collect();
                    assert_eq!(stepper.steps(&geometry, frame, gap), steps, "seed {seed}, gap {gap}");
                    next.extend(steps.iter().filter_map(|step| step.frame));
                }
                next.sort_unstable();
                next.dedup();
                frames = next;
            }
        });
    }
}

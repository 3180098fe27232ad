//! Walks along the galley, keeping the frames that each item's column can have.

use crate::galley::{Frame, Geometry};

/// A frame that the current item's column can have.
#[derive(Clone, Copy, Debug)]
pub struct Lane {
    pub frame: Frame,
    /// A gap that no such column passes.
    pub until: usize,
    /// Whether such a column can start with the current item.
    pub starts: bool,
    /// If so, the frame below it, where its whole band fits on the page.
    pub bridge: Option<Frame>,
}

/// The lanes may include frames that no pagination reaches, but never miss one.
pub struct Sweep<'a> {
    geometry: &'a Geometry<'a>,
    pub lanes: Vec<Lane>,
    /// The lanes of the item before.
    pub previous: Vec<Lane>,
    /// The frames below bands that end at the next stop.
    below: Vec<Frame>,
}

impl<'a> Sweep<'a> {
    /// Starts at `item` in any of `frames`. Unless `starts`, its column may have begun earlier.
    pub fn new(geometry: &'a Geometry<'a>, item: usize, frames: &[Frame], starts: bool) -> Self {
        let mut sweep = Self { geometry, lanes: Vec::new(), previous: Vec::new(), below: Vec::new() };
        for &frame in frames {
            if starts {
                sweep.start(frame, item);
            } else {
                let until = geometry.column_through(&frame, item).reach();
                sweep.lanes.push(Lane { frame, until, starts, bridge: None });
            }
        }
        sweep
    }

    /// Crosses `gap`, to the item after it.
    pub fn advance(&mut self, gap: usize) {
        std::mem::swap(&mut self.lanes, &mut self.previous);
        self.lanes.clear();
        let carried = self.previous.iter().filter(|lane| lane.until > gap);
        self.lanes.extend(carried.map(|lane| Lane { starts: false, bridge: None, ..*lane }));
        if self.geometry.galley.gaps[gap].band.is_some() {
            for frame in std::mem::take(&mut self.below) {
                self.start(frame, gap);
            }
        }
        for at in 0..self.previous.len() {
            for frame in self.geometry.steps(&self.previous[at].frame, gap).filter_map(|step| step.frame) {
                self.start(frame, gap);
            }
        }
    }

    /// Whether the current item may be in a balanced band, and so in no one column.
    pub fn may_balance(&self) -> bool {
        !self.below.is_empty()
    }

    pub fn position(&self, frame: &Frame) -> Option<usize> {
        self.lanes.iter().position(|lane| lane.frame == *frame)
    }

    fn start(&mut self, frame: Frame, item: usize) {
        let known = self.position(&frame);
        if known.is_some_and(|at| self.lanes[at].starts) {
            return;
        }
        let column = self.geometry.column(&frame, item);
        let bridge = self.geometry.bridge(&frame, item);
        self.below.extend(bridge);
        let until = if bridge.is_some() { column.stop } else { column.reach() };
        match known {
            Some(at) => {
                self.lanes[at] = Lane { frame, until: until.max(self.lanes[at].until), starts: true, bridge }
            }
            None => self.lanes.push(Lane { frame, until, starts: true, bridge }),
        }
    }
}

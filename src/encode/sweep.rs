//! Walks along the galley, keeping the frames that each item's column can have.

use crate::galley::{Frame, Geometry, Stepper};

/// A frame that the current item's column can have.
#[derive(Clone, Copy, Debug)]
pub struct Track {
    pub frame: Frame,
    /// A gap that no such column passes.
    pub until: usize,
    /// Whether such a column can start with the current item.
    pub starts: bool,
    /// If so, the frame below it, where its whole band fits on the page.
    pub bridge: Option<Frame>,
}

/// The tracks may include frames that no pagination reaches, but never miss one.
pub struct Sweep<'a> {
    geometry: &'a Geometry<'a>,
    pub tracks: Vec<Track>,
    /// The tracks of the item before.
    pub previous: Vec<Track>,
    /// The frames below bands that end at the next stop.
    below: Vec<Frame>,
    stepper: Stepper,
}

impl<'a> Sweep<'a> {
    /// Starts at `item` in any of `frames`. Unless `starts`, its column may have begun earlier.
    pub fn new(geometry: &'a Geometry<'a>, item: usize, frames: &[Frame], starts: bool) -> Self {
        let mut sweep = Self {
            geometry,
            tracks: Vec::new(),
            previous: Vec::new(),
            below: Vec::new(),
            stepper: Stepper::default(),
        };
        for &frame in frames {
            if starts {
                sweep.start(frame, item);
            } else {
                let until = geometry.column_through(&frame, item).reach();
                sweep.tracks.push(Track { frame, until, starts, bridge: None });
            }
        }
        sweep
    }

    /// Crosses `gap`, to the item after it.
    pub fn advance(&mut self, gap: usize) {
        std::mem::swap(&mut self.tracks, &mut self.previous);
        self.tracks.clear();
        let carried = self.previous.iter().filter(|track| track.until > gap);
        self.tracks.extend(carried.map(|track| Track { starts: false, bridge: None, ..*track }));
        if self.geometry.starts_band(gap) {
            for frame in std::mem::take(&mut self.below) {
                self.start(frame, gap);
            }
        }
        let mut stepper = std::mem::take(&mut self.stepper);
        for at in 0..self.previous.len() {
            let steps = stepper.steps(self.geometry, &self.previous[at].frame, gap);
            steps.iter().filter_map(|step| step.frame).for_each(|frame| self.start(frame, gap));
        }
        self.stepper = stepper;
    }

    /// As `advance`, for a caller that reads only the frames. In most flows there is one, which never changes.
    pub fn advance_frames(&mut self, gap: usize) {
        let geometry = self.geometry;
        let is_settled = matches!((&self.tracks[..], &self.previous[..]), ([now], [before]) if now.frame == before.frame)
            && !geometry.ends_flow(gap)
            && !geometry.ends_flow(gap - 1)
            && !geometry.has_costs()
            && geometry.paging(gap).is_uniform()
            && geometry.is_single_column(gap);
        if !is_settled {
            self.advance(gap);
        }
    }

    /// Whether the current item may be in a balanced band, and so in no one column.
    pub fn may_balance(&self) -> bool {
        !self.below.is_empty()
    }

    pub fn position(&self, frame: &Frame) -> Option<usize> {
        self.tracks.iter().position(|track| track.frame == *frame)
    }

    fn start(&mut self, frame: Frame, item: usize) {
        let known = self.position(&frame);
        if known.is_some_and(|at| self.tracks[at].starts) {
            return;
        }
        let column = self.geometry.column(&frame, item);
        let bridge = self.geometry.bridge(&frame, item);
        self.below.extend(bridge);
        let likely = known.map_or(0, |at| self.tracks[at].until);
        let until = if bridge.is_some() { column.stop } else { column.reach_from(likely) };
        match known {
            Some(at) => {
                self.tracks[at] =
                    Track { frame, until: until.max(self.tracks[at].until), starts: true, bridge }
            }
            None => self.tracks.push(Track { frame, until, starts: true, bridge }),
        }
    }
}

//! Finds the nodes of the graph, gap by gap.

use rustc_hash::FxHashMap;

use super::{Exit, History, Lattice, Start, Track};
use crate::encode::{Budget, Stop};
use crate::galley::{Break, Frame, Step, Stepper};
use crate::limits::MAX_NODES;

/// Most flows have no more tracks than this at once, and comparing with each is quicker than hashing.
const FEW_TRACKS: usize = 4;

struct Explorer<'l, 'a> {
    lattice: &'l mut Lattice<'a>,
    latest_pages: Vec<u32>,
    /// The track of each history in use.
    known: FxHashMap<History, u32>,
    /// By track.
    latest_starts: Vec<u32>,
    /// The tracks that have ends at later gaps.
    active: Vec<u32>,
    /// The starts whose band can end on their page, with the frame below it.
    bridges: Vec<(usize, Frame)>,
}

pub fn explore(lattice: &mut Lattice, budget: &Budget) -> Result<(), Stop> {
    let (geometry, stretch) = (lattice.geometry, lattice.stretch);
    let galley = geometry.galley;
    let limits = lattice.numbered.iter().filter_map(|&at| geometry.page_limit(&galley.conditions[at]));
    let latest_pages = geometry.latest_pages(limits);
    let mut explorer = Explorer {
        lattice,
        latest_pages,
        known: FxHashMap::default(),
        latest_starts: Vec::new(),
        active: Vec::new(),
        bridges: Vec::new(),
    };
    for &frame in stretch.entry.iter() {
        let pages = geometry
            .first_steps()
            .find(|step| stretch.items.start == 0 && step.frame == Some(frame))
            .map_or(0, |step| step.pages);
        let history = History { frame, column_break: None, page_break: 0, leaf_turn: 0, number: Some(pages) };
        let root = explorer.start(history, stretch.items.start);
        explorer.lattice.roots.push((root, pages));
    }
    let mut stepper = Stepper::default();
    for gap in stretch.items.start + 1..=stretch.items.end {
        explorer.cross(gap, &mut stepper);
        if gap % 256 == 0 {
            budget.check_size(explorer.lattice.exits.len(), MAX_NODES, "graph nodes")?;
        }
    }
    for track in &mut lattice.tracks {
        track.first_end = lattice.end_count;
        lattice.end_count += track.gaps.len();
    }
    Ok(())
}

impl Explorer<'_, '_> {
    fn cross(&mut self, gap: usize, stepper: &mut Stepper) {
        // Tracks that begin at this gap have no end here.
        let ending = self.active.len();
        if self.lattice.geometry.starts_band(gap) {
            for (from, frame) in std::mem::take(&mut self.bridges) {
                let start = &self.lattice.starts[from];
                let above = self.lattice.tracks[start.track as usize].history;
                let column_break = above.column_break.or(Some(start.item as u32));
                self.lattice.starts[from].bridge =
                    Some(self.start(History { frame, column_break, ..above }, gap));
            }
        }
        for at in 0..ending {
            self.add_exits(self.active[at], gap, stepper);
        }
        let tracks = &self.lattice.tracks;
        self.active.retain(|&track| {
            let track = &tracks[track as usize];
            let goes_on = track.gaps.end > gap + 1;
            if !goes_on {
                self.known.remove(&track.history);
            }
            goes_on
        });
    }

    fn add_exits(&mut self, track: u32, gap: usize, stepper: &mut Stepper) {
        let (geometry, stretch) = (self.lattice.geometry, self.lattice.stretch);
        let history = self.lattice.tracks[track as usize].history;
        let exit =
            Exit { gap: gap as u32, track, target: None, kind: Break::None, pages: 0, turns_leaf: false };
        let leaves = gap == stretch.items.end;
        if leaves && !stretch.breaks_at(geometry, gap) {
            return self.lattice.exits.push(exit);
        }
        for &Step { kind, frame, pages, turns_leaf } in stepper.steps(geometry, &history.frame, gap) {
            let next = |frame| History {
                frame,
                column_break: None,
                page_break: if kind == Break::Page { gap as u32 } else { history.page_break },
                leaf_turn: if turns_leaf { gap as u32 } else { history.leaf_turn },
                number: history.number.map(|number| number + pages),
            };
            let target = frame.filter(|_| !leaves).map(|frame| self.start(next(frame), gap));
            self.lattice.exits.push(Exit { target, kind, pages, turns_leaf, ..exit });
        }
    }

    /// The track in use with this history, added with no ends before `item` if there is none.
    fn track(&mut self, history: &History, item: usize) -> u32 {
        let tracks = &mut self.lattice.tracks;
        let mut few = self.active.iter().copied().take(FEW_TRACKS);
        if let Some(track) = few.find(|&track| tracks[track as usize].history == *history) {
            return track;
        }
        *self.known.entry(*history).or_insert_with(|| {
            self.active.push(tracks.len() as u32);
            self.latest_starts.push(u32::MAX);
            tracks.push(Track { history: *history, gaps: item + 1..item + 1, first_end: 0 });
            tracks.len() as u32 - 1
        })
    }

    /// The start at `item` with this history, added if it is new.
    fn start(&mut self, history: History, item: usize) -> u32 {
        let lattice = &*self.lattice;
        let history = History {
            frame: history.frame,
            column_break: history.column_break.map(|gap| lattice.column_cover.simplify(item, gap)),
            page_break: lattice.page_cover.simplify(item, history.page_break),
            leaf_turn: lattice.spread_cover.simplify(item, history.leaf_turn),
            number: history
                .number
                .filter(|number| self.latest_pages.get(item).is_some_and(|latest| number <= latest)),
        };
        let new = lattice.starts.len() as u32;
        let track = self.track(&history, item);
        let (lattice, latest) = (&mut *self.lattice, &mut self.latest_starts[track as usize]);
        if lattice.starts.get(*latest as usize).is_some_and(|start| start.item == item) {
            return *latest;
        }
        *latest = new;
        let geometry = lattice.geometry;
        let column = lattice.column(&history.frame, item);
        let reach =
            column.reach_from(lattice.tracks[track as usize].gaps.end - 1).min(lattice.stretch.items.end);
        // Where all pages are alike, nothing beats one column that runs to the next forced break.
        // This keeps a document on one huge page from taking quadratic time.
        let finishes = reach == column.stop
            && geometry.required(reach) != Break::None
            && column.is_free(reach)
            && geometry.paging(item).is_uniform()
            && geometry.is_single_column(item);
        let gaps = if finishes { reach } else { item + 1 } as u32..reach as u32 + 1;
        let ends = &mut lattice.tracks[track as usize].gaps;
        ends.end = ends.end.max(reach + 1);
        lattice.starts.push(Start { item, track, gaps, bridge: None });
        let bridge =
            geometry.bridge(&history.frame, item).filter(|_| column.stop < lattice.stretch.items.end);
        self.bridges.extend(bridge.map(|below| (new as usize, below)));
        new
    }
}

//! Joins the optima of open stretches into one pagination that meets their bound.
//!
//! A stretch's pagination may need a frame that the stretch before it cannot hand over, such as a
//! tall left page. It is then solved again for the frames that it can be given. If none does as
//! well, the bound was too hopeful there, and it is merged with its neighbours.

use rustc_hash::FxHashSet;

use super::pieces::{Piece, Pieces, Solved, solve_feasible};
use crate::Error;
use crate::encode::{Problem, Stop, Stretch};
use crate::galley::{Break, Costs, Frame, OVERFLOW_LEVEL};

/// How many dead ends to back out of before merging, which is the surer cure.
const PATIENCE: usize = 24;

/// A way from one cut to a later one, with no more violations than the bound allows between.
#[derive(Clone)]
struct Move {
    /// The breaks at the inner gaps, if there are any.
    inner: Vec<Break>,
    to: usize,
    kind: Break,
    /// `None` at the end of the document.
    frame: Option<Frame>,
}

/// A cut on the way. The first move nearly always serves, so the others are listed only when they are needed.
struct Visit {
    gap: usize,
    frame: Frame,
    /// The move taken from it last, and before that the next ones to try.
    moves: Vec<Move>,
    /// One column up to each cut as far as this is still to be tried.
    reach: usize,
    /// The moves through the stretch's own breaks, which are tried after those.
    through: Vec<Move>,
}

enum Attempt {
    Finished,
    StuckAt(usize),
}

pub fn stitch(pieces: &mut Pieces) -> Result<Vec<Break>, Stop> {
    let mut way: Vec<Visit> = Vec::new();
    while let Attempt::StuckAt(gap) = extend(pieces, &mut way)? {
        let retried =
            pieces.by_start.get_mut(&gap).is_some_and(|piece| std::mem::replace(&mut piece.retry, true));
        let start = if retried { pieces.merge_around(gap)? } else { gap };
        way.retain(|visit| visit.gap <= start);
        if let Some(visit) = way.last_mut() {
            *visit = pieces.visit(visit.gap, visit.frame)?;
        }
    }
    let mut breaks = vec![Break::None; pieces.problem.geometry.count() + 1];
    breaks[0] = Break::Page;
    for (gap, taken) in way.iter().filter_map(|visit| Some((visit.gap, visit.moves.last()?))) {
        breaks[gap + 1..][..taken.inner.len()].copy_from_slice(&taken.inner);
        breaks[taken.to] = taken.kind;
    }
    breaks.pop();
    Ok(breaks)
}

/// Searches depth first from the end of `way`.
fn extend(pieces: &Pieces, way: &mut Vec<Visit>) -> Result<Attempt, Stop> {
    let mut roots: Vec<Frame> = pieces.problem.geometry.first_steps().filter_map(|step| step.frame).collect();
    let mut dead_ends = FxHashSet::default();
    let (mut furthest, mut setbacks) = (way.last().map_or(0, |visit| visit.gap), 0);
    while setbacks < PATIENCE {
        pieces.budget.check_time()?;
        let (gap, frame) = match way.last_mut() {
            None => match roots.pop() {
                Some(frame) => (0, frame),
                None => break,
            },
            Some(visit) => match visit.moves.last() {
                Some(Move { frame: None, .. }) => return Ok(Attempt::Finished),
                // A merge may have removed the cut since the move was found.
                Some(&Move { to, frame: Some(frame), .. })
                    if pieces.by_start.contains_key(&to) && !dead_ends.contains(&(to, frame)) =>
                {
                    (to, frame)
                }
                Some(_) => {
                    visit.moves.pop();
                    pieces.list_moves(visit);
                    continue;
                }
                None => {
                    dead_ends.insert((visit.gap, visit.frame));
                    way.pop();
                    setbacks += 1;
                    continue;
                }
            },
        };
        if gap > furthest {
            (furthest, setbacks) = (gap, 0);
        }
        way.push(pieces.visit(gap, frame)?);
    }
    Ok(Attempt::StuckAt(furthest))
}

impl Pieces<'_> {
    /// For a column that starts at the cut `gap` in `frame`.
    fn visit(&self, gap: usize, frame: Frame) -> Result<Visit, Stop> {
        let piece = &self.by_start[&gap];
        let numbered = self.problem.is_numbered(&(gap..piece.end));
        let mut through = Vec::new();
        if let Some(solved) = &piece.solved {
            let mut inner = solved.breaks.clone();
            let mut exits = if numbered { Vec::new() } else { replay(self.problem, &frame, gap, solved) };
            if exits.is_empty() && piece.retry {
                let closed = Stretch {
                    entry: [frame].into(),
                    open: false,
                    ..self.problem.stretch(&piece.cut, piece.end)
                };
                if let Some(again) = self
                    .solver
                    .solve(self.problem, &closed, self.budget)?
                    .filter(|again| again.counts == solved.counts)
                {
                    exits = replay(self.problem, &frame, gap, &again);
                    inner = again.breaks;
                }
            }
            exits.iter().for_each(|exit| self.add_moves(exit, piece.end, &inner, &mut through));
        }
        let reach = if numbered { gap } else { self.problem.geometry.column(&frame, gap).reach() };
        let mut visit = Visit { gap, frame, moves: Vec::new(), reach, through };
        self.list_moves(&mut visit);
        Ok(visit)
    }

    /// Lists the next best moves if `visit` has none left. It stays empty only at a dead end.
    fn list_moves(&self, visit: &mut Visit) {
        let column = self.problem.geometry.column(&visit.frame, visit.gap);
        while visit.moves.is_empty() {
            // One column up to any cut that it reaches has no break inside a condition.
            let mut ends = self.by_start.range(visit.gap..visit.reach).rev().map(|(_, piece)| piece.end);
            let Some(end) = ends.find(|&end| end <= visit.reach && column.is_free(end)) else {
                (visit.reach, visit.moves) = (visit.gap, std::mem::take(&mut visit.through));
                return;
            };
            visit.reach = end - 1;
            self.add_moves(&visit.frame, end, &[], &mut visit.moves);
        }
    }

    /// Adds the ways on from a column in `frame` that ends at the cut `to`, the best last.
    fn add_moves(&self, frame: &Frame, to: usize, inner: &[Break], moves: &mut Vec<Move>) {
        let first = moves.len();
        let steps = self.problem.geometry.steps(frame, to);
        moves.extend(steps.map(|step| Move {
            inner: inner.to_vec(),
            to,
            kind: step.kind,
            frame: step.frame,
        }));
        moves[first..].reverse();
    }

    /// Merges the piece at `gap` with its neighbours, and returns where the merged piece starts.
    fn merge_around(&mut self, gap: usize) -> Result<usize, Stop> {
        let own_end = self.by_start[&gap].end;
        // Reaching back by its own length keeps a long run of merges from taking quadratic time.
        let back = gap.saturating_sub(((own_end - gap) / 2).max(1));
        let start = self.by_start.range(..=back).next_back().map_or(0, |(&start, _)| start);
        let end = self.by_start.get(&own_end).map_or(own_end, |next| next.end);
        if (start, end) == (gap, own_end) {
            return Err(Error::Internal("the optimum of the whole galley is not a pagination".into()).into());
        }
        let cut = self.by_start[&start].cut.clone();
        let solved =
            solve_feasible(self.problem, self.solver, &self.problem.stretch(&cut, end), self.budget)?;
        while let Some((&inside, _)) = self.by_start.range(start..end).next() {
            self.by_start.remove(&inside);
        }
        self.by_start.insert(start, Piece { cut, end, solved: Some(Box::new(solved)), retry: false });
        Ok(start)
    }
}

/// A column on the way through a stretch, with what those before it have cost.
#[derive(Clone, Copy)]
struct Replayed {
    frame: Frame,
    overflows: u32,
    costs: Costs,
}

/// The frames of the last column, if the stretch's breaks work as well from a column in `entry` at `first`.
fn replay(problem: &Problem, entry: &Frame, first: usize, solved: &Solved) -> Vec<Frame> {
    let geometry = problem.geometry;
    let last = first + solved.breaks.len() + 1;
    // There is one for each guess at a page's notes and floats, and at whether it is its flow's last.
    let mut states = vec![Replayed { frame: *entry, overflows: 0, costs: Costs::default() }];
    let mut start = first;
    for end in first + 1..=last {
        let kind = solved.breaks.get(end - first - 1).copied();
        if kind == Some(Break::None) {
            if geometry.starts_band(end) {
                let below = |state: &Replayed| {
                    Some(Replayed { frame: geometry.bridge(&state.frame, start)?, ..*state })
                };
                states = states.iter().filter_map(below).collect();
                start = end;
            }
            continue;
        }
        states.retain_mut(|state| {
            let Some(filled) = geometry.column(&state.frame, start).filled(end) else { return false };
            state.overflows += u32::from(filled.overflows);
            state.costs += filled.costs;
            true
        });
        let Some(kind) = kind else { break };
        let onward = |&state: &Replayed| {
            let empty = if kind == Break::Page {
                geometry.costs_of_empty_columns(&state.frame, end)
            } else {
                Costs::default()
            };
            let steps = geometry.steps(&state.frame, end).filter(move |step| step.kind == kind);
            steps.filter_map(move |step| {
                Some(Replayed { frame: step.frame?, costs: state.costs + empty, ..state })
            })
        };
        states = states.iter().flat_map(onward).collect();
        start = end;
    }
    let allowed =
        |level: u32| solved.counts.iter().find(|(own, _)| *own == level).map_or(0, |&(_, count)| count);
    let is_as_good = |state: &&Replayed| {
        let mut due = problem.ranking.charges(state.costs).chain([(OVERFLOW_LEVEL, state.overflows)]);
        due.all(|(level, amount)| amount <= allowed(level))
    };
    states.iter().filter(is_as_good).map(|state| state.frame).collect()
}

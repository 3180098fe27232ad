//! Chooses among the places where lines may end: first fit for CSS, and total fit for the others.
//!
//! Total fit is Knuth and Plass, "Breaking Paragraphs into Lines" (1981), with FOP's constants.

use super::cut::Cut;
use super::measure::{Opportunity, Totals};

/// The ratio of a line that has nothing to stretch or shrink.
const RIGID: f64 = 1000.0;
/// For two hyphens in a row, and for a tight line next to a loose one.
const UNEVEN: f64 = 50.0;
/// Real paragraphs keep a few dozen candidates. Without a bound, an absurd one would take quadratic time.
const MOST_ACTIVE: usize = 256;

/// The room that the lines have, in millipoints.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub width: i64,
    pub last_width: i64,
    /// The stretch at the ragged end of each line, and of the last one.
    pub ragged: i64,
    pub last_ragged: i64,
}

impl Shape {
    /// The room that a line from `start` to `end` leaves. It is negative if the line is too long.
    pub fn spare(&self, start: Totals, end: &Opportunity) -> i64 {
        (if end.cut == Cut::End { self.last_width } else { self.width }) - (end.end.width - start.width)
    }

    pub fn overflows(&self, start: Totals, end: &Opportunity) -> bool {
        self.spare(start, end) + (end.end.shrink - start.shrink) < 0
    }

    /// How much of its stretch, or if negative of its shrink, the line needs.
    fn ratio(&self, start: Totals, end: &Opportunity) -> f64 {
        let (spare, line) = (self.spare(start, end), end.end - start);
        let ragged = if end.cut == Cut::End { self.last_ragged } else { self.ragged };
        match (spare, if spare > 0 { line.stretch + ragged } else { line.shrink }) {
            (0, _) => 0.0,
            (_, ..=0) => RIGID.copysign(spare as f64),
            (_, give) => spare as f64 / give as f64,
        }
    }
}

/// Fills each line as far as it goes. Gives the offset at which each line ends.
pub fn first_fit(places: &[Opportunity], shape: &Shape) -> Vec<usize> {
    first_fit_by_line(places, |_| *shape)
}

/// The same, where each line has a shape of its own.
pub fn first_fit_by_line(places: &[Opportunity], shape_of: impl Fn(usize) -> Shape) -> Vec<usize> {
    let (mut ends, mut start, mut rest) = (Vec::new(), Totals::default(), places);
    while !rest.is_empty() {
        let shape = shape_of(ends.len());
        let too_far = |place: &Opportunity| place.cut != Cut::Syllable && shape.spare(start, place) < 0;
        let reach = rest.iter().position(too_far).unwrap_or(rest.len());
        let fits = |place: &Opportunity| place.cut != Cut::Emergency && shape.spare(start, place) >= 0;
        let chosen = rest[..reach].iter().rposition(fits).unwrap_or(reach.saturating_sub(1));
        ends.push(rest[chosen].at);
        (start, rest) = (rest[chosen].next, &rest[chosen + 1..]);
    }
    ends
}

/// The best breaks whose lines need at most `tolerance` times their stretch, if there are any.
///
/// With `force`, there always are: at a dead end it accepts one line that is too short or too long.
pub fn total_fit(places: &[Opportunity], shape: &Shape, tolerance: f64, force: bool) -> Option<Vec<usize>> {
    let start = Node { lines_end: 0, previous: 0, ratio: 0.0, demerits: 0.0 };
    let (mut nodes, mut active) = (Vec::with_capacity(places.len() + 1), Vec::with_capacity(16));
    nodes.push(start);
    active.push(0);
    let mut search = Search { places, shape, tolerance, force, nodes, active, short: None };
    let (mut place, mut restart) = (0, 0);
    while place < places.len() {
        let dropped = search.consider(place);
        place += 1;
        if search.active.is_empty() {
            restart = search.recover(dropped, restart).filter(|_| force)?;
            place = search.nodes[restart].lines_end;
        }
    }
    let Search { nodes, active, .. } = search;
    let best = active.into_iter().min_by(|&a, &b| nodes[a].demerits.total_cmp(&nodes[b].demerits))?;
    let chain =
        std::iter::successors(Some(best), |&node| Some(nodes[node].previous)).take_while(|&node| node != 0);
    let mut ends = Vec::with_capacity(chain.clone().count());
    ends.extend(chain.map(|node| places[nodes[node].lines_end - 1].at));
    ends.reverse();
    Some(ends)
}

/// A way to set the text up to one place.
#[derive(Clone, Copy)]
struct Node {
    /// One more than the index of that place. The start of the text has 0.
    lines_end: usize,
    previous: usize,
    /// Of the line that ends here.
    ratio: f64,
    demerits: f64,
}

struct Search<'a> {
    places: &'a [Opportunity],
    shape: &'a Shape,
    tolerance: f64,
    force: bool,
    nodes: Vec<Node>,
    active: Vec<usize>,
    /// The least bad line that was too short, since the last good one.
    short: Option<Node>,
}

/// What one place took out of the search.
#[derive(Default)]
struct Dropped {
    /// The latest node from which the line grew too long.
    latest: Option<usize>,
    /// The least bad of those lines.
    long: Option<Node>,
}

impl Search<'_> {
    /// Tries a line from each active node to `place`.
    fn consider(&mut self, place: usize) -> Dropped {
        let end = &self.places[place];
        let (mut best, mut dropped) = ([None::<Node>; 4], Dropped::default());
        let beats =
            |line: &Node, known: Option<Node>| known.is_none_or(|known| line.demerits < known.demerits);
        let mut active = std::mem::take(&mut self.active);
        active.retain(|&from| {
            let start = self.nodes[from]
                .lines_end
                .checked_sub(1)
                .map_or(Totals::default(), |at| self.places[at].next);
            let ratio = self.shape.ratio(start, end);
            if ratio > self.tolerance && !self.force {
                return end.cut != Cut::End;
            }
            let line = Node {
                lines_end: place + 1,
                previous: from,
                ratio,
                demerits: self.demerits(from, end, ratio),
            };
            if ratio < -1.0 {
                dropped.long = if beats(&line, dropped.long) { Some(line) } else { dropped.long };
            } else if ratio > self.tolerance {
                self.short = self.short.filter(|known| known.demerits < line.demerits).or(Some(line));
            } else if beats(&line, best[fitness(ratio)]) {
                (best[fitness(ratio)], self.short) = (Some(line), None);
            }
            let stays = ratio >= -1.0 && end.cut != Cut::End;
            let rank = |node: usize| (self.nodes[node].lines_end, -self.nodes[node].demerits);
            if !stays && dropped.latest.is_none_or(|known| rank(from) > rank(known)) {
                dropped.latest = Some(from);
            }
            stays
        });
        if best.iter().all(Option::is_none) {
            self.active = active;
            return dropped;
        }
        let least = best.iter().flatten().map(|line| line.demerits).fold(f64::INFINITY, f64::min);
        for line in best.into_iter().flatten().filter(|line| line.demerits <= least + UNEVEN) {
            active.push(self.nodes.len());
            self.nodes.push(line);
        }
        active.drain(..active.len().saturating_sub(MOST_ACTIVE));
        self.active = active;
        dropped
    }

    fn demerits(&self, from: usize, end: &Opportunity, ratio: f64) -> f64 {
        let from = &self.nodes[from];
        let penalty = match end.cut {
            Cut::Space | Cut::End => 0.0,
            Cut::Joint => 1.0,
            Cut::Syllable | Cut::Emergency => 50.0,
        };
        let ladder = end.cut == Cut::Syllable
            && from.lines_end > 0
            && self.places[from.lines_end - 1].cut == Cut::Syllable;
        let uneven = fitness(ratio).abs_diff(fitness(from.ratio)) > 1;
        let badness = 1.0 + 100.0 * ratio.abs() * ratio * ratio + penalty;
        from.demerits + badness * badness + UNEVEN * f64::from(u8::from(ladder) + u8::from(uneven))
    }

    /// Starts again after a dead end: from the last good break, or else with the least bad line.
    fn recover(&mut self, dropped: Dropped, last_restart: usize) -> Option<usize> {
        let (mut short, mut long) = (self.short.take(), dropped.long);
        if let Some(good) = dropped.latest.filter(|&node| node != last_restart).map(|node| self.nodes[node]) {
            *(if good.ratio > 0.0 { &mut short } else { &mut long }) = Some(good);
        }
        let node = short.filter(|short| short.lines_end != self.nodes[last_restart].lines_end).or(long)?;
        self.nodes.push(Node { demerits: 0.0, ..node });
        self.active.push(self.nodes.len() - 1);
        self.active.last().copied()
    }
}

/// Tight, normal, loose or very loose.
fn fitness(ratio: f64) -> usize {
    usize::from(ratio >= -0.5) + usize::from(ratio > 0.5) + usize::from(ratio > 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Words of these widths, with elastic spaces of 10 between them.
    fn places(words: &[i64]) -> Vec<Opportunity> {
        let mut next = Totals::default();
        let place = |(at, word): (usize, &i64)| {
            let end = Totals { width: next.width + word, ..next };
            next = end + Totals { width: 10, stretch: 30, shrink: 3, slack: 0 };
            Opportunity {
                at: at + 1,
                end,
                next,
                cut: if at + 1 == words.len() { Cut::End } else { Cut::Space },
            }
        };
        words.iter().enumerate().map(place).collect()
    }

    /// The demerits of lines that end after these words, if every line is within the tolerance.
    fn cost(places: &[Opportunity], shape: &Shape, ends: &[usize]) -> Option<f64> {
        let (mut start, mut before, mut total) = (Totals::default(), 1, 0.0);
        for place in ends.iter().map(|end| &places[end - 1]) {
            let ratio = Some(shape.ratio(start, place)).filter(|ratio| (-1.0..=2.0).contains(ratio))?;
            total += (1.0 + 100.0 * ratio.abs().powi(3)).powi(2)
                + if fitness(ratio).abs_diff(before) > 1 { UNEVEN } else { 0.0 };
            (start, before) = (place.next, fitness(ratio));
        }
        Some(total)
    }

    #[test]
    fn total_fit_matches_brute_force_and_forcing_always_ends() {
        let shape = Shape { width: 150, last_width: 150, ragged: 0, last_ragged: 150 };
        let mut random = fastrand::Rng::with_seed(5);
        for round in 0..300 {
            let longest = if round % 3 == 0 { 200 } else { 60 };
            let words: Vec<i64> = (0..10).map(|_| random.i64(10..longest)).collect();
            let places = places(&words);
            let ends_of = |set: usize| {
                (1..=10).filter(|end| *end == 10 || set >> (end - 1) & 1 == 1).collect::<Vec<_>>()
            };
            let least =
                (0..1 << 9).filter_map(|set| cost(&places, &shape, &ends_of(set))).min_by(f64::total_cmp);
            let found = total_fit(&places, &shape, 2.0, false).and_then(|ends| cost(&places, &shape, &ends));
            assert_eq!(found.map(f64::round), least.map(f64::round), "{words:?}");
            let forced = total_fit(&places, &shape, 2.0, true).unwrap();
            assert!(forced.is_sorted_by(|a, b| a < b) && forced.last() == Some(&10), "{words:?}");
        }
    }

    #[test]
    fn first_fit_lets_a_long_word_stand_alone() {
        let shape = Shape { width: 100, last_width: 100, ragged: 0, last_ragged: 0 };
        assert_eq!(first_fit(&places(&[40, 50, 10, 300, 10, 10]), &shape), [2, 3, 4, 6]);
    }
}

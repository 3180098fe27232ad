//! Follows a pagination from break to break, and places each column on its page.

use super::content::{PageNotes, Text};
use super::floats::{Edge, Floats, Landing};
use super::{Judgement, PlacedColumn};
use crate::galley::{
    Break, Cut, Demand, Fork, Frame, Galley, Geometry, Length, MadeBreak, Mobility, Moved, Pagination,
    Varied, Zone,
};
use crate::limits::MAX_PAGES;

/// `geometry` is of the galley with the pagination's variants applied.
pub fn lay_out(geometry: &Geometry, pagination: &Pagination) -> Result<Judgement, String> {
    let galley = geometry.galley;
    let floats = Floats::new(galley, &pagination.moved)?;
    let edges = edges(galley, &floats, pagination)?;
    check_order(galley, &edges)?;
    let found = Judgement { homes: vec![0; galley.items.len()], ..Judgement::default() };
    let made = vec![false; galley.gaps.len()];
    let mut walk =
        Walk { geometry, floats, found, spread: 0, breaks: 0, frame: None, made, anchor_pages: Vec::new() };
    let page_starts: Vec<usize> = (0..edges.len()).filter(|&at| edges[at].made.kind == Break::Page).collect();
    for page in page_starts.windows(2) {
        walk.page(&edges[page[0]..=page[1]])?;
    }
    walk.add_floats()?;
    walk.add_variants(&pagination.varied)?;
    walk.finish()
}

/// Where each column starts, a band below another included, and then the end of the document.
fn edges(galley: &Galley, floats: &Floats, pagination: &Pagination) -> Result<Vec<Edge>, String> {
    let count = galley.text_len();
    let end = MadeBreak { cut: Cut::at(count), kind: Break::Page, blanks: None };
    let mut stops =
        (0..count).filter(|&gap| galley.gaps[gap].band.is_some() || galley.is_flow_edge(gap)).peekable();
    let mut edges = Vec::with_capacity(pagination.breaks.len() + 1);
    for made in pagination.breaks.iter().chain([&end]) {
        if made.cut.gap > count {
            return Err(format!(
                "the pagination breaks before item {}, but the galley has {count}",
                made.cut.gap
            ));
        }
        while let Some(gap) = stops.next_if(|&gap| gap < made.cut.gap || made.cut == Cut::at(gap)) {
            let is_made = gap == made.cut.gap;
            if galley.is_flow_edge(gap) && !(is_made && made.kind == Break::Page) {
                return Err(format!("item {gap} starts a page sequence, but not a page"));
            }
            let below_band = MadeBreak { cut: Cut::at(gap), kind: Break::None, blanks: None };
            edges.extend((!is_made).then(|| Edge::plain(below_band)));
        }
        edges.push(floats.edge(made)?);
    }
    Ok(edges)
}

/// Checks that each item is placed once, and in an order that its row allows.
fn check_order(galley: &Galley, edges: &[Edge]) -> Result<(), String> {
    let mut columns = vec![0; galley.text_len()];
    for (column, pair) in (0..).zip(edges.windows(2)) {
        if let Some(again) = pair[0].whole.placed_since(&pair[1].whole).first() {
            return Err(format!("item {} is placed twice", again.start));
        }
        pair[1]
            .made
            .cut
            .placed_since(&pair[0].made.cut)
            .into_iter()
            .for_each(|run| columns[run].fill(column));
    }
    let mut settled = columns.clone();
    galley.settle(&mut settled);
    (0..columns.len()).find(|&item| settled[item] != columns[item]).map_or(Ok(()), |item| {
        Err(format!(
            "item {item} is out of order: items keep their order, each lane starts with its row's head, \
             and a row's foot goes with the row's last item"
        ))
    })
}

struct Walk<'a> {
    geometry: &'a Geometry<'a>,
    floats: Floats<'a>,
    found: Judgement,
    spread: u32,
    /// How many of the pagination's breaks lie behind.
    breaks: usize,
    /// Of the last column placed.
    frame: Option<Frame>,
    /// By gap: whether a break was made there.
    made: Vec<bool>,
    /// By float, as far as the text has got: the page on which it went past. That stands in for an anchor's after a forced break.
    anchor_pages: Vec<u32>,
}

/// What a page holds apart from its columns.
struct Shared {
    flow: usize,
    notes: PageNotes,
    /// The floats that span its columns.
    spanning: Vec<usize>,
}

impl Walk<'_> {
    /// `edges` runs from the break that starts the page to the one that ends it.
    fn page(&mut self, edges: &[Edge]) -> Result<(), String> {
        let (geometry, galley) = (self.geometry, self.geometry.galley);
        let (first, last) = (&edges[0], &edges[edges.len() - 1]);
        let (start, end) = (&first.made, &last.made.cut);
        let resume = geometry.resume_at(&start.cut, !first.waiting.is_empty());
        let is_last = end.carry.is_none() && last.waiting.is_empty() && galley.is_flow_edge(end.gap);
        let step = geometry.page_step(self.frame.map(|frame| frame.page), &resume, is_last, start.blanks);
        self.found.score.pages += step.pages;
        self.found.score.split_notes += u32::from(end.carry.is_some());
        self.spread += u32::from(step.turns_leaf);
        if self.found.score.pages as usize > MAX_PAGES {
            return Err(format!("the pagination is past the limit of {MAX_PAGES} pages"));
        }
        let notes = PageNotes::between(galley, resume.flow, &start.cut, end)?;
        let home = self.found.columns.len() as u32;
        notes.runs.iter().for_each(|run| self.found.homes[run.clone()].fill(home));
        let mut frame = step.frame.ok_or("a page with no frame")?;
        if geometry.notes_span(resume.flow) {
            frame.notes.height = notes.height;
        }
        let mut spanning = self.floats.landing_between(first, last);
        spanning.retain(|&float| self.floats.leashes[float].spans);
        let spanned = spanning.iter().map(|&float| self.float(float).natural + self.floats.space(float));
        frame.floats.height = spanned.sum();
        let shared = Shared { flow: resume.flow, notes, spanning };
        for pair in edges.windows(2) {
            let (from, to) = (&pair[0], &pair[1]);
            frame = self.next_frame(frame, from)?;
            self.note_breaks_made(from, &frame);
            self.place(&frame, [from, to], &shared)?;
        }
        if !(demand(galley, last).ends_all && galley.required_break(end.gap) == Break::Page) {
            self.found.score.fill += frame.fill_of_later_columns();
            self.charge_white_space(
                galley.choices.step().map_or(0, |step| frame.cost_of_later_columns(step)),
            );
        }
        self.frame = Some(frame);
        Ok(())
    }

    /// The frame of the column that starts at `made`, given that of its page or of the column before.
    fn next_frame(&self, frame: Frame, edge: &Edge) -> Result<Frame, String> {
        let made = &edge.made;
        let (gap, page) = (made.cut.next_left(0), self.found.score.pages);
        match made.kind {
            Break::Page => Ok(frame),
            _ if made.cut.carry.is_some() => {
                Err(format!("a footnote is carried over before item {gap}, where no page starts"))
            }
            Break::Column if self.geometry.galley.gaps[gap].band.is_some() && edge.waiting.is_empty() => {
                Err(format!("item {gap} changes the number of columns, so it cannot start a later column"))
            }
            Break::Column if frame.column + 1 >= frame.columns => Err(format!(
                "item {gap} is put in column {} of page {page}, which has {}",
                frame.column + 2,
                frame.columns
            )),
            Break::Column => Ok(Frame { column: frame.column + 1, ..frame }),
            Break::None => {
                let above = self.found.columns.last().filter(|above| above.balanced).ok_or_else(|| {
                    format!("item {gap} changes the number of columns, so it must start a page or follow a first column")
                })?;
                Ok(self.geometry.frame_below(&frame, above.used, gap))
            }
        }
    }

    fn note_breaks_made(&mut self, edge: &Edge, frame: &Frame) {
        let (galley, made) = (self.geometry.galley, &edge.made);
        if made.kind == Break::None
            || edge.holds_text_back(galley)
            || galley.holds_text_back(&made.cut, made.cut.carry)
        {
            return;
        }
        let wrong_side =
            galley.demand(&made.cut, made.cut.carry).parity.is_some_and(|parity| parity != frame.page.parity);
        for gap in made.cut.stops() {
            let has_parity =
                galley.gaps[gap].forced.as_ref().is_some_and(|forced| forced.kind.parity().is_some());
            if made.kind < galley.required_break(gap) || (has_parity && wrong_side) {
                self.found.missed_breaks.push(gap);
            }
            self.made[gap] = true;
        }
    }

    fn float(&self, float: usize) -> Text {
        Text::of_float(self.geometry.galley, self.geometry.parts(), float)
    }

    /// The text of a column with the `floats` that have moved there, and the opening cost if that is due.
    fn content(&self, frame: &Frame, [from, to]: [&Edge; 2], floats: &[usize], shared: &Shared) -> Text {
        let (geometry, start, end) = (self.geometry, &from.made.cut, &to.made.cut);
        let mut text = match end.placed() == start.placed() {
            true => Text { is_lone: true, ..Text::default() },
            false => Text::between(geometry.galley, geometry.parts(), Some(&self.floats), start, end),
        };
        text.natural += text.opening * frame.is_opened().into();
        for &float in floats {
            let own = self.float(float);
            text.natural += own.natural + self.floats.space(float);
            text.shrink += own.shrink;
        }
        // With no text, one float has nothing to keep its distance from.
        if text.units == 0 {
            let apart = if floats.is_empty() { &shared.spanning } else { floats };
            text.natural -= apart.iter().map(|&float| self.floats.space(float)).max().unwrap_or_default();
        }
        let units = text.units + floats.len() + shared.spanning.len();
        text.is_lone &= units <= usize::from(start.carry.is_none() || text.units > 0);
        Text { units: text.units + floats.len(), ..text }
    }

    fn place(&mut self, frame: &Frame, [from, to]: [&Edge; 2], shared: &Shared) -> Result<(), String> {
        let (geometry, galley, notes) = (self.geometry, self.geometry.galley, &shared.notes);
        let balanced = to.made.kind == Break::None && frame.column == 0;
        let made = (from.made.kind != Break::None).then_some(self.breaks);
        self.breaks += usize::from(made.is_some());
        let landing = self.floats.landing_between(from, to);
        landing.iter().try_for_each(|&float| self.floats.check_zone(float, from, to))?;
        let own: Vec<usize> =
            landing.iter().copied().filter(|float| !shared.spanning.contains(float)).collect();
        let text = self.content(frame, [from, to], &own, shared);
        let is_whole_page = from.made.kind == Break::Page && to.made.kind == Break::Page;
        if text.units == 0 && !(is_whole_page && (from.whole.carry.is_some() || !landing.is_empty())) {
            return Err(format!("the column that starts before item {} holds nothing", from.whole.gap));
        }
        if (balanced && !landing.is_empty()) || (own.len() < landing.len() && to.made.kind != Break::Page) {
            return Err(format!(
                "float {} is in a balanced band, or spans the page and is not listed with its last column",
                landing[0]
            ));
        }
        let (used, natural) = if balanced {
            let height = geometry.balanced_height_from(frame, &from.made.cut, to.made.cut.gap);
            (height, height)
        } else {
            // Notes that span the columns have already been taken from the room.
            let natural = text.natural + notes.height - frame.notes.height;
            (natural - text.shrink, natural)
        };
        let counts = !balanced && !demand(galley, to).ends_all;
        let slack = if counts { frame.room() - natural } else { Length::ZERO };
        let score = &mut self.found.score;
        score.overflows += u32::from(used > frame.room());
        score.fill += u128::from(slack.0.unsigned_abs()).pow(2);
        let passed = galley.choices.floats.partition_point(|float| float.items.start < to.made.cut.gap);
        self.anchor_pages.resize(passed.max(self.anchor_pages.len()), score.pages);
        let (home, runs) = (self.found.columns.len() as u32, to.whole.placed_since(&from.whole));
        runs.iter().for_each(|run| self.found.homes[run.clone()].fill(home));
        let is_split = [from, to].iter().any(|edge| {
            !edge.whole.behind.is_empty() || Fork::around(&galley.forks, edge.whole.gap).is_some()
        });
        self.found.columns.push(PlacedColumn {
            page: score.pages,
            column: frame.column + 1,
            columns: frame.columns,
            master: geometry.paging_of_flow(shared.flow).master(frame.page),
            items: from.whole.next_left(0)..to.whole.gap,
            made,
            first: runs.iter().chain(&notes.runs).next().map_or(0, |run| run.start),
            runs: is_split.then_some(runs),
            carried: to.whole.carry.map_or(0, |carry| galley.notes[carry.note].items.end - carry.next),
            top: frame.top.unwrap_or(Length::ZERO),
            page_height: frame.height,
            room: frame.room(),
            used,
            natural,
            balanced,
            counts_in_fill: counts,
            is_lone: text.is_lone && notes.is_least,
            white_space: 0,
            moved: landing.into_iter().map(|float| Moved { float, zone: self.floats.zones[float] }).collect(),
            varied: Vec::new(),
            spread: self.spread,
        });
        self.charge_white_space(galley.choices.step().map_or(0, |step| step.cost(frame.height, slack)));
        Ok(())
    }

    fn charge_white_space(&mut self, cost: u32) {
        self.found.costs.white_space = self.found.costs.white_space.saturating_add(cost);
        self.found.columns.last_mut().into_iter().for_each(|column| column.white_space += cost);
    }

    fn add_floats(&mut self) -> Result<(), String> {
        let (galley, found) = (self.geometry.galley, &mut self.found);
        for (number, float) in galley.choices.floats.iter().enumerate() {
            let (zone, column) = (self.floats.zones[number], found.column_of(float.items.start));
            let (page, spans) = (column.page, self.floats.leashes[number].spans && zone != Zone::Here);
            let has_moved = |item: usize| {
                galley.choices.float_of(item).is_some_and(|other| self.floats.zones[other] != Zone::Here)
            };
            let mut above = (0..float.items.start).rev().take_while(|item| !galley.is_stop(item + 1));
            let anchor = above.find(|&item| !has_moved(item));
            let anchor_page = anchor.map_or(self.anchor_pages[number], |item| found.column_of(item).page);
            let (column, home) =
                (if spans { 1 } else { column.column }, found.column_number(float.items.start));
            found.landings.push(Landing { zone, anchor_page, page, column, home });
            let is_split = home != found.column_number(float.items.end - 1);
            let is_declared = matches!(float.mobility, Mobility::Declared { .. });
            found
                .misplaced_floats
                .extend((is_split || (is_declared && zone == Zone::Here)).then_some(number));
        }
        found.costs.float_distance = self.floats.distance(&found.landings)?;
        Ok(())
    }

    fn add_variants(&mut self, varied: &[Varied]) -> Result<(), String> {
        for &each in varied {
            let items = &self.geometry.galley.choices.variables[each.variable].items;
            if self.found.column_of(items.end - 1).balanced {
                return Err(format!("box {} is varied, but is in a balanced band", each.variable));
            }
            let home = self.found.column_number(items.start);
            self.found.columns[home].varied.push(each);
        }
        Ok(())
    }

    fn finish(self) -> Result<Judgement, String> {
        let Self { geometry, mut found, frame, made, .. } = self;
        let (galley, count) = (geometry.galley, geometry.galley.text_len());
        found.missed_breaks.extend((0..count).filter(|&gap| galley.gaps[gap].forced.is_some() && !made[gap]));
        found.missed_breaks.sort_unstable();
        found.missed_breaks.dedup();
        let last_flow = geometry.paging_of_flow(galley.flows.len() - 1);
        found.score.pages += u32::from(frame.is_some_and(|frame| last_flow.pads_after(frame.page)));
        Ok(found)
    }
}

fn demand(galley: &Galley, edge: &Edge) -> Demand {
    let cut = &edge.made.cut;
    if edge.holds_text_back(galley) { Demand::of_held_text(cut.carry) } else { galley.demand(cut, cut.carry) }
}

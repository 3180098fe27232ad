//! Takes the pages that cannot be judged out of the contest.
//!
//! Such a page keeps its breaks in every pagination, never overflows, and loses the conditions that
//! it violates. So neither a finding nor a witness can rest on its measurements.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use crate::formatter::{Cause, Lost, Observation, Unjudged};
use crate::galley::{
    Break, Cut, Forced, ForcedKind, Fork, Galley, Gap, Judgement, Length, MadeBreak, Pagination, PlacedColumn,
};

/// Consecutive physical pages that were left out for one reason.
///
/// ```no_run
/// # use keepsat::{Document, Formatter, FormatterName};
/// let document = Document::open("corpus/manual.fo", &Default::default())?;
/// let audit = keepsat::audit(&document, &Formatter::new(FormatterName::Fop))?;
/// for pages in &audit.unjudged {
///     println!("pages {} to {}: {}", pages.first_page, pages.last_page, pages.reason);
/// }
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UnjudgedPages {
    /// The first, from 1.
    pub first_page: u32,
    /// The last.
    pub last_page: u32,
    /// `file:line:column` of the first item in doubt.
    pub source: String,
    /// Why they cannot be judged.
    pub reason: String,
}

/// What to judge on, and the pages that are fixed in it.
pub struct Pinned {
    pub galley: Galley,
    pub pagination: Pagination,
    pub unjudged: Vec<UnjudgedPages>,
}

/// `judgement` is of the observation as it is.
pub fn pin(seen: &Observation, judgement: &Judgement) -> Pinned {
    let pages = doubted_pages(seen, judgement);
    let mut galley = seen.galley.clone();
    let mut is_pinned = vec![false; galley.items.len()];
    let mut breaks: Vec<MadeBreak> = Vec::new();
    let (mut placed, mut page) = (0, 0);
    for column in &judgement.columns {
        let items = placed..placed + column.own_items().count();
        placed = items.end;
        let is_doubted = pages.contains_key(&column.page);
        // A doubted page with no text is as good as blank.
        if is_doubted && items.is_empty() {
            continue;
        }
        let blanks = (column.page - std::mem::replace(&mut page, column.page)).checked_sub(1);
        if let Some(own) = column.made.map(|at| &seen.pagination.breaks[at]) {
            let cut = if is_doubted { Cut::at(items.start) } else { own.cut.clone() };
            breaks.push(MadeBreak { cut, kind: own.kind, blanks });
        }
        if is_doubted {
            is_pinned[items.clone()].fill(true);
            flatten(&mut galley, column, items);
        }
    }
    galley.forks.retain(|fork| !is_pinned[fork.items().start]);
    for note in &galley.notes {
        let is_cited_there = is_pinned[note.anchor];
        is_pinned[note.items.clone()].fill(is_cited_there);
    }
    drop_choices(&mut galley, &is_pinned);
    let pagination = Pagination::of(breaks);
    fix_breaks(&mut galley, &pagination, judgement, &is_pinned);
    drop_conditions(&mut galley, judgement, &is_pinned);
    Pinned { galley, pagination, unjudged: runs(pages) }
}

/// Forces the breaks in and beside the pinned items, and no others there.
fn fix_breaks(galley: &mut Galley, pagination: &Pagination, judgement: &Judgement, is_pinned: &[bool]) {
    let made = pagination.by_gap(galley);
    for gap in (1..galley.text_len()).filter(|&gap| is_pinned[gap - 1] || is_pinned[gap]) {
        let kind = match made[gap] {
            Break::None => None,
            Break::Column => Some(ForcedKind::Column),
            Break::Page => Some(ForcedKind::Page),
        };
        let holds = kind.is_some() && judgement.missed_breaks.binary_search(&gap).is_err();
        let with_parity = galley.gaps[gap].forced.take().filter(|own| holds && own.kind.parity().is_some());
        let place = galley.items[gap].place.clone();
        let property = "a page that was not judged".into();
        galley.gaps[gap].forced = with_parity.or(kind.map(|kind| Box::new(Forced { kind, property, place })));
    }
}

/// What touches a pinned item neither moves nor varies. White space counts as it did.
fn drop_choices(galley: &mut Galley, is_pinned: &[bool]) {
    let choices = &mut galley.choices;
    choices.white_space = choices.step();
    choices.floats.retain(|float| !is_pinned[float.items.clone()].contains(&true));
    choices.variables.retain(|variable| !is_pinned[variable.items.clone()].contains(&true));
}

/// Leaves out the violated conditions that touch a pinned item. The others within pinned pages hold for good.
fn drop_conditions(galley: &mut Galley, judgement: &Judgement, is_pinned: &[bool]) {
    let mut index = 0..;
    galley.conditions.retain_mut(|condition| {
        let is_violated = index.next().is_some_and(|index| judgement.violated.binary_search(&index).is_ok());
        if !is_violated && condition.ends().all(|item| is_pinned[item]) {
            condition.gaps = 0..0;
        }
        !(is_violated
            && !condition.gaps.is_empty()
            && is_pinned[condition.gaps.start - 1..condition.gaps.end].contains(&true))
    });
}

/// Each page that holds an unjudged item, with the first reason given for it, and each page that
/// shares a split row or note with one of those.
fn doubted_pages(seen: &Observation, judgement: &Judgement) -> BTreeMap<u32, UnjudgedPages> {
    let columns = &judgement.columns;
    let is_shared = |above: &PlacedColumn, below: &PlacedColumn| {
        above.page == below.page
            || above.carried > 0
            || Fork::around(&seen.galley.forks, above.items.end).is_some()
    };
    let ties: Vec<&[PlacedColumn]> = columns.chunk_by(is_shared).collect();
    let mut pages = BTreeMap::new();
    for doubt in seen.unjudged.iter().cloned().chain(overprinted_breaks(seen, judgement)) {
        let mut known = None;
        for item in doubt.items.clone() {
            let tie = ties.partition_point(|tie| tie[0].page <= judgement.column_of(item).page) - 1;
            if known.replace(tie) == Some(tie) {
                continue;
            }
            let (source, last) =
                (seen.galley.items[item].place.in_file(&seen.galley.source), &ties[tie][ties[tie].len() - 1]);
            // The pages that follow with no item of their own may hold the rest of a doubted one.
            let next = ties.get(tie + 1).map_or(seen.pages as u32 + 1, |next| next[0].page);
            for page in ties[tie][0].page..next.max(last.page + 1) {
                let (source, reason) = (source.clone(), doubt.reason.clone());
                pages.entry(page).or_insert(UnjudgedPages {
                    first_page: page,
                    last_page: page,
                    source,
                    reason,
                });
            }
        }
    }
    pages
}

/// Text that outgrows its box goes on at the top of the next page, under what follows a forced break.
/// That break was made, though both sides of it share a page.
fn overprinted_breaks(seen: &Observation, judgement: &Judgement) -> impl Iterator<Item = Unjudged> {
    let is_overprinted = |&&gap: &&usize| {
        let page = judgement.column_of(gap).page;
        let is_there = |lost: &Lost| lost.cause == Cause::Overprinted && lost.page == page;
        gap > 0 && judgement.column_of(gap - 1).page == page && seen.lost.iter().any(is_there)
    };
    let reason = "text from before a forced break runs on over the text after it";
    judgement.missed_breaks.iter().filter(is_overprinted).map(move |&gap| Unjudged::at(gap, reason))
}

/// Makes `items` stand for `column`, with its whole height in the first, as far as there is room.
fn flatten(galley: &mut Galley, column: &PlacedColumn, items: Range<usize>) {
    let notes = galley.notes_cited(&items);
    let lines: Vec<usize> = galley.notes[notes.clone()].iter().flat_map(|note| note.items.clone()).collect();
    for index in items.clone().chain(lines) {
        // These two gaps close a column that is not this one.
        let closes_other = index == items.start || index == galley.text_len();
        let (item, gap) = (&mut galley.items[index], &mut galley.gaps[index]);
        (item.height, item.notes) = Default::default();
        *gap = Gap {
            closing: gap.closing * closes_other.into(),
            forced: gap.forced.take(),
            band: gap.band,
            ..Gap::default()
        };
    }
    galley.gaps[items.end].closing = Length::ZERO;
    let separator = galley.flows[galley.flow_of(items.start)].note_separator;
    if !column.balanced {
        let room = if galley.notes.is_empty() { column.room } else { column.room - separator };
        galley.items[items.start].height = column.used.min(room).max(Length::ZERO);
    }
}

fn runs(pages: BTreeMap<u32, UnjudgedPages>) -> Vec<UnjudgedPages> {
    let mut runs: Vec<UnjudgedPages> = Vec::new();
    for page in pages.into_values() {
        match runs.last_mut() {
            Some(run) if run.last_page + 1 == page.first_page && run.reason == page.reason => {
                run.last_page += 1
            }
            _ => runs.push(page),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use crate::audit::{Audit, audit_observation};
    use crate::formatter::{Cause, Lost, Name, Observation, Unjudged};
    use crate::galley::{Break, Detail, Galley, Geometry};
    use crate::solve::Verdict;
    use crate::{Document, InputOptions};

    /// Nine lines on pages of three, with a keep after the third and the fourth.
    fn galley() -> Galley {
        let block = |line| {
            format!(
                "<block keep-with-next.within-page='{}'>x</block>",
                if line == 3 || line == 4 { "1" } else { "auto" }
            )
        };
        let blocks: String = (1..=9).map(block).collect();
        let text = format!(
            "<root xmlns='http://www.w3.org/1999/XSL/Format' font-size='8pt' line-height='10pt'><layout-master-set>\
             <simple-page-master master-name='m' page-width='90pt' page-height='30pt'><region-body/></simple-page-master>\
             </layout-master-set><page-sequence master-reference='m'><flow flow-name='xsl-region-body'>{blocks}</flow></page-sequence></root>"
        );
        Document::from_bytes("nine.fo", text, &InputOptions::default()).unwrap().typeset().unwrap()
    }

    fn verdict(page_starts: &[usize], doubted: Option<usize>) -> (Verdict, u32) {
        let audit = audit(page_starts, doubted.map(|item| item..item + 1));
        (audit.ruling.verdict, audit.judged_pages())
    }

    fn audit(page_starts: &[usize], doubted: Option<Range<usize>>) -> Audit {
        let breaks: Vec<_> =
            (0..9).map(|gap| if page_starts.contains(&gap) { Break::Page } else { Break::None }).collect();
        let unjudged = doubted.map(|items| Unjudged { items, reason: "why".into() }).into_iter().collect();
        let (occupancy, spots, version) = Default::default();
        let seen = Observation {
            galley: galley(),
            pagination: Geometry::new(&galley(), Detail::Keeps).pagination(&breaks),
            occupancy,
            spots,
            unjudged,
            lost: Vec::new(),
            pages: page_starts.len(),
            version,
            layouts: None,
        };
        audit_observation(Name::Fop, &seen).unwrap()
    }

    #[test]
    fn with_no_page_judged_there_is_no_verdict_unless_content_is_lost() {
        let mut audit = audit(&[0, 3, 6], Some(0..9));
        let message = audit.require_verdict().unwrap_err().to_string();
        assert!(message.starts_with("nine.fo:1:") && message.contains("(3 in all)"), "{message}");
        audit.lost.push(Lost::new(Default::default(), 1, Cause::Dropped, String::new(), "x"));
        assert_eq!((audit.verdict(), audit.break_verdict()), (Some(Verdict::ContentLost), None));
    }

    #[test]
    fn a_fault_on_an_unjudged_page_is_no_finding() {
        assert_eq!(verdict(&[0, 2, 5], None), (Verdict::Overflow, 3));
        assert_eq!(verdict(&[0, 2, 5], Some(8)), (Verdict::Optimal, 2));
        assert_eq!(verdict(&[0, 3, 6], Some(0)), (Verdict::Optimal, 2));
        assert_eq!(verdict(&[0, 3, 6], Some(4)), (Verdict::Optimal, 2));
    }

    #[test]
    fn the_other_pages_are_still_judged() {
        assert_eq!(verdict(&[0, 3, 6], Some(8)), (Verdict::NotMaximal, 2));
        assert_eq!(verdict(&[0, 2, 5], Some(0)), (Verdict::Overflow, 2));
    }
}

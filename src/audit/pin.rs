//! Takes the pages that cannot be judged out of the contest.
//!
//! Such a page keeps its breaks in every pagination, never overflows, and loses the conditions that
//! it violates. So neither a finding nor a witness can rest on its measurements.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::formatter::Observation;
use crate::galley::{Break, Context, Forced, ForcedKind, Galley, Judgement, Length, PlacedColumn};

/// Consecutive physical pages that were left out for one reason.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct UnjudgedPages {
    pub first_page: u32,
    pub last_page: u32,
    /// `file:line:column` of the first item in doubt.
    pub source: String,
    pub reason: String,
}

/// The galley to judge on, and the pages that are fixed in it. `judgement` is of the observation as it is.
pub fn pin(seen: &Observation, judgement: &Judgement) -> (Galley, Vec<UnjudgedPages>) {
    let pages = doubted_pages(seen, judgement);
    let mut galley = seen.galley.clone();
    let mut pinned = vec![false; galley.gaps.len()];
    for column in judgement.columns.iter().filter(|column| pages.contains_key(&column.page)) {
        pinned[column.items.start..=column.items.end].fill(true);
        flatten(&mut galley, column);
    }
    for gap in (1..galley.items.len()).filter(|&gap| pinned[gap]) {
        let kind = match seen.pagination.breaks[gap] {
            Break::None => None,
            Break::Column => Some(ForcedKind::Column),
            Break::Page => Some(ForcedKind::Page),
        };
        let holds = judgement.missed_breaks.binary_search(&gap).is_err();
        let with_parity = galley.gaps[gap].forced.take().filter(|own| holds && own.kind.parity().is_some());
        let place = galley.items[gap].place.clone();
        let property = "a page that was not judged".into();
        galley.gaps[gap].forced = with_parity.or(kind.map(|kind| Box::new(Forced { kind, property, place })));
    }
    let mut index = 0..;
    galley.conditions.retain(|condition| {
        let least = if condition.context == Context::Column { Break::Column } else { Break::Page };
        let violated = index.next().is_some_and(|index| judgement.violated.binary_search(&index).is_ok());
        !(violated && condition.gaps.clone().any(|gap| pinned[gap] && seen.pagination.breaks[gap] >= least))
    });
    (galley, runs(pages))
}

/// Each page that holds an unjudged item, with the first reason given for it.
fn doubted_pages(seen: &Observation, judgement: &Judgement) -> BTreeMap<u32, UnjudgedPages> {
    let mut pages = BTreeMap::new();
    for doubt in &seen.unjudged {
        let first = judgement.columns.partition_point(|column| column.items.end <= doubt.items.start);
        let columns = &judgement.columns[first..];
        for (index, column) in
            columns.iter().enumerate().take_while(|(_, column)| column.items.start < doubt.items.end)
        {
            let source = seen.galley.items[doubt.items.start.max(column.items.start)]
                .place
                .in_file(&seen.galley.source);
            // The pages that follow with no item of their own may hold the rest of a doubted one.
            let next = columns.get(index + 1).map_or(seen.pages as u32 + 1, |next| next.page);
            for page in column.page..next.max(column.page + 1) {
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

/// Puts a column's whole height in its first item, as far as there is room.
fn flatten(galley: &mut Galley, column: &PlacedColumn) {
    for index in column.items.clone() {
        let (item, gap) = (&mut galley.items[index], &mut galley.gaps[index]);
        (item.height, item.notes, gap.space, gap.shrink, gap.opening) = Default::default();
        galley.gaps[index + 1].closing = Length::ZERO;
    }
    if !column.balanced {
        galley.items[column.items.start].height = column.used.min(column.room).max(Length::ZERO);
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
    use crate::audit::audit_observation;
    use crate::formatter::{Name, Observation, Unjudged};
    use crate::galley::{Break, Galley, Pagination};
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
        let breaks =
            (0..9).map(|gap| if page_starts.contains(&gap) { Break::Page } else { Break::None }).collect();
        let unjudged = doubted
            .map(|item| Unjudged { items: item..item + 1, reason: "why".into() })
            .into_iter()
            .collect();
        let (spots, version) = Default::default();
        let seen = Observation {
            galley: galley(),
            pagination: Pagination::new(breaks),
            spots,
            unjudged,
            pages: 0,
            version,
        };
        let audit = audit_observation(Name::Fop, &seen).unwrap();
        (audit.ruling.verdict, audit.judged_pages())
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

//! Turns FOP's real pages into a pagination, and checks that the galley reproduces each column.

use super::areas::{AreaTree, extent};
use super::find::{Column, Finder};
use super::measure::Measured;
use crate::formatter::{Observation, Unjudged};
use crate::galley::{Break, Galley, Judgement, Length, Pagination, Parity, PlacedColumn, judge};
use crate::tree::Tree;
use crate::{Error, Result};

const DISTURBED: &str = "FOP lays it out otherwise once its blocks have ids";
const STAGGERED: &str = "FOP split the cells of a row at different heights";

/// FOP rounds each space that it shrinks, and each border that it halves.
const TOLERANCE: Length = Length(100);

/// `real` has the ids that lead to nodes, and `plain` is the document as the user has it.
pub fn observe(
    tree: &Tree,
    mut measured: Measured,
    real: &AreaTree,
    plain: &AreaTree,
) -> Result<Observation> {
    let mut finder = Finder::new(tree, &measured);
    let mut columns = Vec::new();
    for (index, page) in real.pages.iter().enumerate() {
        finder.page(page, index + 1, &mut columns);
    }
    let mut unjudged = finder.miscounted();
    let (pagination, columns) = paginate(&measured, columns, &mut unjudged);
    carry_footnotes(&mut measured.galley, &columns);
    let judgement = judge(&measured.galley, &pagination).map_err(|cause| {
        Error::Tool(format!("FOP's pages cannot be matched to the document's page masters: {cause}"))
    })?;
    for column in &columns {
        let placed = judgement.column_of(column.items.start);
        let is_undisturbed =
            plain.pages.get(column.page_index - 1).is_some_and(|page| page.looks_like(column.page));
        let doubt = if is_undisturbed { column.doubt } else { Some(DISTURBED) };
        if let Some(reason) =
            doubt.map(str::to_owned).or_else(|| mismatch(&measured.galley, &judgement, placed, column))
        {
            unjudged.push(Unjudged { items: placed.items.clone(), reason });
        }
    }
    let Measured { galley, spots, doubts, .. } = measured;
    unjudged.splice(..0, doubts);
    Ok(Observation {
        galley,
        pagination,
        spots,
        unjudged,
        pages: plain.pages.len(),
        version: real.version.clone(),
    })
}

/// The breaks, and the columns that start an item. Any other column casts doubt on its neighbours.
fn paginate<'a>(
    measured: &Measured,
    seen: Vec<Column<'a>>,
    unjudged: &mut Vec<Unjudged>,
) -> (Pagination, Vec<Column<'a>>) {
    let galley = &measured.galley;
    let mut columns: Vec<Column> = Vec::new();
    for mut column in seen {
        let flow = galley.flows[column.page.sequence.min(galley.flows.len() - 1)].start;
        match columns.last() {
            Some(last) if last.page.sequence == column.page.sequence => {
                if column.items.start < last.items.end {
                    let items = column.items.start.min(last.items.end - 1)..last.items.end + 1;
                    unjudged.push(Unjudged {
                        items: items.start..items.end.min(galley.items.len()),
                        reason: STAGGERED.into(),
                    });
                    column.items.start = last.items.end;
                    column.doubt = Some(STAGGERED);
                }
                if last.page_index < column.page_index {
                    column.starts = Break::Page;
                }
            }
            _ => (column.items.start, column.starts) = (flow, Break::Page),
        }
        if !column.items.is_empty() {
            columns.push(column);
        }
    }
    let mut pagination = Pagination::new(vec![Break::None; galley.items.len()]);
    galley.flows.iter().for_each(|flow| pagination.breaks[flow.start] = Break::Page);
    let mut before: Option<&Column> = None;
    for column in &columns {
        pagination.breaks[column.items.start] = column.starts;
        // After a flow with no content, the model's own count of blank pages stands.
        let follows = before.map_or(0, |before| before.page.sequence + 1) >= column.page.sequence;
        if column.starts == Break::Page && follows {
            let blanks = column.page_index - before.map_or(0, |before| before.page_index) - 1;
            pagination.observed_blanks.insert(column.items.start, blanks as u32);
        }
        before = Some(column);
    }
    (pagination, columns)
}

/// Where FOP split or deferred a footnote, makes that break carry the rest to the next page.
///
/// Any other column that ends there holds less text, and any that starts there pays for the rest.
/// So a witness that uses such a break can be set as FOP set its own page.
fn carry_footnotes(galley: &mut Galley, columns: &[Column]) {
    let mut carried = Length::ZERO;
    for (index, column) in columns.iter().enumerate() {
        let items =
            column.items.start..columns.get(index + 1).map_or(galley.items.len(), |next| next.items.start);
        let flow = &galley.flows[galley.flow_of(items.start)];
        let cited: Length = galley.items[items.clone()].iter().map(|item| item.notes).sum();
        let charged = if cited.is_zero() { cited } else { cited + flow.note_separator };
        let shown = extent(&column.page.notes);
        if flow.start == items.start || !differ(charged, shown) {
            carried = Length::ZERO;
        }
        let is_whole_page =
            column.page.columns == 1 && column.starts == Break::Page && column.page.spans.len() == 1;
        if !is_whole_page || !differ(charged, shown) || (carried.is_zero() && shown > charged) {
            continue;
        }
        let opening = if cited.is_zero() { carried + flow.note_separator } else { carried };
        carried = (carried + cited - (shown - flow.note_separator).max(Length::ZERO)).max(Length::ZERO);
        galley.gaps[items.start].opening += opening;
        galley.gaps[items.end].closing += shown - charged - opening;
        if !carried.is_zero() {
            let detail =
                "FOP carried footnote text to the next page; the optimum may do so at the same break only";
            galley.remarks.approximate("carried-footnote", &galley.items[items.end - 1].place, detail);
        }
    }
}

fn differ(one: Length, other: Length) -> bool {
    (one - other).max(other - one) > TOLERANCE
}

/// Why the galley's account of a column is not FOP's.
fn mismatch(
    galley: &Galley,
    judgement: &Judgement,
    placed: &PlacedColumn,
    column: &Column,
) -> Option<String> {
    let page = column.page;
    let master = &galley.masters[placed.master];
    if differ(master.height, page.height) || master.columns != page.columns {
        return Some(format!(
            "FOP's page is not that of master `{}`: its body is {} high",
            master.name, page.height
        ));
    }
    if page.columns > 1 && !page.notes.is_empty() {
        return Some("FOP set footnotes across its columns, which the galley cannot express".into());
    }
    let bottom = placed.top + placed.natural;
    if !placed.balanced && differ(bottom, column.natural_bottom) {
        return Some(format!(
            "its content takes {} in FOP, but {bottom} in the galley",
            column.natural_bottom
        ));
    }
    if !placed.overflow().is_zero() && !column.squeezed && column.bottom <= page.height + TOLERANCE {
        return Some("FOP made it fit by shrinking spaces that the galley takes as fixed".into());
    }
    let parity = galley.gaps[placed.items.start].forced.as_ref().and_then(|forced| forced.kind.parity());
    let has_parity = column.starts == Break::Page && parity == Some(Parity::of(page.number));
    (has_parity && judgement.missed_breaks.contains(&placed.items.start))
        .then(|| "FOP numbers its pages otherwise than the galley".into())
}

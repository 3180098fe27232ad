//! Moves floats to where the optimum has them.
//!
//! `offer` leaves the solver only the boxes that can move, and `places` turns its choice into places in the
//! source. The copy is measured, and `compare` holds it against the plan. Where a line changed or a space
//! was misjudged, the plan is corrected and made again from the same document.

mod compare;
mod declared;
mod landings;
mod offer;
mod places;

use serde::Serialize;

use compare::Comparison;
pub use declared::{Declared, bring_into_flow};
pub use offer::withhold;
use places::{Planner, Step};

use super::stage::Stage;
use super::target::{self, Pin, faults, shows};
use crate::Result;
use crate::galley::{Float, Galley, Judgement, Mobility, Place, Zone};
use crate::solve::PlacedFloat;

/// How many copies are measured at most.
const ROUNDS: usize = 4;
/// From this round on, only paragraphs that were seen to keep their lines are parted.
const CAUTIOUS_ROUND: usize = 2;

/// A copy whose boxes are where they should be, and are ordinary content.
pub struct Arranged<'f> {
    pub stage: Stage<'f>,
    pub pins: Vec<Pin>,
    boxes: Vec<Arrival>,
}

/// A moved box, in terms of the copy's galley.
struct Arrival {
    float: Float,
    source: String,
    step: Step,
    first_item: usize,
    anchor: usize,
    pin: Option<Pin>,
}

/// A float that a fix has moved.
///
/// ```
/// # use keepsat::{Document, InputOptions, Zone};
/// let html = "<style>@page { size: 99px 60px; margin: 0 } * { margin: 0; line-height: 20px }</style>
///     <div>A<br>B</div> <figure style='height: 40px'><img></figure> <div>C</div> <div>D</div>";
/// let mut options = InputOptions::default();
/// options.choices.floats.push("figure".into());
/// let fix = keepsat::fix(&Document::from_bytes("a.html", html, &options)?, &Default::default())?;
/// assert_eq!((fix.moved[0].placed.page, fix.moved[0].placed.zone), (2, Zone::Top));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct MovedBox {
    /// Its source is in the original. Its zone is `here` if it has text both above and below it.
    #[serde(flatten)]
    pub placed: PlacedFloat,
    /// Whether it now stands inside a paragraph.
    pub parts_paragraph: bool,
    #[serde(skip)]
    pub(crate) place: Place,
    /// In the copy's galley.
    #[serde(skip)]
    pub(crate) items: std::ops::Range<usize>,
    #[serde(skip)]
    pub(crate) is_declared: bool,
    /// Whether it has to be at the edge of its column, and is not.
    #[serde(skip)]
    pub(crate) is_astray: bool,
}

/// A float that a fix cannot move.
///
/// ```
/// # use keepsat::{Document, InputOptions};
/// let mut options = InputOptions::default();
/// options.choices.floats.push("div".into());
/// let document = Document::from_bytes("a.html", "<body>Before <div>Box</div> after", &options)?;
/// assert!(keepsat::fix(&document, &Default::default())?.refused[0].reason.contains("run together"));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RefusedBox {
    /// `file:line:column` of its box.
    pub source: String,
    /// The box's `id`, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Why not.
    pub reason: String,
}

impl<'f> Arranged<'f> {
    pub fn unmoved(stage: Stage<'f>) -> Self {
        Self { stage: stage.settled(), pins: Vec::new(), boxes: Vec::new() }
    }
}

impl MovedBox {
    /// Its cost in `float-distance`.
    pub(crate) fn distance(&self) -> u32 {
        self.placed.page.saturating_sub(self.placed.anchor_page).max((!self.is_declared).into())
    }
}

impl RefusedBox {
    fn new(galley: &Galley, float: &Float, reason: &str) -> Self {
        Self { source: float.place.in_file(&galley.source), id: float.id.clone(), reason: reason.into() }
    }
}

fn is_declared(float: &Float) -> bool {
    matches!(float.mobility, Mobility::Declared { .. })
}

fn spans(galley: &Galley, float: &Float) -> bool {
    matches!(float.mobility, Mobility::Declared { spans: true, .. })
        && galley.has_columns(galley.flow_of(float.items.start))
}

/// The best copy with moved floats, if any should move. The boxes that turn out not to are added to `refused`.
pub fn place<'f>(stage: &Stage<'f>, refused: &mut Vec<RefusedBox>) -> Result<Option<Arranged<'f>>> {
    if stage.galley().choices.floats.is_empty() {
        return Ok(None);
    }
    let (mut planner, mut best) = (Planner::new(stage)?, None);
    for round in 0..ROUNDS {
        let _step = crate::progress::step(format_args!("moving floats, round {}", round + 1));
        planner.is_cautious = round >= CAUTIOUS_ROUND;
        let Some((plan, copy)) = planner.plan()? else { break };
        let mut moved =
            stage.followed_by(copy.document.with_choices(stage.settled_choices()), copy.edits)?.settled();
        // Its lines are no longer the original's.
        moved.galley_mut().source = format!("the copy of {}", stage.galley().source);
        let comparison = Comparison::new(&planner.galley, &plan, moved.galley());
        let boxes = comparison.arrivals(&copy.nodes, moved.occupancy());
        let (mut changes, excesses) = (comparison.changes(stage), comparison.excesses());
        changes.retain(|change| planner.heeds(change));
        let pins: Vec<Pin> = boxes.iter().filter_map(|own| own.pin).collect();
        let reached =
            target::optimum(target::rigid(moved.galley()).as_ref().unwrap_or(moved.galley()), &pins)?;
        let cost = faults(stage.galley(), &reached, shows);
        let is_as_planned = cost <= faults(stage.galley(), &plan.solution, shows);
        let is_sound = changes.is_empty();
        if is_sound && best.as_ref().is_none_or(|(least, _)| cost < *least) {
            best = Some((cost, Arranged { stage: moved, pins, boxes }));
        }
        if is_sound && (is_as_planned || excesses.is_empty()) {
            break;
        }
        planner.learn(&plan, &changes, &excesses);
    }
    refused.append(&mut planner.refused);
    Ok(best.map(|(_, arranged)| arranged))
}

/// Where the moved boxes are on the pages of `judgement`.
pub fn report(arranged: &Arranged, galley: &Galley, judgement: &Judgement) -> Vec<MovedBox> {
    let occupied: Vec<_> =
        arranged.boxes.iter().map(|own| own.first_item..own.first_item + own.float.items.len()).collect();
    let is_text = |item: &usize| {
        !super::transfer::is_void(&galley.items[*item]) && !occupied.iter().any(|own| own.contains(item))
    };
    let describe = |own: &Arrival| {
        let placed = judgement.column_of(own.first_item);
        let text: Vec<usize> = placed.own_items().filter(is_text).collect();
        let (above, below) =
            (text.iter().any(|&item| item < own.first_item), text.iter().any(|&item| item > own.first_item));
        let zone = match (above, below) {
            (true, true) => Zone::Here,
            (true, false) => Zone::Bottom,
            (false, false) if own.step.zone == Zone::Bottom => Zone::Bottom,
            (false, _) => Zone::Top,
        };
        let is_declared = is_declared(&own.float);
        MovedBox {
            placed: PlacedFloat {
                source: own.source.clone(),
                id: own.float.id.clone(),
                anchor_page: judgement.column_of(own.anchor).page,
                page: placed.page,
                column: placed.column,
                zone,
            },
            parts_paragraph: own.step.parts_paragraph,
            place: own.float.place.clone(),
            items: own.first_item..own.first_item + own.float.items.len(),
            is_declared,
            is_astray: zone == Zone::Here && (is_declared || own.step.parts_paragraph),
        }
    };
    arranged.boxes.iter().map(describe).collect()
}

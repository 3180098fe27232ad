//! Runs the document's steps, and turns the one long stack into the galley.

use rayon::prelude::*;

use super::area::Area;
use super::blocks::{Step, Walker};
use super::pages::Plan;
use super::stack::{Joint, Stack};
use super::stacker::Stacker;
use super::{Occupancy, Paragraph, Setter, add_conditions};
use crate::galley::{Flow, Galley, Gap, Item, Length};
use crate::limits::MAX_ITEMS;
use crate::tree::NodeId;
use crate::{Error, Result};

/// Steps that are prepared at once, which bounds the memory for lines that wait to be stacked.
const BATCH: usize = 8192;

pub struct Typeset {
    pub galley: Galley,
    pub paragraphs: Vec<Paragraph>,
    /// The outermost block that starts at each forced break, outside tables and list items, with its first item.
    pub restarts: Vec<(NodeId, usize)>,
}

pub fn run(setter: &Setter, plan: &Plan) -> Result<Typeset> {
    let tree = setter.tree;
    let mut galley = Galley {
        source: tree.source.clone(),
        rules: tree.dialect.rules(),
        masters: tree.galley_masters(),
        ..Galley::default()
    };
    let mut occupancy = Occupancy::new(tree);
    let mut restarts = Vec::new();
    let stack = stack_document(setter, plan, &mut galley.flows, &mut occupancy, &mut restarts)?;
    restarts.retain(|&(_, item)| stack.units.get(item).is_some_and(|unit| unit.before.forced));
    galley.items.reserve_exact(stack.units.len());
    galley.gaps.reserve_exact(stack.units.len() + 1);
    for unit in stack.units {
        let mut item = Item {
            height: unit.height.max(Length::ZERO),
            notes: unit.notes.max(Length::ZERO),
            text: unit.text,
            place: tree.place(unit.node),
        };
        galley.gaps.push(gap(unit.before, galley.items.last_mut(), Some(&mut item)));
        galley.items.push(item);
    }
    galley.gaps.push(gap(stack.after, galley.items.last_mut(), None));
    occupancy.paragraphs.clone_from(&stack.paragraphs);
    occupancy.broken_in_line.extend(stack.broken_in_line);
    galley.remarks = setter.remarks();
    add_conditions(tree, occupancy, &mut galley)?;
    Ok(Typeset { galley, paragraphs: stack.paragraphs, restarts })
}

fn stack_document(
    setter: &Setter,
    plan: &Plan,
    flows: &mut Vec<Flow>,
    occupancy: &mut Occupancy,
    restarts: &mut Vec<(NodeId, usize)>,
) -> Result<Stack> {
    let tree = setter.tree;
    let flow = |sequence, start| Flow {
        note_separator: plan.page(sequence).separator,
        ..tree.flow(sequence, start)
    };
    let mut stacker = Stacker::new(setter);
    let (mut sequence, mut start) = (0, 0);
    let mut end_flow = |stacker: &mut Stacker, next: usize| {
        if stacker.stack.units.len() == start {
            stacker.add_filler(
                tree.sequences[sequence].start,
                Length::ZERO,
                &Area::new(Length::ZERO, plan.page(sequence)),
            );
        }
        flows.push(flow(sequence, start));
        (sequence, start) = (next, stacker.stack.units.len());
    };
    for batch in Walker::document(setter, plan).chunks(BATCH) {
        let prepared: Vec<_> = batch.par_iter().with_min_len(64).map(|step| setter.prepare(step)).collect();
        for (step, prepared) in batch.iter().zip(prepared) {
            let item = stacker.stack.units.len();
            match *step {
                Step::Flow(next) => end_flow(&mut stacker, next),
                Step::Open(node, _) if restarts.last().is_none_or(|&(_, last)| last < item) => {
                    restarts.push((node, item))
                }
                _ => {}
            }
            stacker.take(step, prepared?);
            stacker.stack.marks.drain(..).for_each(|(node, items)| occupancy.occupy(node, items));
        }
        if stacker.stack.units.len() > MAX_ITEMS {
            return Err(Error::input(
                &tree.source,
                format!("the document has more than {MAX_ITEMS} items, which is the limit"),
            ));
        }
    }
    end_flow(&mut stacker, 0);
    stacker.stack.marks.drain(..).for_each(|(node, items)| occupancy.occupy(node, items));
    Ok(stacker.finish())
}

/// A negative cost is height that a break does away with, so it moves from the item into the space.
fn gap(joint: Joint, before: Option<&mut Item>, after: Option<&mut Item>) -> Gap {
    let mut space = joint.space;
    for (cost, item) in [(joint.closing, before), (joint.opening, after)] {
        if let Some(item) = item.filter(|_| cost < Length::ZERO) {
            let moved = item.height.min(-cost);
            item.height -= moved;
            space += moved;
        }
    }
    let (closing, opening) = (joint.closing.max(Length::ZERO), joint.opening.max(Length::ZERO));
    Gap { space, shrink: joint.shrink, closing, opening, forced: None, band: joint.band }
}

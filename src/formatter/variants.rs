//! Measures variants in a formatter: one copy of the document for each step, with that step on every box.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Formatter, Input, Measurement};
use crate::assemble::Occupancy;
use crate::choose::vary::{self, Proposal, TOLERANCE, Trial};
use crate::galley::{Galley, Master, Remarks};
use crate::rewrite::{self, Plan, Restyle};
use crate::threads::on_deep_stack;
use crate::{Document, Result};

/// Formatters that run at once. Each may take a gigabyte for a long book.
const AT_ONCE: usize = 3;

/// Adds the variables to a finished galley of `document`, if its options ask for them.
pub fn add(
    formatter: &dyn Formatter,
    document: &Document,
    occupancy: &Occupancy,
    galley: &mut Galley,
) -> Result<()> {
    if !document.options().choices.vary {
        return Ok(());
    }
    let tree = document.tree()?;
    let candidates = vary::candidates(tree);
    let sizes = document.picture_sizes(&candidates, galley, occupancy)?;
    let proposals = vary::propose(tree, occupancy, &candidates, &sizes, galley);
    let numbers: Vec<usize> = (0..proposals.iter().map(|own| own.steps.len()).max().unwrap_or(0)).collect();
    let mut trials = vec![Vec::new(); proposals.len()];
    let steps = crate::progress::count(numbers.len(), "kinds of variant measured");
    for batch in numbers.chunks(AT_ONCE.min(rayon::current_num_threads())) {
        let try_step =
            |&number: &usize| on_deep_stack(|| try_step(formatter, document, galley, &proposals, number));
        for of_step in batch.par_iter().map(try_step).collect::<Result<Vec<_>>>()? {
            trials.iter_mut().zip(of_step).for_each(|(own, trial)| own.extend(trial));
            steps.advance(1);
        }
    }
    vary::add(tree, proposals, trials, galley);
    galley.check()
}

/// By proposal: the trial of its step `number`, if it has so many.
fn try_step(
    formatter: &dyn Formatter,
    document: &Document,
    galley: &Galley,
    proposals: &[Proposal],
    number: usize,
) -> Result<Vec<Option<Trial>>> {
    let restyle =
        |own: &Proposal| Some((own.candidate.node, Restyle::of(&own.steps.get(number)?.change, own.size)?));
    let plan = Plan {
        restyled: proposals.iter().filter_map(restyle).collect::<BTreeMap<_, _>>(),
        ..Plan::default()
    };
    let copy = rewrite::apply(document.source(), document.tree()?, &plan, &mut Remarks::default())?;
    let copy = Document::from_source(copy.source, document.options())?;
    // A stylesheet that selects by `style` could make other boxes, and the numbers of nodes would then differ.
    let has_same_nodes = copy.tree()?.nodes().len() == document.tree()?.nodes().len();
    let measured = formatter.measure_lines(Input::of(&copy, formatter.name())?)?;
    // Chromium shrinks a layout until its widest picture fits, so scaling that one changes every line.
    let is_known = |own: &Master| {
        galley.masters.iter().any(|known| known.height.distance(own.height) * 100 <= known.height)
    };
    let is_comparable = has_same_nodes && measured.galley.masters.first().is_none_or(is_known);
    let trial = |own: &Proposal| {
        let found = is_comparable.then(|| read_trial(galley, own, number, &measured)).flatten();
        found.unwrap_or(Trial::Failed)
    };
    Ok(proposals.iter().map(|own| (number < own.steps.len()).then(|| trial(own))).collect())
}

fn read_trial(galley: &Galley, proposal: &Proposal, number: usize, copy: &Measurement) -> Option<Trial> {
    let items = proposal.candidate.items(&copy.occupancy)?;
    match proposal.saving(number) {
        None if items.len() == proposal.items.len() => return Some(Trial::Unchanged),
        None => {}
        Some(planned) => {
            let saved = galley.items[proposal.items.start].height - copy.galley.items[items.start].height;
            if saved.distance(planned) > TOLERANCE {
                return None;
            }
        }
    }
    Some(Trial::of(&vary::setting_of(galley, proposal.items.clone()), vary::setting_of(&copy.galley, items)))
}

//! The optimum, with the reason for each of its violations and costs.

use std::time::Duration;

use serde::Serialize;

use crate::encode::Budget;
use crate::explain::{CostExplanation, Explanation, explain_costs};
use crate::solve::{Solution, proved_within};
use crate::threads::on_deep_stack;
use crate::{Document, Error, Galley, Result};

/// The settings of [`explain`].
///
/// ```
/// # use keepsat::{Document, ExplainOptions};
/// let document = Document::open("tests/cases/weakest-gives-way.fo", &Default::default())?;
/// let mut options = ExplainOptions::default();
/// options.document = Some(&document);
/// let explained = keepsat::explain(&document.typeset()?, &options)?;
/// assert!(explained.explanations[0].markup.as_ref().unwrap().starts_with("<fo:block"));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ExplainOptions<'a> {
    /// The document that the galley was made from, so that explanations can quote its start tags.
    pub document: Option<&'a Document>,
    /// When this runs out, the call fails.
    pub time_limit: Option<Duration>,
}

/// An optimum with its reasons. It serialises as the JSON of `keepsat explain`.
///
/// ```
/// # use keepsat::Document;
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let explained = keepsat::explain(&galley, &Default::default())?;
/// assert_eq!(explained.explanations.len(), explained.solution.violations.len());
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Explained {
    /// The optimum.
    #[serde(flatten)]
    pub solution: Solution,
    /// One for each of its violations, in their order.
    pub explanations: Vec<Explanation>,
    /// One for each hole, moved float and variant. `None` if the galley has no tier of costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_explanations: Option<Vec<CostExplanation>>,
}

/// Finds the optimum, and says why each violated condition cannot hold and what each cost is paid for.
///
/// ```
/// # use keepsat::Document;
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let explained = keepsat::explain(&galley, &Default::default())?;
/// assert!(explained.explanations[0].reason.contains("together they need 40pt"));
/// # Ok::<(), keepsat::Error>(())
/// ```
pub fn explain(galley: &Galley, options: &ExplainOptions) -> Result<Explained> {
    let (document, budget) = (options.document, Budget::lasting(options.time_limit));
    document.map_or(Ok(()), |document| refuse_stranger(galley, document))?;
    on_deep_stack(|| {
        let solution = proved_within(galley, &budget)?;
        let explanations = crate::explain::explain(galley, &solution, document, &budget)?;
        let costs = explain_costs(galley, &solution, document, &budget)?;
        Ok(Explained {
            solution,
            explanations,
            cost_explanations: (!galley.choices.is_empty()).then_some(costs),
        })
    })
}

/// A galley's conditions count the nodes of its own document.
fn refuse_stranger(galley: &Galley, document: &Document) -> Result<()> {
    let Ok(tree) = document.tree() else { return Ok(()) };
    let last = galley.conditions.iter().filter_map(|condition| condition.node).max();
    let name = document.source().name();
    match last.is_some_and(|node| node as usize >= tree.nodes().len() || galley.source != name) {
        true => Err(Error::Usage(format!("the galley of {} was not made from this {name}", galley.source))),
        false => Ok(()),
    }
}

//! Says why side constraints cannot hold.

use super::dp::shortest_path;
use super::{ForcedBreaks, Objective, Solution, describe_forced_break, unless_stopped};
use crate::Result;
use crate::encode::Budget;
use crate::galley::{Context, Detail, Geometry, Strength, Tiers, judge};

/// One clause for each hard side constraint that `closest` violates.
pub fn why_infeasible(
    geometry: &Geometry,
    tiers: &Tiers,
    closest: &Solution,
    budget: &Budget,
) -> Result<String> {
    let galley = geometry.galley;
    let geometry = geometry.with_detail(Detail::Pages);
    let forced = ForcedBreaks::new(galley);
    let mut reasons = Vec::new();
    for &at in
        closest.judgement.violated.iter().filter(|&&at| galley.conditions[at].strength == Strength::Required)
    {
        let condition = &galley.conditions[at];
        let alone = tiers.ranking_by(1, |other, _| (other == at).then_some(0));
        let why = match unless_stopped(shortest_path(&geometry, &alone, Objective::Pages, budget))? {
            None => "is among those that cannot hold".into(),
            Some(path) if path.counts[1] == 0 => {
                "could hold alone, but not with the other side constraints".into()
            }
            Some(path) => {
                let tightest = judge(galley, &path.pagination)?;
                let page = tightest.column_of(condition.subject).page;
                let cause = match (condition.context, forced.within(condition)) {
                    (Context::MaxPages(_), _) => format!(
                        "even with every keep ignored, the document needs {} pages",
                        tightest.score.pages
                    ),
                    (Context::OnPage(_), _) => format!(
                        "no pagination starts it there; with the fewest pages it starts on page {page}"
                    ),
                    (_, Some(gap)) => format!("between them lies a {}", describe_forced_break(galley, gap)),
                    (Context::Spread, None) => {
                        "what runs from the first to the second fits on no spread that it can reach".into()
                    }
                    (_, None) => {
                        "what runs from the first to the second fits on no page that it can reach".into()
                    }
                };
                format!("cannot hold: {cause}")
            }
        };
        reasons.push(format!("{} {why}", condition.property));
    }
    Ok(reasons.join("; "))
}

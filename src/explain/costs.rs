//! Why each hole remains, each float has moved and each box is varied.

use rayon::prelude::*;
use serde::Serialize;

use super::detour::{Detour, Detours, Loss, Wish};
use super::obstacle::{Obstacle, Obstacles};
use super::{Involved, Quoter};
use crate::encode::{Budget, Problem, Stop, Stretch};
use crate::galley::{Detail, Galley, Geometry, Judgement, Length, Mobility, Strength, Tiers, Varied, Zone};
use crate::solve::{Solution, UsedVariant, excerpt};
use crate::{Document, Result};

/// Why an optimal pagination has one of its costs.
///
/// ```
/// # use keepsat::{Document, Strength};
/// let mut parts = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?.parts();
/// parts.white_space = "10pt".parse().ok();
/// let costs = keepsat::explain(&parts.build()?, &Default::default())?.cost_explanations.unwrap();
/// assert_eq!((costs[0].tier, costs[0].page, costs[0].cost), (Strength::WhiteSpace, 1, 1));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CostExplanation {
    /// `white-space`, `float-distance` or `variants`.
    pub tier: Strength,
    /// What it adds to that tier.
    pub cost: u32,
    /// Of the float, of the varied box, or of the last item before the hole.
    pub source: String,
    /// The physical page, from 1.
    pub page: u32,
    /// The start of the text there.
    pub text: String,
    /// What was done, in a few words.
    pub summary: String,
    /// In a few sentences.
    pub reason: String,
    /// The held conditions that keep what follows a hole from being broken.
    pub keeps: Vec<Involved>,
    /// The best pagination without it, in a sentence.
    pub otherwise: String,
    /// `None` if there is no such pagination.
    pub alternative: Option<Alternative>,
}

/// How the best pagination without a hole, a move or a variant stands against the optimum.
///
/// ```
/// # use keepsat::Document;
/// let mut parts = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?.parts();
/// parts.white_space = "10pt".parse().ok();
/// let costs = keepsat::explain(&parts.build()?, &Default::default())?.cost_explanations.unwrap();
/// assert_eq!(costs[0].alternative.as_ref().unwrap().violated[0].text, "Figure");
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// The first tier in which it is worse, or `overflows`. `None` if it loses only the tie-breaks.
    pub tier: Option<String>,
    /// By how much.
    pub more: u32,
    /// The conditions of that tier that it violates and the optimum holds.
    pub violated: Vec<Involved>,
}

/// A cost, before its alternative is known.
pub struct Charge {
    tier: Strength,
    cost: u32,
    /// In the galley as it is set.
    item: usize,
    source: String,
    summary: String,
    obstacle: Obstacle,
    /// `None` for a column that holds nothing of the galley as it stands, such as a page of footnotes.
    pub wish: Option<Wish>,
}

/// Explains each cost of `optimum`, in the order of the pages.
pub fn explain_costs(
    galley: &Galley,
    optimum: &Solution,
    document: Option<&Document>,
    budget: &Budget,
) -> Result<Vec<CostExplanation>> {
    let _step = crate::progress::step("explaining the costs");
    if optimum.judgement.costs.is_zero() {
        return Ok(Vec::new());
    }
    let (judgement, charges) = (&optimum.judgement, charges(galley, optimum));
    let detours = find_detours(galley, &charges, budget)?;
    let narrator = Narrator { quoter: Quoter { galley, document }, tiers: Tiers::new(galley), judgement };
    Ok(charges.into_iter().zip(detours).map(|(charge, detour)| narrator.explain(charge, detour)).collect())
}

pub fn charges(galley: &Galley, optimum: &Solution) -> Vec<Charge> {
    let judgement = &optimum.judgement;
    let obstacles = Obstacles::new(judgement.galley(galley), judgement);
    let mut charges = holes(galley, optimum, &obstacles);
    charges.extend(
        (0..galley.choices.floats.len()).filter_map(|float| moved(galley, judgement, float, &obstacles)),
    );
    let used = optimum.pagination.varied.iter().zip(&optimum.variants);
    charges.extend(used.map(|(varied, used)| varied_box(galley, judgement, varied, used)));
    charges.sort_by_key(|charge| (judgement.column_number(charge.item), charge.tier == Strength::WhiteSpace));
    charges
}

/// By charge. Each stretch is labelled once, and only if it has a charge.
pub fn find_detours(
    galley: &Galley,
    charges: &[Charge],
    budget: &Budget,
) -> Result<Vec<Option<Detour>>, Stop> {
    let (geometry, ranking) = (Geometry::new(galley, Detail::Keeps), Tiers::new(galley).ranking());
    let stretches = Problem::new(&geometry, &ranking).independent_stretches();
    let mut wishes: Vec<Vec<(usize, &Wish)>> = vec![Vec::new(); stretches.len()];
    for (at, wish) in charges.iter().enumerate().filter_map(|(at, charge)| Some((at, charge.wish.as_ref()?)))
    {
        let end = wish.points(&geometry).end;
        wishes[stretches.partition_point(|stretch| stretch.items.end < end)].push((at, wish));
    }
    let of_stretch = |(stretch, wishes): (&Stretch, &Vec<(usize, &Wish)>)| -> Result<Vec<_>, Stop> {
        let detours = Detours::new(&geometry, &ranking, stretch, budget)?;
        wishes
            .par_iter()
            .map(|&(at, wish)| budget.check_time().map(|()| (at, detours.granting(wish))))
            .collect()
    };
    let asked = stretches.par_iter().zip(&wishes).filter(|(_, wishes)| !wishes.is_empty());
    let mut found: Vec<Option<Detour>> = charges.iter().map(|_| None).collect();
    for (at, detour) in asked.map(of_stretch).collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
        found[at] = detour;
    }
    Ok(found)
}

fn holes(galley: &Galley, optimum: &Solution, obstacles: &Obstacles) -> Vec<Charge> {
    let (judgement, numbers) = (&optimum.judgement, galley.renumbering(&optimum.pagination.varied));
    let mut held = vec![Vec::new(); judgement.columns.len()];
    (0..galley.text_len()).for_each(|item| held[judgement.column_number(numbers.item(item))].push(item));
    let as_set = judgement.galley(galley);
    let hole = |(number, items): (usize, Vec<usize>)| {
        let column = Some(&judgement.columns[number]).filter(|column| column.white_space > 0)?;
        let slack = (column.room - column.natural).max(Length::ZERO);
        let summary = match (column.columns, judgement.leaves_columns_empty(column)) {
            (1, _) => format!("a hole of {slack}"),
            (_, false) => format!("a hole of {slack} in column {}", column.column),
            (_, true) => {
                format!("a hole of {slack} in column {}, and nothing in those after it", column.column)
            }
        };
        let item = column.own_items().last().unwrap_or(column.first);
        Some(Charge {
            tier: Strength::WhiteSpace,
            cost: column.white_space,
            item,
            source: as_set.items[item].place.in_file(&galley.source),
            summary,
            obstacle: obstacles.after(number),
            wish: (!items.is_empty()).then_some(Wish::Filled(items)),
        })
    };
    held.into_iter().enumerate().filter_map(hole).collect()
}

fn moved(galley: &Galley, judgement: &Judgement, number: usize, obstacles: &Obstacles) -> Option<Charge> {
    let (float, landing) = (&judgement.galley(galley).choices.floats[number], judgement.landings[number]);
    let pages = landing.page - landing.anchor_page;
    let (cost, wish) = match float.mobility {
        Mobility::Movable { .. } => (pages.max(1), Wish::InPlace(number)),
        Mobility::Declared { .. } => (pages, Wish::OnAnchorPage(number)),
    };
    let zone = if landing.zone == Zone::Top { "top" } else { "bottom" };
    let mut obstacle = obstacles.of_float(number);
    if matches!(float.mobility, Mobility::Declared { is_deferred: true, .. }) {
        obstacle.words += " The document defers it.";
    }
    (landing.zone != Zone::Here && cost > 0).then(|| Charge {
        tier: Strength::FloatDistance,
        cost,
        item: float.items.start,
        source: float.place.in_file(&galley.source),
        summary: format!("a {} moved to the {zone}, from page {}", float.kind, landing.anchor_page),
        obstacle,
        wish: Some(wish),
    })
}

fn varied_box(galley: &Galley, judgement: &Judgement, varied: &Varied, used: &UsedVariant) -> Charge {
    let items = judgement.galley(galley).choices.variables[varied.variable].items.clone();
    let (before, after) = (Length::from_points(used.height_before), Length::from_points(used.height_after));
    let mut words = match used.lines_before == used.lines_after {
        true => format!("That makes it {after} tall instead of {before}."),
        false => format!("That takes it from {} to {} lines.", used.lines_before, used.lines_after),
    };
    let (column, growth) = (judgement.column_of(items.start), after - before);
    if judgement.column_number(items.start) != judgement.column_number(items.end - 1) {
        words += " A break falls within it.";
    } else if column.used - growth > column.room {
        words += &format!(
            " With the same breaks, its column would be {} too tall without that.",
            column.used - growth - column.room
        );
    } else if growth > Length::ZERO {
        words += &format!(
            " With the same breaks, its column would fall {} short without that.",
            column.room - column.natural + growth
        );
    }
    Charge {
        tier: Strength::Variants,
        cost: used.cost,
        item: items.start,
        source: used.source.clone(),
        summary: used.change.clone(),
        obstacle: Obstacle { words, keeps: Vec::new() },
        wish: Some(Wish::Unvaried(varied.variable)),
    }
}

struct Narrator<'a> {
    quoter: Quoter<'a>,
    tiers: Tiers,
    judgement: &'a Judgement,
}

impl Narrator<'_> {
    fn explain(&self, charge: Charge, detour: Option<Detour>) -> CostExplanation {
        let as_set = self.judgement.galley(self.quoter.galley);
        let that = match charge.wish {
            Some(Wish::Filled(_)) | None => "has no hole beside this content",
            Some(Wish::OnAnchorPage(_)) => "has it on its anchor's page",
            Some(Wish::InPlace(_)) => "leaves it in its place",
            Some(Wish::Unvaried(_)) => "leaves it as it stands",
        };
        let otherwise = match &detour {
            Some(detour) => format!("The best pagination that {that} {}.", self.consequence(detour)),
            None if matches!(charge.wish, Some(Wish::Filled(_))) => {
                "Every pagination has a hole beside this content, or a further overflow.".into()
            }
            None if charge.wish.is_some() => format!("No pagination {that}."),
            None => "No other pagination was tried, since the column holds no line of the text as it stands."
                .into(),
        };
        let float =
            as_set.choices.float_of(charge.item).map(|float| as_set.choices.floats[float].items.clone());
        CostExplanation {
            tier: charge.tier,
            cost: charge.cost,
            source: charge.source,
            page: self.judgement.column_of(charge.item).page,
            text: excerpt(as_set, float.unwrap_or(charge.item..charge.item + 1)),
            summary: charge.summary,
            reason: charge.obstacle.words,
            keeps: self.quoter.all(&charge.obstacle.keeps),
            otherwise,
            alternative: detour.map(|detour| self.alternative(&detour)),
        }
    }

    /// `None` is the level of overflows.
    fn strength(&self, loss: Loss) -> Option<Strength> {
        loss.level.checked_sub(1).map(|tier| self.tiers.strengths[tier])
    }

    fn alternative(&self, detour: &Detour) -> Alternative {
        let Some(loss) = detour.loss else {
            return Alternative { tier: None, more: 0, violated: Vec::new() };
        };
        let is_new = |at: &usize| {
            self.tiers.of[*at] as usize + 1 == loss.level
                && self.judgement.violated.binary_search(at).is_err()
        };
        Alternative {
            tier: Some(self.strength(loss).map_or("overflows".into(), |strength| strength.to_string())),
            more: loss.amount,
            violated: self.quoter.all(&detour.violated.iter().copied().filter(is_new).collect::<Vec<_>>()),
        }
    }

    fn consequence(&self, detour: &Detour) -> String {
        let Some(loss) = detour.loss else {
            return "has the same costs in other places, and loses the tie-breaks".into();
        };
        let (galley, more) = (self.quoter.galley, loss.amount);
        match (self.strength(loss), detour.hole) {
            (None, _) => format!("overflows {more} more of its columns"),
            (Some(Strength::WhiteSpace), Some(hole)) => {
                let next = galley.items[hole.gap.min(galley.text_len() - 1)].place.in_file(&galley.source);
                format!("costs {more} more in white-space, with a hole of {} before {next}", hole.height)
            }
            (Some(strength), _) if strength.is_cost() => format!("costs {more} more in {strength}"),
            (Some(strength), _) => format!("violates {more} more in the tier {strength}"),
        }
    }
}

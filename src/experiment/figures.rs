//! The summary's plots, for one set. Each is `None` where the set has too little to draw.

use std::collections::BTreeMap;

use super::plot::{self, Axes, Labels, Series};
use super::statistics::{self, Estimate};
use super::tables::{Sample, VERDICTS, per_100_pages};
use crate::Result;

/// The least time that a logarithmic axis is asked to show.
const TICK: f64 = 1e-6;

pub fn verdicts(samples: &[Sample]) -> Result<Option<String>> {
    let judged: Vec<&Sample> = samples.iter().filter(|sample| !sample.judged().is_empty()).collect();
    let rows: Vec<String> = judged.iter().map(|sample| sample.method.to_string()).collect();
    let panels = VERDICTS.map(|verdict| {
        (verdict.to_string(), judged.iter().filter_map(|sample| sample.share(|own| own == verdict)).collect())
    });
    let title = "Share of documents with each verdict, with 95% intervals";
    (!rows.is_empty()).then(|| plot::shares(title, &rows, &panels)).transpose()
}

pub fn gap(samples: &[Sample]) -> Result<Option<String>> {
    let labels = Labels {
        title: "Gap to the optimum against keep density, with 95% intervals",
        x: "keep density",
        y: "gap per 100 pages",
    };
    lines(&labels, Axes::Linear, samples, |sample| {
        // The bits of floats above zero sort as the floats do.
        let mut gaps: BTreeMap<u64, Vec<f64>> = BTreeMap::new();
        for (record, result) in sample.judged() {
            if let Some(recipe) = record.recipe {
                gaps.entry(recipe.density.abs().to_bits())
                    .or_default()
                    .push(per_100_pages(result.gap().into(), result));
            }
        }
        gaps.iter()
            .filter_map(|(&density, gaps)| Some((f64::from_bits(density), statistics::mean(gaps)?)))
            .collect()
    })
}

pub fn scaling(samples: &[Sample]) -> Result<Option<String>> {
    let labels = Labels { title: "Time to solve against length", x: "pages", y: "median seconds" };
    lines(&labels, Axes::LogBoth, samples, |sample| {
        let point = |(pages, times): (u32, Vec<(_, f64)>)| {
            Some((
                f64::from(pages.max(1)),
                exactly(statistics::median(times.iter().map(|(_, seconds)| *seconds).collect())?),
            ))
        };
        sample.times_by_pages().into_iter().filter_map(point).collect()
    })
}

pub fn cactus(samples: &[Sample]) -> Result<Option<String>> {
    let labels = Labels {
        title: "Documents that each engine solves within a time",
        x: "documents solved",
        y: "seconds for each",
    };
    lines(&labels, Axes::LogY, samples, |sample| {
        let mut times: Vec<f64> = sample.times().iter().map(|(_, seconds)| *seconds).collect();
        times.sort_by(f64::total_cmp);
        (1..).map(f64::from).zip(times.into_iter().map(exactly)).collect()
    })
}

fn exactly(seconds: f64) -> Estimate {
    let value = seconds.max(TICK);
    Estimate { value, low: value, high: value }
}

fn lines(
    labels: &Labels,
    axes: Axes,
    samples: &[Sample],
    points: impl Fn(&Sample) -> Vec<(f64, Estimate)>,
) -> Result<Option<String>> {
    let series: Vec<_> = samples
        .iter()
        .map(|sample| Series { name: sample.method.to_string(), points: points(sample) })
        .collect();
    series.iter().any(|each| each.points.len() > 1).then(|| plot::lines(labels, axes, &series)).transpose()
}

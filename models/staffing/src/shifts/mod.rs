//! The cheapest whole numbers of each shift that cover a requirement.
//!
//! This is the integer program of Dantzig, "A Comment on Edie's 'Traffic Delays at Toll Booths'".

mod cover;
mod search;

use crate::patterns;
use cover::Cover;
use waitlab_core::{
    Accuracy, Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit,
    short_number,
};

/// A node takes time in proportion to the intervals that all the patterns work. By default this
/// many are gone through, which takes a few seconds.
const USUAL_WORK: usize = 40_000_000;

/// The cheapest shifts that cover a requirement.
pub struct Shifts;

impl Model for Shifts {
    fn declare(&self) -> Declaration {
        let example = Record::new()
            .with("required", [2, 5, 4, 6, 3])
            .with(
                "patterns",
                [
                    [1, 1, 0, 0, 0],
                    [1, 1, 0, 1, 1],
                    [0, 1, 1, 1, 0],
                    [0, 0, 1, 1, 1],
                ],
            )
            .with("costs", [2.5, 4.0, 3.0, 3.0]);
        Declaration::new("shifts", "The cheapest shifts that cover a requirement")
            .about(
                "Chooses a whole number of each kind of shift so that every interval has at least \
                 the agents that it requires. \
                 The answer is exact when it is proven cheapest. If max_nodes runs out first it \
                 is a bound: the shifts still cover \
                 the requirement, and no others cost less than cost_lower_bound. In a script, \
                 shift_patterns makes the patterns.",
            )
            .parameters([
                Parameter::number(
                    "required",
                    "the agents that each interval \
                    needs",
                )
                .at_most(1e6)
                .list(),
                patterns::parameter(),
                Parameter::number(
                    "costs",
                    "the cost of one shift of each \
                    kind",
                )
                .at_most(1e50)
                .list()
                .or(1),
                Parameter::count("available", "the most shifts of each kind")
                    .list()
                    .optional(),
                Parameter::count(
                    "max_nodes",
                    "how far to search for a proof; a few seconds' \
                    worth if left out",
                )
                .at_most(1e12)
                .optional(),
            ])
            .metrics([
                Metric::new("counts", Unit::Count, "how many shifts of each kind").list(),
                Metric::new("cost", Unit::Plain, "their total cost"),
                Metric::new(
                    "coverage",
                    Unit::Count,
                    "the agents at work in each interval",
                )
                .list(),
                Metric::new("shifts", Unit::Count, "the number of shifts in all"),
                Metric::new(
                    "surplus",
                    Unit::Count,
                    "coverage − required, summed over the \
                    intervals",
                ),
                Metric::new(
                    "cost_lower_bound",
                    Unit::Plain,
                    "no shifts that cover the \
                    requirement cost less",
                ),
                Metric::new(
                    "gap",
                    Unit::Probability,
                    "the most that could be saved, as a share \
                    of cost",
                ),
            ])
            .example(example)
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let cover = Cover::from_params(params)?;
        let usual_nodes = (USUAL_WORK / cover.entries().max(1)).clamp(200, 50_000);
        let max_nodes = params.optional_count("max_nodes").unwrap_or(usual_nodes);
        let found = search::cheapest(&cover, max_nodes as u64, &|share| {
            params.report_progress(share)
        })?;

        let cost = cover.cost_of(&found.counts);
        let coverage = cover.coverage(&found.counts);
        let surplus =
            coverage.iter().sum::<i64>() as f64 - params.numbers("required")?.iter().sum::<f64>();
        let bound = found.bound.unwrap_or(cost);
        let gap = if cost > 0.0 { 1.0 - bound / cost } else { 0.0 };
        let mut metrics = Metrics::new(if found.bound.is_some() {
            Accuracy::Bound
        } else {
            Accuracy::Exact
        })
        .with("counts", found.counts.clone())
        .with("cost", cost)
        .with("coverage", coverage)
        .with("shifts", found.counts.iter().sum::<i64>())
        .with("surplus", surplus.max(0.0))
        .with("cost_lower_bound", bound)
        .with("gap", gap);
        if found.bound.is_some() {
            let percent = short_number(100.0 * gap, 2);
            metrics.note(format!(
                "these shifts are not proven cheapest, and others may cost up to {percent}% less; \
                 raise max_nodes from {max_nodes} to search on"
            ));
        }
        Ok(metrics)
    }
}

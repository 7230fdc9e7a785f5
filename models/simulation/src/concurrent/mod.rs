//! Servers that share themselves among several customers.

mod curves;
mod floor;
mod limit;
mod limited;
mod placement;
mod rebalance;
mod servers;
mod stay;

use curves::Curves;
use floor::Floor;
use limited::Limited;
use placement::BestSplits;
use std::sync::LazyLock;
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit, counts_for,
    vocabulary as v,
};
use waitlab_sim::{Experiment, declare};

/// The twin of `concurrent`.
pub struct ConcurrentSim;

static DECLARATION: LazyLock<Declaration> = LazyLock::new(|| {
    let count = |name, help| Metric::new(name, Unit::Count, help);
    let about = Declaration::new(
        "concurrent_sim",
        "Simulated concurrent servers, with or without moving customers",
    )
    .about(
        "A server's customers share its total rate equally, so each one's speed changes whenever \
         the server's load does. With placement = stay, a customer goes where it adds most to the \
         total rate and remains there; only then can staffing change, and limit is then all \
         places on duty unless given. Otherwise, if limit is left out, short pilot runs choose it.",
    )
    .metrics([
        count("limit", "the limit that the other metrics are for"),
        count(
            "split",
            "customers on each server when the limit is reached",
        )
        .list(),
    ]);
    let placement = "whether customers move freely to keep the best split, or stay on their server";
    let own = [
        v::rate_curves(),
        v::counts(),
        v::limit(),
        Parameter::choice("placement", &["rebalance", "stay"], placement),
        declare::staffing(),
    ];
    let measured = [
        Metric::new(
            "total_rate",
            Unit::Rate,
            "the total service rate at the limit",
        ),
        Metric::new(
            "utilization",
            Unit::Probability,
            "mean number in service ÷ limit, or ÷ places on duty with staffing",
        ),
        v::metric("load"),
    ];
    let chosen = [
        count(
            "best_limit_response",
            "the limit with the least mean_response in pilot runs",
        ),
        count(
            "best_limit_wait",
            "the limit with the least mean_wait in pilot runs",
        ),
    ];
    let least_wait = declare::with_half_widths([Metric::new(
        "least_mean_wait",
        Unit::Time,
        "mean_wait at best_limit_wait",
    )]);
    let searched = chosen
        .into_iter()
        .chain(least_wait)
        .chain(v::peak_metrics());
    let curves = vec![vec![2.0, 3.2, 3.6, 3.4], vec![1.5, 2.5, 2.4]];
    declare::twin(about, own.into_iter().chain(declare::room()), measured)
        .metrics(searched.map(|metric| metric.without(&["limit", "staffing"])))
        .example(
            Record::new()
                .with("arrival_rate", 5)
                .with("rate_curves", curves)
                .with("limit", 5)
                .with("customers", 20_000),
        )
});

impl Model for ConcurrentSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let curves = params.rows("rate_curves")?;
        let experiment = Experiment::new(params, curves.len())?;
        let workload = &experiment.workload;
        let stays = params.text("placement")? == "stay";
        let counts = match workload.staffing() {
            Some(_) if !stays => return Err(params.invalid("staffing", "it needs placement=stay")),
            Some(rows) => (0..curves.len())
                .map(|kind| rows.iter().map(|row| row[kind]).max().unwrap_or(0))
                .collect(),
            None => counts_for(params, "rate_curves", curves.len())?,
        };
        let curves = Curves::new(curves, &counts);
        let places = curves.places();
        let mut floor = Floor {
            curves,
            counts,
            splits: None,
            is_staffed: workload.staffing().is_some(),
        };
        let given = v::read_limit(params, places)?.or(floor.is_staffed.then_some(places));
        let most = match given {
            Some(limit) if floor.is_staffed => limit,
            _ => v::most_in_service(params, given, places)?,
        };
        if !stays {
            floor.splits = Some(BestSplits::new(&floor.curves, most)?);
        }
        let mut known = Record::new();
        let (limit, outcome) = match given {
            Some(limit) => (limit, None),
            None => limit::choose(&experiment, &floor, most, &mut known)
                .map(|(limit, run)| (limit, Some(run)))?,
        };
        let (split, total_rate) = floor.when_full(limit);
        let full_rates: Vec<f64> = floor
            .curves
            .by_kind
            .iter()
            .map(|curve| curve[curve.len() - 1])
            .collect();
        let capacity = if floor.is_staffed {
            workload.mean_on_duty(&[], &full_rates)
        } else {
            total_rate
        };
        experiment.require_stable(capacity)?;
        known.extend(experiment.known_metrics(capacity, floor.when_full(places.min(1)).1.recip()));
        let known = known
            .with("limit", limit)
            .with("split", split)
            .with("total_rate", total_rate);
        let outcome = outcome.map_or_else(
            || {
                experiment.run(&Limited {
                    floor: &floor,
                    limit,
                })
            },
            Ok,
        )?;
        let mut metrics = experiment.report(&DECLARATION, outcome, &known);
        let trap = workload
            .steady_rate()
            .and_then(|rate| floor.trap(limit, rate));
        metrics.notes.extend(trap.map(|present| {
            format!(
                "with {present} in service the total rate dips below the arrival rate, so the \
                 system can stay jammed for longer than a run shows, and its intervals may be \
                 far too narrow; check with concurrent"
            )
        }));
        Ok(metrics)
    }
}

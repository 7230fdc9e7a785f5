//! Servers that share themselves among several customers.

mod curves;
mod floor;
mod placement;
mod system;

use curves::Curves;
use floor::Floor;
use placement::{BestSplits, Vacancies};
use std::sync::LazyLock;
use waitlab_core::{
    Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit, counts_for,
    vocabulary as v,
};
use waitlab_sim::{Experiment, Run, Shape, Simulator, Station, Tally, Workload, declare, warm_up};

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

struct Limited<'a> {
    floor: &'a Floor,
    limit: usize,
}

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
        let kinds: Vec<usize> = counts
            .iter()
            .enumerate()
            .flat_map(|(kind, &count)| std::iter::repeat_n(kind, count))
            .collect();
        let places = kinds.iter().map(|&kind| curves[kind].len()).sum();
        let mut floor = Floor {
            curves: Curves {
                by_kind: curves,
                kinds,
            },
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
        let limit =
            given.map_or_else(|| choose_limit(&experiment, &floor, most, &mut known), Ok)?;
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
        let outcome = experiment.run(&Limited {
            floor: &floor,
            limit,
        })?;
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

/// Finds the best limits by pilot runs, notes them in `known`, and returns the one for mean
/// response.
fn choose_limit(
    experiment: &Experiment,
    floor: &Floor,
    places: usize,
    known: &mut Record,
) -> Result<usize> {
    let rates = floor.splits.as_ref().map_or_else(
        || Vacancies::filling_rates(&floor.curves, places),
        |splits| splits.total_rates.clone(),
    );
    let peak = rates.iter().copied().fold(0.0, f64::max);
    experiment.require_stable(peak)?;
    let stable: Vec<usize> = (1..=places)
        .filter(|limit| experiment.require_stable(rates[limit - 1]).is_ok())
        .collect();
    let peaks: Vec<usize> = stable
        .iter()
        .copied()
        .filter(|limit| rates[limit - 1] >= peak * (1.0 - 1e-12))
        .collect();
    // With exponential work, a further place that raises the total rate slows nobody on average, so
    // only the tops of rises can be best. With other work, sharing helps or hurts by itself, and so
    // does giving up.
    let is_top = |limit: &usize| {
        *limit == peaks[0] || (*limit < peaks[0] && rates[*limit] < rates[limit - 1])
    };
    let is_memoryless = experiment.workload.work_shape == Shape::Exponential
        && experiment.workload.recorded_work.is_none()
        && experiment.workload.room.patience.is_none();
    let tops: Vec<usize> = stable
        .iter()
        .copied()
        .filter(|limit| !is_memoryless || is_top(limit))
        .collect();
    let limited = |limit| Limited { floor, limit };
    let for_response = experiment.best_by_pilot(&tops, "mean_response", limited)?;
    let for_wait = experiment.best_by_pilot(&stable, "mean_wait", limited)?;
    if let Some(estimate) = experiment.run(&limited(for_wait))?.estimate("mean_wait") {
        known.set("least_mean_wait", estimate.value);
        known.set("least_mean_wait_half_width", estimate.half_width);
    }
    let limits = [
        ("best_limit_response", for_response),
        ("best_limit_wait", for_wait),
        ("first_peak", peaks[0]),
        ("last_peak", peaks[peaks.len() - 1]),
        ("last_stable", stable[stable.len() - 1]),
    ];
    known.extend(limits.map(|(name, limit)| (name, limit.into())));
    Ok(for_response)
}

impl Simulator for Limited<'_> {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        Ok(vec![run.simulate(
            Station::new(system::FloorService::new(self.floor, self.limit), &run),
            &self.floor.counts,
        )?])
    }

    fn settling(&self, workload: &Workload) -> f64 {
        warm_up::to_settle(workload, self.floor.when_full(self.limit).1, 1.0)
    }

    fn longest_service(&self) -> f64 {
        let (split, _) = self.floor.when_full(self.limit);
        let in_use = split
            .into_iter()
            .enumerate()
            .filter(|(_, sharing)| *sharing > 0);
        in_use
            .map(|(server, sharing)| sharing as f64 / self.floor.curves.rate(server, sharing))
            .fold(0.0, f64::max)
    }

    fn is_random(&self) -> bool {
        false
    }

    fn places(&self) -> usize {
        self.limit
    }
}

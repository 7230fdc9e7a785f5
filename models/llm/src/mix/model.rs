//! The parameters and metrics of `llm_mix`.

use super::judge::Judge;
use super::market::Market;
use super::search::{self, Choice};
use crate::cluster::{self, Cluster, MAX_REPLICAS};
use crate::twin::{self, Capacities, Experiment, Load};
use crate::vocabulary::{self, metric};
use crate::{engine, fitted_range};
use waitlab_core::{
    Accuracy, Declaration, Error, Metric, Metrics, Model, Parameter, Params, Result, Unit,
    for_each_kind, short_number,
};
use waitlab_sim::declare::with_half_widths;

/// What the confirming run gives.
const ESTIMATED: [&str; 6] = [
    "ttft_quantile_ms",
    "itl_quantile_ms",
    "mean_ttft_ms",
    "mean_itl_ms",
    "mean_latency_ms",
    "service_level",
];

/// The cheapest fleet that meets targets on TTFT and ITL.
pub struct LlmMix;

impl Model for LlmMix {
    fn declare(&self) -> Declaration {
        let budget = "the search for a cheaper fleet stops after simulating so many requests";
        let own =
            |name, unit, label: &'static str, help| Metric::new(name, unit, help).labelled(label);
        Declaration::new(
            "llm_mix",
            "The cheapest counts of each GPU type that meet targets on TTFT and ITL",
        )
        .about(
            "A fleet must keep up with the mean rate, and in llm_sim under the balancer that \
                 quantile of all requests must meet each target, with 95% confidence. It is proven \
                 cheapest if each cheaper fleet is overloaded or misses with that confidence. \
                 Another balancer or other weights may allow a cheaper one.",
        )
        .parameters(twin::open_load())
        .parameters(engine::parameters())
        .parameters([
            Parameter::number("costs", "what one replica of each kind costs an hour")
                .above(0.0)
                .at_most(1e50)
                .list(),
            Parameter::count("available", "the most replicas of each kind")
                .list()
                .or_infinity()
                .optional(),
        ])
        .parameters(cluster::parameters())
        .parameters(twin::targets())
        .parameters([
            twin::seed(),
            Parameter::number("max_customers", budget)
                .above(0.0)
                .at_most(1e15)
                .or(3e7),
        ])
        .parameters(fitted_range::parameters())
        .metrics([
            own(
                "counts",
                Unit::Count,
                "Replicas",
                "how many replicas of each kind",
            )
            .list(),
            own("cost", Unit::Plain, "Cost an hour", "their cost an hour"),
            own(
                "headroom",
                Unit::Plain,
                "Headroom",
                "the share by which the demand can grow before a target is missed, to 0.01",
            ),
            own(
                "cost_per_million_tokens",
                Unit::Plain,
                "Cost of a million tokens",
                "the cost of a million output tokens",
            ),
            own(
                "proven_cheapest",
                Unit::Count,
                "Proven cheapest",
                "1 if every cheaper fleet was ruled out, else 0",
            ),
            own(
                "cost_lower_bound",
                Unit::Plain,
                "Cost at least",
                "every fleet that costs less was ruled out",
            ),
        ])
        .metrics(["tokens_per_second", "load", "max_arrival_rate", "weights"].map(metric))
        .metrics(with_half_widths(ESTIMATED.map(metric)))
        .example(
            vocabulary::example()
                .with("step_ms", [6.5, 16.0])
                .with("token_ms", [0.024, 0.08])
                .with("kv_token_ms", [0.000_043, 0.000_14])
                .with("kv_cache_tokens", [420_000, 41_000])
                .with("costs", [3.0, 0.7])
                .with("arrival_rate", 20)
                .with("ttft_target_ms", 400)
                .with("itl_target_ms", 40),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        if !params.has("ttft_target_ms") && !params.has("itl_target_ms") {
            return Err(Error::Missing {
                parameter: "ttft_target_ms".into(),
                help: "the TTFT to keep within; or give itl_target_ms".into(),
            });
        }
        let load = Load::from_params(params)?;
        let Some(rate) = load.mean_rate().filter(|rate| *rate > 0.0) else {
            let name = if load.is_replay() {
                "arrival_times"
            } else {
                "arrival_rates"
            };
            return Err(params.invalid(name, "it has no mean rate above 0 to size a fleet for"));
        };
        let cluster = Cluster::from_params(params)?;
        let mut notes = load.notes.clone();
        let market = market(params, &cluster, &load, &mut notes)?;
        let seed = params.count("seed")? as u64;
        let capacities = Capacities::measure(
            &cluster.engines,
            |kind| market.available[kind] > 0,
            &load.lengths,
            seed,
        );
        let judge = Judge::new(
            params,
            cluster,
            &load,
            capacities,
            rate * params.number("speed_up")?,
        )?;
        let choice = search::cheapest(&judge, &market)?;
        let metrics = judge.on_fleet(&choice.counts, 1.0, |experiment| {
            report(&judge, experiment, &choice, market.cost(&choice.counts))
        })?;
        let mut metrics =
            metrics.ok_or_else(|| Error::Numerical("the chosen fleet is overloaded".into()))?;
        metrics.notes.splice(..0, notes);
        Ok(metrics)
    }
}

/// Less the kinds whose caches are too small.
fn market(
    params: &Params,
    cluster: &Cluster,
    load: &Load,
    notes: &mut Vec<String>,
) -> Result<Market> {
    let kinds = cluster.engines.len();
    if params.numbers("costs")?.len() != kinds {
        return Err(params.invalid(
            "costs",
            format!("give one for each of the {kinds} kinds of replica"),
        ));
    }
    let available = match params.has("available") {
        true => for_each_kind(params, "available", kinds)?,
        false => vec![f64::INFINITY; kinds],
    };
    let mut available: Vec<usize> = available
        .iter()
        .map(|&count| (count as usize).min(MAX_REPLICAS))
        .collect();
    let mut refusal = params.invalid(
        "available",
        "there is nothing to rent; make one count 1 or more",
    );
    for (kind, engine) in cluster.engines.iter().enumerate() {
        if let Err(error) = engine.check_room(kind, kinds, &load.lengths) {
            notes.push(format!(
                "kind {kind} was left out, since the requests are too large for its cache"
            ));
            available[kind] = 0;
            refusal = error;
        }
    }
    match available.iter().any(|count| *count > 0) {
        true => Ok(Market {
            costs: params.numbers("costs")?,
            available,
        }),
        false => Err(refusal),
    }
}

fn report(judge: &Judge, experiment: &Experiment, choice: &Choice, cost: f64) -> Result<Metrics> {
    let (pooled, _) = judge.confirm(experiment)?;
    let load = experiment.load().unwrap_or(1.0);
    // At the demand's rate. A trace's own time also counts the wait for its last answers.
    let served = judge.demand * (1.0 - pooled.value("p_too_large"));
    let tokens_per_second = served * pooled.value("tokens_per_second") / pooled.value("throughput");
    let mut metrics = Metrics::new(Accuracy::Simulated)
        .with("counts", choice.counts.clone())
        .with("cost", cost)
        .with("headroom", judge.headroom(&choice.counts, load)?)
        .with(
            "cost_per_million_tokens",
            1e6 * cost / (3600.0 * tokens_per_second),
        )
        .with("proven_cheapest", u64::from(choice.is_proven))
        .with("cost_lower_bound", choice.cost_lower_bound)
        .with("tokens_per_second", tokens_per_second)
        .with("load", load)
        .with("max_arrival_rate", experiment.limit)
        .with("weights", experiment.setup.routing.weights.clone());
    let share = judge.params.number("quantile")?;
    for name in ESTIMATED {
        let found = pooled.scalar(name, share);
        metrics.add(name, found.map(|found| found.value));
        metrics.add(
            format!("{name}_half_width"),
            found.map(|found| found.half_width),
        );
    }
    if !choice.is_proven {
        let cause = match choice.ran_out {
            true => "there were too many to simulate; raise max_customers",
            false => "one is too close to a target to tell",
        };
        metrics.note(format!(
            "not proven cheapest: fleets that cost from {} were not ruled out, since {cause}",
            short_number(choice.cost_lower_bound, 4)
        ));
    }
    metrics.notes.extend(twin::notes_on(experiment, &pooled));
    metrics.notes.extend(fitted_range::notes(
        judge.params,
        experiment.setup.cluster,
        &judge.load.lengths,
        Some(load),
    )?);
    Ok(metrics)
}

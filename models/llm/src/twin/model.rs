//! From parameters to an experiment, and from its outcome to metrics.

use super::experiment::{Experiment, Length};
use super::load::Load;
use super::pooled::Pooled;
use super::request::Fate;
use super::router::Routing;
use super::saturation::Capacities;
use super::tally::Departure;
use super::{declare, notes};
use crate::cluster::Cluster;
use crate::fitted_range;
use std::sync::LazyLock;
use waitlab_core::{
    Accuracy, Declaration, Metrics, Model, Params, Record, Result, Value, short_number,
};
use waitlab_sim::Estimate;

static DECLARATION: LazyLock<Declaration> = LazyLock::new(declare::declaration);

/// The twin of `llm`.
pub struct LlmSim;

impl Model for LlmSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let load = Load::from_params(params)?;
        let cluster = Cluster::from_params(params)?;
        cluster.check_room(&load.lengths)?;
        let seed = params.count("seed")? as u64;
        let has_replicas = |kind: usize| cluster.counts[kind] > 0;
        let capacities =
            (load.is_steady() || params.flag("find_max_rate") || Routing::needs_rates(&cluster))
                .then(|| Capacities::measure(&cluster.engines, has_replicas, &load.lengths, seed));
        let rates = capacities
            .as_ref()
            .map_or(vec![1.0; cluster.counts.len()], |found| found.rates.clone());
        let routing = Routing::new(&cluster, &load.lengths, &rates)?;
        let limit = capacities.as_ref().map(|_| routing.limit(&cluster, &rates));
        let progress = |share| params.report_progress(share);
        let mut experiment = Experiment::new(
            params,
            &cluster,
            &routing,
            &load,
            limit.as_ref().map(|limit| limit.rate),
        )?;
        experiment.progress = &progress;
        let is_endless = load.is_steady() && !experiment.is_bounded();
        if let Some((demand, limit)) = experiment.demand().zip(limit).filter(|_| is_endless) {
            cluster.check_stable(demand, &limit)?;
        }

        let mut notes = load.notes.clone();
        let mut known = Record::new().with("weights", routing.weights.clone());
        let pooled = run_to_precision(params, &experiment, &mut known, &mut notes)?;
        notes.extend(notes::of_outcome(&experiment, &pooled));
        let reached = experiment
            .limit
            .map(|limit| pooled.value("throughput") / limit);
        notes.extend(fitted_range::notes(
            params,
            &cluster,
            &load.lengths,
            experiment.load().or(reached),
        )?);
        known.extend(capacities.map_or(Record::new(), |found| {
            of_capacity(&experiment, found, reached)
        }));
        if experiment.keeps_records {
            known.extend(records(&pooled.records));
        }
        report(params, &experiment, &pooled, known, notes)
    }
}

fn length(params: &Params, experiment: &Experiment) -> Result<Length> {
    let of_steady_runs = ["customers", "warm_up"]
        .into_iter()
        .find(|name| params.has(name));
    if let Some(name) = of_steady_runs.filter(|_| !experiment.setup.load.is_steady()) {
        return Err(params.invalid(
            name,
            "this run starts empty and goes on to its end; leave it out",
        ));
    }
    let usual = experiment.usual_length();
    let given = |name| params.optional_count(name).map(|count| count as u64);
    Ok(Length {
        replications: params
            .optional_count("replications")
            .filter(|_| experiment.is_random())
            .unwrap_or(usual.replications),
        warm_up: given("warm_up").unwrap_or(usual.warm_up),
        customers: given("customers").unwrap_or(usual.customers),
    })
}

fn estimate(params: &Params, pooled: &Pooled, name: &str) -> Result<Option<Estimate>> {
    let quantile = pooled.quantile(name, params.number("quantile")?);
    Ok(quantile
        .map(|found| found.estimate)
        .or(pooled.estimate(name)))
}

/// `known` is told how long the run was.
fn run_to_precision(
    params: &Params,
    experiment: &Experiment,
    known: &mut Record,
    notes: &mut Vec<String>,
) -> Result<Pooled> {
    let is_steady = experiment.setup.load.is_steady();
    let budget = params.number("max_customers")?;
    let mut length = length(params, experiment)?;
    loop {
        let (pooled, is_settled) = if params.has("warm_up") {
            let pooled = experiment.run(&length)?;
            let is_settled = !pooled.is_drifting();
            (pooled, is_settled)
        } else {
            experiment.run_settled(&mut length, budget)?
        };
        let shortfall = shortfall(params, experiment, &pooled)?;
        let room = budget / (experiment.requests_each(&length) * length.replications as f64);
        let growth = (1.2 * shortfall * shortfall).clamp(1.5, 64.0).min(room);
        if shortfall > 1.0 && growth >= 1.2 {
            match is_steady && length.replications > 1 {
                true => length.customers = (length.customers as f64 * growth).ceil() as u64,
                false => {
                    length.replications = (length.replications as f64 * growth).ceil() as usize
                }
            }
            continue;
        }
        if shortfall > 1.0 {
            let times = short_number(shortfall, 2);
            notes.push(format!(
                "precision was missed {times} times over; raise max_customers"
            ));
        }
        if !is_settled {
            notes.push(
                "the queues had not settled by the end of the warm-up, so the times are \
             too low; raise warm_up"
                    .into(),
            );
        }
        known.set("replications", pooled.replications);
        known.set("customers", pooled.requests / pooled.replications as f64);
        known.set("warm_up", if is_steady { length.warm_up } else { 0 });
        known.set("precision_met", u64::from(shortfall <= 1.0));
        return Ok(pooled);
    }
}

/// The precision reached ÷ that which was asked for.
fn shortfall(params: &Params, experiment: &Experiment, pooled: &Pooled) -> Result<f64> {
    let Some(wanted) = params.optional_number("precision") else {
        return Ok(0.0);
    };
    let found = estimate(params, pooled, params.text("precision_metric")?)?;
    let found = found.ok_or_else(|| {
        params.invalid(
            "precision_metric",
            "name a simulated metric that is one number",
        )
    })?;
    Ok(match experiment.is_random() {
        false => 0.0,
        true if found.value == 0.0 || pooled.replications == 1 => f64::INFINITY,
        true => found.half_width / found.value / wanted,
    })
}

/// With clients, the load is what they `reached`.
fn of_capacity(experiment: &Experiment, capacities: Capacities, reached: Option<f64>) -> Record {
    let error = capacities.relative_error();
    let load = experiment
        .load()
        .or(reached.filter(|_| experiment.setup.load.clients.is_some()));
    Record::new()
        .with("load", load)
        .with("load_half_width", load.map(|load| load * error))
        .with("max_arrival_rate", experiment.limit)
        .with(
            "max_arrival_rate_half_width",
            experiment.limit.map(|limit| limit * error),
        )
        .with("server_max_rate", capacities.rates)
        .with("server_max_rate_half_width", capacities.half_widths)
}

fn records(departures: &[Departure]) -> Record {
    let column =
        |cell: &dyn Fn(&Departure) -> Value| Value::List(departures.iter().map(cell).collect());
    let if_served = |time: fn(&Departure) -> Option<f64>| {
        column(&|each| time(each).filter(|_| each.fate == Fate::Served).into())
    };
    let outcome = |each: &Departure| match each.fate {
        Fate::Served => "served".into(),
        Fate::Blocked => "blocked".into(),
        Fate::TimedOut => "timed_out".into(),
        Fate::TooLarge => "too_large".into(),
    };
    Record::new()
        .with(
            "record_arrival",
            column(&|each| (each.request.arrival / 1e3).into()),
        )
        .with(
            "record_input_tokens",
            column(&|each| u64::from(each.request.tokens.input).into()),
        )
        .with(
            "record_output_tokens",
            column(&|each| u64::from(each.request.tokens.output).into()),
        )
        .with("record_replica", column(&|each| each.replica.into()))
        .with("record_outcome", column(&outcome))
        .with("record_ttft_ms", if_served(|each| Some(each.ttft())))
        .with("record_itl_ms", if_served(Departure::itl))
        .with("record_latency_ms", if_served(|each| Some(each.latency())))
}

/// Whether the parameters leave a share no room to differ from what was seen.
fn is_certain(params: &Params, name: &str) -> bool {
    match name {
        "p_block" => !params.has("capacity"),
        "p_abandon" => !params.has("queue_timeout_ms"),
        "p_too_large" => !params.has("kv_cache_tokens"),
        _ => false,
    }
}

fn report(
    params: &Params,
    experiment: &Experiment,
    pooled: &Pooled,
    mut known: Record,
    mut notes: Vec<String>,
) -> Result<Metrics> {
    let mut metrics = Metrics::new(Accuracy::Simulated);
    let has_intervals = pooled.replications > 1 || !experiment.is_random();
    let is_given = |name: &str| {
        params
            .get(name)
            .is_some_and(|value| *value != Value::Bool(false))
    };
    for metric in DECLARATION
        .metrics
        .iter()
        .filter(|metric| metric.can_appear(is_given))
    {
        let name = &metric.name;
        let [value, half_width] = if let Some(value) = known.remove(name) {
            [value, Value::Empty]
        } else if let Some(found) = pooled.quantile(name, params.number("quantile")?) {
            if found.is_scant && pooled.replications > 1 {
                notes.push(format!(
                    "{name} rests on too few long spells for a sound interval; lengthen the run"
                ));
            }
            let blur = if pooled.replications == 1 {
                found.blur
            } else {
                0.0
            };
            [
                found.estimate.value.into(),
                found.estimate.half_width.max(blur).into(),
            ]
        } else if let Some(found) = pooled.estimate(name) {
            [
                found.value.into(),
                if is_certain(params, name) {
                    0.0
                } else {
                    found.half_width
                }
                .into(),
            ]
        } else if let Some(list) = pooled.list(name) {
            let column =
                |part: fn(&Estimate) -> f64| list.iter().map(part).collect::<Vec<_>>().into();
            [column(|each| each.value), column(|each| each.half_width)]
        } else {
            continue;
        };
        metrics.add(name.clone(), value);
        if has_intervals {
            metrics.add(format!("{name}_half_width"), half_width);
        }
    }
    metrics.notes = notes;
    Ok(metrics)
}

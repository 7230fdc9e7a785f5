//! A finished experiment as metrics.

use super::declare::DECLARATION;
use super::experiment::Experiment;
use super::pooled::Pooled;
use super::request::Fate;
use super::saturation::Capacities;
use super::tally::Departure;
use waitlab_core::{Accuracy, Metrics, Params, Record, Result, Value};
use waitlab_sim::Estimate;

/// With clients, the load is what they `reached`.
pub fn of_capacity(
    experiment: &Experiment,
    capacities: Capacities,
    reached: Option<f64>,
) -> Record {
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

pub fn records(departures: &[Departure]) -> Record {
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

pub fn report(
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

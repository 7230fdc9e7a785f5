//! What every model must do, checked on its own example.

use crate::{Accuracy, Entry, Metrics, Params, Presence, Record, Unit, Value};

/// A power of two, so that rescaling adds no rounding of its own.
const TIME_SCALE: f64 = 8.0;

/// Checks that the model is documented, its example evaluates, every declared metric is present and
/// possible, Little's law holds, all who stay are served, any distribution has the stated mean, and
/// a change in the unit of time changes the answers to match.
pub fn check(entry: &Entry) -> Result<(), String> {
    let declaration = entry.declaration();
    let fault = |cause: String| format!("{}: {cause}", declaration.name);
    let helps = declaration
        .parameters
        .iter()
        .map(|each| (&each.name, &each.help));
    let mut helps = helps.chain(
        declaration
            .metrics
            .iter()
            .map(|each| (&each.name, &each.help)),
    );
    if let Some((name, _)) = helps.find(|(_, help)| help.is_empty()) {
        return Err(fault(format!("{name} has no help")));
    }
    let params = Params::check(declaration, &declaration.example)
        .map_err(|error| fault(error.to_string()))?;
    // The registry itself refuses metrics that are not finite or are outside their unit's range.
    let metrics = entry
        .evaluate(&declaration.example)
        .map_err(|error| fault(error.to_string()))?;
    for metric in &declaration.metrics {
        let present = metrics.values.get(&metric.name).is_some();
        let is_given = |name: &str| match metric.presence {
            Presence::Asked(_) => params.is_given(name),
            _ => params.has(name),
        };
        if metric.presence != Presence::Sometimes && present != metric.can_appear(is_given) {
            return Err(fault(format!(
                "{} is {}",
                metric.name,
                if present { "unexpected" } else { "missing" }
            )));
        }
    }
    littles_law(&params, &metrics)
        .and_then(|()| flow_balance(&params, &metrics))
        .and_then(|()| distribution_has_the_mean(entry, &metrics))
        .and_then(|()| rescaling(entry, &params, &metrics))
        .map_err(fault)
}

fn tolerance(metrics: &Metrics) -> f64 {
    if metrics.accuracy == Accuracy::Simulated {
        0.02
    } else {
        1e-9
    }
}

/// Little's law holds by itself in a model that gets its times from its numbers, so those need
/// checks of their own.
fn distribution_has_the_mean(entry: &Entry, metrics: &Metrics) -> Result<(), String> {
    let declaration = entry.declaration();
    let Ok(mean) = metrics.number("mean_in_system") else {
        return Ok(());
    };
    let inputs = declaration
        .example
        .clone()
        .with("states", (100.0 * (mean + 1.0)).ceil());
    let Ok(shares) = entry
        .evaluate(&inputs)
        .and_then(|found| found.numbers("distribution"))
    else {
        return Ok(());
    };
    let is_whole = shares.iter().sum::<f64>() > 1.0 - 1e-12;
    let found: f64 = shares
        .iter()
        .zip(0..)
        .map(|(share, present)| share * f64::from(present))
        .sum();
    // An approximation may round a continuous law to get its distribution.
    let is_binding = is_whole && matches!(metrics.accuracy, Accuracy::Exact | Accuracy::Simulated);
    if is_binding && (found - mean).abs() > tolerance(metrics) * mean + 1e-8 {
        return Err(format!(
            "mean_in_system is {mean}, and the mean of distribution is {found}"
        ));
    }
    Ok(())
}

fn flow_balance(params: &Params, metrics: &Metrics) -> Result<(), String> {
    let get = |name: &str| metrics.number(name).ok();
    // With a population, arrival_rate is that of one source.
    let offered = params
        .optional_number("arrival_rate")
        .filter(|_| !params.has("population"));
    let (Some(offered), Some(throughput), Some(blocked), Some(gave_up)) =
        (offered, get("throughput"), get("p_block"), get("p_abandon"))
    else {
        return Ok(());
    };
    let staying = offered * (1.0 - blocked - gave_up);
    if (throughput - staying).abs() > tolerance(metrics) * offered {
        return Err(format!(
            "throughput is {throughput}, and those who stay come at {staying}"
        ));
    }
    Ok(())
}

fn littles_law(params: &Params, metrics: &Metrics) -> Result<(), String> {
    let get = |name: &str| metrics.number(name).ok();
    let completions = get("throughput").map(|throughput| {
        let block = get("p_block").unwrap_or(0.0);
        let abandon = get("p_abandon").unwrap_or(0.0);
        throughput * (1.0 - block) / (1.0 - block - abandon)
    });
    let Some(admitted) = completions.or(params.optional_number("arrival_rate")) else {
        return Ok(());
    };
    let tolerance = tolerance(metrics);
    for suffix in ["", "_lower", "_upper"] {
        for (number, time) in [
            ("mean_in_queue", "mean_wait"),
            ("mean_in_system", "mean_response"),
        ] {
            if let (Some(present), Some(stay)) = (
                get(&format!("{number}{suffix}")),
                get(&format!("{time}{suffix}")),
            ) && (present - admitted * stay).abs() > tolerance * present
            {
                return Err(format!(
                    "Little's law fails: {number} is {present}, not {admitted} × {stay}"
                ));
            }
        }
    }
    Ok(())
}

fn rescaling(entry: &Entry, params: &Params, metrics: &Metrics) -> Result<(), String> {
    let declaration = entry.declaration();
    let unit_of = |name: &str| {
        declaration
            .parameter(name)
            .map_or(Unit::Plain, |parameter| parameter.unit)
    };
    let inputs: Record = params
        .iter()
        .map(|(name, value)| (name.to_owned(), rescale(value, unit_of(name))))
        .collect();
    let slower = entry
        .evaluate(&inputs)
        .map_err(|error| format!("with time rescaled: {error}"))?;
    for metric in &declaration.metrics {
        let Some(value) = metrics.values.get(&metric.name) else {
            continue;
        };
        let expected = rescale(value, metric.unit).numbers();
        let found = slower.numbers(&metric.name).unwrap_or_default();
        let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-7 * a.abs() + 1e-12;
        if expected.len() != found.len() || !expected.iter().zip(&found).all(close) {
            return Err(format!(
                "with time rescaled, {} is {found:?} and should be {expected:?}",
                metric.name
            ));
        }
    }
    Ok(())
}

fn rescale(value: &Value, unit: Unit) -> Value {
    match (value, value.as_number(), unit) {
        (Value::List(items), ..) => {
            Value::List(items.iter().map(|item| rescale(item, unit)).collect())
        }
        (_, Some(rate), Unit::Rate) => (rate / TIME_SCALE).into(),
        (_, Some(time), Unit::Time) => (time * TIME_SCALE).into(),
        _ => value.clone(),
    }
}

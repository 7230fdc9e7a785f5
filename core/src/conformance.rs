//! What every model must do, checked on its own example.

use crate::{Accuracy, Entry, Metrics, Params, Presence, Record, Unit, Value};

/// A power of two, so that rescaling adds no rounding of its own.
const TIME_SCALE: f64 = 8.0;

/// Checks that the model is documented, its example evaluates, every declared metric is present and
/// possible, Little's law holds, and a change in the unit of time changes the answers to match.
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
        if metric.presence != Presence::Sometimes
            && present != metric.can_appear(|name| params.has(name))
        {
            return Err(fault(format!(
                "{} is {}",
                metric.name,
                if present { "unexpected" } else { "missing" }
            )));
        }
    }
    littles_law(&params, &metrics)
        .and_then(|()| rescaling(entry, &params, &metrics))
        .map_err(fault)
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
    let tolerance = if metrics.accuracy == Accuracy::Simulated {
        0.02
    } else {
        1e-9
    };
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

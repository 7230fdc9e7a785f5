//! Limits, thresholds and batch sizes, as an exact model and its twin both have them.

use crate::{Metric, Parameter, Params, Result, Unit, short_number};

/// `rate_curves`.
pub fn rate_curves() -> Parameter {
    Parameter::rate(
        "rate_curves",
        "for each kind of server, its total completion rate with 1, 2, … customers",
    )
    .rows()
}

/// `limit`.
pub fn limit() -> Parameter {
    let help =
        "most customers in service at once, on all servers; the best for mean_response if left out";
    Parameter::count("limit", help).at_least(1.0).optional()
}

/// Reads `limit`, which cannot pass the number of places.
pub fn read_limit(params: &Params, places: usize) -> Result<Option<usize>> {
    match params.optional_count("limit") {
        Some(limit) if limit > places => Err(params.invalid(
            "limit",
            format!("rate_curves has {places} places in all; give at most that"),
        )),
        limit => Ok(limit),
    }
}

/// The highest limit that could be used: the `given` one, or else all the places that `capacity`
/// lets fill.
pub fn most_in_service(params: &Params, given: Option<usize>, places: usize) -> Result<usize> {
    match (params.optional_count("capacity"), given) {
        (Some(capacity), _) if capacity < given.unwrap_or(1) => {
            let least = given.map_or("1".into(), |limit| format!("limit, {limit}"));
            Err(params.invalid(
                "capacity",
                format!("it counts those in service, so give at least {least}"),
            ))
        }
        (capacity, None) => Ok(places.min(capacity.unwrap_or(places))),
        (_, Some(limit)) => Ok(limit),
    }
}

/// Those who give up have short responses, so the choice with the least `mean_response` may be one
/// that drives customers away. This says so, given that choice and another, each with its
/// `p_abandon`.
pub fn note_on_giving_up(name: &str, [chosen, other]: [(usize, f64); 2]) -> Option<String> {
    let percent = |share: f64| short_number(100.0 * share, 3);
    (chosen.1 > 1.05 * other.1 + 0.001).then(|| {
        format!(
            "{name} {} has the least mean_response, but that counts those who give up: {}% do, \
             against {}% at {name} {}",
            chosen.0,
            percent(chosen.1),
            percent(other.1),
            other.0
        )
    })
}

/// The metrics `first_peak`, `last_peak` and `last_stable`.
pub fn peak_metrics() -> [Metric; 3] {
    [
        Metric::new(
            "first_peak",
            Unit::Count,
            "N1: the fewest customers that give the highest total rate",
        ),
        Metric::new(
            "last_peak",
            Unit::Count,
            "N2: the most customers that give it",
        ),
        Metric::new("last_stable", Unit::Count, "N3: the highest stable limit"),
    ]
}

/// The metrics `threshold` and `rule_of_thumb`.
pub fn threshold_metrics() -> [Metric; 2] {
    [
        Metric::new(
            "threshold",
            Unit::Count,
            "the threshold that the other metrics are for",
        ),
        Metric::new(
            "rule_of_thumb",
            Unit::Count,
            "Sivasamy and Thaga's threshold: ⌊μ1/μ2⌋ − 1, and at least 0",
        ),
    ]
}

/// The value of the metric `rule_of_thumb`.
pub fn rule_of_thumb(first_rate: f64, second_rate: f64) -> usize {
    // The nudge keeps 0.3 / 0.1 at 3.
    ((first_rate / second_rate * (1.0 + 1e-12)) as usize).saturating_sub(1)
}

/// The metric `ceiling_rule`.
pub fn ceiling_rule_metric() -> Metric {
    Metric::new(
        "ceiling_rule",
        Unit::Count,
        "the rule that their tables use: ⌈μ1/μ2⌉ − 1",
    )
}

/// Its value.
pub fn ceiling_rule(first_rate: f64, second_rate: f64) -> usize {
    ((first_rate / second_rate * (1.0 - 1e-12)).ceil() as usize).saturating_sub(1)
}

/// `threshold`.
pub fn threshold() -> Parameter {
    let help = "the second server helps when more than this many wait; the best for mean_response \
                if left out";
    Parameter::count("threshold", help).at_most(1e7).optional()
}

/// `mode`.
pub fn mode() -> Parameter {
    let help =
        "whether the second server takes customers of its own, or adds its rate to the first";
    Parameter::choice("mode", &["parallel", "serial"], help)
}

/// Reads a list parameter that must have exactly two entries.
pub fn pair(params: &Params, name: &str) -> Result<[f64; 2]> {
    params
        .numbers(name)?
        .try_into()
        .map_err(|_| params.invalid(name, "give exactly two entries, one for each server"))
}

/// `min_batch`.
pub fn min_batch() -> Parameter {
    Parameter::count("min_batch", "a free server starts once this many wait")
        .at_least(1.0)
        .at_most(1e6)
        .or(1)
}

/// `max_batch`.
pub fn max_batch() -> Parameter {
    Parameter::count("max_batch", "most customers in one batch")
        .at_least(1.0)
        .at_most(1e6)
}

/// Reads `min_batch` and `max_batch`, which must be in order.
pub fn batch_sizes(params: &Params) -> Result<(usize, usize)> {
    let least = params.count("min_batch")?;
    let most = params.count("max_batch")?;
    if least <= most {
        Ok((least, most))
    } else {
        Err(params.invalid("min_batch", format!("give at most max_batch, {most}")))
    }
}

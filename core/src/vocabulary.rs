//! Parameters and metrics that mean the same in every model.

use crate::{Declaration, Metric, Parameter, Params, Result, Shape, Unit, short_number};

/// `arrival_rate`.
pub fn arrival_rate() -> Parameter {
    Parameter::rate("arrival_rate", "arrivals per unit time").at_least(0.0)
}

/// `service_rate`.
pub fn service_rate() -> Parameter {
    Parameter::rate(
        "service_rate",
        "completions per unit time of one busy server",
    )
}

/// `service_rates`.
pub fn service_rates() -> Parameter {
    Parameter::rate(
        "service_rates",
        "completions per unit time of each kind of server, when busy",
    )
    .list()
}

/// `servers`.
pub fn servers() -> Parameter {
    Parameter::count("servers", "number of servers")
        .at_least(1.0)
        .at_most(1e9)
}

/// `counts`.
pub fn counts() -> Parameter {
    Parameter::count(
        "counts",
        "how many servers there are of each kind; one each if left out",
    )
    .list()
    .optional()
}

/// `allocation`.
pub fn allocation() -> Parameter {
    let rules = ["fastest", "slowest", "random", "longest_idle", "listed"];
    Parameter::choice(
        "allocation",
        &rules,
        "which idle server an arrival takes; equal rates go in listed order",
    )
}

/// `capacity`.
pub fn capacity() -> Parameter {
    Parameter::count(
        "capacity",
        "most customers present, those in service included",
    )
    .at_most(1e12)
    .or_unlimited()
}

/// Reads `capacity`, which must have room for that many servers.
#[inline]
pub fn read_capacity(params: &Params, servers: usize) -> Result<Option<usize>> {
    match params.optional_count("capacity") {
        Some(capacity) if capacity < servers => {
            let remedy = format!(
                "it counts those in service, so give at least the number of servers, {servers}"
            );
            Err(params.invalid("capacity", remedy))
        }
        capacity => Ok(capacity),
    }
}

/// `patience`.
pub fn patience() -> Parameter {
    Parameter::time(
        "patience",
        "mean time that a customer waits before giving up",
    )
    .above(0.0)
    .or_unlimited()
}

/// `patience_distribution`, `patience_scv` and `patience_samples`.
pub fn patience_shape() -> [Parameter; 3] {
    Shape::parameters("patience", "the patience")
}

/// `population`.
pub fn population() -> Parameter {
    Parameter::count(
        "population",
        "number of sources; arrival_rate is then per idle source",
    )
    .at_least(1.0)
    .at_most(1e12)
    .or_unlimited()
}

/// `capacity`, `patience` and `population`, which [`Room`](crate::Room) reads.
pub fn room() -> [Parameter; 3] {
    [capacity(), patience(), population()]
}

/// `service_level` and `wait_quantile`, for a model that gives them only when they are asked for.
pub fn asked_waits() -> [Metric; 2] {
    [
        metric("service_level"),
        metric("wait_quantile").asked_by("quantile"),
    ]
    .map(Metric::appended)
}

/// Whether either of [`asked_waits`] is wanted.
pub fn asks_for_waits(params: &Params) -> bool {
    params.has("wait_target") || params.is_given("quantile")
}

/// `p_block` and `p_abandon`, for a model whose first release lacked them.
pub fn losses() -> [Metric; 2] {
    ["p_block", "p_abandon"].map(metric).map(Metric::appended)
}

/// `wait_target`.
pub fn wait_target() -> Parameter {
    Parameter::time(
        "wait_target",
        "the wait that service_level is measured against",
    )
    .optional()
}

/// `quantile`.
pub fn quantile() -> Parameter {
    Parameter::number(
        "quantile",
        "the share of customers that the quantile metrics cover",
    )
    .above(0.0)
    .below(1.0)
    .or(0.95)
}

/// `states`.
pub fn states() -> Parameter {
    Parameter::count("states", "how many entries of distribution to give")
        .at_least(1.0)
        .at_most(1e7)
        .optional()
}

/// `arrival_scv`.
pub fn arrival_scv() -> Parameter {
    Parameter::number(
        "arrival_scv",
        "variance ÷ squared mean of the time between arrivals",
    )
    .at_most(1e6)
    .or(1)
}

/// `service_scv`.
pub fn service_scv() -> Parameter {
    Parameter::number("service_scv", "variance ÷ squared mean of the service time")
        .at_most(1e6)
        .or(1)
}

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

/// The standard metric of that name. Any other name gives a plain metric with no help, which the
/// conformance check reports.
pub fn metric(name: &'static str) -> Metric {
    let share = |help| Metric::new(name, Unit::Probability, help);
    let count = |help| Metric::new(name, Unit::Count, help);
    let time = |help| Metric::new(name, Unit::Time, help);
    match name {
        "load" => Metric::new(name, Unit::Plain, "arrival rate ÷ total service rate"),
        "utilization" => share("busy share, averaged over the servers"),
        "server_utilization" => {
            share("busy share of each kind of server, in the order given").list()
        }
        "throughput" => Metric::new(name, Unit::Rate, "service completions per unit time"),
        "p_empty" => share("share of time with nobody present"),
        "p_wait" => share("share of all arrivals that join the queue"),
        "p_block" => share("share of all arrivals that are turned away"),
        "p_abandon" => share("share of all arrivals that give up"),
        "mean_in_queue" => count("mean number waiting"),
        "mean_in_system" => count("mean number waiting or in service"),
        "mean_wait" => time("mean time that an admitted customer spends waiting"),
        "mean_response" => time("mean time that an admitted customer is present"),
        "service_level" => share("share of all arrivals whose service starts within wait_target")
            .with(&["wait_target"]),
        "wait_quantile" => {
            time("the wait that the share quantile of admitted customers stay within")
        }
        "response_quantile" => time("the response time that the share quantile stay within"),
        "mean_batch_size" => count("mean number of customers in a batch"),
        "distribution" => share("P(0 present), P(1 present), …")
            .list()
            .with(&["states"]),
        _ => Metric::new(name, Unit::Plain, ""),
    }
}

impl Declaration {
    /// Adds metrics from the shared [`vocabulary`](self).
    pub fn standard_metrics(self, names: &[&'static str]) -> Self {
        self.metrics(names.iter().map(|name| metric(name)))
    }
}

//! The parameters of most models.

use crate::{Parameter, Params, Result, Shape, short_number};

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

/// `class_shares`.
pub fn class_shares() -> Parameter {
    Parameter::number(
        "class_shares",
        "each class's share of the arrivals; they add up to 1",
    )
    .at_most(1.0)
    .list()
}

/// Reads a list of shares that must add up to 1. Rounding in the sixth decimal is evened out.
pub fn read_shares(params: &Params, name: &str) -> Result<Vec<f64>> {
    let shares = params.numbers(name)?;
    let total: f64 = shares.iter().sum();
    if (total - 1.0).abs() > 1e-6 * shares.len() as f64 {
        let total = short_number(total, 7);
        return Err(params.invalid(name, format!("they add up to {total}; make that 1")));
    }
    Ok(shares.into_iter().map(|share| share / total).collect())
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

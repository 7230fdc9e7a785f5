//! The standard metrics.

use crate::{Declaration, Metric, Params, Unit};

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
        "p_empty" => share("share of time with nobody present").labelled("Empty"),
        "p_wait" => share("share of all arrivals that join the queue").labelled("Must wait"),
        "p_block" => share("share of all arrivals that are turned away").labelled("Turned away"),
        "p_abandon" => share("share of all arrivals that give up").labelled("Give up"),
        "mean_in_queue" => count("mean number waiting").labelled("Mean number waiting"),
        "mean_in_system" => {
            count("mean number waiting or in service").labelled("Mean number present")
        }
        "mean_wait" => time("mean time that an admitted customer spends waiting"),
        "mean_response" => {
            time("mean time that an admitted customer is present").labelled("Mean response time")
        }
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
    /// Adds metrics from the shared [`vocabulary`](crate::vocabulary).
    pub fn standard_metrics(self, names: &[&'static str]) -> Self {
        self.metrics(names.iter().map(|name| metric(name)))
    }
}

/// A standard metric as a list, with an entry for each class, station or the like:
/// `class_mean_wait`.
pub fn metric_by(what: &str, name: &'static str) -> Metric {
    let mut listed = metric(name).list();
    listed.name = format!("{what}_{name}").into();
    listed.label = listed
        .label
        .map(|label| format!("{label} by {what}").into());
    listed.help = format!("{name} of each {what}").into();
    listed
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

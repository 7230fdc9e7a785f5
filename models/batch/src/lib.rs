//! Servers that work in batches, after the lecture notes "Batch-Systems" (D.7).

mod approx;
mod chain;
mod exact;
mod question;
mod system;

use waitlab_core::{
    Batching, Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit,
    vocabulary as v,
};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn Model>> {
    vec![Box::new(Batch)]
}

/// Servers that each take between `min_batch` and `max_batch` customers at a time.
pub struct Batch;

impl Model for Batch {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "batch",
            "Servers that work in batches: full, minimum or greedy, equal or not",
        )
        .about(
            "A free server starts once its min_batch are waiting and takes up to its max_batch; \
             allocation chooses when several could. Full batching is min_batch = max_batch; \
             greedy is min_batch = 1. Give service_rate and servers, or service_rates and counts; \
             min_batch, max_batch and time_per_item take one value for all, or one for each kind. \
             A batch of n takes 1 / rate + n × time_per_item on average. The exact method needs \
             Poisson arrivals, and exponential batch times and patience. It takes equal servers \
             up to servers² × min_batch = 4e9. A capacity, a population or time_per_item makes it \
             follow the size of every batch in service, which takes some ten seconds for 4 \
             servers of \
             16 or 8 of 8, and is refused beyond. The method \
             approx is that of the lecture notes, with Allen–Cunneen for the queue of batches; it \
             takes any variability, and for service_level and wait_quantile takes a wait to be \
             exponential.",
        )
        .twin("batch_sim")
        .parameters([v::arrival_rate()])
        .parameters(Batching::parameters())
        .parameters([Parameter::choice(
            "method",
            &["exact", "approx"],
            "how to solve it",
        )])
        .parameters([v::arrival_scv(), v::service_scv()])
        .metrics([Metric::new(
            "load",
            Unit::Plain,
            "arrival rate ÷ the rate of serving full batches",
        )])
        .standard_metrics(&["utilization", "throughput"])
        .metrics([Metric::new(
            "p_empty",
            Unit::Probability,
            "share of time with nobody present; exact method only",
        )
        .sometimes()])
        .standard_metrics(&[
            "p_wait",
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .standard_metrics(&["mean_batch_size"])
        .parameters(v::room())
        .parameters([v::wait_target(), v::quantile()])
        .metrics([v::metric("server_utilization").appended()])
        .metrics(v::losses())
        .metrics(v::asked_waits())
        .example(
            Record::new()
                .with("arrival_rate", 12)
                .with("service_rate", 0.5)
                .with("servers", 3)
                .with("min_batch", 4)
                .with("max_batch", 10),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        question::answer(params)
    }
}

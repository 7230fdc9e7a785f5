//! Servers that work in batches, after the lecture notes "Batch-Systems" (D.7).

mod exact;
mod system;

use system::{Solution, System};
use waitlab_core::math::AllenCunneen;
use waitlab_core::{
    Accuracy, Declaration, Metric, Metrics, Model, Parameter, Params, Record, Result, Unit,
    stable_load, vocabulary as v,
};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn Model>> {
    vec![Box::new(Batch)]
}

/// Equal servers that each take between `min_batch` and `max_batch` customers at a time.
pub struct Batch;

impl Model for Batch {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "batch",
            "Equal servers that work in batches: full, minimum or greedy",
        )
        .about(
            "A free server starts once min_batch are waiting and takes up to max_batch. Full \
             batching is min_batch = max_batch; greedy is min_batch = 1. The exact method needs \
             Poisson arrivals and exponential batch times, and servers² × min_batch up to 4e9. \
             The method approx is that of the lecture notes, with Allen–Cunneen for the queue of \
             batches, and takes any variability.",
        )
        .parameters([
            v::arrival_rate(),
            Parameter::rate("service_rate", "batches per unit time of one busy server"),
        ])
        .parameters([v::servers(), v::min_batch(), v::max_batch()])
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
        let (min_batch, max_batch) = v::batch_sizes(params)?;
        let arrival_rate = params.number("arrival_rate")?;
        let service_rate = params.number("service_rate")?;
        let system = System {
            arrival_rate,
            service_rate,
            servers: params.count("servers")?,
            min_batch,
            max_batch,
        };
        let load = stable_load(
            arrival_rate,
            service_rate * system.servers as f64 * max_batch as f64,
        )?;
        let is_exact = params.text("method")? == "exact";
        for name in ["arrival_scv", "service_scv"] {
            if is_exact && params.number(name)? != 1.0 {
                return Err(params.invalid(
                    name,
                    "the exact method needs 1; add method=approx, or use batch_sim",
                ));
            }
        }
        let solution = match (arrival_rate > 0.0, is_exact) {
            (false, _) => Solution {
                p_empty: is_exact.then_some(1.0),
                ..Solution::default()
            },
            (true, true) => exact::solve(&system)?,
            (true, false) => approximate(
                &system,
                params.number("arrival_scv")?,
                params.number("service_scv")?,
            )?,
        };
        let in_queue = solution.in_queue;
        let in_service = arrival_rate / service_rate;
        Ok(Metrics::new(if is_exact {
            Accuracy::Exact
        } else {
            Accuracy::Approximation
        })
        .with("load", load)
        .with("utilization", solution.busy / system.servers as f64)
        .with("throughput", arrival_rate)
        .with("p_empty", solution.p_empty)
        .with("p_wait", solution.p_wait)
        .with_means(
            arrival_rate,
            in_queue,
            in_queue + in_service,
            1.0 / service_rate,
        )
        .with(
            "mean_batch_size",
            if solution.busy > 0.0 {
                in_service / solution.busy
            } else {
                min_batch as f64
            },
        ))
    }
}

/// Full batches queue as single customers would; those still gathering add half a batch, which is a
/// short one when a server is free. Every batch counts as full, so the utilization is the load.
fn approximate(system: &System, arrival_scv: f64, service_scv: f64) -> Result<Solution> {
    let least = system.min_batch as f64;
    let most = system.max_batch as f64;
    let batches = AllenCunneen {
        arrival_rate: system.arrival_rate / most,
        service_rate: system.service_rate,
        servers: system.servers as u64,
        arrival_scv: arrival_scv / most,
        service_scv,
    };
    let (all_busy, batches_waiting) = batches.solve()?;
    Ok(Solution {
        in_queue: most * batches_waiting
            + all_busy * (most - 1.0) / 2.0
            + (1.0 - all_busy) * (least - 1.0) / 2.0,
        busy: batches.arrival_rate / system.service_rate,
        p_wait: all_busy + (1.0 - all_busy) * (least - 1.0) / least,
        p_empty: None,
    })
}

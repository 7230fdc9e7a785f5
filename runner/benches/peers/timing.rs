//! Timing an evaluation or a simulation.

use crate::on_desque::Waits;
use std::time::Instant;
use waitlab_core::{Metrics, Record, Registry};

/// One simulator's speed, and its estimate of a mean.
pub struct Simulated {
    pub per_second: f64,
    pub mean: f64,
    pub half_width: f64,
}

impl Simulated {
    /// From eight runs, for which Student's factor is 2.365.
    pub fn from_runs(per_second: f64, means: &[f64]) -> Self {
        assert_eq!(means.len(), 8);
        let mean = means.iter().sum::<f64>() / 8.0;
        let variance = means.iter().map(|each| (each - mean).powi(2)).sum::<f64>() / 7.0;
        Self {
            per_second,
            mean,
            half_width: 2.365 * (variance / 8.0).sqrt(),
        }
    }

    /// From eight runs on desque.
    pub fn on_desque(run: impl Fn(u64) -> Waits) -> Self {
        let (seconds, runs) = timed(|| (0..8).map(&run).collect::<Vec<_>>());
        let customers: u64 = runs.iter().map(|run| run.arrivals).sum();
        let means: Vec<f64> = runs
            .iter()
            .map(|run| run.total / run.admitted as f64)
            .collect();
        Self::from_runs(customers as f64 / seconds, &means)
    }

    /// The time includes the pilot runs and the warm-up; only measured customers are counted.
    pub fn on_waitlab(
        registry: &Registry,
        model: &str,
        inputs: &Record,
        metric: &str,
        threads: usize,
    ) -> Option<Self> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .expect("the threads start");
        let (seconds, metrics) = pool.install(|| timed(|| registry.evaluate(model, inputs)));
        let get = |name: &str| {
            Some(
                metrics
                    .as_ref()
                    .ok()?
                    .numbers(name)
                    .ok()?
                    .iter()
                    .sum::<f64>(),
            )
        };
        let each = get("customers").or_else(|| get("interval_arrivals"))?;
        Some(Self {
            per_second: each * get("replications")? / seconds,
            mean: get(metric)?,
            half_width: get(&format!("{metric}_half_width"))?,
        })
    }

    /// Panics unless the two are within four standard errors of each other, and that is close.
    pub fn assert_agrees(&self, name: &str, mean: f64, half_width: f64) {
        let allowed = (2.0 * self.half_width.hypot(half_width)).min(0.15 * mean);
        assert!(
            (self.mean - mean).abs() <= allowed,
            "{name} gives {self}, and not {mean} ± {half_width}"
        );
    }
}

impl std::fmt::Display for Simulated {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:.4} ± {:.4}", self.mean, self.half_width)
    }
}

/// The least of three timings, in seconds, and the result.
pub fn timed<T>(work: impl Fn() -> T) -> (f64, T) {
    let once = || {
        let started = Instant::now();
        let result = work();
        (started.elapsed().as_secs_f64(), result)
    };
    [once(), once()].into_iter().fold(
        once(),
        |best, next| if next.0 < best.0 { next } else { best },
    )
}

pub fn each_call(registry: &Registry, model: &str, inputs: &Record, calls: u32) -> (f64, Metrics) {
    let call = || {
        registry
            .evaluate(model, inputs)
            .expect("the case evaluates")
    };
    (
        timed(|| (0..calls).for_each(|_| drop(std::hint::black_box(call())))).0 / f64::from(calls),
        call(),
    )
}

//! One queue in front of unequal servers, after the lecture notes "Heterogeneous Queueing Systems"
//! (D.6).

mod approx;
mod exact;
mod phase;

pub use approx::PoolApprox;
pub use exact::Pool;
pub use phase::PoolPhase;

use waitlab_core::{Metric, Metrics, Unit};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(Pool), Box::new(PoolApprox), Box::new(PoolPhase)]
}

fn utilization_metrics() -> [Metric; 3] {
    let harmonic = "harmonic mean of the servers' busy shares";
    let standard = waitlab_core::vocabulary::metric;
    [
        standard("utilization"),
        Metric::new("harmonic_utilization", Unit::Probability, harmonic),
        standard("server_utilization"),
    ]
}

/// Adds [`utilization_metrics`], and returns the mean number of busy servers.
fn add_utilization(metrics: &mut Metrics, counts: &[usize], busy_shares: Vec<f64>) -> f64 {
    let kinds = counts
        .iter()
        .zip(&busy_shares)
        .filter(|(count, _)| **count > 0);
    let busy: f64 = kinds
        .clone()
        .map(|(&count, share)| count as f64 * share)
        .sum();
    let servers = counts.iter().sum::<usize>() as f64;
    metrics.add("utilization", busy / servers);
    metrics.add(
        "harmonic_utilization",
        servers
            / kinds
                .map(|(&count, share)| count as f64 / share)
                .sum::<f64>(),
    );
    metrics.add("server_utilization", busy_shares);
    busy
}

use waitlab_core::math::AllenCunneen;
use waitlab_core::{
    Accuracy, Declaration, Fleet, Metrics, Model, Params, Record, Result, vocabulary as v,
};

/// Unequal servers treated as equal ones at the mean rate.
pub struct PoolApprox;

impl Model for PoolApprox {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "pool_approx",
            "Unequal servers averaged: M/M/m, M/G/m or G/G/m at the mean rate",
        )
        .about(
            "What ordinary tools do. It gets closer as the load nears 1, where the allocation \
             rule stops mattering. Variability enters by the Allen–Cunneen formula. For \
             service_level and wait_quantile, a wait is taken to be exponential.",
        )
        .twin("pool_sim")
        .parameters([
            v::arrival_rate(),
            v::service_rates(),
            v::counts(),
            v::arrival_scv(),
            v::service_scv(),
        ])
        .standard_metrics(&["load", "utilization", "throughput", "p_wait"])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
            "server_utilization",
        ])
        .parameters([v::wait_target(), v::quantile()])
        .metrics(v::asked_waits())
        .example(
            Record::new()
                .with("arrival_rate", 73)
                .with("service_rates", [10, 15, 20, 20, 25]),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let fleet = Fleet::from_params(params)?;
        let mean_rate = fleet.total_rate() / fleet.servers() as f64;
        let averaged = AllenCunneen {
            arrival_rate: params.number("arrival_rate")?,
            service_rate: mean_rate,
            servers: fleet.servers() as u64,
            arrival_scv: params.number("arrival_scv")?,
            service_scv: params.number("service_scv")?,
        };
        let mut metrics = averaged.metrics()?;
        let first_rate = fleet.kinds().next().map(|(rate, _)| rate);
        if fleet.kinds().any(|(rate, _)| Some(rate) != first_rate) {
            metrics.accuracy = Accuracy::Approximation;
        }
        let load = metrics.number("load")?;
        let busy_shares: Vec<f64> = fleet
            .counts
            .iter()
            .map(|&count| if count > 0 { load } else { 0.0 })
            .collect();
        metrics.add("server_utilization", busy_shares);
        averaged.add_waits(&mut metrics, params)?;
        Ok(metrics)
    }
}

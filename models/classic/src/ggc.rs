use waitlab_core::math::AllenCunneen;
use waitlab_core::{Declaration, Metrics, Model, Params, Record, Result, vocabulary as v};

/// Equal servers with any variability, by the Allen–Cunneen formula.
pub struct Ggc;

impl Model for Ggc {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "ggc",
            "Equal servers with any variability, by the Allen–Cunneen formula",
        )
        .about(
            "The M/M/c queue length times (arrival_scv + service_scv) / 2; p_wait is that of \
             M/M/c. It is exact for M/M/c and, as the Pollaczek–Khinchine formula, for Poisson \
             arrivals at one server. Here arrival_scv = 1 means Poisson and service_scv = 1 means \
             exponential. For service_level and wait_quantile, a wait is taken to be exponential.",
        )
        .twin("pool_sim")
        .parameters([
            v::arrival_rate(),
            v::service_rate(),
            v::servers(),
            v::arrival_scv(),
            v::service_scv(),
        ])
        .standard_metrics(&["load", "utilization", "throughput", "p_wait"])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .parameters([v::wait_target(), v::quantile()])
        .metrics(v::asked_waits())
        .example(
            Record::new()
                .with("arrival_rate", 2.4)
                .with("service_rate", 1)
                .with("servers", 3)
                .with("service_scv", 4),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let formula = AllenCunneen {
            arrival_rate: params.number("arrival_rate")?,
            service_rate: params.number("service_rate")?,
            servers: params.count("servers")? as u64,
            arrival_scv: params.number("arrival_scv")?,
            service_scv: params.number("service_scv")?,
        };
        let mut metrics = formula.metrics()?;
        formula.add_waits(&mut metrics, params)?;
        Ok(metrics)
    }
}

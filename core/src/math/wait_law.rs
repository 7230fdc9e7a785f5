//! The service level and the quantile, for models that give them only when asked.

use crate::{Metrics, Params, Result};

/// The law of the wait.
pub trait WaitLaw {
    /// The share of all arrivals whose service starts within `target`.
    fn service_level(&mut self, target: f64) -> Result<f64>;

    /// The wait that this share of admitted customers stay within.
    fn wait_quantile(&mut self, share: f64) -> Result<f64>;

    /// Adds those of [`asked_waits`](crate::vocabulary::asked_waits) that are asked for.
    fn add_asked(&mut self, metrics: &mut Metrics, params: &Params) -> Result<()> {
        if let Some(target) = params.optional_number("wait_target") {
            metrics.add("service_level", self.service_level(target)?);
        }
        if params.is_given("quantile") {
            metrics.add(
                "wait_quantile",
                self.wait_quantile(params.number("quantile")?)?,
            );
        }
        Ok(())
    }
}

/// A wait that is exponential for those who have one. That is exact for a Markovian pool, and the
/// limit of every queue as its load nears 1. By default nobody waits.
#[derive(Clone, Copy, Debug, Default)]
pub struct ExponentialWait {
    /// The share who wait.
    pub p_wait: f64,
    /// The mean over all customers.
    pub mean_wait: f64,
}

impl ExponentialWait {
    /// From a result's `p_wait` and `mean_wait`.
    pub fn of(metrics: &Metrics) -> Result<Self> {
        Ok(Self {
            p_wait: metrics.number("p_wait")?,
            mean_wait: metrics.number("mean_wait")?,
        })
    }
}

impl WaitLaw for ExponentialWait {
    fn service_level(&mut self, target: f64) -> Result<f64> {
        if self.mean_wait == 0.0 {
            return Ok(1.0);
        }
        Ok(1.0 - self.p_wait.min(1.0) * (-target * self.p_wait / self.mean_wait).exp())
    }

    fn wait_quantile(&mut self, share: f64) -> Result<f64> {
        if self.p_wait <= 1.0 - share {
            return Ok(0.0);
        }
        Ok(self.mean_wait / self.p_wait * (self.p_wait / (1.0 - share)).ln())
    }
}

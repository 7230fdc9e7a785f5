//! Equal servers: the Erlang and Engset loss systems, and the Allen–Cunneen formula built on them.

use super::{ExponentialWait, NEGLIGIBLE, ServerSide, WaitLaw, walk_from_mode};
use crate::{Accuracy, Metrics, Params, Result, stable_load, vocabulary};

/// Equal exponential servers with no waiting room. Solving takes time in proportion to √servers.
#[derive(Clone, Copy, Debug)]
pub struct ErlangLoss {
    /// Arrivals per unit time; per idle source if there is a population.
    pub arrival_rate: f64,
    /// The rate of one server.
    pub service_rate: f64,
    /// The number of servers, no more than the population.
    pub servers: u64,
    /// The number of sources, if finite.
    pub population: Option<u64>,
}

impl ErlangLoss {
    #[inline]
    fn arrivals_at(&self, busy: f64) -> f64 {
        self.population.map_or(self.arrival_rate, |sources| {
            (sources as i64 as f64 - busy) * self.arrival_rate
        })
    }

    #[inline]
    fn walk(&self, visit: impl FnMut(u64, f64)) -> Result<()> {
        let offered = self.arrival_rate / self.service_rate;
        let peak = self.population.map_or(offered, |sources| {
            (sources + 1) as f64 * offered / (1.0 + offered)
        });
        let rates = |busy: f64| (self.arrivals_at(busy), (busy + 1.0) * self.service_rate);
        walk_from_mode(
            (peak as u64).min(self.servers),
            self.servers,
            NEGLIGIBLE,
            rates,
            visit,
        )
    }

    /// What a waiting room needs to know, the mean number of busy servers, and P(empty).
    pub fn solve(&self) -> Result<(ServerSide, f64, f64)> {
        let mut some_idle = 0.0;
        let mut all_busy = 0.0;
        let mut start_rate = 0.0;
        let mut empty = 0.0;
        self.walk(|busy, weight| {
            if busy == self.servers {
                all_busy = weight;
            } else {
                some_idle += weight;
                start_rate += weight * self.arrivals_at(busy as i64 as f64);
            }
            if busy == 0 {
                empty = weight;
            }
        })?;
        let scale = 1.0 / (some_idle + all_busy);
        let side = ServerSide {
            all_busy: all_busy * scale,
            some_idle: some_idle * scale,
            start_rate: start_rate * scale,
        };
        Ok((side, side.start_rate / self.service_rate, empty * scale))
    }

    /// P(0 busy), P(1 busy), …: `states` entries, or fewer if there are fewer states.
    pub fn distribution(&self, states: usize) -> Result<Vec<f64>> {
        let mut weights = vec![0.0; states.min(self.servers as usize + 1)];
        let mut total = 0.0;
        self.walk(|busy, weight| {
            total += weight;
            if let Some(entry) = weights.get_mut(busy as usize) {
                *entry = weight;
            }
        })?;
        Ok(weights.into_iter().map(|weight| weight / total).collect())
    }
}

/// The Allen–Cunneen estimate for G/G/c: the M/M/c queue length times the mean of the two squared
/// coefficients of variation.
#[derive(Clone, Copy, Debug)]
pub struct AllenCunneen {
    /// Arrivals per unit time.
    pub arrival_rate: f64,
    /// The rate of one server.
    pub service_rate: f64,
    /// The number of servers.
    pub servers: u64,
    /// Variance ÷ squared mean of the time between arrivals.
    pub arrival_scv: f64,
    /// Variance ÷ squared mean of the service time.
    pub service_scv: f64,
}

impl AllenCunneen {
    /// The M/M/c probability of waiting (Erlang C), and the estimated mean number waiting.
    pub fn solve(&self) -> Result<(f64, f64)> {
        let Self {
            arrival_rate,
            service_rate,
            servers,
            ..
        } = *self;
        let capacity = service_rate * servers as f64;
        stable_load(arrival_rate, capacity)?;
        let (side, ..) = ErlangLoss {
            arrival_rate,
            service_rate,
            servers,
            population: None,
        }
        .solve()?;
        let slack = capacity - arrival_rate;
        let p_wait = side.all_busy / (side.all_busy + side.some_idle * slack / capacity);
        Ok((
            p_wait,
            p_wait * arrival_rate / slack * self.arrival_scv.midpoint(self.service_scv),
        ))
    }

    /// Adds [`asked_waits`](vocabulary::asked_waits) to [`Self::metrics`], from an
    /// [`ExponentialWait`]. That is exact only for exponential service.
    pub fn add_waits(&self, metrics: &mut Metrics, params: &Params) -> Result<()> {
        if !vocabulary::asks_for_waits(params) {
            return Ok(());
        }
        if self.service_scv != 1.0 {
            metrics.accuracy = Accuracy::Approximation;
        }
        ExponentialWait::of(metrics)?.add_asked(metrics, params)
    }

    /// The standard metrics. They are exact for M/M/c, and for M/G/1 by the Pollaczek–Khinchine
    /// formula.
    pub fn metrics(&self) -> Result<Metrics> {
        let (p_wait, in_queue) = self.solve()?;
        let exact = self.arrival_scv == 1.0 && (self.servers == 1 || self.service_scv == 1.0);
        let busy = self.arrival_rate / self.service_rate;
        Ok(Metrics::new(if exact {
            Accuracy::Exact
        } else {
            Accuracy::Approximation
        })
        .with("load", busy / self.servers as f64)
        .with("utilization", busy / self.servers as f64)
        .with("throughput", self.arrival_rate)
        .with("p_wait", p_wait)
        .with_means(
            self.arrival_rate,
            in_queue,
            in_queue + busy,
            1.0 / self.service_rate,
        ))
    }
}

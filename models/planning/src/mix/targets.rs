//! What a mix must achieve.

use waitlab_core::math::loss::LossSystem;
use waitlab_core::math::{Queue, ServerSide, WaitingRoom};
use waitlab_core::{Allocation, Error, Fleet, Params, Result, short_number};

/// Each target gets easier as capacity rises and as the loss system's P(all busy) falls. The search
/// relies on that.
pub struct Targets {
    pub patience: Option<f64>,
    max_mean_wait: Option<f64>,
    /// The share of arrivals, and the wait within which they must start.
    min_service_level: Option<(f64, f64)>,
    max_p_abandon: Option<f64>,
}

impl Targets {
    pub fn from_params(params: &Params) -> Result<Self> {
        for (target, needs) in [
            ("min_service_level", "wait_target"),
            ("max_p_abandon", "patience"),
        ] {
            if params.has(target) && !params.has(needs) {
                return Err(params.invalid(target, format!("this target needs {needs}; add it")));
            }
        }
        if !["max_mean_wait", "min_service_level", "max_p_abandon"]
            .iter()
            .any(|target| params.has(target))
        {
            let help = "a target; min_service_level or max_p_abandon would do too".into();
            return Err(Error::Missing {
                parameter: "max_mean_wait".into(),
                help,
            });
        }
        Ok(Self {
            patience: params.optional_number("patience"),
            max_mean_wait: params.optional_number("max_mean_wait"),
            min_service_level: params
                .optional_number("min_service_level")
                .zip(params.optional_number("wait_target")),
            max_p_abandon: params.optional_number("max_p_abandon"),
        })
    }

    pub fn only_a_wait_of_at_least(&self, wait: f64) -> bool {
        self.min_service_level.is_none()
            && self.max_p_abandon.is_none()
            && self.max_mean_wait >= Some(wait)
    }

    fn room(&self, arrival_rate: f64, capacity: f64) -> WaitingRoom {
        WaitingRoom {
            patience: self.patience,
            ..WaitingRoom::unlimited(arrival_rate, capacity)
        }
    }

    /// The exact queue of a fleet, and its mean number of busy servers.
    pub fn solve(
        &self,
        arrival_rate: f64,
        fleet: &Fleet,
        allocation: Allocation,
    ) -> Result<(Queue, f64)> {
        let loss = LossSystem::solve(arrival_rate, fleet, allocation)?;
        let queue = Queue::new(loss.side, self.room(arrival_rate, fleet.total_rate()))?;
        let busy = queue.extend(loss.mean_busy(fleet), fleet.servers() as f64);
        Ok((queue, busy))
    }

    /// The worst ratio of what is got to what is allowed. The targets are met when it is at most 1.
    pub fn shortfall(&self, queue: &Queue) -> Result<f64> {
        let late = self
            .min_service_level
            .map(|(share, within)| Ok((1.0 - queue.service_level(within)?) / (1.0 - share)));
        let ratios = [
            self.max_mean_wait.map(|most| queue.mean_wait() / most),
            self.max_p_abandon.map(|most| queue.p_abandon() / most),
            late.transpose()?,
        ];
        // A target that is met exactly stays met, whichever way the last digit falls.
        Ok(ratios.into_iter().flatten().fold(0.0, f64::max) * (1.0 - 1e-13))
    }

    /// Whether servers of that total rate meet the targets. `all_busy` is asked only if the queue
    /// is stable.
    pub fn are_met(
        &self,
        arrival_rate: f64,
        capacity: f64,
        all_busy: impl FnOnce() -> Result<f64>,
    ) -> Result<bool> {
        let room = self.room(arrival_rate, capacity);
        if capacity <= 0.0 || room.check_stable().is_err() {
            return Ok(false);
        }
        if arrival_rate == 0.0 {
            return Ok(true);
        }
        let all_busy = all_busy()?;
        Ok(self.shortfall(&Queue::new(
            ServerSide::poisson(arrival_rate, all_busy, 1.0 - all_busy),
            room,
        )?)? <= 1.0)
    }

    /// The error for targets that every available server together cannot meet.
    pub fn impossible(&self, arrival_rate: f64, fleet: &Fleet, allocation: Allocation) -> Error {
        let best = self
            .solve(arrival_rate, fleet, allocation)
            .and_then(|(queue, _)| {
                let level = self
                    .min_service_level
                    .map(|(_, within)| queue.service_level(within))
                    .transpose()?;
                let reached = [
                    ("mean_wait", self.max_mean_wait.map(|_| queue.mean_wait())),
                    ("service_level", level),
                    ("p_abandon", self.max_p_abandon.map(|_| queue.p_abandon())),
                ];
                let each = reached.into_iter().filter_map(|(name, value)| {
                    Some(format!("{name} = {}", short_number(value?, 6)))
                });
                Ok(format!(
                    "the best that can be reached is {}",
                    each.collect::<Vec<_>>().join(", ")
                ))
            });
        let outcome = best.unwrap_or_else(|error| format!("the queue is {error}"));
        Error::Infeasible(format!(
            "with every available server, {:?}, {outcome}",
            fleet.counts
        ))
    }
}

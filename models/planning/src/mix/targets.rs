//! What a mix must achieve.

use std::ops::RangeInclusive;
use waitlab_core::math::loss::LossSystem;
use waitlab_core::math::{Queue, ServerSide, WaitingRoom};
use waitlab_core::{Allocation, Error, Fleet, Params, Result, Room, Shape, short_number};

/// One target on a metric.
#[derive(Clone, Copy)]
enum Target {
    MeanWait(f64),
    ServiceLevel { share: f64, within: f64 },
    Abandoning(f64),
    Blocking(f64),
    WaitQuantile { share: f64, within: f64 },
}

impl Target {
    /// What is got ÷ what is allowed. It is met when that is at most 1.
    fn ratio(self, queue: &Queue) -> Result<f64> {
        Ok(match self {
            Self::MeanWait(most) => queue.mean_wait() / most,
            Self::ServiceLevel { share, within } => {
                (1.0 - queue.service_level(within)?) / (1.0 - share)
            }
            Self::Abandoning(most) => queue.p_abandon() / most,
            Self::Blocking(most) => queue.p_block() / most,
            Self::WaitQuantile { .. } if queue.admitted_rate == 0.0 => 0.0,
            Self::WaitQuantile { share, within } => {
                queue.rate_waiting_longer(within)? / queue.admitted_rate / (1.0 - share)
            }
        })
    }

    /// No greater than the ratio at any number of places between those of two queues.
    fn least_ratio(self, cramped: &Queue, roomy: &Queue) -> Result<f64> {
        match self {
            Self::Blocking(_) => self.ratio(roomy),
            // More places add both to those who are served in time and to the total.
            Self::ServiceLevel { share, within } if roomy.none_waiting > 0.0 => {
                let most = roomy.service_level(within)? / roomy.none_waiting * cramped.none_waiting;
                Ok((1.0 - most.min(1.0)) / (1.0 - share))
            }
            Self::ServiceLevel { share, .. } => Ok(roomy.p_block() / (1.0 - share)),
            _ => self.ratio(cramped),
        }
    }

    fn reached(self, queue: &Queue) -> Result<String> {
        let (metric, value) = match self {
            Self::MeanWait(_) => ("mean_wait", queue.mean_wait()),
            Self::ServiceLevel { within, .. } => ("service_level", queue.service_level(within)?),
            Self::Abandoning(_) => ("p_abandon", queue.p_abandon()),
            Self::Blocking(_) => ("p_block", queue.p_block()),
            Self::WaitQuantile { share, .. } => ("wait_quantile", queue.wait_quantile(share)?),
        };
        Ok(format!("{metric} = {}", short_number(value, 6)))
    }
}

/// With a given number of places to wait in, each target gets easier as the total rate rises and as
/// the loss system's P(all busy) falls. The search relies on that.
pub struct Targets {
    pub room: Room,
    each: Vec<Target>,
}

impl Targets {
    pub fn from_params(params: &Params, notes: &mut Vec<String>) -> Result<Self> {
        let needs = [
            ("min_service_level", "wait_target"),
            ("max_p_abandon", "patience"),
            ("max_p_block", "capacity"),
        ];
        for (target, needs) in needs {
            if params.has(target) && !params.has(needs) {
                return Err(params.invalid(target, format!("this target needs {needs}; add it")));
            }
        }
        let given = |name| params.optional_number(name);
        let level = given("min_service_level").zip(given("wait_target"));
        let quantile = given("quantile").zip(given("max_wait_quantile"));
        let targets = [
            given("max_mean_wait").map(Target::MeanWait),
            level.map(|(share, within)| Target::ServiceLevel { share, within }),
            given("max_p_abandon").map(Target::Abandoning),
            given("max_p_block").map(Target::Blocking),
            quantile.map(|(share, within)| Target::WaitQuantile { share, within }),
        ];
        let each: Vec<Target> = targets.into_iter().flatten().collect();
        if each.is_empty() {
            let help = "a target; min_service_level, max_wait_quantile, max_p_abandon or \
                max_p_block would do too";
            return Err(Error::Missing {
                parameter: "max_mean_wait".into(),
                help: help.into(),
            });
        }
        Ok(Self {
            room: Room::from_params(params, notes)?,
            each,
        })
    }

    /// Whether more servers never hurt. Under a capacity each takes away a place to wait in.
    pub fn are_monotone(&self) -> bool {
        self.room.capacity.is_none()
    }

    /// A remark for each way in which the mix loses customers whom no target counts.
    pub fn notes_on_losses(&self, queue: &Queue) -> Vec<String> {
        let has = |is_it: fn(&Target) -> bool| self.each.iter().any(is_it);
        if has(|target| matches!(target, Target::ServiceLevel { .. })) {
            return Vec::new();
        }
        let blocking = (!has(|target| matches!(target, Target::Blocking(_))))
            .then(|| (queue.p_block(), "are turned away", "max_p_block"));
        let abandoning = (!has(|target| matches!(target, Target::Abandoning(_))))
            .then(|| (queue.p_abandon(), "give up", "max_p_abandon"));
        let note = |(share, fate, target): (f64, &str, &str)| {
            let percent = short_number(100.0 * share, 3);
            format!(
                "{percent}% of arrivals {fate}, and no target counts them; add {target} or \
                 min_service_level"
            )
        };
        blocking
            .into_iter()
            .chain(abandoning)
            .filter(|(share, ..)| *share > 0.01)
            .map(note)
            .collect()
    }

    /// Whether impatience alone meets them all, whatever the demand.
    pub fn hold_at_any_demand(&self) -> bool {
        self.room.patience.as_ref().is_some_and(|patience| {
            self.each.iter().all(|target| match *target {
                Target::MeanWait(most) => most >= patience.mean,
                Target::WaitQuantile { share, within } => {
                    patience.shape.split(within / patience.mean).below >= share
                }
                _ => false,
            })
        })
    }

    /// Roughly the microseconds that a verdict takes, apart from the loss system.
    pub fn work(&self) -> usize {
        let once = match self.room.patience.as_ref().map(|patience| &patience.shape) {
            None => 2,
            Some(Shape::Exponential) => 12,
            Some(Shape::Empirical(samples)) => 30 + samples.len() / 8,
            Some(_) => 60,
        };
        if self.are_monotone() { once } else { 2 * once }
    }

    fn waiting_room(&self, arrival_rate: f64, servers: usize, total_rate: f64) -> WaitingRoom {
        WaitingRoom::behind(&self.room, arrival_rate, servers, total_rate)
    }

    /// The exact queue of a fleet, and its mean number of busy servers.
    pub fn solve(
        &self,
        arrival_rate: f64,
        fleet: &Fleet,
        allocation: Allocation,
    ) -> Result<(Queue, f64)> {
        let loss = LossSystem::solve(arrival_rate, fleet, allocation)?;
        let room = self.waiting_room(arrival_rate, fleet.servers(), fleet.total_rate());
        let queue = Queue::with_patience(loss.side, room, self.room.patience.as_ref())?;
        let busy = queue.extend(loss.mean_busy(fleet), fleet.servers() as f64);
        Ok((queue, busy))
    }

    fn worst(&self, ratio: impl Fn(Target) -> Result<f64>) -> Result<f64> {
        let worst = self
            .each
            .iter()
            .try_fold(0.0, |worst: f64, target| Ok(worst.max(ratio(*target)?)));
        // A target that is met exactly stays met, whichever way the last digit falls.
        worst.map(|worst| worst * (1.0 - 1e-13))
    }

    /// The worst ratio of what is got to what is allowed. The targets are met when it is at most 1.
    pub fn shortfall(&self, queue: &Queue) -> Result<f64> {
        self.worst(|target| target.ratio(queue))
    }

    /// Whether so many servers of that total rate meet the targets. For a range of numbers, it is
    /// false only if none does. `all_busy` is asked only if the queue is stable.
    pub fn are_met(
        &self,
        arrival_rate: f64,
        servers: RangeInclusive<usize>,
        total_rate: f64,
        all_busy: impl FnOnce() -> Result<f64>,
    ) -> Result<bool> {
        let [roomy, cramped] = [servers.start(), servers.end()]
            .map(|&count| self.waiting_room(arrival_rate, count, total_rate));
        let fits = self
            .room
            .capacity
            .is_none_or(|capacity| *servers.start() <= capacity);
        if !fits || total_rate <= 0.0 || roomy.check_stable().is_err() {
            return Ok(false);
        }
        if arrival_rate == 0.0 {
            return Ok(true);
        }
        let all_busy = all_busy()?;
        let side = ServerSide::poisson(arrival_rate, all_busy, 1.0 - all_busy);
        let queue_in = |room| Queue::with_patience(side, room, self.room.patience.as_ref());
        let roomiest = queue_in(roomy)?;
        if roomy.places == cramped.places {
            return Ok(self.shortfall(&roomiest)? <= 1.0);
        }
        let tightest = queue_in(cramped)?;
        Ok(self.worst(|target| target.least_ratio(&tightest, &roomiest))? <= 1.0)
    }

    /// The error for targets that no mix can meet, with what this fleet reaches.
    pub fn impossible(&self, arrival_rate: f64, fleet: &Fleet, allocation: Allocation) -> Error {
        let reached = self
            .solve(arrival_rate, fleet, allocation)
            .and_then(|(queue, _)| {
                let each = self.each.iter().map(|target| target.reached(&queue));
                Ok(each.collect::<Result<Vec<_>>>()?.join(", "))
            });
        let counts = &fleet.counts;
        Error::Infeasible(match (reached, self.room.capacity) {
            (Ok(reached), Some(capacity)) => format!(
                "no mix of at most capacity = {capacity} servers meets the targets; the fastest, \
                 {counts:?}, give {reached}"
            ),
            (Ok(reached), None) => format!(
                "with every available server, {counts:?}, the best that can be reached is {reached}"
            ),
            (Err(error), _) => {
                format!("with every available server, {counts:?}, the queue is {error}")
            }
        })
    }
}

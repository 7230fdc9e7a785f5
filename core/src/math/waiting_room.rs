//! The queue length while every server is busy: a birth–death chain of its own.

use super::birth_death::check_states;
use super::departures::Departures;
use super::{NEGLIGIBLE, walk_from_mode};
use crate::{Params, Result, stable_load, vocabulary};

/// The waiting room in front of servers whose rates add up to `service_capacity`.
#[derive(Clone, Copy, Debug)]
pub struct WaitingRoom {
    /// Arrivals per unit time; per idle source if there are `sources`.
    pub arrival_rate: f64,
    /// The service rate with every server busy.
    pub service_capacity: f64,
    /// How many can wait, if limited.
    pub places: Option<u64>,
    /// The mean of the exponential patience, if customers give up.
    pub patience: Option<f64>,
    /// In a finite population, how many sources are idle when every server is busy and nobody
    /// waits.
    pub sources: Option<u64>,
}

impl WaitingRoom {
    /// Room for everyone, and nobody gives up.
    pub fn unlimited(arrival_rate: f64, service_capacity: f64) -> Self {
        Self {
            arrival_rate,
            service_capacity,
            places: None,
            patience: None,
            sources: None,
        }
    }

    /// Reads the parameters `arrival_rate`, `capacity` and `patience`.
    #[inline]
    pub fn from_params(params: &Params, servers: usize, service_capacity: f64) -> Result<Self> {
        let capacity = vocabulary::read_capacity(params, servers)?;
        Ok(Self {
            places: capacity.map(|capacity| (capacity - servers) as u64),
            patience: params.optional_number("patience"),
            ..Self::unlimited(params.number("arrival_rate")?, service_capacity)
        })
    }

    /// Refuses a queue that grows without end.
    #[inline]
    pub fn check_stable(&self) -> Result<()> {
        if self.places.is_none() && self.patience.is_none() && self.sources.is_none() {
            stable_load(self.arrival_rate, self.service_capacity)?;
        }
        Ok(())
    }

    pub(super) fn abandon_rate(&self) -> f64 {
        self.patience.map_or(0.0, f64::recip)
    }

    fn arrivals_at(&self, waiting: f64) -> f64 {
        self.sources.map_or(self.arrival_rate, |sources| {
            (sources as f64 - waiting) * self.arrival_rate
        })
    }

    #[inline]
    pub(super) fn solve(&self) -> Result<Tail> {
        self.check_stable()?;
        let arrival_rate = self.arrival_rate;
        let capacity = self.service_capacity;
        if self.patience.is_some() || self.sources.is_some() || arrival_rate == 0.0 {
            return self.solve_state_by_state();
        }
        let Some(places) = self.places else {
            return Ok(Tail {
                none_waiting: (capacity - arrival_rate) / capacity,
                some_waiting: arrival_rate / capacity,
                mean_waiting: arrival_rate / (capacity - arrival_rate),
                join_rate: arrival_rate,
                block_rate: 0.0,
                shape: Shape::Endless,
            });
        };
        let gap = (arrival_rate - capacity) / capacity;
        let log_load = if gap.abs() < 0.5 {
            gap.ln_1p()
        } else {
            (arrival_rate / capacity).ln()
        };
        let law = CutGeometric { log_load, places };
        Ok(Tail {
            none_waiting: law.mass(0, 1),
            some_waiting: law.mass(1, places + 1),
            mean_waiting: law.mean(),
            join_rate: arrival_rate * law.mass(0, places),
            block_rate: arrival_rate * law.mass(places, places + 1),
            shape: Shape::Cut(law),
        })
    }

    fn solve_state_by_state(&self) -> Result<Tail> {
        let capacity = self.service_capacity;
        let abandon_rate = self.abandon_rate();
        let last = self
            .places
            .unwrap_or(u64::MAX)
            .min(self.sources.unwrap_or(u64::MAX));
        let thinning = if self.sources.is_some() {
            self.arrival_rate
        } else {
            0.0
        };
        let peak = (self.arrivals_at(-1.0) - capacity) / (abandon_rate + thinning);
        let mode = (peak.max(0.0) as u64).min(last);
        if mode > 1 << 50 {
            check_states((mode as f64).sqrt())?;
        }
        let rates = |waiting: f64| {
            (
                self.arrivals_at(waiting),
                capacity + (waiting + 1.0) * abandon_rate,
            )
        };
        let mut first = mode;
        let mut weights = Vec::with_capacity(512);
        walk_from_mode(mode, last, NEGLIGIBLE, rates, |waiting, weight| {
            first = first.min(waiting);
            weights.push(weight);
        })?;
        weights[..=(mode - first) as usize].reverse();
        let total: f64 = weights.iter().sum();
        let mut some_waiting = 0.0;
        let mut mean_waiting = 0.0;
        let mut block_rate = 0.0;
        let mut joining = Vec::with_capacity(weights.len() + 1);
        let mut served = Vec::with_capacity(weights.len() + 1);
        let mut served_so_far = 0.0;
        for (waiting, weight) in (first..).zip(&mut weights) {
            *weight /= total;
            some_waiting += if waiting > 0 { *weight } else { 0.0 };
            mean_waiting += waiting as f64 * *weight;
            let mut flow = *weight * self.arrivals_at(waiting as f64);
            if waiting == last {
                block_rate = std::mem::take(&mut flow);
            }
            joining.push(flow);
            served.push(served_so_far);
            served_so_far += flow * capacity / (capacity + (waiting + 1) as f64 * abandon_rate);
        }
        joining.push(0.0);
        served.push(served_so_far);
        for index in (0..weights.len()).rev() {
            joining[index] += joining[index + 1];
        }
        let none_waiting = if first == 0 { weights[0] } else { 0.0 };
        let join_rate = joining[0];
        let shape = Shape::Listed {
            first,
            weights,
            joining_from: joining,
            served_before: served,
        };
        Ok(Tail {
            none_waiting,
            some_waiting,
            mean_waiting,
            join_rate,
            block_rate,
            shape,
        })
    }
}

/// The waiting room's stationary law, given that every server is busy.
pub(super) struct Tail {
    pub none_waiting: f64,
    pub some_waiting: f64,
    pub mean_waiting: f64,
    pub join_rate: f64,
    pub block_rate: f64,
    pub shape: Shape,
}

pub(super) enum Shape {
    /// Geometric.
    Endless,
    /// Geometric up to a limit.
    Cut(CutGeometric),
    /// State by state from `first` waiting. `joining_from[i]` is the rate of joining at state
    /// `first + i` or later, and `served_before[i]` the rate of joining earlier and not giving up.
    Listed {
        first: u64,
        weights: Vec<f64>,
        joining_from: Vec<f64>,
        served_before: Vec<f64>,
    },
}

impl Tail {
    /// P(exactly this many wait).
    pub fn share(&self, waiting: u64) -> f64 {
        match &self.shape {
            Shape::Endless => self.none_waiting * self.some_waiting.powf(waiting as f64),
            Shape::Cut(law) => law.mass(waiting, waiting + 1),
            Shape::Listed { first, weights, .. } => waiting
                .checked_sub(*first)
                .and_then(|index| weights.get(index as usize))
                .copied()
                .unwrap_or(0.0),
        }
    }

    /// The rate of customers who join and are still waiting after `time`.
    pub fn rate_waiting_longer(&self, room: &WaitingRoom, time: f64) -> Result<f64> {
        let growth = room.abandon_rate();
        let moves = Departures {
            first_rate: room.service_capacity,
            growth,
            time,
        };
        let if_patient = match &self.shape {
            Shape::Endless => {
                self.join_rate * ((room.arrival_rate - room.service_capacity) * time).exp()
            }
            Shape::Cut(law) => {
                room.arrival_rate
                    * moves.mean_of(law.places, |moved| law.mass(moved, law.places))?
            }
            Shape::Listed {
                first,
                joining_from,
                ..
            } => mean_of_listed(&moves, *first, joining_from)?,
        };
        Ok(if_patient * (-growth * time).exp())
    }

    /// The rate of customers who join and start service within `time`.
    pub fn rate_served_within(&self, room: &WaitingRoom, time: f64) -> Result<f64> {
        // Given that the customer stays, each step is faster by that customer's own abandonment
        // rate.
        let growth = room.abandon_rate();
        let moves = Departures {
            first_rate: room.service_capacity + growth,
            growth,
            time,
        };
        Ok(match &self.shape {
            Shape::Endless => {
                -self.join_rate * ((room.arrival_rate - room.service_capacity) * time).exp_m1()
            }
            Shape::Cut(law) => {
                room.arrival_rate
                    * moves.mean_of(law.places, |moved| law.mass(0, moved.min(law.places)))?
            }
            Shape::Listed {
                first,
                served_before,
                ..
            } => mean_of_listed(&moves, *first, served_before)?,
        })
    }
}

fn mean_of_listed(moves: &Departures, first: u64, values: &[f64]) -> Result<f64> {
    let last_index = values.len() as u64 - 1;
    moves.mean_of(first + last_index, |moved| {
        values[moved.saturating_sub(first).min(last_index) as usize]
    })
}

/// Weights loadᵏ on `0..=places`, in closed forms that hold on both sides of load 1 and at it.
pub(super) struct CutGeometric {
    log_load: f64,
    places: u64,
}

impl CutGeometric {
    /// The probability of `from..to`.
    fn mass(&self, from: u64, to: u64) -> f64 {
        let to = to.min(self.places + 1);
        if from >= to {
            return 0.0;
        }
        let states = (self.places + 1) as f64;
        let span = (to - from) as f64;
        let decay = -self.log_load.abs();
        if decay == 0.0 {
            return span / states;
        }
        let from_peak = if self.log_load < 0.0 {
            from
        } else {
            self.places + 1 - to
        };
        (decay * from_peak as f64).exp() * (decay * span).exp_m1() / (decay * states).exp_m1()
    }

    fn mean(&self) -> f64 {
        let states = (self.places + 1) as f64;
        let decay = self.log_load.abs();
        // Near load 1 the closed form is a difference of two huge terms, so its series takes over.
        let series =
            |x: f64| x / 12.0 - x.powi(3) / 720.0 + x.powi(5) / 30_240.0 - x.powi(7) / 1_209_600.0;
        let from_peak = match decay * states < 0.1 {
            true => (states - 1.0) / 2.0 + series(decay) - states * series(decay * states),
            false => 1.0 / decay.exp_m1() - states / (decay * states).exp_m1(),
        };
        if self.log_load < 0.0 {
            from_peak
        } else {
            self.places as f64 - from_peak
        }
    }
}

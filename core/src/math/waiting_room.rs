//! The queue length while every server is busy: a birth–death chain of its own.

use super::birth_death::check_states;
use super::cut_geometric::CutGeometric;
use super::departures::Departures;
use super::{NEGLIGIBLE, walk_from_mode};
use crate::{Params, Result, Room, stable_load, vocabulary};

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

    /// Behind `in_service` places, which the room's capacity and population must be able to fill.
    #[inline]
    pub fn behind(
        room: &Room,
        arrival_rate: f64,
        in_service: usize,
        service_capacity: f64,
    ) -> Self {
        let beyond = |limit: usize| limit.saturating_sub(in_service) as u64;
        Self {
            arrival_rate,
            service_capacity,
            places: room.capacity.map(beyond),
            patience: room.patience.as_ref().map(|patience| patience.mean),
            sources: room.population.map(beyond),
        }
    }

    /// Whether an overload makes so long a queue that summing its states would be slow.
    pub(super) fn spreads_widely(&self) -> bool {
        let is_open = self.places.is_none() && self.sources.is_none();
        is_open && (self.arrival_rate - self.service_capacity) * self.patience.unwrap_or(0.0) > 1e9
    }

    /// Whether anyone ever waits.
    pub(super) fn is_used(&self) -> bool {
        self.arrival_rate > 0.0 && self.places != Some(0) && self.sources != Some(0)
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
            let flows = Flows {
                none_waiting: (capacity - arrival_rate) / capacity,
                some_waiting: arrival_rate / capacity,
                mean_waiting: arrival_rate / (capacity - arrival_rate),
                join_rate: arrival_rate,
                block_rate: 0.0,
                abandon_rate: 0.0,
            };
            return Ok(Tail {
                flows,
                law: Law::Endless,
            });
        };
        let gap = (arrival_rate - capacity) / capacity;
        let log_load = if gap.abs() < 0.5 {
            gap.ln_1p()
        } else {
            (arrival_rate / capacity).ln()
        };
        let law = CutGeometric { log_load, places };
        let flows = Flows {
            none_waiting: law.mass(0, 1),
            some_waiting: law.mass(1, places + 1),
            mean_waiting: law.mean(),
            join_rate: arrival_rate * law.mass(0, places),
            block_rate: arrival_rate * law.mass(places, places + 1),
            abandon_rate: 0.0,
        };
        Ok(Tail {
            flows,
            law: Law::Cut(law),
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
        let law = Law::Listed {
            first,
            weights,
            joining_from: joining,
            served_before: served,
        };
        let flows = Flows {
            none_waiting,
            some_waiting,
            mean_waiting,
            join_rate,
            block_rate,
            abandon_rate: mean_waiting * abandon_rate,
        };
        Ok(Tail { flows, law })
    }
}

/// The waiting room's shares of time and rates of customers, given that every server is busy.
#[derive(Clone, Copy)]
pub(super) struct Flows {
    pub none_waiting: f64,
    pub some_waiting: f64,
    pub mean_waiting: f64,
    pub join_rate: f64,
    pub block_rate: f64,
    pub abandon_rate: f64,
}

/// Those, with the law of the number waiting.
pub(super) struct Tail {
    pub flows: Flows,
    pub law: Law,
}

pub(super) enum Law {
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
        match &self.law {
            Law::Endless => self.flows.none_waiting * self.flows.some_waiting.powf(waiting as f64),
            Law::Cut(law) => law.mass(waiting, waiting + 1),
            Law::Listed { first, weights, .. } => waiting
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
        let if_patient = match &self.law {
            Law::Endless => {
                self.flows.join_rate * ((room.arrival_rate - room.service_capacity) * time).exp()
            }
            Law::Cut(law) => {
                room.arrival_rate
                    * moves.mean_of(law.places, |moved| law.mass(moved, law.places))?
            }
            Law::Listed {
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
        Ok(match &self.law {
            Law::Endless => {
                -self.flows.join_rate
                    * ((room.arrival_rate - room.service_capacity) * time).exp_m1()
            }
            Law::Cut(law) => {
                room.arrival_rate
                    * moves.mean_of(law.places, |moved| law.mass(0, moved.min(law.places)))?
            }
            Law::Listed {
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

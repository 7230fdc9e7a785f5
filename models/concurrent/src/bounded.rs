//! The queue at one limit, and the best limits when a capacity, patience or population makes every
//! limit stable.

use crate::limits::{Limits, TIE};
use waitlab_core::math::{BirthDeath, Queue, ServerSide, WaitingRoom, log_add};
use waitlab_core::{Error, Result, Room};

pub struct Demand<'a> {
    pub arrival_rate: f64,
    pub room: &'a Room,
    /// `rates[k - 1]` is the total rate with k in service.
    pub rates: &'a [f64],
}

/// The loss system, grown by one place at a time.
struct Growing {
    log_all_busy: f64,
    side: ServerSide,
    mean_busy: f64,
}

impl Growing {
    fn add_place(&mut self, limit: usize, arrivals: f64, service_rate: f64) {
        let log_added = self.log_all_busy + (arrivals / service_rate).ln();
        let log_total = log_add(log_added, 0.0);
        let older = (-log_total).exp();
        self.log_all_busy = log_added - log_total;
        self.side = ServerSide {
            all_busy: self.log_all_busy.exp(),
            some_idle: older,
            start_rate: older * (self.side.start_rate + arrivals * self.side.all_busy),
        };
        self.mean_busy = older * self.mean_busy + self.side.all_busy * limit as f64;
    }
}

impl Demand<'_> {
    fn arrivals_at(&self, present: usize) -> f64 {
        self.room.arrivals_at(self.arrival_rate, present)
    }

    /// Places beyond the population are never filled.
    fn used(&self, limit: usize) -> usize {
        self.room
            .population
            .map_or(limit, |sources| sources.min(limit))
    }

    fn queue(&self, side: ServerSide, used: usize) -> Result<Queue> {
        let waiting_room =
            WaitingRoom::behind(self.room, self.arrival_rate, used, self.rates[used - 1]);
        Queue::with_patience(side, waiting_room, self.room.patience.as_ref())
    }

    pub fn solve(&self, limit: usize) -> Result<(BirthDeath, Queue)> {
        let used = self.used(limit);
        let loss =
            BirthDeath::with_arrivals(|present| self.arrivals_at(present), &self.rates[..used]);
        let queue = self.queue(loss.server_side(), used)?;
        if queue.all_busy.is_nan() {
            let cause = format!(
                "at limit {limit} the system either runs freely or is jammed, and passes from one \
                 to the other too rarely to weigh them; lower limit"
            );
            return Err(Error::Numerical(cause));
        }
        Ok((loss, queue))
    }

    /// `mean_response` and `mean_wait` at each limit that can be filled.
    fn times(&self) -> Result<Vec<[f64; 2]>> {
        let mut loss = Growing {
            log_all_busy: 0.0,
            side: ServerSide::poisson(0.0, 1.0, 0.0),
            mean_busy: 0.0,
        };
        let mut times = Vec::new();
        for limit in 1..=self.used(self.rates.len()) {
            loss.add_place(limit, self.arrivals_at(limit - 1), self.rates[limit - 1]);
            let queue = self.queue(loss.side, limit)?;
            let present = queue.mean_in_queue() + queue.extend(loss.mean_busy, limit as f64);
            times.push([present, queue.mean_in_queue()].map(|mean| mean / queue.admitted_rate));
        }
        Ok(times)
    }

    /// Tries every limit.
    pub fn best_limits(&self) -> Result<Limits> {
        // With no demand every limit is stable, as it is here.
        let peaks = Limits::find(0.0, self.rates)?;
        let times = self.times()?;
        let mut response = (1, f64::INFINITY);
        let mut wait = (1, f64::INFINITY);
        let mut late_wait = (peaks.last_peak, f64::INFINITY);
        for (limit, [mean_response, mean_wait]) in (1..).zip(times) {
            // Among limits that tie, the highest up to the peak has the shortest wait.
            let margin = if limit <= peaks.first_peak {
                1.0 + TIE
            } else {
                1.0 - TIE
            };
            if mean_response <= response.1 * margin {
                response = (limit, mean_response.min(response.1));
            }
            if mean_wait < wait.1 * (1.0 - TIE) {
                wait = (limit, mean_wait);
            }
            if limit >= peaks.last_peak && mean_wait < late_wait.1 * (1.0 - TIE) {
                late_wait = (limit, mean_wait);
            }
        }
        Ok(Limits {
            for_response: response.0,
            for_wait: wait.0,
            by_algorithm_1: late_wait.0,
            ..peaks
        })
    }
}

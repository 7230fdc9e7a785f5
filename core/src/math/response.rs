//! The response time: a wait, and then an exponential service on whichever server is given.
//!
//! One who waits gets each server in proportion to its rate, however long the wait was.

use super::offered::OfferedWait;
use super::quadrature::{NODES, PANEL};
use super::queue::{Queue, Solved};
use super::time_until;
use crate::{Result, Shape};
use std::collections::BTreeMap;

/// After this many mean services, too few are left to move any quantile.
const LONGEST_SERVICE: f64 = 80.0;

/// A kind of server, and who comes to it.
#[derive(Clone, Copy, Debug)]
pub struct Taker {
    /// Its service rate.
    pub rate: f64,
    /// Its share of those who start at once.
    pub at_once: f64,
    /// Its share of those who start after a wait.
    pub after_wait: f64,
}

/// Many rates as a few that give the same survival function to 15 digits. That is smooth in the
/// logarithm of the rate, so each taker is spread over interpolation nodes.
fn condensed(takers: &[Taker]) -> Vec<Taker> {
    let mut bins: BTreeMap<i64, [Taker; NODES]> = BTreeMap::new();
    for taker in takers {
        let log = taker.rate.ln();
        let empty = |node: f64| Taker {
            rate: (log.floor() + node).exp(),
            at_once: 0.0,
            after_wait: 0.0,
        };
        let bin = bins
            .entry(log.floor() as i64)
            .or_insert_with(|| PANEL.nodes.map(empty));
        for (node, share) in bin.iter_mut().zip(PANEL.interpolation(log - log.floor())) {
            node.at_once += share * taker.at_once;
            node.after_wait += share * taker.after_wait;
        }
    }
    bins.into_values().flatten().collect()
}

/// Of those who have an exponential wait, the share who are in service at `time`.
fn in_service_after_exponential(wait_rate: f64, service_rate: f64, time: f64) -> f64 {
    let gap = (wait_rate - service_rate).abs();
    let span = if gap * time > 0.0 {
        -(-gap * time).exp_m1() / gap
    } else {
        time
    };
    wait_rate * span * (-wait_rate.min(service_rate) * time).exp()
}

/// The rate of those who waited and are in service `time` after they came.
fn in_service_after_wait(wait: &OfferedWait, takers: &[Taker], time: f64) -> f64 {
    let rates = takers.iter().map(|taker| taker.rate);
    let fastest = rates.clone().fold(0.0, f64::max);
    let oldest = (LONGEST_SERVICE / rates.fold(fastest, f64::min)).min(time);
    let unfinished = |start: f64| {
        let each = |taker: &Taker| taker.after_wait * (taker.rate * (start - time)).exp();
        takers.iter().map(each).sum()
    };
    // Bands of the time spent in service, which widen as the quick services die out.
    let mut total = 0.0;
    let mut age = 0.0;
    while age < oldest {
        let older = (2.0 * age).max(8.0 / fastest);
        total += wait.weigh_served((time - older).max(0.0), time - age, unfinished);
        age = older;
    }
    total
}

impl Queue {
    /// The response time that this share of admitted customers stay within. One who gives up has
    /// its wait as its response.
    pub fn response_quantile(&self, share: f64, takers: &[Taker]) -> Result<f64> {
        let few = (takers.len() > 3 * NODES).then(|| condensed(takers));
        let takers = few.as_deref().unwrap_or(takers);
        let own_wait;
        let wait = match &self.solved {
            Solved::ByOfferedWait(wait) => Some(&**wait),
            Solved::ByStates(_) if self.is_geometric() || !self.room.is_used() => None,
            Solved::ByStates(_) => {
                own_wait = OfferedWait::solve(&self.room, &Shape::Exponential)?;
                Some(&own_wait)
            }
        };
        let spare = self.room.service_capacity - self.room.arrival_rate;
        let waited_and_in_service = |time: f64| match wait {
            Some(wait) => in_service_after_wait(wait, takers, time),
            None if self.tail.join_rate == 0.0 => 0.0,
            None => {
                let each = |taker: &Taker| {
                    taker.after_wait * in_service_after_exponential(spare, taker.rate, time)
                };
                self.tail.join_rate * takers.iter().map(each).sum::<f64>()
            }
        };
        let share_present = |time: f64| {
            let unfinished = |taker: &Taker| taker.at_once * (-taker.rate * time).exp();
            let never_waited: f64 = takers.iter().map(unfinished).sum();
            if self.admitted_rate == 0.0 {
                return Ok(never_waited.max(0.0));
            }
            let waited =
                self.rate_waiting_longer(time)? + self.all_busy * waited_and_in_service(time);
            Ok((self.start_rate * never_waited + waited).max(0.0) / self.admitted_rate)
        };
        let mean_service: f64 = takers
            .iter()
            .map(|taker| taker.after_wait / taker.rate)
            .sum();
        let time = time_until(share_present, 1.0 - share, self.mean_wait() + mean_service)?;
        Ok(self.snapped(time))
    }
}

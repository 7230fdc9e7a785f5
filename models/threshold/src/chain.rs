//! The threshold queue as a chain: for a capacity, patience or population, and for the law of the
//! wait.

use waitlab_core::math::chain::{GeometricTail, QueueChain, Servers, Start};
use waitlab_core::{Result, Room};

const REMEDY: &str = "use threshold_sim";
/// Responses this close count as equal.
const TIE: f64 = 1e-12;
/// A response that has risen to this many times the least does not come down again.
const HOPELESS: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Pair {
    /// That of the server that works whenever it can, and the other's.
    pub rates: [f64; 2],
    pub parallel: bool,
    pub threshold: usize,
}

impl Servers for Pair {
    /// Whether each has a customer of its own.
    type State = [bool; 2];

    fn idle(&self) -> [bool; 2] {
        [false; 2]
    }

    fn in_service(&self, [first, second]: &[bool; 2]) -> usize {
        usize::from(*first) + usize::from(*second)
    }

    fn changes(&self, &[first, second]: &[bool; 2], waiting: usize) -> Vec<([bool; 2], f64)> {
        let help = f64::from(!self.parallel && waiting > self.threshold) * self.rates[1];
        let first_ends = first.then_some(([false, second], self.rates[0] + help));
        let second_ends = second.then_some(([first, false], self.rates[1]));
        first_ends.into_iter().chain(second_ends).collect()
    }

    fn starts(&self, &[first, second]: &[bool; 2], waiting: usize) -> Vec<Start<[bool; 2]>> {
        let (servers, kind) = if !first && waiting > 0 {
            ([true, second], 0)
        } else if !second && self.parallel && waiting > self.threshold {
            ([first, true], 1)
        } else {
            return Vec::new();
        };
        vec![Start {
            servers,
            taken: 1,
            chance: 1.0,
            kind,
        }]
    }

    fn looks_behind(&self) -> usize {
        self.threshold
    }

    fn geometric_tail(&self, arrival_rate: f64) -> Result<Option<GeometricTail>> {
        let spare = self.rates[0] + self.rates[1] - arrival_rate;
        Ok(Some(GeometricTail {
            from: self.threshold + 1,
            decay: (spare / arrival_rate).ln_1p(),
        }))
    }
}

impl Pair {
    pub fn solve<'a>(&'a self, arrival_rate: f64, room: &'a Room) -> Result<QueueChain<'a, Self>> {
        QueueChain::solve(self, arrival_rate, room, REMEDY)
    }

    /// The share of time that each server works.
    pub fn busy_shares(&self, chain: &QueueChain<Self>) -> [f64; 2] {
        let helps = |waiting: usize| !self.parallel && waiting > self.threshold;
        [
            chain.mean(|[first, _], _| f64::from(*first)),
            chain.mean(|[_, second], waiting| f64::from(*second || helps(waiting))),
        ]
    }

    pub fn mean_in_system(&self, chain: &QueueChain<Self>) -> f64 {
        chain.mean_in_queue() + chain.mean(|busy, _| self.in_service(busy) as f64)
    }

    /// The mean response at another threshold, and the share of time that the second server works.
    pub fn try_threshold(
        self,
        threshold: usize,
        arrival_rate: f64,
        room: &Room,
    ) -> Result<(f64, f64)> {
        let pair = Self { threshold, ..self };
        let chain = pair.solve(arrival_rate, room)?;
        Ok((
            pair.mean_in_system(&chain) / chain.admitted_rate,
            pair.busy_shares(&chain)[1],
        ))
    }

    /// The threshold with the least mean response. That can be flat on both sides of its dip, so a
    /// widening grid runs on until the second server is never used or all hope is gone, and is then
    /// refined.
    pub fn best_threshold(self, arrival_rate: f64, room: &Room) -> Result<usize> {
        let mut best = (0, f64::INFINITY);
        // Says too whether no higher threshold can be better.
        let mut consider = |threshold: usize| -> Result<(usize, bool)> {
            let (response, second_busy) = self.try_threshold(threshold, arrival_rate, room)?;
            if response < best.1 * (1.0 - TIE) {
                best = (threshold, response);
            }
            Ok((
                best.0,
                second_busy < TIE * 1e-3 || response > HOPELESS * best.1,
            ))
        };
        let step_at = |threshold: usize| 1 + threshold / 12;
        let mut threshold = 0;
        let mut centre = loop {
            let (leader, is_last) = consider(threshold)?;
            if is_last {
                break leader;
            }
            threshold += step_at(threshold);
        };
        let mut step = step_at(centre);
        while step > 1 {
            step = step.div_ceil(2);
            consider(centre.saturating_sub(step))?;
            centre = consider(centre + step)?.0;
        }
        Ok(centre)
    }
}

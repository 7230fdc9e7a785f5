//! The time until a waiting customer is served or gives up, by uniformization.
//!
//! Its chain is watched at the ticks of a Poisson clock that is at least as quick as any state.
//! The chances at any time are then a Poisson mixture of those after each tick.

use super::transitions::Transitions;
use crate::math::{WaitLaw, time_until, walk_from_mode};
use crate::{Result, within_limit};

/// Some ten seconds of multiplications.
const MAX_WORK: f64 = 6e9;
/// The most ticks that are kept.
const MAX_TICKS: f64 = 3e7;
/// Less than this share of the customers cannot move any result.
const GONE: f64 = 1e-30;

/// The rates of customers in each condition after some number of ticks.
#[derive(Clone, Copy)]
struct Fates {
    waiting: f64,
    served: f64,
}

/// The chain of a waiting customer.
pub struct Passage {
    transitions: Transitions,
    /// Each state's rate of beginning its service.
    serving: Vec<f64>,
    /// Each state's chance of staying as it is at a tick.
    staying: Vec<f64>,
    pace: f64,
    /// The rate of customers in each state after the last tick.
    flows: Vec<f64>,
    fates: Vec<Fates>,
    offered_rate: f64,
    remedy: String,
}

impl Passage {
    /// From its moves, each state's rate of being served, and the rate of giving up. `remedy` is
    /// what to do instead, if it takes too long.
    pub fn new(
        transitions: Transitions,
        serving: Vec<f64>,
        abandon_rate: f64,
        remedy: &str,
    ) -> Self {
        let leaving = |(state, serving): (usize, &f64)| {
            let moving: f64 = transitions.out_of(state).iter().map(|(_, rate)| rate).sum();
            moving + serving + abandon_rate
        };
        let leaving: Vec<f64> = serving.iter().enumerate().map(leaving).collect();
        let pace = leaving.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        Self {
            staying: leaving.iter().map(|rate| 1.0 - rate / pace).collect(),
            flows: vec![0.0; serving.len()],
            transitions,
            serving,
            pace,
            fates: Vec::new(),
            offered_rate: 0.0,
            remedy: remedy.into(),
        }
    }

    /// Sets the rates of all arrivals, of those who are served at once, and of those who join in
    /// each state.
    pub fn start(
        &mut self,
        offered_rate: f64,
        at_once: f64,
        joining: impl IntoIterator<Item = (usize, f64)>,
    ) {
        for (state, rate) in joining {
            self.flows[state] += rate;
        }
        self.offered_rate = offered_rate;
        self.fates = vec![Fates {
            waiting: self.flows.iter().sum(),
            served: at_once,
        }];
    }

    fn latest(&self) -> Fates {
        self.fates[self.fates.len() - 1]
    }

    fn is_over(&self) -> bool {
        self.latest().waiting <= GONE * self.fates[0].waiting
    }

    fn tick(&mut self, next: &mut Vec<f64>) {
        let negligible = 1e-30 * GONE * self.fates[0].waiting;
        let mut served = 0.0;
        next.clear();
        next.resize(self.flows.len(), 0.0);
        for (state, &flow) in self
            .flows
            .iter()
            .enumerate()
            .filter(|(_, flow)| **flow > negligible)
        {
            let time = flow / self.pace;
            next[state] += flow * self.staying[state];
            served += time * self.serving[state];
            for &(to, rate) in self.transitions.out_of(state) {
                next[to] += time * rate;
            }
        }
        std::mem::swap(&mut self.flows, next);
        self.fates.push(Fates {
            waiting: self.flows.iter().sum(),
            served: self.latest().served + served,
        });
    }

    fn fates_at(&mut self, time: f64) -> Result<Fates> {
        let mean = self.pace * time;
        let most = mean + 12.0 * mean.sqrt() + 40.0;
        let work_a_tick = (self.transitions.count() + 3 * self.flows.len() + 20) as f64;
        let affordable = (MAX_WORK / work_a_tick).min(MAX_TICKS).floor();
        let mut spare = Vec::new();
        while (self.fates.len() as f64) <= most && !self.is_over() {
            let what = "or more steps for the law of the wait";
            within_limit(what, self.fates.len() as f64, affordable, &self.remedy)?;
            self.tick(&mut spare);
        }
        let last = self.fates.len() - 1;
        if mean - 12.0 * mean.sqrt() > last as f64 || mean.is_infinite() {
            return Ok(Fates {
                waiting: 0.0,
                ..self.latest()
            });
        }
        let mut sum = Fates {
            waiting: 0.0,
            served: 0.0,
        };
        let mut total = 0.0;
        let rates = |ticks: f64| (mean, ticks + 1.0);
        walk_from_mode(mean as u64, most as u64, GONE, rates, |ticks, weight| {
            let fates = self.fates[last.min(ticks as usize)];
            sum.waiting += weight * fates.waiting;
            sum.served += weight * fates.served;
            total += weight;
        })?;
        Ok(Fates {
            waiting: sum.waiting / total,
            served: sum.served / total,
        })
    }
}

impl WaitLaw for Passage {
    fn service_level(&mut self, target: f64) -> Result<f64> {
        Ok(self.fates_at(target)?.served / self.offered_rate)
    }

    fn wait_quantile(&mut self, share: f64) -> Result<f64> {
        let Fates { waiting, served } = self.fates[0];
        if waiting == 0.0 {
            return Ok(0.0);
        }
        let first_tick = self.pace.recip();
        let still_waiting = |time| Ok(self.fates_at(time)?.waiting);
        time_until(
            still_waiting,
            (1.0 - share) * (waiting + served),
            first_tick,
        )
    }
}

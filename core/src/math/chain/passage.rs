//! The time until a waiting customer is served or gives up, by uniformization.
//!
//! Its chain is watched at the ticks of a Poisson clock that is at least as quick as any state.
//! The chances at any time are then a Poisson mixture of those after each tick.

use crate::math::{WaitLaw, time_until, walk_from_mode};
use crate::{Result, within_limit};

/// Less than this share of the customers cannot move any result.
const GONE: f64 = 1e-30;

/// The rates of customers in each condition after some number of ticks.
#[derive(Clone, Copy)]
struct Fates {
    waiting: f64,
    served: f64,
}

/// The chain of a waiting customer, with the flow of customers in each of its states.
pub trait Ticks {
    /// The rate of the clock.
    fn pace(&self) -> f64;

    /// About how many multiplications the next tick takes.
    fn work(&self) -> f64;

    /// The flow in all the states.
    fn waiting(&self) -> f64;

    /// Moves on by one tick, and gives the flow whose service began. Flows up to `negligible` may
    /// be dropped.
    fn tick(&mut self, negligible: f64) -> f64;
}

/// The law of a wait that ends when such a chain does.
pub struct Passage {
    chain: Box<dyn Ticks>,
    fates: Vec<Fates>,
    offered_rate: f64,
    work: f64,
    /// The most multiplications that it may take in all; at first, some ten seconds' worth.
    pub max_work: f64,
    remedy: String,
}

impl Passage {
    /// With the rates of all arrivals, and of those who are served at once. `remedy` is what to do
    /// instead, if it takes too long.
    pub fn new(chain: impl Ticks + 'static, offered_rate: f64, at_once: f64, remedy: &str) -> Self {
        Self {
            fates: vec![Fates {
                waiting: chain.waiting(),
                served: at_once,
            }],
            chain: Box::new(chain),
            offered_rate,
            work: 0.0,
            max_work: 6e9,
            remedy: remedy.into(),
        }
    }

    /// The multiplications so far.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// The rate of customers who are still waiting after `time`.
    pub fn rate_waiting_longer(&mut self, time: f64) -> Result<f64> {
        Ok(self.fates_at(time)?.waiting)
    }

    fn latest(&self) -> Fates {
        self.fates[self.fates.len() - 1]
    }

    fn is_over(&self) -> bool {
        self.latest().waiting <= GONE * self.fates[0].waiting
    }

    fn tick(&mut self) -> Result<()> {
        // The constant keeps the list of fates within bounds too.
        self.work += self.chain.work() + 200.0;
        within_limit(
            "or more steps for the law of the wait",
            self.work,
            self.max_work,
            &self.remedy,
        )?;
        let served = self.latest().served + self.chain.tick(1e-10 * GONE * self.fates[0].waiting);
        self.fates.push(Fates {
            waiting: self.chain.waiting(),
            served,
        });
        Ok(())
    }

    fn fates_at(&mut self, time: f64) -> Result<Fates> {
        let mean = self.chain.pace() * time;
        let most = mean + 12.0 * mean.sqrt() + 40.0;
        while (self.fates.len() as f64) <= most && !self.is_over() {
            self.tick()?;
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
        let first_tick = self.chain.pace().recip();
        let still_waiting = |time| self.rate_waiting_longer(time);
        time_until(
            still_waiting,
            (1.0 - share) * (waiting + served),
            first_tick,
        )
    }
}

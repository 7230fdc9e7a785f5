//! The stationary law of a queue in front of any [`Servers`].

use super::explore::Stationary;
use super::servers::{Servers, Start};
use super::tagged;
use super::walk::{Place, Walk};
use crate::math::WaitLaw;
use crate::{Metrics, Params, Result, Room, vocabulary};

/// Longer queues are left out once they could add no more than this share to the mean queue.
const LOST_IN_ROUNDING: f64 = 1e-15;
/// A chain of up to this many states is followed on to its capacity, so that a tiny `p_block`
/// keeps its digits.
const CHEAP: usize = 4000;

/// A solved queue.
pub struct QueueChain<'a, S: Servers> {
    walk: Walk<'a, S>,
    law: Stationary<Place<S::State>>,
    remedy: &'a str,
    /// The rate of all arrivals, blocked ones included.
    pub offered_rate: f64,
    /// The rate of arrivals that are let in.
    pub admitted_rate: f64,
}

impl<'a, S: Servers> QueueChain<'a, S> {
    /// Solves a stable queue with arrivals, whose patience is exponential if it has any. `remedy`
    /// is what to do instead, if it is too large.
    pub fn solve(
        servers: &'a S,
        arrival_rate: f64,
        room: &'a Room,
        remedy: &'a str,
    ) -> Result<Self> {
        let tail = if room.is_bounded() {
            None
        } else {
            servers.geometric_tail(arrival_rate)?
        };
        let mut longest = 16 + 2 * servers.most_taken();
        loop {
            let tail = tail.filter(|tail| tail.from <= longest);
            let walk = Walk {
                servers,
                room,
                arrival_rate,
                longest: tail.map_or(longest, |tail| tail.from),
                tail,
            };
            let chain = Self::solve_up_to(walk, remedy)?;
            match chain.length_needed() {
                Some(needed) => longest = needed,
                None => return Ok(chain),
            }
        }
    }

    fn solve_up_to(walk: Walk<'a, S>, remedy: &'a str) -> Result<Self> {
        let empty = Place {
            servers: walk.servers.idle(),
            waiting: 0,
        };
        let moves = |place: &Place<S::State>, visit: &mut dyn FnMut(Place<S::State>, f64)| {
            walk.steps(place, &mut |mut step| {
                step.to.waiting = step.to.waiting.min(walk.longest);
                visit(step.to, step.rate);
            });
        };
        let level =
            |place: &Place<S::State>| [place.waiting, walk.servers.in_service(&place.servers)];
        let law = Stationary::solve(empty, moves, level, remedy)?;
        Ok(Self {
            offered_rate: law.mean(|place| walk.offered_rate(place)),
            admitted_rate: law.mean(|place| walk.admitted_rate(place)),
            walk,
            law,
            remedy,
        })
    }

    /// A greater length to follow the queue to, unless what lies beyond is lost in rounding.
    fn length_needed(&self) -> Option<usize> {
        let Walk {
            longest,
            tail,
            room,
            ..
        } = self.walk;
        let at = |length: usize| self.mean(|_, waiting| f64::from(waiting == length));
        let at_end = at(longest);
        if tail.is_some() || at_end == 0.0 {
            return None;
        }
        let excess =
            at_end * (longest * longest) as f64 / (LOST_IN_ROUNDING * self.mean_in_queue());
        if excess <= 1.0 {
            return (room.capacity.is_some() && self.law.0.len() < CHEAP).then_some(2 * longest);
        }
        // The fall so far says about how much further the tail needs.
        let fall = (at(longest / 4) / at(longest / 2)).ln() / (longest / 4) as f64;
        let further = if fall > 0.0 {
            1.2 * excess.ln() / fall
        } else {
            f64::INFINITY
        };
        let most = if room.patience.is_some() {
            longest
        } else {
            7 * longest
        };
        Some(longest + (further as usize).clamp(longest / 4, most))
    }

    /// The long-run mean of a function of the servers and the number waiting. All the lengths in a
    /// geometric tail count as its first.
    pub fn mean(&self, value: impl Fn(&S::State, usize) -> f64) -> f64 {
        self.law.mean(|place| value(&place.servers, place.waiting))
    }

    /// The mean number waiting.
    pub fn mean_in_queue(&self) -> f64 {
        let beyond = self
            .walk
            .tail
            .map_or(0.0, |tail| tail.decay.exp_m1().recip());
        self.mean(|_, waiting| waiting as f64 + beyond * f64::from(waiting == self.walk.longest))
    }

    /// The rate of services that begin, each weighted by `value`.
    pub fn start_rate(&self, value: impl Fn(&Start<S::State>) -> f64) -> f64 {
        self.law.mean(|place| {
            let mut sum = 0.0;
            self.walk.steps(place, &mut |step| {
                sum += step.start.map_or(0.0, |start| step.rate * value(start))
            });
            sum
        })
    }

    /// The share of time with nobody present.
    pub fn p_empty(&self) -> f64 {
        self.law
            .mean(|place| f64::from(self.walk.present(place) == 0))
    }

    /// The share of all arrivals that join the queue.
    pub fn p_wait(&self) -> f64 {
        let joining = self.law.mean(|place| {
            let mut sum = 0.0;
            self.walk.arrive(place, &mut |step| {
                sum += step.rate * f64::from(step.to.waiting > 0)
            });
            sum
        });
        joining / self.offered_rate
    }

    /// The share of all arrivals that give up.
    pub fn p_abandon(&self) -> f64 {
        self.mean_in_queue() * self.walk.abandon_rate() / self.offered_rate
    }

    /// P(0 present), P(1 present), ….
    pub fn distribution(&self, states: usize) -> Vec<f64> {
        let mut shares = vec![0.0; states];
        for (place, share) in &self.law.0 {
            let tail = self
                .walk
                .tail
                .filter(|_| place.waiting == self.walk.longest);
            let decay = tail.map_or(f64::INFINITY, |tail| tail.decay);
            let mut part = share * -(-decay).exp_m1();
            for entry in shares.iter_mut().skip(self.walk.present(place)) {
                *entry += part;
                part *= (-decay).exp();
                if part == 0.0 {
                    break;
                }
            }
        }
        shares
    }

    /// Adds [`losses`](vocabulary::losses), and those of [`asked_waits`](vocabulary::asked_waits)
    /// that are asked for.
    pub fn add_losses_and_waits(&self, metrics: &mut Metrics, params: &Params) -> Result<()> {
        let blocked = self
            .law
            .mean(|place| self.walk.offered_rate(place) - self.walk.admitted_rate(place));
        metrics.add("p_block", blocked / self.offered_rate);
        metrics.add("p_abandon", self.p_abandon());
        self.add_waits(metrics, params)
    }

    /// Adds the latter alone.
    pub fn add_waits(&self, metrics: &mut Metrics, params: &Params) -> Result<()> {
        if !vocabulary::asks_for_waits(params) {
            return Ok(());
        }
        tagged::follow(&self.walk, &self.law, self.remedy)?.add_asked(metrics, params)
    }
}

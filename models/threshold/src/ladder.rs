//! Both continuous-time threshold queues, built up one threshold at a time.
//!
//! Count the customers who are not on the second server. Up to the threshold's `top` state that
//! count moves as in M/M/1, and above it the queue is geometric at the joint rate. Sums are kept
//! relative to their total, so nothing overflows and λ = μ1 is no special case.

use waitlab_core::{Result, within_limit};

/// The states up to `top`, as shares of their own total.
#[derive(Clone, Copy)]
pub struct Ladder {
    arrival_rate: f64,
    rates: [f64; 2],
    parallel: bool,
    /// The highest count at which the second server may stay out: threshold + 1.
    pub top: usize,
    at_top: f64,
    below_top: f64,
    at_zero: f64,
    above_zero: f64,
    /// The sum of (count − 1) over the counts above 0.
    waiting: f64,
    /// Parallel: the weight of "second server busy" at all counts up to the top, and at count 0,
    /// over that at the top.
    second_sum: f64,
    second_at_zero: f64,
}

/// Stationary means and shares.
pub struct Measures {
    pub in_queue: f64,
    pub in_system: f64,
    pub busy: [f64; 2],
    pub empty: f64,
    /// The share of time at or below the top.
    pub in_ladder: f64,
}

/// What a ladder adds beyond its own states, in units of the top state's weight.
#[derive(Clone, Copy)]
pub struct Excess {
    pub weight: f64,
    customers: f64,
    second_busy: f64,
}

impl Ladder {
    /// Threshold −1: the second server helps from the first customer on.
    pub fn new(arrival_rate: f64, rates: [f64; 2], parallel: bool) -> Self {
        let at_top = 1.0;
        let at_zero = 1.0;
        let second_sum = 1.0;
        let second_at_zero = 1.0;
        let below_top = 0.0;
        let above_zero = 0.0;
        let waiting = 0.0;
        Self {
            arrival_rate,
            rates,
            parallel,
            top: 0,
            at_top,
            below_top,
            at_zero,
            above_zero,
            waiting,
            second_sum,
            second_at_zero,
        }
    }

    /// The weight of each count over the one below it, within the ladder.
    pub fn step(&self) -> f64 {
        self.arrival_rate / self.rates[0]
    }

    /// The ladder of the next threshold.
    pub fn raised(&self) -> Self {
        let added = self.at_top * self.step();
        let scale = 1.0 / (1.0 + added);
        // Balance across the cut above the old top, among the states with the second server busy.
        let second_ratio = self.rates[0] / (self.arrival_rate + self.rates[1] * self.second_sum);
        Self {
            top: self.top + 1,
            at_top: added * scale,
            below_top: scale,
            at_zero: self.at_zero * scale,
            above_zero: (self.above_zero + added) * scale,
            waiting: (self.waiting + self.top as f64 * added) * scale,
            second_sum: 1.0 + self.second_sum * second_ratio,
            second_at_zero: self.second_at_zero * second_ratio,
            ..*self
        }
    }

    pub fn raised_to(self, top: usize) -> Self {
        (self.top..top).fold(self, |ladder, _| ladder.raised())
    }

    /// The mean of a geometric queue at the joint rate.
    fn tail_mean(&self) -> f64 {
        self.arrival_rate / (self.rates[0] + self.rates[1] - self.arrival_rate)
    }

    /// The share of the top state from which an arrival goes higher.
    fn climbing(&self) -> f64 {
        if self.parallel {
            self.arrival_rate / (self.arrival_rate + self.rates[1] * self.second_sum)
        } else {
            1.0
        }
    }

    pub fn excess(&self) -> Excess {
        let weight = self.climbing() * self.tail_mean();
        let own_customer = if self.parallel {
            self.climbing() * self.second_sum + weight
        } else {
            0.0
        };
        Excess {
            weight,
            customers: weight * (self.top as f64 + 1.0 + self.tail_mean()) + own_customer,
            second_busy: if self.parallel { own_customer } else { weight },
        }
    }

    pub fn measures(&self) -> Measures {
        let excess = self.excess();
        let total = 1.0 + self.at_top * excess.weight;
        let second_alone = if self.parallel {
            self.at_top * self.climbing() * self.second_at_zero
        } else {
            0.0
        };
        Measures {
            in_queue: (self.waiting
                + self.at_top * excess.weight * (self.top as f64 + self.tail_mean()))
                / total,
            in_system: (self.waiting + self.above_zero + self.at_top * excess.customers) / total,
            busy: [
                (self.above_zero + self.at_top * excess.weight) / total,
                self.at_top * excess.second_busy / total,
            ],
            empty: (self.at_zero - second_alone).max(0.0) / total,
            in_ladder: 1.0 / total,
        }
    }

    /// The share of arrivals that do not start service at once.
    pub fn p_wait(&self) -> f64 {
        let measures = self.measures();
        let straight_to_second = if self.parallel && self.top == 1 {
            1.0 - self.climbing()
        } else {
            0.0
        };
        // Only with threshold 0 does the arrival itself go to the second server; otherwise the
        // longest waiting does.
        (measures.busy[0] - straight_to_second * self.at_top * measures.in_ladder).max(0.0)
    }

    /// Raises the threshold for as long as that lowers `per_customer` × mean number +
    /// `per_second_busy` × P(second busy).
    ///
    /// A step helps when the weight that it adds costs less than the present average. That test is
    /// in units of the top state, so it stays sharp where the costs themselves agree to every
    /// digit.
    pub fn raised_to_best(mut self, per_customer: f64, per_second_busy: f64) -> Result<Self> {
        let cost = |customers: f64, second_busy: f64| {
            per_customer * customers + per_second_busy * second_busy
        };
        loop {
            let next = self.raised();
            let now = self.measures();
            let old = self.excess();
            let new = next.excess();
            let step = self.step();
            let added_weight = step * (1.0 + new.weight) - old.weight;
            let added_cost = step * cost(next.top as f64 + new.customers, new.second_busy)
                - cost(old.customers, old.second_busy);
            if added_cost >= cost(now.in_system, now.busy[1]) * added_weight {
                return Ok(self);
            }
            self = next;
            within_limit(
                "or more as the best threshold",
                self.top as f64,
                1e7,
                "the second server is of no use; leave it out",
            )?;
        }
    }

    /// P(0 present), P(1 present), ….
    pub fn distribution(&self, states: usize) -> Vec<f64> {
        let top = self.top;
        let in_ladder = self.measures().in_ladder;
        let mut shares = vec![0.0; states];
        let mut add = |present: usize, share: f64| {
            shares
                .get_mut(present)
                .into_iter()
                .for_each(|entry| *entry += share)
        };
        let ladders: Vec<(f64, f64, f64)> = std::iter::successors(
            Some(Self::new(self.arrival_rate, self.rates, self.parallel)),
            |ladder| Some(ladder.raised()),
        )
        .take(top + 1)
        .map(|ladder| (ladder.at_top, ladder.below_top, ladder.second_sum))
        .collect();
        let climbing = self.at_top * self.climbing() * in_ladder;
        let mut remaining = in_ladder;
        let mut second_busy = if self.parallel { climbing } else { 0.0 };
        for (count, &(at_top, below_top, _)) in ladders.iter().enumerate().rev() {
            add(count, (remaining * at_top - second_busy).max(0.0));
            add(count + 1, second_busy);
            remaining *= below_top;
            second_busy *= self.rates[0]
                / (self.arrival_rate + self.rates[1] * ladders[count.saturating_sub(1)].2);
        }
        let load = self.arrival_rate / (self.rates[0] + self.rates[1]);
        let last_in_ladder = top + usize::from(self.parallel);
        (last_in_ladder + 1..states).for_each(|present| {
            add(
                present,
                climbing * load.powf((present - last_in_ladder) as f64),
            )
        });
        shares
    }
}

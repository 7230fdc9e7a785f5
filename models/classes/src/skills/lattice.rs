//! The product form of Adan and Weiss, "A skill based parallel service system under FCFS-ALIS",
//! summed over the orders of the servers.
//!
//! A state is the number busy of each kind. Its weight is a sum over the orders of the busy
//! servers, built up from none, times one over the orders of the idle, built down from all.

use super::wide::Wide;
use crate::waits::{ClassWait, Law};
use waitlab_core::math::chain::{Passage, Transitions, WaitingChain};

pub struct Class {
    pub share: f64,
    pub rate: f64,
    /// A bit for each kind that serves it.
    pub kinds: usize,
}

pub struct Lattice {
    rates: Vec<f64>,
    counts: Vec<usize>,
    strides: Vec<usize>,
    /// By the set of kinds that are wholly busy: the arrival rate of the classes that must wait.
    waiting_rates: Vec<f64>,
    busy_sums: Vec<Wide>,
    shares: Vec<f64>,
}

impl Lattice {
    /// Every kind has servers and serves some arrivals, and the design is stable.
    pub fn solve(rates: Vec<f64>, counts: Vec<usize>, classes: &[Class]) -> Self {
        let mut strides = vec![1];
        for (kind, count) in counts.iter().enumerate() {
            strides.push(strides[kind] * (count + 1));
        }
        let rate_where = |must_wait: bool| {
            let of_set = |full: usize| {
                let chosen = classes
                    .iter()
                    .filter(|class| (class.kinds & !full == 0) == must_wait);
                chosen.map(|class| class.rate).sum()
            };
            (0..1 << counts.len()).map(of_set).collect::<Vec<f64>>()
        };
        let starting_rates = rate_where(false);
        let waiting_rates = rate_where(true);
        let mut lattice = Self {
            rates,
            counts,
            strides,
            waiting_rates,
            busy_sums: Vec::new(),
            shares: Vec::new(),
        };
        lattice.busy_sums = lattice.sum_over_busy();
        lattice.shares = lattice.normalize(lattice.sum_over_idle(&starting_rates));
        lattice
    }

    fn states(&self) -> usize {
        self.strides[self.counts.len()]
    }

    /// Visits, in rising order, the states in which the kinds in `full` are wholly busy.
    fn visit(&self, full: usize, mut visit: impl FnMut(usize, &[usize])) {
        let is_free = |kind: &usize| full >> kind & 1 == 0;
        let kinds = 0..self.counts.len();
        let mut busy = self.counts.clone();
        kinds
            .clone()
            .filter(is_free)
            .for_each(|kind| busy[kind] = 0);
        let mut state = kinds
            .clone()
            .map(|kind| busy[kind] * self.strides[kind])
            .sum();
        loop {
            visit(state, &busy);
            let Some(next) = kinds.clone().find(|&kind| busy[kind] < self.counts[kind]) else {
                return;
            };
            for kind in (0..next).filter(is_free) {
                state -= std::mem::take(&mut busy[kind]) * self.strides[kind];
            }
            busy[next] += 1;
            state += self.strides[next];
        }
    }

    fn full_kinds(&self, busy: &[usize]) -> usize {
        let kinds = busy.iter().zip(&self.counts).enumerate();
        kinds
            .map(|(kind, (busy, count))| usize::from(busy == count) << kind)
            .sum()
    }

    /// The busy servers' rate, less the arrival rate of those whom only they can take.
    fn spare_rate(&self, busy: &[usize]) -> f64 {
        let working: f64 = busy
            .iter()
            .zip(&self.rates)
            .map(|(&busy, rate)| busy as f64 * rate)
            .sum();
        working - self.waiting_rates[self.full_kinds(busy)]
    }

    /// Each kind that has a busy server, the state with one fewer, and the ways of choosing it.
    fn below(
        &self,
        state: usize,
        busy: &[usize],
    ) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
        let working = (0..busy.len()).filter(|&kind| busy[kind] > 0);
        working.map(move |kind| {
            (
                kind,
                state - self.strides[kind],
                (self.counts[kind] - busy[kind] + 1) as f64,
            )
        })
    }

    fn sum_over_busy(&self) -> Vec<Wide> {
        let mut sums = vec![Wide::ONE; self.states()];
        self.visit(0, |state, busy| {
            if state > 0 {
                let terms = self
                    .below(state, busy)
                    .map(|(_, lower, ways)| (ways, sums[lower]));
                sums[state] = Wide::combine(terms, self.spare_rate(busy));
            }
        });
        sums
    }

    /// Here the states are numbered by their idle servers, which is the usual order backwards.
    fn sum_over_idle(&self, starting_rates: &[f64]) -> Vec<Wide> {
        let mut sums = vec![Wide::ONE; self.states()];
        self.visit(0, |state, idle| {
            if state > 0 {
                let terms = self
                    .below(state, idle)
                    .map(|(kind, lower, _)| (idle[kind] as f64, sums[lower]));
                let full: usize = idle
                    .iter()
                    .enumerate()
                    .map(|(kind, &idle)| usize::from(idle == 0) << kind)
                    .sum();
                sums[state] = Wide::combine(terms, starting_rates[full]);
            }
        });
        sums.reverse();
        sums
    }

    fn normalize(&self, mut weights: Vec<Wide>) -> Vec<f64> {
        for (weight, sum) in weights.iter_mut().zip(&self.busy_sums) {
            *weight = weight.times(*sum);
        }
        let power = weights.iter().map(|weight| weight.power).max().unwrap_or(0);
        // The margin keeps the smallest shares from being subnormal, which is slow.
        let share = |weight: Wide| {
            if weight.power > power - 960 {
                weight.in_units_of(power)
            } else {
                0.0
            }
        };
        let mut shares: Vec<f64> = weights.into_iter().map(share).collect();
        let scale = shares.iter().sum::<f64>().recip();
        shares.iter_mut().for_each(|share| *share *= scale);
        shares
    }

    /// The mean number busy of each kind.
    pub fn mean_busy(&self) -> Vec<f64> {
        let mut means = vec![0.0; self.counts.len()];
        self.visit(0, |state, busy| {
            means
                .iter_mut()
                .zip(busy)
                .for_each(|(mean, &busy)| *mean += self.shares[state] * busy as f64);
        });
        means
    }

    /// A class waits an exponential stage, at the spare rate, for each step of the sum over the
    /// busy servers at which all of its own are among them. So its wait is a chain down that sum.
    pub fn wait_of(&self, class: &Class, remedy: &str) -> ClassWait {
        let mut strides = vec![0; self.counts.len()];
        let mut states = 1;
        for kind in (0..self.counts.len()).filter(|kind| class.kinds >> kind & 1 == 0) {
            strides[kind] = states;
            states *= self.counts[kind] + 1;
        }
        let mut transitions = Transitions::default();
        let [mut serving, mut joining, mut means] = [const { Vec::new() }; 3];
        self.visit(class.kinds, |state, busy| {
            let own = means.len();
            let mut served = 0.0;
            let mut onward = 0.0;
            for (kind, lower, ways) in self.below(state, busy) {
                let rate = ways * self.busy_sums[lower].over(self.busy_sums[state]);
                if strides[kind] == 0 {
                    served += rate;
                } else {
                    transitions.add(own - strides[kind], rate);
                    onward += rate * means[own - strides[kind]];
                }
            }
            transitions.end_state();
            serving.push(served);
            joining.push(self.shares[state]);
            means.push((1.0 + onward) / self.spare_rate(busy));
        });
        let p_wait = joining.iter().sum::<f64>().min(1.0);
        let mean_wait = joining
            .iter()
            .zip(means)
            .map(|(share, mean)| share * mean)
            .sum();
        let chain = WaitingChain::new(transitions, serving, 0.0, joining.into_iter().enumerate());
        let law = Law::Chain(Passage::new(chain, 1.0, 1.0 - p_wait, remedy));
        ClassWait {
            share: class.share,
            p_wait,
            p_abandon: 0.0,
            mean_wait,
            law,
        }
    }
}

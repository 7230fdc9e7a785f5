//! Policy iteration over (set of busy servers, queue length).
//!
//! From the queue length `horizon` on, every server works and the queue is M/M/1, so the states
//! above it are summed in closed form. The horizon is raised until the best rule has every server
//! working well before it.

use super::cycle;
use faer::Mat;
use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use waitlab_core::{Error, Result, within_limit};

const MAX_STATES: f64 = 4.2e6;

/// A change of action must gain this much, relative to the values compared, so that ties cannot
/// cycle.
const TIE: f64 = 1e-11;

/// The linear system gives each mean to about 1e-16 absolutely, so one below this is short of
/// digits.
const SMALL: f64 = 1e-6;

/// A rule. State `queue << servers | busy` has bit k set when the k-th fastest server is busy.
pub struct Policy<'a> {
    arrival_rate: f64,
    rates: &'a [f64],
    horizon: usize,
    /// In each state, whether the fastest idle server takes a waiting customer. A slower one is
    /// never better.
    starts: Vec<bool>,
}

/// Long-run averages under a rule.
pub struct Means {
    pub in_queue: f64,
    pub each_busy: Vec<f64>,
}

impl<'a> Policy<'a> {
    /// The best rule for rates in falling order.
    pub fn best(arrival_rate: f64, rates: &'a [f64]) -> Result<(Self, Means)> {
        let capacity = rates.iter().sum::<f64>();
        let slowest = rates[rates.len() - 1];
        // A customer this far back waits longer than the slowest service takes.
        let certain = capacity / slowest + 3.0;
        let mut horizon =
            certain.min((capacity - arrival_rate) / slowest + 2.0 * certain.sqrt() + 4.0);
        loop {
            let states = (horizon + 1.0) * (1 << rates.len()) as f64;
            within_limit(
                "states",
                states.ceil(),
                MAX_STATES,
                "leave out the slowest server, which adds next to nothing",
            )?;
            let mut policy = Self {
                arrival_rate,
                rates,
                horizon: horizon as usize,
                starts: Vec::new(),
            };
            policy.starts = (0..policy.state(policy.horizon + 1, 0))
                .map(|state| policy.first_guess(state))
                .collect();
            let means = policy.iterate()?;
            let near_horizon = policy.state(policy.horizon - 1, 0)..policy.starts.len();
            if horizon >= certain
                || near_horizon
                    .into_iter()
                    .all(|state| policy.starts[state] == policy.can_start(state))
            {
                let means = policy.with_small_means_refined(means)?;
                return Ok((policy, means));
            }
            horizon = certain.min(2.0 * horizon);
        }
    }

    /// The queue length at which the server of that rank starts when all faster ones are busy, for
    /// each set of slower busy servers, the empty set first.
    pub fn switch_on_lengths(&self, rank: usize) -> Vec<usize> {
        let busy_sets = (0..1 << (self.rates.len() - rank - 1))
            .map(|slower| slower << (rank + 1) | ((1 << rank) - 1));
        let length = |busy| {
            (1..self.horizon)
                .find(|&queue| self.starts[self.state(queue, busy)])
                .unwrap_or(self.horizon)
        };
        busy_sets.map(length).collect()
    }

    fn state(&self, queue: usize, busy: usize) -> usize {
        queue << self.rates.len() | busy
    }

    fn everyone(&self) -> usize {
        (1 << self.rates.len()) - 1
    }

    fn queue(&self, state: usize) -> usize {
        state >> self.rates.len()
    }

    fn can_start(&self, state: usize) -> bool {
        self.queue(state) > 0 && state & self.everyone() != self.everyone()
    }

    /// Start a server once the faster ones, with their spare rate, would need longer than its
    /// service to clear the queue. Thresholds move slowly under iteration, so they must begin near
    /// their place.
    fn first_guess(&self, state: usize) -> bool {
        let rank = state.trailing_ones() as usize;
        let spare = || self.rates[..rank].iter().sum::<f64>() - self.arrival_rate;
        self.can_start(state) && self.queue(state) as f64 * self.rates[rank] >= spare()
    }

    fn after_start(&self, state: usize) -> usize {
        state + (1 << state.trailing_ones()) - self.state(1, 0)
    }

    /// Each event's rate and the state right after it. An arrival at the horizon comes back to the
    /// same state.
    fn events(&self, state: usize) -> impl Iterator<Item = (f64, usize)> {
        let arrival = (self.queue(state) < self.horizon)
            .then_some((self.arrival_rate, state + self.state(1, 0)));
        let busy = (0..self.rates.len()).filter(move |server| state >> server & 1 == 1);
        busy.map(move |server| (self.rates[server], state - (1 << server)))
            .chain(arrival)
    }

    /// The time that one unit of time in this state stands for, and the mean queue over it.
    fn duration_and_queue(&self, state: usize) -> (f64, f64) {
        let slack = self.rates.iter().sum::<f64>() - self.arrival_rate;
        let beyond = if self.queue(state) == self.horizon {
            self.arrival_rate / slack
        } else {
            0.0
        };
        (1.0 + beyond, self.queue(state) as f64 + beyond)
    }

    fn iterate(&mut self) -> Result<Means> {
        for _ in 0..200 {
            let (means, values) = self.evaluate()?;
            if !self.improve(
                means.in_queue + means.each_busy.iter().sum::<f64>(),
                &values,
            ) {
                return Ok(means);
            }
        }
        Err(Error::Numerical("policy iteration did not settle".into()))
    }

    /// The state in which the rule, having started all whom it would, lets time pass.
    fn at_rest(&self, mut state: usize) -> usize {
        while self.starts[state] {
            state = self.after_start(state);
        }
        state
    }

    fn with_small_means_refined(&self, means: Means) -> Result<Means> {
        let least = means
            .each_busy
            .iter()
            .copied()
            .fold(means.in_queue, f64::min);
        if least >= SMALL || self.arrival_rate == 0.0 {
            return Ok(means);
        }
        // Each server's busy time, then the queue, then time itself.
        let servers = self.rates.len();
        let value = |state: usize, quantity: usize| {
            let (duration, queue) = self.duration_and_queue(state);
            match quantity.checked_sub(servers) {
                None => duration * (state >> quantity & 1) as f64,
                Some(0) => duration * queue,
                Some(_) => duration,
            }
        };
        let events = |state| {
            self.events(state)
                .map(|(rate, next)| (rate, self.at_rest(next)))
        };
        let Some(sums) = cycle::integrals(self.starts.len(), events, servers + 2, value) else {
            let cause = "the queue is too rare, beside so slow a server, to keep six digits";
            return if means.in_queue >= 1e-9 {
                Ok(means)
            } else {
                Err(Error::Numerical(cause.into()))
            };
        };
        let mean = |quantity: usize| sums[quantity] / sums[servers + 1];
        Ok(Means {
            in_queue: mean(servers),
            each_busy: (0..servers).map(mean).collect(),
        })
    }

    /// The means, and each state's relative value. Only states in which the rule starts nobody take
    /// time, so the linear system is over those alone.
    fn evaluate(&self) -> Result<(Means, Vec<f64>)> {
        let mut resting = Vec::new();
        let mut index_of = vec![0; self.starts.len()];
        for state in 0..self.starts.len() {
            index_of[state] = if self.starts[state] {
                index_of[self.after_start(state)]
            } else {
                resting.len()
            };
            resting.extend((!self.starts[state]).then_some(state));
        }
        // The empty state's value is 0, so its column holds the average cost instead.
        let mut entries = Vec::new();
        for (row, &state) in resting.iter().enumerate() {
            entries.push(Triplet::new(row, 0, self.duration_and_queue(state).0));
            for (rate, next) in self.events(state) {
                let terms = [(row, rate), (index_of[next], -rate)]
                    .into_iter()
                    .filter(|&(column, _)| column > 0);
                entries.extend(terms.map(|(column, value)| Triplet::new(row, column, value)));
            }
        }
        let failed =
            |cause: String| Error::Numerical(format!("a rule could not be evaluated: {cause}"));
        let size = resting.len();
        let matrix = SparseColMat::try_new_from_triplets(size, size, &entries)
            .map_err(|error| failed(error.to_string()))?;
        let factors = matrix.sp_lu().map_err(|error| failed(error.to_string()))?;

        let servers = self.rates.len();
        let costs = Mat::from_fn(size, servers + 1, |row, column| {
            let (duration, queue) = self.duration_and_queue(resting[row]);
            duration
                * if column == servers {
                    queue
                } else {
                    (resting[row] >> column & 1) as f64
                }
        });
        let solution = factors.solve(costs);
        // Rounding can leave a share that is truly tiny just below 0.
        let average = |column: usize| {
            if solution[(0, column)] < 0.0 {
                0.0
            } else {
                solution[(0, column)]
            }
        };
        let means = Means {
            in_queue: average(servers),
            each_busy: (0..servers).map(average).collect(),
        };
        let completions: f64 = self
            .rates
            .iter()
            .zip(&means.each_busy)
            .map(|(rate, busy)| rate * busy)
            .sum();
        if (completions - self.arrival_rate).abs()
            > 1e-8 * self.arrival_rate + 1e-14 * self.rates[0]
        {
            return Err(failed(format!(
                "it completes {completions} of {} arrivals",
                self.arrival_rate
            )));
        }
        let totals: Vec<f64> = (0..size)
            .map(|row| {
                if row == 0 {
                    0.0
                } else {
                    solution.row(row).sum()
                }
            })
            .collect();
        Ok((
            means,
            index_of.into_iter().map(|index| totals[index]).collect(),
        ))
    }

    /// Takes the better action in every state, and says whether any changed.
    fn improve(&mut self, average_cost: f64, values: &[f64]) -> bool {
        let mut best = values.to_vec();
        let mut changed = false;
        for state in self.state(1, 0)..self.state(self.horizon, 0) {
            // Leaving the fastest server idle never helps.
            if !self.can_start(state) || state & 1 == 0 {
                best[state] = if self.starts[state] {
                    best[self.after_start(state)]
                } else {
                    values[state]
                };
                continue;
            }
            let present =
                (self.queue(state) + (state & self.everyone()).count_ones() as usize) as f64;
            let (rate, onward) = self.events(state).fold((0.0, 0.0), |sums, (rate, next)| {
                (sums.0 + rate, sums.1 + rate * best[next])
            });
            let resting = (present - average_cost + onward) / rate;
            let starting = best[self.after_start(state)];
            if (resting - starting).abs() > TIE * starting.abs()
                && self.starts[state] != (starting < resting)
            {
                self.starts[state] = starting < resting;
                changed = true;
            }
            best[state] = if self.starts[state] {
                starting
            } else {
                resting
            };
        }
        changed
    }
}

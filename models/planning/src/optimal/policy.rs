//! Policy iteration over (busy servers of each kind, queue length).
//!
//! From the queue length `horizon` on, every server works and the queue is M/M/1, so the states
//! above it are summed in closed form. The horizon is raised until the best rule has every server
//! working well before it.

use super::counts::Counts;
use super::cycle;
use faer::Mat;
use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use waitlab_core::{Error, Fleet, Result, within_limit};

const MAX_STATES: f64 = 4.2e6;

/// A change of action must gain this much, relative to the values compared, so that ties cannot
/// cycle.
const TIE: f64 = 1e-11;

/// The linear system gives each mean to about 1e-16 absolutely, so one below this is short of
/// digits.
const SMALL: f64 = 1e-6;

/// A rule. States are numbered by the queue length, and within it as in [`Counts`].
pub struct Policy<'a> {
    arrival_rate: f64,
    rates: &'a [f64],
    total_rate: f64,
    counts: &'a Counts,
    horizon: usize,
    /// In each state, whether the fastest idle server takes a waiting customer. A slower one is
    /// never better.
    starts: Vec<bool>,
}

/// Long-run averages under a rule.
pub struct Means {
    pub in_queue: f64,
    /// The mean number busy of each kind.
    pub each_busy: Vec<f64>,
}

impl<'a> Policy<'a> {
    /// The best rule for a fleet whose rates are in falling order.
    pub fn best(arrival_rate: f64, fleet: &'a Fleet, counts: &'a Counts) -> Result<(Self, Means)> {
        let rates = &fleet.rates;
        let capacity = fleet.total_rate();
        let slowest = rates[rates.len() - 1];
        // A customer this far back waits longer than the slowest service takes.
        let certain = capacity / slowest + 3.0;
        let mut horizon =
            certain.min((capacity - arrival_rate) / slowest + 2.0 * certain.sqrt() + 4.0);
        loop {
            let states = (horizon + 1.0) * counts.states() as f64;
            within_limit(
                "states",
                states.ceil(),
                MAX_STATES,
                "leave out the slowest server, which adds next to nothing",
            )?;
            let mut policy = Self {
                arrival_rate,
                rates,
                total_rate: capacity,
                counts,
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

    /// The queue length at which a server of that kind starts when all faster ones are busy, and
    /// `before` or more of its own kind. There is one for each state of the others, and the first
    /// is with them idle.
    pub fn switch_on_lengths(&self, kind: usize, before: usize) -> Vec<usize> {
        let counts = self.counts;
        let is_next = |busy: &usize| {
            counts.first_idle(*busy) == Some(kind) && counts.busy(*busy, kind) >= before
        };
        let length = |busy| {
            (1..self.horizon)
                .find(|&queue| self.starts[self.state(queue, busy)])
                .unwrap_or(self.horizon)
        };
        (0..counts.states()).filter(is_next).map(length).collect()
    }

    fn state(&self, queue: usize, busy: usize) -> usize {
        queue * self.counts.states() + busy
    }

    fn queue(&self, state: usize) -> usize {
        state / self.counts.states()
    }

    fn busy(&self, state: usize, kind: usize) -> usize {
        self.counts.busy(state % self.counts.states(), kind)
    }

    /// The kind that would take the next customer.
    fn next_kind(&self, state: usize) -> Option<usize> {
        self.counts
            .first_idle(state % self.counts.states())
            .filter(|_| self.queue(state) > 0)
    }

    fn can_start(&self, state: usize) -> bool {
        self.next_kind(state).is_some()
    }

    /// Start a server once the faster ones, with their spare rate, would need longer than its
    /// service to clear the queue. Thresholds move slowly under iteration, so they must begin near
    /// their place.
    fn first_guess(&self, state: usize) -> bool {
        self.next_kind(state).is_some_and(|kind| {
            let working =
                (0..=kind).map(|faster| self.rates[faster] * self.busy(state, faster) as f64);
            let spare = working.sum::<f64>() - self.arrival_rate;
            self.is_fastest(kind) || self.queue(state) as f64 * self.rates[kind] >= spare
        })
    }

    /// Leaving such a server idle never helps.
    fn is_fastest(&self, kind: usize) -> bool {
        self.rates[kind] == self.rates[0]
    }

    fn after_start(&self, state: usize) -> usize {
        let step = self
            .next_kind(state)
            .map_or(0, |kind| self.counts.stride(kind));
        state + step - self.state(1, 0)
    }

    /// Each event's rate and the state right after it. An arrival at the horizon comes back to the
    /// same state.
    fn events(&self, state: usize) -> impl Iterator<Item = (f64, usize)> {
        let arrival = (self.queue(state) < self.horizon)
            .then_some((self.arrival_rate, state + self.state(1, 0)));
        let completion = move |kind: usize| match self.busy(state, kind) {
            0 => None,
            busy => Some((
                self.rates[kind] * busy as f64,
                state - self.counts.stride(kind),
            )),
        };
        (0..self.rates.len()).filter_map(completion).chain(arrival)
    }

    /// The time that one unit of time in this state stands for, and the mean queue over it.
    fn duration_and_queue(&self, state: usize) -> (f64, f64) {
        let slack = self.total_rate - self.arrival_rate;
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
        // Each kind's busy time, then the queue, then time itself.
        let kinds = self.rates.len();
        let value = |state: usize, quantity: usize| {
            let (duration, queue) = self.duration_and_queue(state);
            match quantity.checked_sub(kinds) {
                None => duration * self.busy(state, quantity) as f64,
                Some(0) => duration * queue,
                Some(_) => duration,
            }
        };
        let events = |state| {
            self.events(state)
                .map(|(rate, next)| (rate, self.at_rest(next)))
        };
        let Some(sums) = cycle::integrals(self.starts.len(), events, kinds + 2, value) else {
            let cause = "the queue is too rare, beside so slow a server, to keep six digits";
            return if means.in_queue >= 1e-9 {
                Ok(means)
            } else {
                Err(Error::Numerical(cause.into()))
            };
        };
        let mean = |quantity: usize| sums[quantity] / sums[kinds + 1];
        Ok(Means {
            in_queue: mean(kinds),
            each_busy: (0..kinds).map(mean).collect(),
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

        let kinds = self.rates.len();
        let costs = Mat::from_fn(size, kinds + 1, |row, column| {
            let (duration, queue) = self.duration_and_queue(resting[row]);
            duration
                * if column == kinds {
                    queue
                } else {
                    self.busy(resting[row], column) as f64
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
            in_queue: average(kinds),
            each_busy: (0..kinds).map(average).collect(),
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
            if self
                .next_kind(state)
                .is_none_or(|kind| self.is_fastest(kind))
            {
                best[state] = if self.starts[state] {
                    best[self.after_start(state)]
                } else {
                    values[state]
                };
                continue;
            }
            let busy: usize = (0..self.rates.len())
                .map(|kind| self.busy(state, kind))
                .sum();
            let present = (self.queue(state) + busy) as f64;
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

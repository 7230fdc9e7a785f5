//! A Markov chain solved by listing its states. It knows no queueing theory.

use std::collections::HashMap;
use std::hash::Hash;

/// Each state with its stationary probability.
pub struct Chain<S>(Vec<(S, f64)>);

impl<S: Clone + Eq + Hash> Chain<S> {
    /// The stationary law of the states reachable from `start`. `moves` gives rates, or the
    /// probabilities of one step.
    pub fn solve(start: S, moves: impl Fn(&S) -> Vec<(S, f64)>) -> Self {
        let mut states = vec![start.clone()];
        let mut numbers = HashMap::from([(start, 0)]);
        let mut edges = Vec::new();
        let mut from = 0;
        while from < states.len() {
            for (next, rate) in moves(&states[from])
                .into_iter()
                .filter(|(_, rate)| *rate > 0.0)
            {
                let to = *numbers.entry(next.clone()).or_insert_with(|| {
                    states.push(next);
                    states.len() - 1
                });
                edges.push((from, to, rate));
            }
            from += 1;
        }
        let mut rates = vec![vec![0.0; states.len()]; states.len()];
        for (from, to, rate) in edges {
            rates[from][to] += rate;
        }
        Self(states.into_iter().zip(stationary(rates)).collect())
    }

    /// The long-run mean of a function of the state.
    pub fn mean(&self, value: impl Fn(&S) -> f64) -> f64 {
        self.0
            .iter()
            .map(|(state, share)| share * value(state))
            .sum()
    }

    /// The long-run share of time in which a condition holds.
    pub fn share(&self, holds: impl Fn(&S) -> bool) -> f64 {
        self.mean(|state| f64::from(holds(state)))
    }
}

/// By elimination without subtraction, which keeps the relative precision of tiny probabilities.
fn stationary(mut rates: Vec<Vec<f64>>) -> Vec<f64> {
    for last in (1..rates.len()).rev() {
        let (earlier, rest) = rates.split_at_mut(last);
        let leaving: f64 = rest[0][..last].iter().sum();
        for row in earlier.iter_mut().filter(|row| row[last] > 0.0) {
            row[last] /= leaving;
            let through = row[last];
            for (rate, onward) in row[..last].iter_mut().zip(&rest[0]) {
                *rate += through * onward;
            }
        }
    }
    let mut weights = vec![1.0];
    for state in 1..rates.len() {
        let inflows = weights
            .iter()
            .zip(&rates)
            .map(|(weight, row)| weight * row[state]);
        weights.push(inflows.sum());
    }
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}

/// Where a customer who joined the queue stands at some time.
#[derive(Clone, Copy)]
pub struct Fate {
    /// The chance that its service has started.
    pub started: f64,
    /// The chance that it still waits.
    pub waiting: f64,
}

/// The fate by `time` of a customer who joins behind 0, 1, … others, by uniformization of its own
/// progress.
pub fn fate_by(time: f64, places: usize, capacity: f64, abandon_rate: f64) -> Vec<Fate> {
    const IN_SERVICE: Fate = Fate {
        started: 1.0,
        waiting: 0.0,
    };
    let pace = capacity + places as f64 * abandon_rate;
    let mean_steps = pace * time;
    let mut after_steps = vec![
        Fate {
            started: 0.0,
            waiting: 1.0
        };
        places
    ];
    let mut total = vec![
        Fate {
            started: 0.0,
            waiting: 0.0
        };
        places
    ];
    let mut log_chance = -mean_steps;
    for steps in 1..(mean_steps + 12.0 * mean_steps.sqrt()) as usize + 50 {
        for (sum, fate) in total.iter_mut().zip(&after_steps) {
            sum.started += log_chance.exp() * fate.started;
            sum.waiting += log_chance.exp() * fate.waiting;
        }
        log_chance += (mean_steps / steps as f64).ln();
        let advance = |ahead: usize| {
            let forward = (capacity + ahead as f64 * abandon_rate) / pace;
            let stay = 1.0 - forward - abandon_rate / pace;
            let next = ahead
                .checked_sub(1)
                .map_or(IN_SERVICE, |place| after_steps[place]);
            Fate {
                started: forward * next.started + stay * after_steps[ahead].started,
                waiting: forward * next.waiting + stay * after_steps[ahead].waiting,
            }
        };
        after_steps = (0..places).map(advance).collect();
    }
    total
}

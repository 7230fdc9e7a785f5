//! A Markov chain solved by listing its states. It knows no queueing theory.

use std::collections::HashMap;
use std::hash::Hash;

/// Each state with its stationary probability.
pub struct Chain<S>(Vec<(S, f64)>);

impl<S: Clone + Eq + Hash> Chain<S> {
    /// The stationary law of the states reachable from `start`. `moves` gives rates, or the
    /// probabilities of one step.
    pub fn solve(start: S, moves: impl Fn(&S) -> Vec<(S, f64)>) -> Self {
        let (states, edges) = explore([start], moves);
        let mut rates = vec![vec![0.0; states.len()]; states.len()];
        for (from, to, rate) in edges {
            rates[from][to] += rate;
        }
        Self(states.into_iter().zip(stationary(rates)).collect())
    }

    /// Each state with its share.
    pub fn states(&self) -> &[(S, f64)] {
        &self.0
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

/// The states that can be reached, and the moves between them by number.
fn explore<S: Clone + Eq + Hash>(
    starts: impl IntoIterator<Item = S>,
    moves: impl Fn(&S) -> Vec<(S, f64)>,
) -> (Vec<S>, Vec<(usize, usize, f64)>) {
    let mut states = Vec::new();
    let mut numbers = HashMap::new();
    let mut number = |state: S, states: &mut Vec<S>| {
        *numbers.entry(state.clone()).or_insert_with(|| {
            states.push(state);
            states.len() - 1
        })
    };
    for start in starts {
        number(start, &mut states);
    }
    let mut edges = Vec::new();
    let mut from = 0;
    while from < states.len() {
        for (next, rate) in moves(&states[from])
            .into_iter()
            .filter(|(_, rate)| *rate > 0.0)
        {
            edges.push((from, number(next, &mut states), rate));
        }
        from += 1;
    }
    (states, edges)
}

/// By elimination without subtraction, which keeps the relative precision of tiny probabilities.
fn stationary(mut rates: Vec<Vec<f64>>) -> Vec<f64> {
    // The states before it are left for good.
    let mut root = 0;
    for last in (1..rates.len()).rev() {
        let (earlier, rest) = rates.split_at_mut(last);
        let leaving: f64 = rest[0][..last].iter().sum();
        if leaving == 0.0 {
            root = last;
            break;
        }
        for row in earlier.iter_mut().filter(|row| row[last] > 0.0) {
            row[last] /= leaving;
            let through = row[last];
            for (rate, onward) in row[..last].iter_mut().zip(&rest[0]) {
                *rate += through * onward;
            }
        }
    }
    let mut weights = vec![0.0; root];
    weights.push(1.0);
    for state in root + 1..rates.len() {
        let inflows = weights
            .iter()
            .zip(&rates)
            .map(|(weight, row)| weight * row[state]);
        weights.push(inflows.sum());
    }
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}

/// The weight in each state after `time`, from these weights at the start, by uniformization.
pub fn evolve<S: Clone + Eq + Hash>(
    start: Vec<(S, f64)>,
    time: f64,
    moves: impl Fn(&S) -> Vec<(S, f64)>,
) -> Vec<(S, f64)> {
    let (states, edges) = explore(start.iter().map(|(state, _)| state.clone()), moves);
    let mut leaving = vec![0.0; states.len()];
    edges
        .iter()
        .for_each(|&(from, _, rate)| leaving[from] += rate);
    let pace = leaving.iter().copied().fold(1e-9, f64::max);
    let mut at_start: HashMap<S, f64> = HashMap::new();
    for (state, weight) in start {
        *at_start.entry(state).or_default() += weight;
    }
    let mut weights: Vec<f64> = states
        .iter()
        .map(|state| at_start.get(state).copied().unwrap_or(0.0))
        .collect();
    let mut totals = vec![0.0; states.len()];
    let mean_steps = pace * time;
    let mut log_chance = -mean_steps;
    for steps in 1..(mean_steps + 12.0 * mean_steps.sqrt()) as usize + 50 {
        let chance = log_chance.exp();
        totals
            .iter_mut()
            .zip(&weights)
            .for_each(|(total, weight)| *total += chance * weight);
        log_chance += (mean_steps / steps as f64).ln();
        let mut next: Vec<f64> = weights
            .iter()
            .zip(&leaving)
            .map(|(weight, rate)| weight * (1.0 - rate / pace))
            .collect();
        edges
            .iter()
            .for_each(|&(from, to, rate)| next[to] += weights[from] * rate / pace);
        weights = next;
    }
    states.into_iter().zip(totals).collect()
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

//! A Markov chain solved by listing its states. It knows no queueing theory.

use std::collections::HashMap;
use std::hash::Hash;

pub struct Chain<S>(Vec<(S, f64)>);

impl<S: Clone + Eq + Hash> Chain<S> {
    /// The stationary law of the states reachable from `start`, by elimination without subtraction, which keeps the
    /// relative precision of tiny probabilities. `moves` gives rates, or the probabilities of one step.
    pub fn solve(start: S, moves: impl Fn(&S) -> Vec<(S, f64)>) -> Self {
        let (mut states, mut numbers, mut edges) = (vec![start.clone()], HashMap::from([(start, 0)]), Vec::new());
        let mut from = 0;
        while from < states.len() {
            for (next, rate) in moves(&states[from]).into_iter().filter(|(_, rate)| *rate > 0.0) {
                let to = *numbers.entry(next.clone()).or_insert_with(|| {
                    states.push(next);
                    states.len() - 1
                });
                edges.push((from, to, rate));
            }
            from += 1;
        }
        let size = states.len();
        let mut rates = vec![vec![0.0; size]; size];
        edges.into_iter().for_each(|(from, to, rate)| rates[from][to] += rate);
        for last in (1..size).rev() {
            let (earlier, rest) = rates.split_at_mut(last);
            let leaving: f64 = rest[0][..last].iter().sum();
            for row in earlier.iter_mut().filter(|row| row[last] > 0.0) {
                row[last] /= leaving;
                let through = row[last];
                row[..last].iter_mut().zip(&rest[0]).for_each(|(rate, onward)| *rate += through * onward);
            }
        }
        let mut weights = vec![1.0];
        while weights.len() < size {
            weights.push(weights.iter().zip(&rates).map(|(weight, row)| weight * row[weights.len()]).sum());
        }
        let total: f64 = weights.iter().sum();
        Self(states.into_iter().zip(weights.into_iter().map(|weight| weight / total)).collect())
    }

    pub fn mean(&self, value: impl Fn(&S) -> f64) -> f64 {
        self.0.iter().map(|(state, share)| share * value(state)).sum()
    }

    pub fn share(&self, holds: impl Fn(&S) -> bool) -> f64 {
        self.mean(|state| f64::from(holds(state)))
    }
}

/// For a customer who joins behind 0, 1, … others: P(service starts by `time`) and P(still waiting then), by
/// uniformization of that customer's own progress.
pub fn fate_by(time: f64, places: usize, capacity: f64, abandon_rate: f64) -> Vec<(f64, f64)> {
    let pace = capacity + places as f64 * abandon_rate;
    let (mut step, mut total) = (vec![(0.0, 1.0); places], vec![(0.0, 0.0); places]);
    let mut log_chance = -pace * time;
    for count in 1..(pace * time + 12.0 * (pace * time).sqrt()) as usize + 50 {
        total
            .iter_mut()
            .zip(&step)
            .for_each(|(sum, now)| *sum = (sum.0 + log_chance.exp() * now.0, sum.1 + log_chance.exp() * now.1));
        log_chance += (pace * time / count as f64).ln();
        let advance = |ahead: usize| {
            let forward = (capacity + ahead as f64 * abandon_rate) / pace;
            let (stay, next) =
                (1.0 - forward - abandon_rate / pace, ahead.checked_sub(1).map_or((1.0, 0.0), |place| step[place]));
            (forward * next.0 + stay * step[ahead].0, forward * next.1 + stay * step[ahead].1)
        };
        step = (0..places).map(advance).collect();
    }
    total
}

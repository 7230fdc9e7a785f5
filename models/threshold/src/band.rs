//! A Markov chain in which no step goes far in the numbering of states.

use std::ops::Range;

/// No step goes further than this.
const REACH: usize = 4;

/// The chances of each step, kept as a band around the diagonal.
pub struct Band(Vec<[f64; 2 * REACH + 1]>);

/// The lower states that are within reach.
fn below(state: usize) -> Range<usize> {
    state.saturating_sub(REACH)..state
}

impl Band {
    pub fn new(states: usize) -> Self {
        Self(vec![[0.0; 2 * REACH + 1]; states])
    }

    pub fn add(&mut self, from: usize, to: usize, chance: f64) {
        self.0[from][to + REACH - from] += chance;
    }

    fn get(&self, from: usize, to: usize) -> f64 {
        self.0[from][to + REACH - from]
    }

    /// Grassmann, Taksar and Heyman's elimination, from the top down. Gives each state's chance of
    /// stepping lower once the states above it are hidden.
    fn eliminate(&mut self) -> Vec<f64> {
        let mut leaving = vec![0.0; self.0.len()];
        for state in (1..self.0.len()).rev() {
            leaving[state] = self.0[state][..REACH].iter().sum();
            for from in below(state) {
                let through = self.get(from, state) / leaving[state];
                for to in below(state) {
                    self.add(from, to, through * self.get(state, to));
                }
            }
        }
        leaving
    }

    /// The stationary means of `values`, all multiplied by one unknown factor.
    pub fn weighted_sums<const N: usize>(mut self, values: impl Fn(usize) -> [f64; N]) -> [f64; N] {
        let leaving = self.eliminate();
        let mut weights = vec![1.0; leaving.len()];
        let mut sums = values(0);
        for state in 1..leaving.len() {
            let inflow: f64 = below(state)
                .map(|from| weights[from] * self.get(from, state))
                .sum();
            let weight = inflow / leaving[state];
            weights[state] = weight;
            for (sum, value) in sums.iter_mut().zip(values(state)) {
                *sum += weight * value;
            }
            // Weights can grow by a steady factor for a million states.
            if weight > 1e100 {
                let in_use = &mut weights[below(state).start..=state];
                in_use
                    .iter_mut()
                    .chain(&mut sums)
                    .for_each(|value| *value /= weight);
            }
        }
        sums
    }
}

//! How many servers of each kind are busy, as one number.

use waitlab_core::{Fleet, Result, within_limit};

/// With more, one step of policy iteration takes minutes.
const MAX_STATES: f64 = 5000.0;

/// The fastest kind's count is the lowest digit.
pub struct Counts {
    strides: Vec<usize>,
    /// For each number, every kind's digit in turn.
    digits: Vec<usize>,
    first_idle: Vec<Option<usize>>,
}

impl Counts {
    pub fn check_size(fleet: &Fleet) -> Result<()> {
        let states: f64 = fleet
            .counts
            .iter()
            .map(|&count| count as f64 + 1.0)
            .product();
        let what = "states of the servers (the product of each count plus 1)";
        within_limit(
            what,
            states.min(f64::MAX),
            MAX_STATES,
            "pool gives fastest-first at any size",
        )
    }

    pub fn new(counts: &[usize]) -> Self {
        let mut strides = vec![1];
        for (kind, count) in counts.iter().enumerate() {
            strides.push(strides[kind] * (count + 1));
        }
        let kinds = 0..counts.len();
        let digit = |state: usize, kind: usize| state / strides[kind] % (counts[kind] + 1);
        let states = 0..strides[counts.len()];
        let first_idle = |state| {
            kinds
                .clone()
                .find(|&kind| digit(state, kind) < counts[kind])
        };
        Self {
            digits: states
                .clone()
                .flat_map(|state| kinds.clone().map(move |kind| digit(state, kind)))
                .collect(),
            first_idle: states.map(first_idle).collect(),
            strides,
        }
    }

    pub fn states(&self) -> usize {
        self.first_idle.len()
    }

    /// What one more busy server of that kind adds to the number.
    pub fn stride(&self, kind: usize) -> usize {
        self.strides[kind]
    }

    pub fn busy(&self, state: usize, kind: usize) -> usize {
        self.digits[state * (self.strides.len() - 1) + kind]
    }

    /// The fastest kind that has an idle server.
    pub fn first_idle(&self, state: usize) -> Option<usize> {
        self.first_idle[state]
    }
}

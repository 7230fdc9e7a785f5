//! The numbers that describe a kind of replica.

use std::ops::{Index, IndexMut};
use waitlab_core::{Record, Value};

pub const COSTS: [&str; 4] = ["step_ms", "token_ms", "kv_token_ms", "overhead_ms"];
pub const LIMITS: [&str; 3] = ["max_num_seqs", "max_num_batched_tokens", "kv_cache_tokens"];

/// One of them, in the order of the names above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Step,
    Token,
    KvToken,
    Overhead,
    Seqs,
    Budget,
    Cache,
}

impl Axis {
    pub const COSTS: [Self; 4] = [Self::Step, Self::Token, Self::KvToken, Self::Overhead];
    pub const LIMITS: [Self; 3] = [Self::Seqs, Self::Budget, Self::Cache];

    pub fn name(self) -> &'static str {
        COSTS
            .get(self as usize)
            .copied()
            .unwrap_or_else(|| LIMITS[self as usize - COSTS.len()])
    }
}

/// A cache of no known size is infinite.
#[derive(Clone, Copy, Debug, Default)]
pub struct Replica([f64; 7]);

impl Index<Axis> for Replica {
    type Output = f64;

    fn index(&self, axis: Axis) -> &f64 {
        &self.0[axis as usize]
    }
}

impl IndexMut<Axis> for Replica {
    fn index_mut(&mut self, axis: Axis) -> &mut f64 {
        &mut self.0[axis as usize]
    }
}

impl Replica {
    pub fn with(mut self, axis: Axis, value: f64) -> Self {
        self[axis] = value;
        self
    }

    /// With the limits that are given in place of its own.
    pub fn limited(mut self, limits: [Option<f64>; 3]) -> Self {
        for (axis, limit) in Axis::LIMITS.into_iter().zip(limits) {
            self[axis] = limit.unwrap_or(self[axis]);
        }
        self
    }

    /// Four digits are more than any fit can vouch for.
    pub fn rounded(mut self) -> Self {
        for axis in Axis::COSTS {
            self[axis] = format!("{:.3e}", self[axis]).parse().unwrap_or(self[axis]);
        }
        self
    }

    pub fn params(&self) -> Record {
        let cost = |axis: Axis| (axis.name(), Value::Number(self[axis]));
        let limit = |axis: Axis| match self[axis].is_finite() {
            true => (
                axis.name(),
                Value::Integer(self[axis].round().max(1.0) as i64),
            ),
            false => cost(axis),
        };
        Axis::COSTS
            .map(cost)
            .into_iter()
            .chain(Axis::LIMITS.map(limit))
            .collect()
    }
}

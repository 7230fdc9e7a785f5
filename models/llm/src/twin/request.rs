//! One request on its way through a replica.

use crate::lengths::Tokens;

#[derive(Clone, Copy, Default)]
pub struct Request {
    /// Its place in the order of arrival, from 0.
    pub index: u64,
    pub arrival: f64,
    /// When its prompt was first begun.
    pub started: f64,
    pub first_token: f64,
    pub tokens: Tokens,
    /// The output that it has so far. That of a running request is in its seat instead.
    pub made: u32,
    pub evictions: u32,
}

impl Request {
    /// What must be read before it can run. After an eviction that includes its output.
    #[inline]
    pub fn prompt(&self) -> u64 {
        u64::from(self.tokens.input) + u64::from(self.made)
    }
}

/// How a request leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Served,
    Blocked,
    TimedOut,
    TooLarge,
}

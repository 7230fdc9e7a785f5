//! One of n equal runs of a sweep's rows.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// One of n equal runs of a sweep's rows. It parses from `3/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub number: u64,
    /// How many shards there are.
    pub of: u64,
}

impl Shard {
    /// Every row.
    pub const WHOLE: Self = Self { number: 1, of: 1 };
    /// The most shards that a sweep may have.
    pub const MOST: u64 = 1_000_000;

    /// Its share of that many points.
    ///
    /// # Panics
    /// Unless it [is valid](Self::is_valid).
    pub fn rows(self, points: u64) -> Range<u64> {
        assert!(self.is_valid(), "there is no shard {self}");
        let boundary =
            |number: u64| (u128::from(points) * u128::from(number) / u128::from(self.of)) as u64;
        boundary(self.number - 1)..boundary(self.number)
    }

    /// Whether there can be such a shard.
    pub fn is_valid(self) -> bool {
        (1..=self.of).contains(&self.number) && self.of <= Self::MOST
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let shard = text.split_once('/').and_then(|(number, of)| {
            Some(Self {
                number: number.parse().ok()?,
                of: of.parse().ok()?,
            })
        });
        shard
            .filter(|shard| shard.is_valid())
            .ok_or("write i/n with i from 1 to n, such as 1/8; n may be up to a million".into())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.of)
    }
}

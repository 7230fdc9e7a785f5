//! What a number measures.

use serde::{Deserialize, Serialize};

/// What a number measures. This decides its allowed range and how it follows a change in the unit
/// of time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Unit {
    /// Any number that does not depend on the unit of time.
    #[default]
    Plain,
    /// Events per unit time, never negative.
    Rate,
    /// A duration, never negative.
    Time,
    /// A share between 0 and 1.
    Probability,
    /// A number of customers or servers, or a mean of one; never negative.
    Count,
    /// A duration in milliseconds, whatever the unit of time elsewhere; never negative.
    Milliseconds,
    /// A duration in seconds, likewise.
    Seconds,
    /// Events per second, likewise.
    PerSecond,
}

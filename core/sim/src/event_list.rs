//! Events in order of time.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// An entry of an event list. In a `BinaryHeap` the earliest comes out first.
pub struct Timed<T> {
    /// When it happens.
    pub time: f64,
    /// What happens.
    pub item: T,
}

impl<T> Ord for Timed<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // Times are never negative, so their bits sort as they do.
        other.time.to_bits().cmp(&self.time.to_bits())
    }
}

impl<T> PartialOrd for Timed<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Timed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Timed<T> {}

/// The time of an event list's first entry; infinite if it has none.
#[inline]
pub fn earliest<T>(events: &BinaryHeap<Timed<T>>) -> f64 {
    events.peek().map_or(f64::INFINITY, |event| event.time)
}

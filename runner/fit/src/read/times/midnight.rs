//! Whether an end before its start has crossed midnight, or is a slip.

use waitlab_data::time::HOUR;

/// A stay up to this long across midnight needs no evidence.
pub const ALWAYS_PLAUSIBLE: f64 = 2.0 * HOUR;

/// The stays between two columns that lie within a day.
#[derive(Default)]
pub struct Stays {
    count: f64,
    total: f64,
    longest: f64,
}

impl Stays {
    pub fn add(&mut self, length: f64) {
        self.count += 1.0;
        self.total += length;
        self.longest = self.longest.max(length);
    }

    /// The longest stay across midnight that is like these, on a clock that goes round in `cycle`.
    pub fn longest_plausible(&self, cycle: f64) -> f64 {
        // Nearly a whole turn of the clock is an end just before its start.
        let short_of_a_turn = (cycle - ALWAYS_PLAUSIBLE).max(self.longest);
        if self.count == 0.0 {
            return short_of_a_turn;
        }
        (20.0 * self.total / self.count).min(short_of_a_turn)
    }
}

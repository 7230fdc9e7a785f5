//! The sums of one replication.

use super::histogram::Histogram;

/// Sums over customers and over time, for a whole run or for one interval.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub arrivals: f64,
    pub blocked: f64,
    pub abandoned: f64,
    pub unserved: f64,
    pub waited: f64,
    pub on_time: f64,
    pub wait: f64,
    pub response: f64,
    pub time: f64,
    pub waiting_time: f64,
    pub present_time: f64,
    pub empty_time: f64,
    pub busy_time: f64,
    pub duty_time: f64,
}

/// What became of one customer.
#[derive(Clone, Copy, Default)]
pub struct CustomerRecord {
    pub arrival: f64,
    pub wait: f64,
    pub departure: f64,
    /// An index into the kinds of server.
    pub server: Option<usize>,
    pub outcome: &'static str,
}

#[derive(Clone, Default)]
pub struct Tally {
    pub total: Sums,
    pub intervals: Vec<Sums>,
    /// Busy time and time on duty of each kind of server.
    pub kinds: Vec<(f64, f64)>,
    pub batches: f64,
    /// Time with 0, 1, … present.
    pub occupancy: Vec<f64>,
    pub waits: Histogram,
    pub responses: Histogram,
    /// The sum of responses over each successive segment of the customers.
    pub trace: Vec<f64>,
    pub records: Vec<CustomerRecord>,
}

/// What a replication is to measure.
#[derive(Clone, Copy)]
pub struct Plan {
    pub seed: u64,
    pub warm_up: u64,
    /// Customers to measure in a steady run; `u64::MAX / 2` in one that ends by itself.
    pub customers: u64,
    pub wait_target: f64,
    pub quantile: f64,
    pub states: usize,
    pub records: bool,
}

impl Plan {
    pub const ENDLESS: u64 = u64::MAX / 2;

    /// The trace has segments of 2 to this power, which makes between 32 and 64 whole ones.
    pub fn segment_bits(&self) -> u32 {
        self.customers.div_ceil(64).next_power_of_two().ilog2()
    }

    /// Customers whose number has none of these bits go into the histograms. Neighbours wait much alike, so in a long
    /// run a regular sample loses little, and the interval accounts for what it does lose.
    pub fn sample_mask(&self, is_regular: bool) -> u64 {
        let in_tail = self.customers as f64 * self.quantile.min(1.0 - self.quantile);
        // Without randomness waits can repeat in a cycle, which a regular sample could misread.
        if self.customers == Self::ENDLESS || is_regular {
            0
        } else {
            (1 << ((in_tail / 250.0) as u64).clamp(1, 32).ilog2()) - 1
        }
    }
}

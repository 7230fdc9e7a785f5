//! Telling from pilot runs that a queue grows without end.

use crate::input::workload::Workload;
use crate::warm_up::variability;
use waitlab_core::{Error, Result};

/// Doubling a run doubles such a queue. At a load of exactly 1 it grows by only √2.
const LEAST_GROWTH: f64 = 1.8;

/// Watches pilots of doubling length.
pub struct Runaway<'a> {
    workload: &'a Workload,
    most_held: f64,
    present_before: f64,
    doublings: u32,
}

impl<'a> Runaway<'a> {
    pub fn new(workload: &'a Workload, most_held: f64) -> Self {
        Self {
            workload,
            most_held,
            present_before: f64::INFINITY,
            doublings: 0,
        }
    }

    /// Takes the mean number present in a pilot of that many customers.
    pub fn check(&mut self, customers: f64, present: f64) -> Result<()> {
        let has_doubled = present > LEAST_GROWTH * self.present_before;
        self.doublings = if has_doubled { self.doublings + 1 } else { 0 };
        self.present_before = present;
        let by_chance = 4.0 * (customers * variability(self.workload, 1.0)).sqrt();
        if self.doublings < 3 || present < self.most_held + by_chance {
            return Ok(());
        }
        let demand = self.workload.mean_rate();
        Err(Error::Overloaded {
            part: "in pilot runs the queue grows without end, which gives this estimate".into(),
            demand,
            capacity: demand * (1.0 - 2.0 * present / customers).max(1e-3),
            remedy: "add servers, or lower the demand".into(),
        })
    }
}

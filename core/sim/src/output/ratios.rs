//! The metrics that are one of a run's sums divided by another.

use super::ratio::{Estimate, Ratio};
use super::tally::Sums;

struct Definition {
    name: &'static str,
    /// The sum, and what it is divided by.
    parts: fn(&Sums) -> [f64; 2],
    /// The value when there is nothing to divide by.
    if_empty: f64,
    is_share: bool,
}

const fn mean(name: &'static str, parts: fn(&Sums) -> [f64; 2]) -> Definition {
    Definition {
        name,
        parts,
        if_empty: 0.0,
        is_share: false,
    }
}

const fn share(name: &'static str, if_empty: f64, parts: fn(&Sums) -> [f64; 2]) -> Definition {
    Definition {
        name,
        parts,
        if_empty,
        is_share: true,
    }
}

const DEFINITIONS: [Definition; 14] = [
    share("utilization", 0.0, |sums| [sums.busy_time, sums.duty_time]),
    share("p_empty", 1.0, |sums| [sums.empty_time, sums.time]),
    share("p_wait", 0.0, |sums| [sums.waited, sums.arrivals]),
    share("p_block", 0.0, |sums| [sums.blocked, sums.arrivals]),
    share("p_abandon", 0.0, |sums| [sums.abandoned, sums.arrivals]),
    share("p_unserved", 0.0, |sums| [sums.unserved, sums.arrivals]),
    share("service_level", 1.0, |sums| [sums.on_time, sums.arrivals]),
    mean("throughput", |sums| [sums.served(), sums.time]),
    mean("mean_in_queue", |sums| [sums.waiting_time, sums.time]),
    mean("mean_in_system", |sums| [sums.present_time, sums.time]),
    mean("mean_wait", |sums| [sums.wait, sums.admitted()]),
    mean("mean_response", |sums| [sums.response, sums.admitted()]),
    mean("arrival_rate", |sums| [sums.arrivals, sums.time]),
    mean("arrivals", |sums| [sums.arrivals, 1.0]),
];

/// Each of them, over the replications of a whole run or of one interval.
#[derive(Clone, Default)]
pub struct Ratios {
    each: [Ratio; DEFINITIONS.len()],
    pub customers: f64,
}

impl Ratios {
    pub fn add(&mut self, sums: &Sums) {
        self.customers += sums.arrivals;
        for (ratio, definition) in self.each.iter_mut().zip(&DEFINITIONS) {
            let [top, bottom] = (definition.parts)(sums);
            ratio.add(top, bottom);
        }
    }

    /// The half-width of a share whose event was never seen. By the rule of three, one that came
    /// singly and more often than this would have been seen in 95% of runs.
    pub fn unseen_margin(&self, is_open: bool) -> f64 {
        if is_open && self.customers > 0.0 {
            (3.0 / self.customers).min(1.0)
        } else {
            0.0
        }
    }

    fn find(&self, name: &str) -> Option<(&Ratio, &Definition)> {
        let mut pairs = self.each.iter().zip(&DEFINITIONS);
        pairs.find(|(_, each)| each.name == name)
    }

    pub fn sightings(&self, name: &str) -> f64 {
        self.find(name).map_or(0.0, |(ratio, _)| ratio.sightings())
    }

    pub fn estimate(&self, name: &str, factor: f64, is_open: bool) -> Option<Estimate> {
        let (ratio, definition) = self.find(name)?;
        Some(match definition.is_share {
            true => ratio.share(factor, definition.if_empty, self.unseen_margin(is_open)),
            false => ratio.mean(factor),
        })
    }
}

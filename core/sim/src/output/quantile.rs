//! A quantile over all replications, with its interval.

use super::histogram::Histogram;
use super::ratio::{Estimate, Ratio, student_factor};

/// Replications are dealt into this many histograms, so that memory does not grow with them.
const GROUPS: usize = 32;

#[derive(Default)]
pub struct Quantiles {
    groups: Vec<Histogram>,
    added: usize,
}

impl Quantiles {
    pub fn add(&mut self, replication: Histogram) {
        match self.groups.get_mut(self.added % GROUPS) {
            Some(group) => group.merge(&replication),
            None => self.groups.push(replication),
        }
        self.added += 1;
    }

    /// Woodruff's method: find the interval on the share of values up to the quantile, and read its
    /// ends as quantiles. The replications' own quantiles would not do, since a short run's is
    /// biased.
    pub fn estimate(&self, share: f64) -> Estimate {
        let mut pooled = Histogram::default();
        let mut covered = Ratio::default();
        self.groups.iter().for_each(|group| pooled.merge(group));
        let value = pooled.quantile(share);
        self.groups
            .iter()
            .for_each(|group| covered.add(group.count_up_to(value), group.count() as f64));
        let margin = covered
            .estimate(student_factor(self.groups.len()), 0.0)
            .half_width;
        let [low, high] =
            [share - margin, share + margin].map(|share| pooled.quantile(share.clamp(1e-15, 1.0)));
        Estimate {
            value,
            half_width: (high - value).max(value - low),
        }
    }
}

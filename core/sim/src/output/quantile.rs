//! A quantile over all replications, with its interval.

use super::durations::Durations;
use super::ratio::{Estimate, Ratio, student_factor};

/// Replications are dealt into this many groups, so that memory does not grow with them.
const GROUPS: usize = 32;

/// With more values than this from several replications, they go into bins.
const MAX_KEPT: u64 = 4_000_000;

/// Fewer values than this beyond a quantile say little of where it lies.
const LEAST_IN_TAIL: f64 = 10.0;

/// If the share beyond a quantile is less certain than this, relatively, it comes from a few long
/// excursions. The run has then probably missed longer ones.
const MAX_TAIL_ERROR: f64 = 0.6;

/// The durations of every replication so far.
#[derive(Default)]
pub struct Quantiles {
    groups: Vec<Durations>,
    added: usize,
    values: u64,
}

/// One quantile of them.
pub struct Quantile {
    /// Its value and interval.
    pub estimate: Estimate,
    /// How far the bins may have moved it, if the durations take only a few values.
    pub blur: f64,
    /// Whether the run saw too little of the tail for the interval to be trusted.
    pub is_scant: bool,
}

impl Quantiles {
    /// Takes in one more replication.
    pub fn add(&mut self, mut replication: Durations) {
        self.values += replication.count();
        match self.groups.get_mut(self.added % GROUPS) {
            Some(group) => group.merge(&replication),
            None => {
                replication.settle();
                self.groups.push(replication);
            }
        }
        self.added += 1;
        if self.added > 1 && self.values > MAX_KEPT {
            self.groups.iter_mut().for_each(Durations::put_in_bins);
        }
    }

    /// Woodruff's method: find the interval on the share of values beyond the quantile, and read
    /// its ends as quantiles. The replications' own quantiles would not do, since a short run's is
    /// biased.
    pub fn estimate(&self, share: f64) -> Quantile {
        let mut pooled = Durations::exact();
        self.groups.iter().for_each(|group| pooled.merge(group));
        let value = pooled.quantile(share);
        let mut covered = Ratio::default();
        for group in &self.groups {
            covered.add(group.count_up_to(value), group.count() as f64);
        }
        let margin = covered
            .estimate(student_factor(self.groups.len()), 0.0)
            .half_width;
        // A small share errs by a factor rather than by a difference.
        let tail = share.min(1.0 - share);
        let error = margin / tail;
        let tails = [tail * libm::exp(error), tail * libm::exp(-error)];
        let ends = tails.map(|tail| if share < 0.5 { tail } else { 1.0 - tail });
        let [one, other] =
            ends.map(|share| (pooled.quantile(share.clamp(1e-15, 1.0)) - value).abs());
        let half_width = one.max(other);
        let is_beyond_the_sample = tail * (self.values as f64) < LEAST_IN_TAIL && value > 0.0;
        Quantile {
            estimate: Estimate { value, half_width },
            blur: pooled.blur_at(value),
            is_scant: is_beyond_the_sample || (half_width > 0.0 && error > MAX_TAIL_ERROR),
        }
    }
}

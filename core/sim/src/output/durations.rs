//! Waits or responses, kept for their quantiles.

use super::histogram::{Histogram, SAME, rank_of};

/// Waits or responses, kept for their quantiles.
#[derive(Clone, Default)]
pub struct Durations {
    /// Every value, for as long as they are kept. The histogram is empty until then.
    values: Option<Vec<f64>>,
    histogram: Histogram,
}

impl Durations {
    /// Keeps every value, so that a quantile is one of them.
    pub fn exact() -> Self {
        Self {
            values: Some(Vec::new()),
            ..Self::default()
        }
    }

    /// Counts one duration.
    pub fn add(&mut self, value: f64) {
        match &mut self.values {
            Some(values) => values.push(value),
            None => self.histogram.add(value),
        }
    }

    /// Gives up the values for bounded memory.
    pub(crate) fn put_in_bins(&mut self) {
        for value in self.values.take().into_iter().flatten() {
            self.histogram.add(value);
        }
        self.settle();
    }

    /// Must follow `add`, before any share or quantile is read.
    pub(crate) fn settle(&mut self) {
        self.histogram.settle();
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        if let Some(values) = &other.values {
            values.iter().for_each(|&value| self.add(value));
            self.settle();
        } else {
            self.put_in_bins();
            self.histogram.merge(&other.histogram);
        }
    }

    pub(crate) fn count(&self) -> u64 {
        self.values
            .as_ref()
            .map_or_else(|| self.histogram.count(), |values| values.len() as u64)
    }

    pub(crate) fn count_up_to(&self, limit: f64) -> f64 {
        match &self.values {
            Some(values) => values
                .iter()
                .filter(|value| **value <= limit * (1.0 + SAME))
                .count() as f64,
            None => self.histogram.count_up_to(limit),
        }
    }

    /// The least value that covers that share.
    pub(crate) fn quantile(&mut self, share: f64) -> f64 {
        match self.values.as_deref_mut() {
            None => self.histogram.quantile(share),
            Some([]) => 0.0,
            Some(values) => {
                let rank = rank_of(share, values.len() as u64).max(1) as usize;
                values
                    .select_nth_unstable_by(rank - 1, f64::total_cmp)
                    .1
                    .max(0.0)
            }
        }
    }

    /// How far apart the values are that have been merged with this one.
    pub(crate) fn blur_at(&self, value: f64) -> f64 {
        self.histogram.blur_at(value)
    }
}

//! The replications together, as estimates with intervals.

use super::tally::{Departure, Sum, Sums, Tally};
use waitlab_sim::{Estimate, Quantile, Quantiles, Ratio, student_factor};

/// A metric's name, its sum, and what that is divided by.
const RATIOS: [(&str, Sum, Sum); 20] = [
    ("mean_ttft_ms", Sum::Ttft, Sum::Served),
    ("mean_itl_ms", Sum::Itl, Sum::WithItl),
    ("mean_latency_ms", Sum::Latency, Sum::Served),
    ("mean_wait_ms", Sum::Wait, Sum::Served),
    ("throughput", Sum::Served, Sum::Seconds),
    ("tokens_per_second", Sum::OutputTokens, Sum::Seconds),
    ("goodput", Sum::Good, Sum::Seconds),
    ("preemptions", Sum::Evictions, Sum::Served),
    ("mean_running", Sum::Running, Sum::Milliseconds),
    ("mean_in_system", Sum::Stay, Sum::Milliseconds),
    ("arrivals", Sum::Arrivals, Sum::One),
    ("utilization", Sum::Busy, Sum::ReplicaTime),
    ("share", Sum::Arrivals, Sum::AllArrivals),
    ("service_level", Sum::Good, Sum::Left),
    ("p_ttft_met", Sum::TtftMet, Sum::Left),
    ("p_itl_met", Sum::ItlMet, Sum::Left),
    ("p_block", Sum::Blocked, Sum::Arrivals),
    ("p_abandon", Sum::TimedOut, Sum::Arrivals),
    ("p_too_large", Sum::TooLarge, Sum::Arrivals),
    ("p_unfinished", Sum::Unfinished, Sum::Arrivals),
];

const QUANTILES: [&str; 3] = ["ttft_quantile_ms", "itl_quantile_ms", "latency_quantile_ms"];

#[derive(Clone, Default)]
struct Ratios([Ratio; RATIOS.len()]);

impl Ratios {
    fn add(&mut self, sums: &Sums) {
        for (ratio, (_, top, bottom)) in self.0.iter_mut().zip(RATIOS) {
            ratio.add(sums[top], sums[bottom]);
        }
    }
}

#[derive(Default)]
pub struct Pooled {
    pub replications: usize,
    /// Measured in all of them.
    pub requests: f64,
    /// The first replication's, in order of arrival.
    pub records: Vec<Departure>,
    total: Ratios,
    kinds: Vec<Ratios>,
    intervals: Vec<Ratios>,
    quantiles: [Quantiles; 3],
    /// The later half's mean latency ÷ that of all.
    drift: Ratio,
}

impl Pooled {
    pub fn add(&mut self, tally: Tally) {
        self.replications += 1;
        let total = &tally.total;
        self.requests += total[Sum::Arrivals];
        self.total.add(total);
        for (pooled, parts) in [
            (&mut self.kinds, &tally.kinds),
            (&mut self.intervals, &tally.intervals),
        ] {
            pooled.resize(parts.len(), Ratios::default());
            pooled
                .iter_mut()
                .zip(parts)
                .for_each(|(ratios, sums)| ratios.add(sums));
        }
        self.drift.add(
            total[Sum::LateLatency] / total[Sum::LateServed].max(1.0),
            total[Sum::Latency] / total[Sum::Served].max(1.0),
        );
        for (quantiles, durations) in self.quantiles.iter_mut().zip(tally.durations) {
            quantiles.add(durations);
        }
        if let Some(mut records) = tally.records {
            records.sort_unstable_by_key(|record| record.request.index);
            self.records = records;
        }
    }

    fn of(&self, ratios: &Ratios, name: &str) -> Option<Estimate> {
        let ratio = &ratios.0[RATIOS.iter().position(|(known, ..)| *known == name)?];
        let factor = student_factor(self.replications);
        // By the rule of three, an event more frequent than this would have been seen.
        let unseen = if self.replications > 1 {
            (3.0 / self.requests).min(1.0)
        } else {
            0.0
        };
        Some(match name.starts_with("p_") || name == "service_level" {
            true => ratio.share(factor, 0.0, unseen),
            false => ratio.mean(factor),
        })
    }

    /// A metric that is one ratio.
    pub fn estimate(&self, name: &str) -> Option<Estimate> {
        self.of(&self.total, name)
    }

    pub fn value(&self, name: &str) -> f64 {
        self.estimate(name).map_or(0.0, |found| found.value)
    }

    /// A metric by kind of replica, or by interval.
    pub fn list(&self, name: &str) -> Option<Vec<Estimate>> {
        let (parts, name) = match name.split_once('_')? {
            ("server", name) => (&self.kinds, name),
            ("interval", name) => (&self.intervals, name),
            _ => return None,
        };
        parts.iter().map(|ratios| self.of(ratios, name)).collect()
    }

    pub fn quantile(&self, name: &str, share: f64) -> Option<Quantile> {
        let place = QUANTILES.iter().position(|known| *known == name)?;
        Some(self.quantiles[place].estimate(share))
    }

    /// A metric that is one number: a ratio, or a quantile at that share.
    pub fn scalar(&self, name: &str, share: f64) -> Option<Estimate> {
        let quantile = self.quantile(name, share).map(|found| found.estimate);
        quantile.or(self.estimate(name))
    }

    /// Whether latencies were still rising while they were measured.
    pub fn is_drifting(&self) -> bool {
        let drift = self.drift.estimate(student_factor(self.replications), 1.0);
        drift.value - 1.0 > (2.0 * drift.half_width).max(0.005)
    }
}

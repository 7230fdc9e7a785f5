//! Swings of the arrival rate that last longer than a few gaps, which an SCV cannot show.

use waitlab_core::short_number;
use waitlab_study::{Message, message};

const MAX_WINDOWS: f64 = 1e6;

/// With fewer windows, their variance is too rough to go by.
const LEAST_WINDOWS: usize = 16;

/// Arrivals in each window of open time.
pub struct Windows {
    length: f64,
    /// Whether slow swings show in the table by time of day, and so are no bursts.
    has_daily_cycle: bool,
    mean_service: f64,
    elapsed: f64,
    counts: Vec<f64>,
}

/// The window over which arrivals swing most, for what a queue feels.
#[derive(Clone, Copy)]
pub struct Bursts {
    window: f64,
    /// Variance ÷ mean of the counts.
    dispersion: f64,
    /// The same for gaps that are independent, with the log's SCV.
    allowed: f64,
    /// Whether they at least double the variance that Poisson arrivals give the number in service.
    pub is_strong: bool,
}

/// Allan's factor. Taking each count against the next leaves out slow changes of rate.
fn dispersion(counts: &[f64]) -> f64 {
    let squares: f64 = counts
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).powi(2))
        .sum();
    let mean = counts.iter().sum::<f64>() / counts.len() as f64;
    squares / (2.0 * (counts.len() - 1) as f64 * mean)
}

impl Windows {
    /// For `count` arrivals over `span`, with times rounded to `resolution`.
    pub fn new(
        count: f64,
        span: f64,
        resolution: f64,
        has_daily_cycle: bool,
        mean_service: Option<f64>,
    ) -> Self {
        let shortest = mean_service
            .unwrap_or(0.0)
            .min(span / 256.0)
            .max(span / count.min(MAX_WINDOWS));
        // Else some windows would hold more ticks of the clock than others.
        let length = if resolution > 0.0 {
            (shortest / resolution).ceil() * resolution
        } else {
            shortest
        };
        // Failing a service time, the system is taken to have some thirty servers.
        let mean_service = mean_service.unwrap_or(30.0 * span / count);
        Self {
            length,
            has_daily_cycle,
            mean_service,
            elapsed: 0.0,
            counts: Vec::new(),
        }
    }

    pub fn add(&mut self, gap: f64) {
        self.elapsed += gap;
        let window = (self.elapsed / self.length) as usize;
        self.counts.resize(self.counts.len().max(window + 1), 0.0);
        self.counts[window] += 1.0;
    }

    pub fn bursts(mut self, scv: f64) -> Option<Bursts> {
        self.counts.pop();
        let allowed = scv.max(1.0);
        // A day's own rise and fall leaves some trace even in short windows.
        let [longest, least_felt] = if self.has_daily_cycle {
            [900.0, 1.0]
        } else {
            [f64::INFINITY, 0.15]
        };
        let mut worst: Option<(f64, Bursts)> = None;
        while self.counts.len() >= LEAST_WINDOWS && self.length <= longest {
            let dispersion = dispersion(&self.counts);
            let excess = dispersion / allowed - 1.0;
            // A swing over many service times is spread thinly over the number in service.
            let felt = excess * (self.mean_service / self.length).min(1.0);
            let noise = 8.0 / (self.counts.len() as f64).sqrt();
            if excess > noise.max(1.0) && felt > worst.map_or(least_felt, |(most, _)| most) {
                worst = Some((
                    felt,
                    Bursts {
                        window: self.length,
                        dispersion,
                        allowed,
                        is_strong: felt * allowed >= 1.0,
                    },
                ));
            }
            self.counts = self
                .counts
                .as_chunks()
                .0
                .iter()
                .map(|[first, second]| first + second)
                .collect();
            self.length *= 2.0;
        }
        worst.map(|(_, bursts)| bursts)
    }
}

impl Bursts {
    pub fn description(&self) -> Message {
        let [window, dispersion, allowed] =
            [self.window, self.dispersion, self.allowed].map(|number| short_number(number, 3));
        message!(
            "arrivals come in bursts: over {window} s their count has a variance of \
             {dispersion} times its mean, ",
            "where a rate and an SCV allow {allowed}"
        )
    }
}

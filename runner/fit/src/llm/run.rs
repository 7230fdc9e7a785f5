//! One benchmark run, whatever file it came from.

use std::ops::Range;

pub const MOST_FAILED: f64 = 0.05;

/// How a run's requests were sent. Rates are per second.
#[derive(Clone, Debug)]
pub enum Sending {
    Rate {
        rate: f64,
        scv: f64,
    },
    Clients(f64),
    /// At these seconds.
    Times(Vec<f64>),
}

/// The prompts, or the outputs.
#[derive(Clone, Debug)]
pub struct Lengths {
    pub mean: f64,
    pub scv: f64,
    /// Each request's own in order, if the file has them.
    pub each: Vec<f64>,
}

impl Lengths {
    pub fn shaped(mean: f64, scv: f64) -> Self {
        Self {
            mean,
            scv,
            each: Vec::new(),
        }
    }

    pub fn listed(each: Vec<f64>) -> Self {
        let [mean, scv] = mean_and_scv(&each);
        Self { mean, scv, each }
    }

    /// The means of short runs differ by chance too.
    fn is_near(&self, other: &Self) -> bool {
        let noise = |lengths: &Self| match lengths.each.len() {
            0 => 0.0,
            count => lengths.scv / count as f64,
        };
        let allowed = 1.3 + 3.0 * (noise(self) + noise(other)).sqrt();
        self.mean.max(other.mean) <= allowed * self.mean.min(other.mean)
    }
}

pub fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let values: Vec<f64> = values.collect();
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

pub fn mean_and_scv(values: &[f64]) -> [f64; 2] {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let spread: f64 = values
        .iter()
        .map(|value| (value / mean - 1.0).powi(2))
        .sum();
    [mean, spread / count]
}

/// What was measured or predicted of some requests. Times are in milliseconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Means {
    pub ttft: Option<f64>,
    pub itl: Option<f64>,
    pub throughput: Option<f64>,
}

/// A whole run, or some of a log's requests in a row.
#[derive(Clone, Debug)]
pub struct Part {
    pub requests: Option<Range<usize>>,
    pub measured: Means,
}

/// The most that a log shows running at once.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub running: f64,
    pub context: f64,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub file: String,
    /// The kind of replica, where a table names it.
    pub setup: Option<String>,
    /// The language model, where a tool names it.
    pub served: Option<String>,
    pub sending: Sending,
    pub input: Lengths,
    pub output: Lengths,
    /// It was stopped after so many seconds, or else it sent so many requests.
    pub duration: Option<f64>,
    pub requests: Option<f64>,
    pub failed_share: f64,
    /// Whether the file says how much its lengths vary.
    pub has_spread: bool,
    /// max_num_seqs, max_num_batched_tokens and kv_cache_tokens, as far as the file states them.
    pub limits: [Option<f64>; 3],
    pub parts: Vec<Part>,
    pub peak: Option<Peak>,
    /// The prompt and the TTFT of a log's quickest request.
    pub quickest: Option<[f64; 2]>,
}

impl Run {
    pub fn new(
        file: &str,
        sending: Sending,
        input: Lengths,
        output: Lengths,
        measured: Means,
    ) -> Self {
        Self {
            file: file.into(),
            setup: None,
            served: None,
            sending,
            input,
            output,
            duration: None,
            requests: None,
            failed_share: 0.0,
            has_spread: true,
            limits: [None; 3],
            parts: vec![Part {
                requests: None,
                measured,
            }],
            peak: None,
            quickest: None,
        }
    }

    /// Such a run did work that its numbers do not show.
    pub fn has_failed(&self) -> bool {
        self.failed_share > MOST_FAILED
    }

    /// The mean context of a running request.
    pub fn context(&self) -> f64 {
        self.input.mean + self.output.mean * (1.0 + self.output.scv) / 2.0
    }

    pub fn latency_ms(&self, measured: &Means) -> f64 {
        measured.ttft.unwrap_or(0.0) + (self.output.mean - 1.0) * measured.itl.unwrap_or(0.0)
    }

    /// Requests a second that were sent, if that did not depend on the server.
    pub fn offered_rate(&self) -> Option<f64> {
        match &self.sending {
            Sending::Rate { rate, .. } => Some(*rate),
            Sending::Clients(_) => None,
            Sending::Times(times) => {
                Some((times.len() - 1) as f64 / (times[times.len() - 1] - times[0]))
            }
        }
        .filter(|rate| rate.is_finite())
    }

    /// Requests a second that were served.
    pub fn served_rate(&self) -> f64 {
        let measured = &self.parts[0].measured;
        let by_clients = self.clients().unwrap_or(1.0) * 1e3 / self.latency_ms(measured).max(1e-3);
        measured
            .throughput
            .or(self.offered_rate())
            .unwrap_or(by_clients)
    }

    pub fn clients(&self) -> Option<f64> {
        match self.sending {
            Sending::Clients(clients) => Some(clients),
            _ => None,
        }
    }

    /// The mean number running during a part, by Little's law.
    pub fn running(&self, part: &Part) -> f64 {
        self.served_rate() / 1e3 * (self.output.mean - 1.0) * part.measured.itl.unwrap_or(0.0)
    }

    /// Whether the two belong to one sweep.
    pub fn has_lengths_of(&self, other: &Self) -> bool {
        self.input.is_near(&other.input) && self.output.is_near(&other.output)
    }
}

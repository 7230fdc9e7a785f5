//! Requests with their tokens, as the load of a model.

use super::run::{Lengths, mean_and_scv};
use crate::fitted::{tidy, tidy_value};
use waitlab_core::{Record, Value};

#[derive(Clone, Debug)]
pub struct Trace {
    /// Seconds from the first, in order.
    pub arrivals: Vec<f64>,
    pub input: Lengths,
    pub output: Lengths,
}

impl Trace {
    /// Its rate and its means, which `llm` takes. A trace that all came at once has no rate.
    pub fn summary(&self) -> Record {
        let gaps: Vec<f64> = self
            .arrivals
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect();
        let [gap, gap_scv] = mean_and_scv(&gaps);
        let arrivals = [("arrival_rate", gap.recip()), ("arrival_scv", gap_scv)];
        let lengths = [
            ("input_tokens", self.input.mean),
            ("input_scv", self.input.scv),
            ("output_tokens", self.output.mean),
            ("output_scv", self.output.scv),
        ];
        let known = arrivals.into_iter().filter(|_| gap > 0.0).chain(lengths);
        known
            .map(|(name, value)| (name, Value::from(tidy(value))))
            .collect()
    }

    /// Every request, which `llm_sim` and `llm_mix` replay.
    pub fn replay(&self) -> Record {
        let list = |values: &[f64]| Value::List(values.iter().copied().map(tidy_value).collect());
        // An epoch time holds no more than microseconds.
        let arrivals: Vec<f64> = self
            .arrivals
            .iter()
            .map(|time| (time * 1e6).round() / 1e6)
            .collect();
        Record::new()
            .with("arrival_times", arrivals)
            .with("input_tokens", list(&self.input.each))
            .with("output_tokens", list(&self.output.each))
    }
}

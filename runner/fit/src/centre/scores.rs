//! How far each method was from what happened, and what to make of that.

use super::baselines::Prediction;
use super::days::Hour;
use crate::dates::day_of;
use crate::fitted::tidy;
use statrs::distribution::{ContinuousCDF, StudentsT};
use waitlab_core::{Record, short_number};

/// Intervals of 90% that hold less than this are too narrow.
const LEAST_COVERAGE: f64 = 0.8;

/// One way of predicting, on each tested hour.
pub struct Method<'a> {
    pub name: &'static str,
    pub hours: &'a [Hour],
    /// `None` where it has no answer.
    pub predictions: Vec<Option<Prediction>>,
}

impl Method<'_> {
    fn mean(&self, miss: fn(&Prediction, &Hour) -> f64) -> Option<f64> {
        let pairs = self.predictions.iter().zip(self.hours);
        let misses: Vec<f64> = pairs
            .filter_map(|(prediction, hour)| Some(miss(prediction.as_ref()?, hour)))
            .collect();
        (!misses.is_empty()).then(|| tidy(misses.iter().sum::<f64>() / misses.len() as f64))
    }

    /// The mean absolute error, over the hours that it answers.
    pub fn wait_error(&self) -> Option<f64> {
        self.mean(|prediction, hour| (prediction.wait - hour.wait).abs())
    }

    pub fn abandon_error(&self) -> Option<f64> {
        self.mean(|prediction, hour| (prediction.p_abandon - hour.p_abandon).abs())
    }

    pub fn unstable_hours(&self) -> usize {
        self.predictions
            .iter()
            .filter(|prediction| prediction.is_none())
            .count()
    }

    pub fn row(&self) -> Record {
        Record::new()
            .with("method", self.name)
            .with("wait_error", self.wait_error())
            .with(
                "wait_bias",
                self.mean(|prediction, hour| prediction.wait - hour.wait),
            )
            .with("abandon_error", self.abandon_error())
            .with("unstable_hours", self.unstable_hours())
    }

    /// The sum of its errors in the wait on each day.
    fn daily_errors(&self) -> Vec<f64> {
        let pairs: Vec<_> = self.hours.iter().zip(&self.predictions).collect();
        let miss = |(hour, prediction): &(&Hour, &Option<Prediction>)| {
            prediction.map_or(0.0, |each| (each.wait - hour.wait).abs())
        };
        let days = pairs.chunk_by(|a, b| day_of(a.0.start) == day_of(b.0.start));
        days.map(|day| day.iter().map(miss).sum()).collect()
    }

    /// Whether chance would give such a lead less than one time in twenty. A day's hours err
    /// together, so days are compared.
    pub fn clearly_beats(&self, other: &Self) -> bool {
        let leads: Vec<f64> = other
            .daily_errors()
            .iter()
            .zip(self.daily_errors())
            .map(|(theirs, ours)| theirs - ours)
            .collect();
        let days = leads.len() as f64;
        let mean = leads.iter().sum::<f64>() / days;
        let squares: f64 = leads.iter().map(|lead| (lead - mean) * (lead - mean)).sum();
        let standard_error = (squares / (days - 1.0) / days).sqrt();
        StudentsT::new(0.0, 1.0, days - 1.0)
            .is_ok_and(|law| mean > law.inverse_cdf(0.95) * standard_error)
    }
}

pub fn verdict(model: &Method, constant: &Method, erlang_a: &Method, coverage: f64) -> String {
    let error = |method: &Method| method.wait_error().unwrap_or(f64::INFINITY);
    let seconds = |method: &Method| short_number(error(method), 3);
    let judgement = match model.clearly_beats(constant) {
        true => "The model is better than a constant",
        false if error(model) < error(constant) => {
            "The model is not clearly better than a constant, since its lead could be chance"
        }
        false => "The model is no better than a constant, so do not rely on it for an hour's wait",
    };
    let mut verdict = format!(
        "{judgement}. Given the calls that came and the roster, it missed an hour's mean wait by \
         {} s on average, and the constant by {} s.",
        seconds(model),
        seconds(constant)
    );
    if erlang_a.unstable_hours() == 0 && error(erlang_a) <= error(model) {
        verdict += &format!(
            " It is no better than Erlang A, which missed by {} s.",
            seconds(erlang_a)
        );
    }
    let percent = short_number(100.0 * coverage, 2);
    let narrow = if coverage < LEAST_COVERAGE {
        ", so they are too narrow"
    } else {
        ""
    };
    verdict + &format!(" Its 90% intervals held {percent}% of the hours{narrow}.")
}

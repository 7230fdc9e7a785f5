//! The shape of callers' patience. Many hang up early, and those who stay are the patient ones.

use super::calls::Call;
use crate::fitted::tidy;
use waitlab_core::Record;

/// With fewer who hung up, the shape would follow chance.
const LEAST_LEAVERS: usize = 100;
const SHAPES: [f64; 2] = [0.5, 3.0];

/// The likeliest Weibull law, given that an answered caller's patience outlasted the wait.
pub fn weibull(calls: &[&Call]) -> Option<Record> {
    let waits = calls
        .iter()
        .filter_map(|call| Some((call.wait.filter(|wait| *wait > 0.0)?, call.hung_up)));
    let logs: Vec<f64> = waits.clone().map(|(wait, _)| libm::log(wait)).collect();
    let of_leavers: Vec<f64> = waits
        .filter(|(_, hung_up)| *hung_up)
        .map(|(wait, _)| libm::log(wait))
        .collect();
    if of_leavers.len() < LEAST_LEAVERS {
        return None;
    }
    let leavers = of_leavers.len() as f64;
    let mean_log = of_leavers.iter().sum::<f64>() / leavers;
    let sum = |shape: f64, weight: fn(f64) -> f64| -> f64 {
        logs.iter()
            .map(|&log| weight(log) * libm::exp(shape * log))
            .sum()
    };
    // The likelihood's slope falls as the shape grows.
    let slope = |shape: f64| 1.0 / shape + mean_log - sum(shape, |log| log) / sum(shape, |_| 1.0);
    let [mut low, mut high] = SHAPES;
    for _ in 0..20 {
        let middle = low.midpoint(high);
        *if slope(middle) > 0.0 {
            &mut low
        } else {
            &mut high
        } = middle;
    }
    let scale = libm::pow(sum(low, |_| 1.0) / leavers, 1.0 / low);
    let [first, second] = [1.0, 2.0].map(|power| libm::tgamma(1.0 + power / low));
    let law = Record::new()
        .with("patience", tidy(scale * first))
        .with("patience_distribution", "weibull")
        .with("patience_scv", tidy(second / (first * first) - 1.0));
    Some(law)
}

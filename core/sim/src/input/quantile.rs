//! Each continuous shape's quantile function, to nearly full precision.

use waitlab_core::{Shape, Split};

/// The logarithms of the least and the greatest time that are told from 0 and infinity.
const LOG_RANGE: f64 = 700.0;

/// The time that splits a shape into those shares. A `guess` near it makes that quicker.
pub fn quantile(shape: &Shape, shares: Split, guess: f64) -> f64 {
    let exponential = || match shares.below < 0.5 {
        true => -libm::log1p(-shares.below),
        false => -libm::log(shares.above),
    };
    match shape {
        Shape::Exponential => exponential(),
        Shape::Weibull { power, scale } => scale * libm::pow(exponential(), *power),
        Shape::Pareto { index } => (index - 1.0) / index * libm::exp(exponential() / index),
        _ => invert(shape, shares, guess),
    }
}

#[derive(Clone, Copy)]
struct Probe {
    log_time: f64,
    /// How far the nearer tail is from its target, as a logarithm. It rises with the time.
    excess: f64,
}

/// The secant method on logarithmic scales, kept within a bracket.
fn invert(shape: &Shape, shares: Split, guess: f64) -> f64 {
    let probe = |log_time: f64| {
        let found = shape.split(libm::exp(log_time));
        let ratio = if shares.below < 0.5 {
            found.below / shares.below
        } else {
            shares.above / found.above
        };
        Probe {
            log_time,
            excess: libm::log(ratio),
        }
    };
    let mut low = -LOG_RANGE;
    let mut high = LOG_RANGE;
    let mut before = probe(libm::log(guess).clamp(low, high));
    let first_step = 0.02 * shape.scv().sqrt().min(1.0);
    let mut latest = probe(before.log_time - first_step.copysign(before.excess));
    for _ in 0..200 {
        for each in [before, latest] {
            if each.excess < 0.0 {
                low = low.max(each.log_time);
            } else {
                high = high.min(each.log_time);
            }
        }
        let step =
            latest.excess * (latest.log_time - before.log_time) / (before.excess - latest.excess);
        if latest.excess.abs() < 1e-13 || high - low < 1e-13 {
            break;
        }
        let next = latest.log_time + step;
        before = latest;
        latest = probe(if low < next && next < high {
            next
        } else {
            low.midpoint(high)
        });
    }
    if latest.log_time < 1.0 - LOG_RANGE {
        0.0
    } else {
        libm::exp(latest.log_time)
    }
}

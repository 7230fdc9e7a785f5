//! Each shape's distribution function.

use super::form::Shape;
use super::gamma;
use super::split::Split;

impl Shape {
    /// The shares of the times that are at most `time`, and longer.
    pub fn split(&self, time: f64) -> Split {
        match self {
            Self::Exponential => Split::exponential(time),
            Self::Deterministic => Split::with_below(f64::from(time >= 1.0)),
            Self::Gamma { shape } => gamma::split(*shape, shape * time),
            Self::Lognormal { sigma } => Split::normal(libm::log(time) / sigma + sigma / 2.0),
            Self::Hyperexponential { likely } => {
                let unlikely = 1.0 - likely;
                let short = Split::exponential(2.0 * likely * time);
                let long = Split::exponential(2.0 * unlikely * time);
                Split {
                    below: likely * short.below + unlikely * long.below,
                    above: likely * short.above + unlikely * long.above,
                }
            }
            Self::Weibull { power, scale } => {
                Split::exponential(libm::pow(time / scale, power.recip()))
            }
            Self::Pareto { index } => {
                Split::exponential(index * libm::log(time / pareto_least(*index)).max(0.0))
            }
            Self::Empirical(samples) => {
                let passed = samples.partition_point(|sample| *sample <= time);
                let count = samples.len() as f64;
                Split {
                    below: passed as f64 / count,
                    above: (samples.len() - passed) as f64 / count,
                }
            }
        }
    }

    /// The first point after `time` at which the distribution jumps or has a corner; infinite if
    /// there is none.
    pub fn next_break(&self, time: f64) -> f64 {
        let next = match self {
            Self::Deterministic => Some(1.0),
            Self::Pareto { index } => Some(pareto_least(*index)),
            Self::Empirical(samples) => {
                let passed = samples.partition_point(|sample| *sample <= time);
                samples.get(passed).copied()
            }
            _ => None,
        };
        next.filter(|next| *next > time).unwrap_or(f64::INFINITY)
    }

    /// Whether it takes only separate values.
    pub fn is_discrete(&self) -> bool {
        matches!(self, Self::Deterministic | Self::Empirical(_))
    }
}

fn pareto_least(index: f64) -> f64 {
    (index - 1.0) / index
}

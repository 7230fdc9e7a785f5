//! The time that is in progress at a random moment.

use super::purpose::Purpose;
use super::random::{Stream, minus_log};
use waitlab_core::Shape;

/// What is left of the draw in progress, which has the same law as its age.
pub fn remainder(shape: &Shape, stream: &mut Stream) -> f64 {
    draw_in_progress(shape, stream) * stream.uniform()
}

/// About the age that only this share of the draws in progress have passed, from a fixed
/// sample.
pub fn age_beyond(shape: &Shape, share: f64) -> f64 {
    const OLDER: usize = 10;
    if let Shape::Empirical(samples) = shape {
        return samples.iter().copied().fold(0.0, f64::max);
    }
    if *shape == Shape::Exponential {
        return -libm::log(share);
    }
    let mut stream = Stream::new(0, 0, Purpose::WORK);
    let age = |_| remainder(shape, &mut stream);
    let mut ages: Vec<f64> = (0..(OLDER as f64 / share) as usize).map(age).collect();
    *ages.select_nth_unstable_by(OLDER, |a, b| b.total_cmp(a)).1
}

/// The draw in progress at a random moment, which favours each length in proportion to itself.
fn draw_in_progress(shape: &Shape, stream: &mut Stream) -> f64 {
    match shape {
        Shape::Exponential => gamma(2.0, stream),
        Shape::Deterministic => 1.0,
        Shape::Gamma { shape } => gamma(shape + 1.0, stream) / shape,
        Shape::Lognormal { sigma } => libm::exp(sigma * normal(stream) + sigma * sigma / 2.0),
        Shape::Hyperexponential { likely } => {
            let chance = if stream.uniform() < 0.5 {
                *likely
            } else {
                1.0 - likely
            };
            gamma(2.0, stream) / (2.0 * chance)
        }
        Shape::Weibull { power, scale } => scale * libm::pow(gamma(1.0 + power, stream), *power),
        Shape::Pareto { index } => {
            (index - 1.0) / index * libm::exp(stream.exponential() / (index - 1.0))
        }
        Shape::Empirical(samples) => {
            let mut left = stream.uniform() * samples.len() as f64;
            let covers = |sample: &f64| {
                left -= sample;
                left < 0.0
            };
            samples.iter().copied().find(covers).unwrap_or(1.0)
        }
    }
}
fn normal(stream: &mut Stream) -> f64 {
    (2.0 * stream.exponential()).sqrt() * libm::cos(std::f64::consts::TAU * stream.uniform())
}

/// Marsaglia and Tsang's method.
fn gamma(shape: f64, stream: &mut Stream) -> f64 {
    if shape < 1.0 {
        return gamma(shape + 1.0, stream) * libm::exp(-stream.exponential() / shape);
    }
    let d = shape - 1.0 / 3.0;
    loop {
        let z = normal(stream);
        let root = 1.0 + z / (9.0 * d).sqrt();
        let cube = root * root * root;
        if cube > 1e-300 && -stream.exponential() < z * z / 2.0 + d * (1.0 - cube - minus_log(cube))
        {
            return d * cube;
        }
    }
}

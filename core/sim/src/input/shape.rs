//! Drawing times of any shape.

use super::purpose::Purpose;
use super::random::{Stream, minus_log};
use waitlab_core::Shape;

/// A remark on a shape whose rare long times make intervals on waits doubtful.
pub fn note_on_tail(shape: &Shape, what: &str) -> Option<String> {
    // The SCV comes back from the shape's own constants with some rounding.
    let scv = shape.scv() * (1.0 + 1e-9);
    let long_tail = |name| {
        format!(
            "this {name} {what} time has so long a tail that intervals on waits may be too narrow"
        )
    };
    match shape {
        Shape::Lognormal { .. } if scv >= 5.0 => Some(long_tail("lognormal")),
        Shape::Weibull { .. } if scv >= 10.0 => Some(long_tail("weibull")),
        Shape::Pareto { .. } if scv >= 0.125 => Some(format!(
            "this pareto {what} time has no fourth moment, so intervals on waits may be too narrow"
        )),
        _ => None,
    }
}

/// One time.
pub fn draw(shape: &Shape, stream: &mut Stream) -> f64 {
    match shape {
        Shape::Exponential => stream.exponential(),
        Shape::Deterministic => 1.0,
        Shape::Gamma { shape } => gamma(*shape, stream) / shape,
        Shape::Lognormal { sigma } => libm::exp(sigma * normal(stream) - sigma * sigma / 2.0),
        Shape::Hyperexponential { likely } => {
            let chance = if stream.uniform() < *likely {
                *likely
            } else {
                1.0 - likely
            };
            stream.exponential() / (2.0 * chance)
        }
        Shape::Weibull { power, scale } => scale * libm::pow(stream.exponential(), *power),
        Shape::Pareto { index } => (index - 1.0) / index * libm::exp(stream.exponential() / index),
        Shape::Empirical(samples) => samples[stream.below(samples.len())],
    }
}

/// About the age that only this share of the draws in progress have passed, from a fixed
/// sample.
pub(crate) fn age_beyond(shape: &Shape, share: f64) -> f64 {
    const OLDER: usize = 10;
    if let Shape::Empirical(samples) = shape {
        return samples.iter().copied().fold(0.0, f64::max);
    }
    let mut stream = Stream::new(0, 0, Purpose::WORK);
    let age = |_| draw_in_progress(shape, &mut stream) * stream.uniform();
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

/// One replication's draws from one shape, made a block at a time so that the logarithms vectorise.
pub struct Draws<'a> {
    shape: &'a Shape,
    stream: Stream,
    block: [f64; 64],
    used: usize,
}

impl<'a> Draws<'a> {
    /// The draws of one replication for one purpose.
    pub fn new(shape: &'a Shape, seed: u64, replication: u64, purpose: Purpose) -> Self {
        Self {
            shape,
            stream: Stream::new(seed, replication, purpose),
            block: [0.0; 64],
            used: 64,
        }
    }

    /// The next time.
    #[inline]
    pub fn take(&mut self) -> f64 {
        if self.used >= self.block.len() {
            self.refill();
        }
        self.used += 1;
        self.block[(self.used - 1) % 64]
    }

    /// What is left of the draw in progress. A stream that starts with this has its mean rate from
    /// the first moment.
    pub fn take_remainder(&mut self) -> f64 {
        draw_in_progress(self.shape, &mut self.stream) * self.stream.uniform()
    }

    #[inline(never)]
    fn refill(&mut self) {
        if *self.shape == Shape::Exponential {
            self.block.fill_with(|| self.stream.uniform());
            to_exponential(&mut self.block);
        } else {
            self.block.fill_with(|| draw(self.shape, &mut self.stream));
        }
        self.used = 0;
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn to_exponential(uniforms: &mut [f64; 64]) {
    for value in uniforms {
        *value = minus_log(*value);
    }
}

//! Distributions of mean 1. They use `libm` rather than the system's functions, whose last digit
//! can depend on the processor.

use super::purpose::Purpose;
use super::random::{Stream, minus_log};
use waitlab_core::{Params, Result};

pub const NAMES: [&str; 9] = [
    "exponential",
    "deterministic",
    "erlang",
    "gamma",
    "lognormal",
    "hyperexponential",
    "weibull",
    "pareto",
    "empirical",
];

/// The law of a time whose mean is 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// Memoryless.
    Exponential,
    /// Always 1.
    Deterministic,
    /// Gamma, of which Erlang is a case.
    Gamma {
        /// 1 ÷ the SCV.
        shape: f64,
    },
    /// Lognormal.
    Lognormal {
        /// The standard deviation of its logarithm.
        sigma: f64,
    },
    /// Two exponentials with balanced means.
    Hyperexponential {
        /// The chance of the shorter.
        likely: f64,
    },
    /// A power of an exponential.
    Weibull {
        /// That power.
        power: f64,
        /// The factor that makes the mean 1.
        scale: f64,
    },
    /// Pareto.
    Pareto {
        /// The power at which its tail falls.
        index: f64,
    },
    /// One of these values, each as likely as another.
    Empirical(Vec<f64>),
}

impl Shape {
    /// Reads `<what>_distribution`, `<what>_scv` and `<what>_samples`.
    pub fn from_params(params: &Params, what: &str, notes: &mut Vec<String>) -> Result<Self> {
        let [name_key, scv_key, samples_key] =
            ["distribution", "scv", "samples"].map(|part| format!("{what}_{part}"));
        let given_scv = params.optional_number(&scv_key);
        let samples = params.optional_numbers(&samples_key);
        let name = params
            .text(&name_key)
            .unwrap_or(match (&samples, given_scv) {
                (Some(_), _) => "empirical",
                (_, None | Some(1.0)) => "exponential",
                (_, Some(_)) => "gamma",
            });
        let refuse_scv = |remedy: &str| {
            Err(params.invalid(&scv_key, format!("with {name_key} = {name}, {remedy}")))
        };
        match (name, samples) {
            ("empirical", _) if given_scv.is_some() => {
                return refuse_scv("the samples decide it; leave it out");
            }
            ("empirical", Some(samples)) => {
                let mean = samples.iter().sum::<f64>() / samples.len() as f64;
                if mean == 0.0 {
                    return Err(
                        params.invalid(&samples_key, "they are all 0; give at least one above 0")
                    );
                }
                return Ok(Self::Empirical(
                    samples.iter().map(|sample| sample / mean).collect(),
                ));
            }
            ("empirical", None) => {
                return Err(params.invalid(&name_key, format!("add {samples_key}")));
            }
            (_, Some(_)) => {
                return Err(params.invalid(&name_key, format!("{samples_key} needs empirical")));
            }
            (_, None) => {}
        }
        if given_scv.is_none() && !["exponential", "deterministic"].contains(&name) {
            notes.push(format!(
                "{scv_key} was not given, so the {name} shape has an SCV of 1"
            ));
        }
        let scv = given_scv.unwrap_or(if name == "deterministic" { 0.0 } else { 1.0 });
        Ok(match name {
            "exponential" if scv != 1.0 => {
                return refuse_scv("it is 1; leave it out, or choose gamma");
            }
            "deterministic" if scv != 0.0 => {
                return refuse_scv("it is 0; leave it out, or choose gamma");
            }
            "hyperexponential" if scv < 1.0 => {
                return refuse_scv("give at least 1, or choose gamma");
            }
            "exponential" => Self::Exponential,
            // Below this the spread is lost in rounding anyway.
            _ if scv < 1e-14 => Self::Deterministic,
            "erlang" if ((1.0 / scv).round() * scv - 1.0).abs() > 1e-6 => {
                return refuse_scv("give 1 / phases, such as 1/3, or choose gamma");
            }
            "lognormal" | "weibull" => {
                let long_from = if name == "weibull" { 10.0 } else { 5.0 };
                if scv >= long_from {
                    notes.push(format!(
                        "this {name} {what} time has so long a tail that intervals on waits may \
                         be too narrow"
                    ));
                }
                if name == "weibull" {
                    weibull(scv)
                } else {
                    Self::Lognormal {
                        sigma: libm::log1p(scv).sqrt(),
                    }
                }
            }
            "hyperexponential" => Self::Hyperexponential {
                likely: (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0,
            },
            "pareto" => {
                if scv >= 0.125 {
                    notes.push(format!(
                        "this pareto {what} time has no fourth moment, so intervals on waits may \
                         be too narrow"
                    ));
                }
                Self::Pareto {
                    index: 1.0 + (1.0 + 1.0 / scv).sqrt(),
                }
            }
            _ => Self::Gamma { shape: 1.0 / scv },
        })
    }

    /// Variance ÷ squared mean.
    pub fn scv(&self) -> f64 {
        match self {
            Self::Exponential => 1.0,
            Self::Deterministic => 0.0,
            Self::Gamma { shape } => shape.recip(),
            Self::Lognormal { sigma } => libm::expm1(sigma * sigma),
            Self::Hyperexponential { likely } => 0.5 / (likely * (1.0 - likely)) - 1.0,
            Self::Weibull { power, scale } => scale * scale * libm::tgamma(1.0 + 2.0 * power) - 1.0,
            Self::Pareto { index } => (index * (index - 2.0)).recip(),
            Self::Empirical(samples) => {
                samples
                    .iter()
                    .map(|each| (each - 1.0) * (each - 1.0))
                    .sum::<f64>()
                    / samples.len() as f64
            }
        }
    }

    /// One time.
    pub fn draw(&self, stream: &mut Stream) -> f64 {
        match self {
            Self::Exponential => stream.exponential(),
            Self::Deterministic => 1.0,
            Self::Gamma { shape } => gamma(*shape, stream) / shape,
            Self::Lognormal { sigma } => libm::exp(sigma * normal(stream) - sigma * sigma / 2.0),
            Self::Hyperexponential { likely } => {
                let chance = if stream.uniform() < *likely {
                    *likely
                } else {
                    1.0 - likely
                };
                stream.exponential() / (2.0 * chance)
            }
            Self::Weibull { power, scale } => scale * libm::pow(stream.exponential(), *power),
            Self::Pareto { index } => {
                (index - 1.0) / index * libm::exp(stream.exponential() / index)
            }
            Self::Empirical(samples) => samples[stream.below(samples.len())],
        }
    }

    /// About the age that only this share of the draws in progress have passed, from a fixed
    /// sample.
    pub(crate) fn age_beyond(&self, share: f64) -> f64 {
        const OLDER: usize = 10;
        if let Self::Empirical(samples) = self {
            return samples.iter().copied().fold(0.0, f64::max);
        }
        let mut stream = Stream::new(0, 0, Purpose::WORK);
        let age = |_| self.draw_in_progress(&mut stream) * stream.uniform();
        let mut ages: Vec<f64> = (0..(OLDER as f64 / share) as usize).map(age).collect();
        *ages.select_nth_unstable_by(OLDER, |a, b| b.total_cmp(a)).1
    }

    /// The draw in progress at a random moment, which favours each length in proportion to itself.
    fn draw_in_progress(&self, stream: &mut Stream) -> f64 {
        match self {
            Self::Exponential => gamma(2.0, stream),
            Self::Deterministic => 1.0,
            Self::Gamma { shape } => gamma(shape + 1.0, stream) / shape,
            Self::Lognormal { sigma } => libm::exp(sigma * normal(stream) + sigma * sigma / 2.0),
            Self::Hyperexponential { likely } => {
                let chance = if stream.uniform() < 0.5 {
                    *likely
                } else {
                    1.0 - likely
                };
                gamma(2.0, stream) / (2.0 * chance)
            }
            Self::Weibull { power, scale } => scale * libm::pow(gamma(1.0 + power, stream), *power),
            Self::Pareto { index } => {
                (index - 1.0) / index * libm::exp(stream.exponential() / (index - 1.0))
            }
            Self::Empirical(samples) => {
                let mut left = stream.uniform() * samples.len() as f64;
                let covers = |sample: &f64| {
                    left -= sample;
                    left < 0.0
                };
                samples.iter().copied().find(covers).unwrap_or(1.0)
            }
        }
    }
}

fn weibull(scv: f64) -> Shape {
    let mut low = 0.0_f64;
    let mut high = 32.0;
    for _ in 0..80 {
        let power = low.midpoint(high);
        let log_second_moment = libm::lgamma(1.0 + 2.0 * power) - 2.0 * libm::lgamma(1.0 + power);
        *(if log_second_moment < libm::log1p(scv) {
            &mut low
        } else {
            &mut high
        }) = power;
    }
    Shape::Weibull {
        power: low,
        scale: 1.0 / libm::tgamma(1.0 + low),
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
        self.shape.draw_in_progress(&mut self.stream) * self.stream.uniform()
    }

    #[inline(never)]
    fn refill(&mut self) {
        if *self.shape == Shape::Exponential {
            self.block.fill_with(|| self.stream.uniform());
            to_exponential(&mut self.block);
        } else {
            self.block.fill_with(|| self.shape.draw(&mut self.stream));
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

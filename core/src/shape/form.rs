//! The shapes, and their variability.

/// The law of a time whose mean is 1.
#[derive(Clone, Debug, PartialEq)]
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
    /// One of these values, each as likely as another. They are in rising order.
    Empirical(Vec<f64>),
}

impl Shape {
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
}

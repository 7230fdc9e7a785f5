//! A probability and its complement.

/// The shares of a law on each side of a point. Each keeps its own digits, however small.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Split {
    /// Up to the point.
    pub below: f64,
    /// Beyond it.
    pub above: f64,
}

impl Split {
    /// From the share up to the point, which should be the smaller.
    pub fn with_below(below: f64) -> Self {
        Self {
            below,
            above: 1.0 - below,
        }
    }

    /// From the share beyond the point, which should be the smaller.
    pub fn with_above(above: f64) -> Self {
        Self {
            below: 1.0 - above,
            above,
        }
    }

    /// Of the exponential law of mean 1.
    pub(super) fn exponential(time: f64) -> Self {
        if time < 0.5 {
            Self::with_below(-libm::expm1(-time))
        } else {
            Self::with_above(libm::exp(-time))
        }
    }

    /// Of the standard normal law.
    pub(super) fn normal(deviations: f64) -> Self {
        let tail = libm::erfc(deviations.abs() * std::f64::consts::FRAC_1_SQRT_2) / 2.0;
        if deviations < 0.0 {
            Self::with_below(tail)
        } else {
            Self::with_above(tail)
        }
    }
}

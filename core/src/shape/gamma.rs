//! The gamma law of scale 1, with relative precision in both tails and for any shape.

use super::split::Split;
use std::f64::consts::TAU;

/// From this shape on, two terms of Temme's expansion give 11 digits, and the series are slow.
const LARGE_SHAPE: f64 = 1e4;

/// x − ln(1 + x), without cancellation near 0.
fn log_deficit(x: f64) -> f64 {
    if x.abs() > 0.1 {
        return x - libm::log1p(x);
    }
    let series = (2..19)
        .rev()
        .fold(0.0, |sum, power| 1.0 / f64::from(power) - x * sum);
    x * x * series
}

/// xᵃ e⁻ˣ / Γ(a + 1), which for a whole a is the Poisson probability of a events.
pub fn poisson_term(a: f64, x: f64) -> f64 {
    if a < 30.0 || x < 0.25 * a {
        return libm::exp(a * libm::log(x) - x - libm::lgamma(a + 1.0));
    }
    // Stirling's series, so that the large logarithms cancel on paper.
    let square = a * a;
    let correction =
        (1.0 / 12.0 - (1.0 / 360.0 - (1.0 / 1260.0 - 1.0 / 1680.0 / square) / square) / square) / a;
    libm::exp(-a * log_deficit((x - a) / a) - correction) / (TAU * a).sqrt()
}

/// The shares of the law of shape `a` on each side of `x`.
pub fn split(a: f64, x: f64) -> Split {
    if x <= 0.0 {
        Split::with_below(0.0)
    } else if x == f64::INFINITY {
        Split::with_above(0.0)
    } else if a >= LARGE_SHAPE {
        by_temme(a, x)
    } else if x < a + 1.0 {
        Split::with_below(poisson_term(a, x) * lower_series(a, x))
    } else {
        Split::with_above(poisson_term(a, x) * a / upper_fraction(a, x))
    }
}

fn lower_series(a: f64, x: f64) -> f64 {
    let mut term = 1.0;
    let mut sum = 1.0;
    let mut divisor = a;
    while term > 1e-17 * sum {
        divisor += 1.0;
        term *= x / divisor;
        sum += term;
    }
    sum
}

/// Legendre's continued fraction, summed as the series of its steps.
fn upper_fraction(a: f64, x: f64) -> f64 {
    let mut denominator = x + 3.0 - a;
    let mut ratio = denominator.recip();
    let mut step = (a - 1.0) * ratio;
    let mut value = x + 1.0 - a + step;
    let mut index = 1.0;
    while step.abs() > 1e-17 * value {
        index += 1.0;
        denominator += 2.0;
        let pull = index * (a - index) * ratio;
        ratio = (denominator + pull).recip();
        step *= -pull * ratio;
        value += step;
    }
    value
}

fn by_temme(a: f64, x: f64) -> Split {
    let excess = (x - a) / a;
    let deficit = log_deficit(excess);
    let eta = (2.0 * deficit).sqrt().copysign(excess);
    let [first, second] = if eta.abs() < 0.02 {
        let cubic = 1.0 / 864.0 + eta / 2835.0;
        [
            -1.0 / 3.0 + eta * (1.0 / 12.0 + eta * (-2.0 / 135.0 + eta * cubic)),
            -1.0 / 540.0 + eta * (-1.0 / 288.0 + eta / 378.0),
        ]
    } else {
        let inverse = excess.recip();
        [
            inverse - eta.recip(),
            1.0 / (eta * eta * eta) - inverse * (inverse * (inverse + 1.0) + 1.0 / 12.0),
        ]
    };
    let shift = libm::exp(-a * deficit) / (TAU * a).sqrt() * (first + second / a);
    let normal = Split::normal(eta * a.sqrt());
    Split {
        below: (normal.below - shift).max(0.0),
        above: (normal.above + shift).max(0.0),
    }
}

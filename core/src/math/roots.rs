//! The root of a monotone function.

use super::NEGLIGIBLE;
use crate::{Error, Result};

/// The point in `[low, high]` where `function` changes sign, to nearly full precision. It is an
/// error if the sign is the same at both ends.
///
/// False position with the Illinois correction; every fourth step bisects, so a poor secant cannot
/// stall it.
pub fn find_root(
    mut function: impl FnMut(f64) -> Result<f64>,
    mut low: f64,
    mut high: f64,
) -> Result<f64> {
    let mut at_low = function(low)?;
    let mut at_high = function(high)?;
    if at_low == 0.0 || at_high == 0.0 {
        return Ok(if at_low == 0.0 { low } else { high });
    }
    if at_low.signum() * at_high.signum() != -1.0 {
        return Err(Error::Numerical(format!(
            "no root is enclosed: the function is {at_low:e} at {low:e} and {at_high:e} at {high:e}"
        )));
    }
    let low_is_positive = at_low > 0.0;
    let mut moved_low_last = None;
    for step in 1..=4000 {
        let secant = low + (high - low) * (at_low / (at_low - at_high));
        let guess = if step % 4 != 0 && low < secant && secant < high {
            secant
        } else {
            low.midpoint(high)
        };
        if high - low <= 1e-15 * low.abs().max(high.abs()) || guess <= low || guess >= high {
            break;
        }
        let value = function(guess)?;
        if value.is_nan() {
            return Err(Error::Numerical(format!(
                "the function is not a number at {guess:e}"
            )));
        }
        if value == 0.0 {
            return Ok(guess);
        }
        let moves_low = (value > 0.0) == low_is_positive;
        let damping = if moved_low_last == Some(moves_low) {
            0.5
        } else {
            1.0
        };
        if moves_low {
            low = guess;
            at_low = value;
            at_high *= damping;
        } else {
            high = guess;
            at_high = value;
            at_low *= damping;
        }
        moved_low_last = Some(moves_low);
    }
    Ok(low.midpoint(high))
}

/// The time at which a `tail` that falls to 0 reaches `allowed`. The search starts from `guess`.
pub fn time_until(
    mut tail: impl FnMut(f64) -> Result<f64>,
    allowed: f64,
    guess: f64,
) -> Result<f64> {
    // The logarithm of a tail is nearly straight, which suits the root finder.
    let mut excess = |time| Ok((tail(time)? / allowed).ln());
    if excess(NEGLIGIBLE)? <= 0.0 {
        return Ok(0.0);
    }
    let mut low = 0.0;
    let mut high = guess;
    while excess(high)? > 0.0 {
        low = high;
        high = (2.0 * high).max(f64::MIN_POSITIVE);
    }
    find_root(excess, low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_found_only_where_there_is_one() {
        let parabola = |x: f64| Ok(x * x - 2.0);
        assert!((find_root(parabola, 0.0, 9.0).unwrap() - 2.0_f64.sqrt()).abs() < 1e-14);
        assert_eq!(find_root(|x| Ok(x - 1.0), 1.0, 2.0), Ok(1.0));
        assert!(find_root(parabola, 2.0, 9.0).is_err());
        assert!(find_root(parabola, -1.0, 1.0).is_err());
        assert!(find_root(|x: f64| Ok(x.ln()), -1.0, 2.0).is_err());
    }
}

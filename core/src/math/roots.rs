//! The root of a monotone function.

use crate::Result;

/// The point in `[low, high]` where `function` changes sign, to nearly full precision.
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
    if at_low == 0.0 || at_high == 0.0 || (at_low > 0.0) == (at_high > 0.0) {
        return Ok(if at_low.abs() <= at_high.abs() {
            low
        } else {
            high
        });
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

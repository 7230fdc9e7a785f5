//! Whether going further up the range can still change anything.

use super::trial::{Reading, Trial};

/// Steps that shrink by less than this factor are not taken to be dying out.
const SLOWEST_DECAY: f64 = 0.9;

/// The distance that dying steps would still cover is multiplied by this, for safety.
const SAFETY: f64 = 4.0;

/// Whether one target may yet cross its bound, by its last three readings.
fn may_cross([first, second, last]: [&Reading; 3]) -> bool {
    let towards = if last.is_met { 1.0 } else { -1.0 };
    let earlier_step = towards * (second.miss - first.miss);
    let step = towards * (last.miss - second.miss);
    if step <= last.noise() {
        return earlier_step > last.noise() || first.is_met != last.is_met;
    }
    let decay = step / earlier_step;
    !(0.0..SLOWEST_DECAY).contains(&decay)
        || SAFETY * step * decay / (1.0 - decay) >= last.miss.abs()
}

/// Whether the last of these trials, at ever greater values, stands for all beyond it.
pub fn has_settled(trials: &[Trial]) -> bool {
    let [.., first, second, last] = trials else {
        return false;
    };
    if [first, second, last]
        .iter()
        .any(|trial| trial.outcome.is_err())
    {
        return false;
    }
    let of_target = |index: usize| [first, second, last].map(|trial| &trial.readings()[index]);
    let mut targets = (0..last.readings().len()).map(of_target);
    if last.succeeds() {
        !targets.any(may_cross)
    } else {
        targets.any(|readings| !readings[2].is_met && !may_cross(readings))
    }
}

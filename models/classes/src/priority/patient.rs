//! A class's wait when nobody gives up.
//!
//! It is a geometric number of busy periods of the higher classes. Its Laplace transform has a cut
//! and perhaps a pole, so its law is a mixture of exponentials with positive weights.

use crate::waits::Law;
use std::f64::consts::PI;
use waitlab_core::math::panel_rule;

/// The mean and the law. `higher` is the arrival rate of the classes above, and `with_own` adds
/// this one's.
pub fn wait(higher: f64, with_own: f64, total_rate: f64, p_wait: f64) -> (f64, Law) {
    let above = higher / total_rate;
    let load = with_own / total_rate;
    let spare = (total_rate - with_own) / total_rate;
    let mut parts = Vec::new();
    if above == 0.0 {
        parts.push((1.0, spare));
    } else {
        along_the_cut(above.sqrt(), load, spare, &mut parts);
        if load * load > above {
            let own = (with_own - higher) / total_rate;
            parts.push(((load * load - above) / (load * own), spare * own / load));
        }
    }
    let scaled = parts
        .into_iter()
        .map(|(share, rate)| (p_wait * share, total_rate * rate));
    (
        p_wait / ((total_rate - higher) * spare),
        Law::Mixture(scaled.collect()),
    )
}

/// The rate runs from (1 − root)² to (1 + root)² as an angle runs from 0 to π. All that is sharp
/// happens near 0, so the panels shrink toward it.
fn along_the_cut(root: f64, load: f64, spare: f64, parts: &mut Vec<(f64, f64)>) {
    let to_the_pole = (load - root).abs() / (load * root).sqrt();
    let finest = 0.1 * (1.0 - root).min(to_the_pole.max(1e-13));
    let mut end = PI;
    while end > 0.0 {
        let start = if end > finest { end / 3.0 } else { 0.0 };
        for (node, weight) in panel_rule() {
            let half_sine = ((start + node * (end - start)) / 2.0).sin().powi(2);
            let sine_squared = 4.0 * half_sine * (1.0 - half_sine);
            let rate = (1.0 - root).powi(2) + 4.0 * root * half_sine;
            let distance = (load - root).powi(2) + 4.0 * load * root * half_sine;
            let density = 2.0 * spare * root * root / PI * sine_squared / (rate * distance);
            parts.push((weight * (end - start) * density, rate));
        }
        end = start;
    }
}

//! How many customers to discard before a steady run is measured.

use crate::input::in_progress::age_beyond;
use crate::input::workload::Workload;
use crate::output::ratio::student_factor;
use crate::output::summary::Summary;
use waitlab_core::{Result, Shape};

/// How many customers to discard, and whether that is enough.
pub(crate) struct WarmUp {
    pub customers: u64,
    pub is_settled: bool,
}

/// Doubles a pilot run from `shortest` customers, up to `longest`, until the start-up bias has died
/// out in its first half.
pub(crate) fn choose(
    shortest: u64,
    longest: u64,
    mut pilot: impl FnMut(u64) -> Result<Summary>,
) -> Result<WarmUp> {
    let mut length = shortest.next_power_of_two();
    loop {
        let summary = pilot(length)?;
        let cut = truncation(&summary.trace);
        if cut < summary.trace.len() / 2 && !is_drifting(&summary, 2.0) {
            // The rule finds where the bias sinks into the pilot's noise, and the main run has less
            // noise.
            let customers = 3 * cut as u64 * length / summary.trace.len() as u64;
            return Ok(WarmUp {
                customers: customers.max(length / 2),
                is_settled: true,
            });
        }
        if length >= longest {
            return Ok(WarmUp {
                customers: length,
                is_settled: false,
            });
        }
        length *= 2;
    }
}

/// How long it takes stays of that shape and mean, about `present` of them at once, to build up
/// from none.
///
/// Responses do not show a pool filling, so no pilot finds this. The share still missing at any
/// time is that of the stays in progress that began longer ago. It must fall to a hundredth of the
/// spread of the number present.
pub fn time_to_build_up(shape: &Shape, mean: f64, present: f64) -> f64 {
    mean * age_beyond(shape, 0.01 / present.clamp(1.0, 1e6).sqrt())
}

/// The customers who arrive, at that rate, while the servers fill.
pub(crate) fn to_fill(workload: &Workload, rate: f64, places: usize, longest_service: f64) -> f64 {
    rate * time_to_build_up(&workload.work_shape, longest_service, places as f64)
}

/// The customers that it takes a queue in front of that service rate to forget an empty start,
/// given its capacity, patience and population.
pub fn to_settle(workload: &Workload, capacity: f64, served_together: f64) -> f64 {
    let queue = match workload.room.most_present() {
        Some(room) => served_together * within_room(workload, capacity, room as f64),
        None => near_saturation(workload, capacity, served_together),
    };
    queue.min(longest_memory(workload))
}

/// Nobody stays much beyond their patience, and a population soon comes round again. The memory of
/// the start lasts no longer, in customers.
pub fn longest_memory(workload: &Workload) -> f64 {
    let rate = workload.mean_rate();
    let of_patience = workload
        .room
        .patience
        .as_ref()
        .map_or(f64::INFINITY, |patience| {
            let longest = time_to_build_up(&patience.shape, patience.mean, rate * patience.mean);
            rate * longest.max(8.0 * patience.mean)
        });
    of_patience.min(
        workload
            .room
            .population
            .map_or(f64::INFINITY, |sources| 12.0 * sources as f64),
    )
}

/// Near its capacity a queue wanders so widely that a pilot cannot tell the start-up from noise. It
/// then moves like a reflected random walk, which forgets its start in about 2 × variability ÷ (1 −
/// load)² customers; this is twice that.
pub fn near_saturation(workload: &Workload, capacity: f64, served_together: f64) -> f64 {
    let spare = 1.0 - workload.mean_rate() / capacity;
    match variability(workload, served_together) {
        0.0 => 0.0,
        variability if spare > 0.0 => 4.0 * variability / (spare * spare),
        _ => f64::INFINITY,
    }
}

/// The same for a queue that cannot pass `room`. It forgets its start once it has wandered or been
/// driven that far.
pub fn within_room(workload: &Workload, capacity: f64, room: f64) -> f64 {
    let surplus = 1.0 - capacity / workload.mean_rate();
    let variability = variability(workload, 1.0);
    let driven = match surplus > 0.0 {
        true => (2.0 * room + 4.0 * variability / surplus) / surplus,
        false => near_saturation(workload, capacity, 1.0),
    };
    if variability > 0.0 {
        driven.min(2.0 * room * room / variability)
    } else if surplus > 1e-12 {
        driven
    } else {
        0.0
    }
}

pub(crate) fn variability(workload: &Workload, served_together: f64) -> f64 {
    workload.dispersion() + served_together * workload.work_shape.scv()
}

/// White's MSER rule: the cut that leaves the least standard error.
fn truncation(trace: &[f64]) -> usize {
    let error_after = |cut: &usize| {
        let rest = &trace[*cut..];
        let mean = rest.iter().sum::<f64>() / rest.len() as f64;
        // The floor keeps rounding from choosing the cut in a run with no randomness.
        let squares = rest
            .iter()
            .map(|value| (value - mean) * (value - mean) + 1e-6 * mean * mean)
            .sum::<f64>();
        squares / (rest.len() * rest.len()) as f64
    };
    (0..trace.len() * 3 / 4)
        .min_by(|a, b| error_after(a).total_cmp(&error_after(b)))
        .unwrap_or(0)
}

/// Whether responses rose from the first half of the run to the second by over 1%, and by that many
/// half-widths.
pub(crate) fn is_drifting(summary: &Summary, half_widths: f64) -> bool {
    let drift = summary
        .drift
        .estimate(student_factor(summary.replications), 0.0);
    drift.value > (half_widths * drift.half_width).max(0.005)
}

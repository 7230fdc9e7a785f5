//! Choosing the limit on customers in service.

use super::floor::Floor;
use super::limited::Limited;
use super::placement::Vacancies;
use std::collections::{BTreeMap, BTreeSet};
use waitlab_core::{Record, Result, Shape};
use waitlab_sim::{Experiment, Outcome, Pilots};

/// Finds the best limits by pilot runs, notes them in `known`, and returns the one for mean
/// response with its run.
pub fn choose(
    experiment: &Experiment,
    floor: &Floor,
    places: usize,
    known: &mut Record,
) -> Result<(usize, Outcome)> {
    let rates = floor.splits.as_ref().map_or_else(
        || Vacancies::filling_rates(&floor.curves, places),
        |splits| splits.total_rates.clone(),
    );
    let peak = rates.iter().copied().fold(0.0, f64::max);
    experiment.require_stable(peak)?;
    let stable: Vec<usize> = (1..=places)
        .filter(|limit| experiment.require_stable(rates[limit - 1]).is_ok())
        .collect();
    let peaks: Vec<usize> = stable
        .iter()
        .copied()
        .filter(|limit| rates[limit - 1] >= peak * (1.0 - 1e-12))
        .collect();
    // With exponential work, a further place that raises the total rate slows nobody on average, so
    // only the tops of rises can be best. With other work, sharing helps or hurts by itself, and so
    // does giving up.
    let is_top = |limit: &usize| {
        *limit == peaks[0] || (*limit < peaks[0] && rates[*limit] < rates[limit - 1])
    };
    let is_memoryless = experiment.workload.work_shape == Shape::Exponential
        && experiment.workload.recorded_work.is_none()
        && experiment.workload.room.patience.is_none();
    let tops: Vec<usize> = stable
        .iter()
        .copied()
        .filter(|limit| !is_memoryless || is_top(limit))
        .collect();
    let limited = |limit| Limited { floor, limit };
    let mut pilots = Pilots::new(experiment, limited);
    let for_response = pilots.best(&tops, "mean_response")?;
    let for_wait = pilots.best(&stable, "mean_wait")?;
    let mut runs = BTreeMap::new();
    for limit in BTreeSet::from([for_response, for_wait]) {
        runs.insert(limit, experiment.run(&limited(limit))?);
    }
    if let Some(estimate) = runs[&for_wait].estimate("mean_wait") {
        known.set("least_mean_wait", estimate.value);
        known.set("least_mean_wait_half_width", estimate.half_width);
    }
    let limits = [
        ("best_limit_response", for_response),
        ("best_limit_wait", for_wait),
        ("first_peak", peaks[0]),
        ("last_peak", peaks[peaks.len() - 1]),
        ("last_stable", stable[stable.len() - 1]),
    ];
    known.extend(limits.map(|(name, limit)| (name, limit.into())));
    Ok(runs.remove_entry(&for_response).expect("it was run"))
}

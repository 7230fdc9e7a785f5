//! Going up the range on a coarse grid, and looking into each gap that may hide an answer.

use super::question::Goal;
use super::range::Range;
use super::search::{Found, Search};
use super::trend::has_settled;
use super::trial::Trial;
use crate::error::Result;

/// A simulation's cost grows with its size, so without `between` its whole numbers stop here.
const MAX_SIMULATED: f64 = 10_000.0;

/// The model at rising values, as far as more of them could matter.
pub fn scan(search: &mut Search, range: &Range) -> Result<Vec<Trial>> {
    let mut trials: Vec<Trial> = Vec::new();
    for value in range.values() {
        if search.question.between.is_none() && is_needless(value, &trials, search, range) {
            break;
        }
        let trial = search.try_value(value)?;
        let is_enough = trial.succeeds() && search.question.goal == Goal::Least;
        // A larger model would only take longer to refuse.
        let has_outgrown = trial.is_out_of_reach() && value > range.far;
        trials.push(trial);
        if is_enough || has_outgrown {
            break;
        }
    }
    Ok(trials)
}

fn is_needless(value: f64, trials: &[Trial], search: &Search, range: &Range) -> bool {
    let is_too_costly = search.is_simulated && search.parameter.is_whole() && value > MAX_SIMULATED;
    is_too_costly || (value > range.far && has_settled(trials))
}

/// The first answer that is met in going through the trials from the wanted end.
pub fn first_answer(search: &mut Search, rising: &[Trial]) -> Result<Option<Found>> {
    let mut trials: Vec<&Trial> = rising.iter().collect();
    if search.question.goal == Goal::Greatest {
        trials.reverse();
    }
    if let Some(end) = trials.first().filter(|end| end.succeeds()) {
        return Ok(Some(Found {
            value: end.value,
            beyond: None,
        }));
    }
    for (index, &here) in trials.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| trials[index]);
        let after = trials.get(index + 1).copied();
        if is_a_turn(here, [before, after])
            && let Some(found) =
                search.around_turn(before.unwrap_or(here), here, after.unwrap_or(here))?
        {
            return Ok(Some(found));
        }
        if let Some(after) = after
            && let Some(found) = search.first_success(here, after)?
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// Whether a failure is nearer to success than its neighbours, so that a metric may dip further
/// beside it.
fn is_a_turn(here: &Trial, neighbours: [Option<&Trial>; 2]) -> bool {
    let neighbours = || neighbours.into_iter().flatten();
    neighbours().all(|other| here.distance() <= other.distance())
        && neighbours().any(|other| here.is_clearly_nearer_than(other))
}

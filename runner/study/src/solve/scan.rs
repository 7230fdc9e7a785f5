//! Going up the range on a coarse grid, and bisecting each gap that may hide an answer.
//!
//! Targets may pull in opposite directions, provided each metric moves one way between neighbours.

use super::question::Goal;
use super::range::{ONE_BY_ONE, Range};
use super::search::{Found, Search, Trial};
use crate::error::Result;

/// A simulation's cost grows with its size, so without `between` its whole numbers stop here.
const MAX_SIMULATED: f64 = 10_000.0;

/// So many values in a row that fail, or that change nothing, end a scan.
const PATIENCE: usize = 6;

/// What a scan saw.
#[derive(Default)]
pub struct Scan {
    pub found: Option<Found>,
    pub last: Option<Trial>,
    pub first_error: Option<waitlab_core::Error>,
    /// Failures in a row beyond an answer.
    failures: usize,
    /// Values in a row that changed nothing, once something has changed.
    level: Option<usize>,
}

impl Scan {
    pub fn run(search: &mut Search, range: &Range) -> Result<Self> {
        let mut scan = Self::default();
        for value in range.values() {
            if scan.is_over_before(value, search, range) {
                break;
            }
            let trial = search.try_value(value)?;
            scan.take_in(trial, search)?;
        }
        Ok(scan)
    }

    fn is_over_before(&self, value: f64, search: &Search, range: &Range) -> bool {
        let is_open_count = search.parameter.is_whole() && search.question.between.is_none();
        let is_too_costly = is_open_count && search.is_simulated && value > MAX_SIMULATED;
        if self.found.is_some() {
            let is_early = is_open_count && value < range.low + ONE_BY_ONE;
            let has_left_it_behind = self.failures > PATIENCE && !is_early;
            return search.question.goal == Goal::Least || has_left_it_behind || is_too_costly;
        }
        // More servers stop helping at some point, and ever larger models only take longer to say
        // so.
        let is_far = value > range.low + 8.0 * ONE_BY_ONE;
        is_too_costly || (is_open_count && is_far && self.level > Some(PATIENCE))
    }

    fn take_in(&mut self, trial: Trial, search: &mut Search) -> Result<()> {
        if self.first_error.is_none() {
            self.first_error = trial.outcome.clone().err();
        }
        if let Some(last) = self
            .last
            .as_ref()
            .filter(|last| last.outcome.is_ok() && trial.outcome.is_ok())
        {
            self.level = if trial.is_level_with(last) {
                self.level.map(|count| count + 1)
            } else {
                Some(0)
            };
        }
        let found = match &self.last {
            Some(last) if search.question.goal == Goal::Least => {
                search.first_success(last, &trial)?
            }
            Some(last) if !trial.succeeds() => search.first_success(&trial, last)?,
            _ => trial.succeeds().then_some(Found {
                value: trial.value,
                beyond: None,
            }),
        };
        if found.is_some() {
            self.found = found;
            self.failures = 0;
        } else if self.found.is_some() {
            self.failures += 1;
        }
        self.last = Some(trial);
        Ok(())
    }
}

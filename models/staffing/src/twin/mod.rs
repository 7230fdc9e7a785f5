//! A day of a centre from empty, with each agent's own shifts, speed and pauses.

mod centre;
mod day;
mod declare;
mod demand;
mod pauses;
mod results;
mod roster;

use centre::Centre;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};
use waitlab_core::{Declaration, Metrics, Model, Params, Result, within_limit};

/// A simulated day of a rostered centre.
pub struct RosterSim;

impl Model for RosterSim {
    fn declare(&self) -> Declaration {
        declare::declaration()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let mut notes = Vec::new();
        let centre = Centre::from_params(params, &mut notes)?;
        let replications = params.count("replications")?;
        within_limit(
            "intervals in all the days",
            (replications * centre.periods()) as f64,
            5e6,
            "lower replications",
        )?;
        let done = AtomicUsize::new(0);
        let simulate = |replication: usize| {
            let day = day::simulate(
                &centre,
                replication as u64,
                params.flag("records") && replication == 0,
            );
            params.report_progress(
                (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / replications as f64,
            );
            day
        };
        let days: Vec<day::Day> = (0..replications).into_par_iter().map(simulate).collect();
        let mut metrics = results::metrics(params, &centre, &days)?;
        metrics.notes.extend(notes);
        Ok(metrics)
    }
}

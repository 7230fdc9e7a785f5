//! How much lengths vary, where a file gives only their means.
//!
//! Clients whose requests are exactly alike finish together and send together, wave after wave. A
//! little spread breaks the waves up, and changes the TTFT many times over.

use super::limits::Limits;
use super::objective::Objective;
use super::replay::Effort;
use super::replica::Axis;
use super::run::Run;
use super::search::Search;
use super::start::Start;
use waitlab_core::Entry;
use waitlab_study::{Message, Result, message};

/// None, and that of lengths spread evenly over a tenth either way.
const CANDIDATES: [(f64, &str); 2] = [
    (0.0, "to be alike"),
    (1.0 / 300.0, "to vary by 10% either way"),
];

pub fn assume(runs: &mut [Run], scv: f64) {
    for run in runs.iter_mut().filter(|run| !run.has_spread) {
        run.input.scv = scv;
        run.output.scv = scv;
    }
}

/// The SCV that fits best, with a near tie going to some spread, and a warning if any run needed
/// one.
pub fn choose(
    twin: &Entry,
    runs: &mut [Run],
    limits: &Limits,
    tick: &(dyn Fn() -> Result<()> + Sync),
) -> Result<(f64, Option<Message>)> {
    if runs.iter().all(|run| run.has_spread) {
        return Ok((0.0, None));
    }
    let mut losses = Vec::new();
    for (scv, _) in CANDIDATES {
        assume(runs, scv);
        let objective = Objective::new(twin, runs, Effort::Search, tick);
        let start = Start::new(runs, |_, _| true)?;
        let search = Search {
            objective: &objective,
            start: &start,
            weights: objective.weights(),
            least_cache: limits.least_cache(runs),
        };
        losses.push(
            search
                .descend(limits.assumed(runs, start.replica), &Axis::COSTS)?
                .0
                .loss,
        );
    }
    let (scv, words) = CANDIDATES[usize::from(0.9 * losses[1] <= losses[0])];
    let warning = message!(
        "the spread of the lengths is not stated, so they are taken {words}, which suits these \
         runs; a table can give input_scv and output_scv, and vLLM can save detailed results"
    );
    Ok((scv, Some(warning)))
}

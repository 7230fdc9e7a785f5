//! What the user should know about a finished experiment.

use super::experiment::Experiment;
use super::pooled::Pooled;
use waitlab_core::short_number;

pub fn of_outcome(experiment: &Experiment, pooled: &Pooled) -> Vec<String> {
    let percent = |share: f64| short_number(100.0 * share, 3);
    let mut notes = Vec::new();
    if let Some(load) = experiment.load().filter(|load| *load >= 1.0) {
        let outcome = match experiment.is_bounded() {
            true => "requests are lost",
            false => "the queue grows for as long as they come",
        };
        notes.push(format!(
            "the fleet is overloaded: requests come at {}% of its capacity, so {outcome}",
            percent(load)
        ));
    }
    notes.extend(of_short_trace(experiment, pooled));
    let too_large = pooled.value("p_too_large");
    if too_large > 0.0 {
        notes.push(format!(
            "{}% of requests are too large for the KV cache and were rejected; the times leave \
             them out",
            percent(too_large)
        ));
    }
    if pooled.value("throughput") == 0.0 {
        notes.push("no request was served, so the times are given as 0".into());
    } else if pooled.value("mean_itl_ms") == 0.0 {
        notes.push("a request with 1 token of output has no ITL, so that is given as 0".into());
    }
    let unfinished = pooled.value("p_unfinished");
    if unfinished > 0.05 {
        notes.push(format!(
            "{}% of requests were unfinished at the end, and the means leave them out",
            percent(unfinished)
        ));
    }
    if pooled.replications == 1 && experiment.is_random() {
        notes.push("one replication gives no intervals; raise replications".into());
    }
    notes
}

/// A busy fleet takes many latencies to fill from empty.
fn of_short_trace(experiment: &Experiment, pooled: &Pooled) -> Option<String> {
    let seconds = pooled.requests / pooled.replications as f64 / experiment.demand()?;
    let latencies = 1e3 * seconds / pooled.value("mean_latency_ms");
    let is_busy = experiment
        .load()
        .is_some_and(|load| (0.5..1.0).contains(&load));
    (experiment.setup.load.is_replay() && is_busy && latencies < 10.0).then(|| {
        format!(
            "the trace lasts only {} mean latencies and starts empty, so traffic that goes on \
             would see longer times; raise laps",
            short_number(latencies, 2)
        )
    })
}

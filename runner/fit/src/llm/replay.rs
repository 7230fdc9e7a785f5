//! A run made again in `llm_sim`: the same arrivals and length, and only finished requests counted.

use super::replica::Replica;
use super::run::{Lengths, Means, Part, Run, Sending, mean};
use waitlab_core::{Entry, Metrics, Record, Value};
use waitlab_study::Result;

/// How much of a run to simulate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// A long run stops once it has settled.
    Search,
    Whole,
}

/// No run is replayed further than this.
pub const MAX_REQUESTS: f64 = 200_000.0;

pub fn is_cut(run: &Run) -> bool {
    let timed = run.duration.map(|seconds| seconds * run.served_rate());
    timed
        .or(run.requests)
        .is_some_and(|requests| requests > MAX_REQUESTS)
}

/// Up to this SCV lengths are taken as uniform, which is how benchmark tools spread them.
const UNIFORM_UP_TO: f64 = 1.0 / 3.0;

fn set_lengths(inputs: &mut Record, what: &str, lengths: &Lengths) {
    if !lengths.each.is_empty() {
        return inputs.set(format!("{what}_tokens"), lengths.each.clone());
    }
    inputs.set(format!("{what}_tokens"), lengths.mean);
    inputs.set(format!("{what}_scv"), lengths.scv);
    let shape = if lengths.scv <= UNIFORM_UP_TO {
        "uniform"
    } else {
        "gamma"
    };
    inputs.set(format!("{what}_distribution"), shape);
}

/// The seconds that are simulated of a run with a set duration.
fn duration(run: &Run, effort: Effort) -> Option<f64> {
    let latency = run.latency_ms(&run.parts[0].measured) / 1e3;
    // Clients all start at once, and that takes longer to fade from their mean TTFT.
    let latencies = if run.clients().is_some() { 40.0 } else { 15.0 };
    let settled = (latencies * latency).max(1000.0 / run.served_rate());
    let is_behind = run
        .offered_rate()
        .is_some_and(|rate| run.served_rate() < 0.9 * rate);
    let longest = MAX_REQUESTS / run.offered_rate().unwrap_or(run.served_rate());
    run.duration.map(|whole| whole.min(longest)).map(|whole| {
        if effort == Effort::Whole || is_behind {
            whole
        } else {
            whole.min(settled)
        }
    })
}

/// About how many requests one replication has.
fn requests(run: &Run, effort: Effort) -> f64 {
    let timed = duration(run, effort).map(|seconds| seconds * run.served_rate());
    timed
        .or(run.requests)
        .unwrap_or(run.input.each.len() as f64)
        .max(1.0)
}

pub struct Replay<'a> {
    run: &'a Run,
    inputs: Record,
    /// The requests that one prediction simulates.
    pub work: f64,
}

impl<'a> Replay<'a> {
    pub fn new(run: &'a Run, effort: Effort) -> Self {
        let mut inputs = match &run.sending {
            Sending::Rate { rate, scv } => Record::new()
                .with("arrival_rate", *rate)
                .with("arrival_scv", *scv),
            Sending::Clients(clients) => Record::new().with("population", clients.round()),
            Sending::Times(times) => Record::new()
                .with("arrival_times", times.clone())
                .with("records", true),
        };
        set_lengths(&mut inputs, "input", &run.input);
        set_lengths(&mut inputs, "output", &run.output);
        let wanted = if effort == Effort::Whole {
            5000.0
        } else {
            1000.0
        };
        let each = requests(run, effort);
        let least = if matches!(run.sending, Sending::Rate { scv: 0.5.., .. }) {
            4.0
        } else {
            1.0
        };
        let replications = (wanted / each)
            .round()
            .clamp(if each < 5000.0 { least } else { 1.0 }, 32.0);
        inputs.set("duration", duration(run, effort));
        inputs.set(
            "requests",
            run.requests
                .map(|requests| requests.round().min(MAX_REQUESTS)),
        );
        inputs.set("replications", replications);
        inputs.set("find_max_rate", false);
        Self {
            run,
            inputs,
            work: each * replications,
        }
    }

    /// For each of the run's parts.
    pub fn predict(&self, twin: &Entry, replica: &Replica) -> Result<Vec<Means>> {
        let mut inputs = self.inputs.clone();
        inputs.extend(replica.limited(self.run.limits).params());
        let found = twin
            .evaluate(&inputs)
            .map_err(|error| waitlab_study::Error::from(error).within(&self.run.file))?;
        Ok(self
            .run
            .parts
            .iter()
            .map(|part| means(&found, part))
            .collect())
    }
}

fn means(found: &Metrics, part: &Part) -> Means {
    let positive = |name: &str| found.number(name).ok().filter(|value| *value > 0.0);
    let mean_of = |time: &str| match &part.requests {
        None => positive(&format!("mean_{time}_ms")),
        Some(range) => {
            let records = found
                .values
                .get(&format!("record_{time}_ms"))?
                .items()
                .get(range.clone())?;
            mean(records.iter().filter_map(Value::as_number))
        }
    };
    Means {
        ttft: mean_of("ttft"),
        itl: mean_of("itl"),
        throughput: positive("throughput"),
    }
}

//! What is asked of the fleet: a rate, a schedule, a trace, or clients who wait for their answers.

use crate::lengths::Lengths;
use waitlab_core::{Params, Result, Shape};
use waitlab_sim::{Arrivals, Workload, note_on_tail};

pub struct Load {
    pub workload: Workload,
    pub lengths: Lengths,
    /// How many clients there are, if each sends its next request after its last is answered.
    pub clients: Option<usize>,
    pub think_ms: f64,
    /// The run stops then; infinite if it does not.
    pub duration_ms: f64,
    /// No more than so many are sent.
    pub requests: Option<u64>,
    laps: Option<u64>,
    pub notes: Vec<String>,
}

/// A trace that is sped up is played again until it lasts as long as it did, or so many seconds.
/// Squeezed into a few latencies, it would end before any fleet had filled.
const LONG_ENOUGH: f64 = 600.0;

/// Pairs of parameters of which the first leaves no use for the second.
const CLASHES: [(&str, &str); 8] = [
    ("population", "arrival_rate"),
    ("population", "arrival_rates"),
    ("population", "arrival_times"),
    ("population", "speed_up"),
    ("population", "interval_length"),
    ("arrival_rate", "interval_length"),
    ("arrival_times", "requests"),
    ("interval_length", "laps"),
];

fn check_combination(params: &Params) -> Result<()> {
    let clash = CLASHES
        .into_iter()
        .find(|(one, other)| params.has(one) && params.is_given(other));
    if let Some((one, other)) = clash {
        return Err(params.invalid(
            other,
            format!("it has no use beside {one}; keep one of them"),
        ));
    }
    if params.has("laps") && !params.has("arrival_times") {
        return Err(params.invalid("laps", "it repeats a trace; add arrival_times"));
    }
    let is_closed = params.has("population");
    if !is_closed && params.has("think_time") {
        return Err(params.invalid("think_time", "add population, the number of clients"));
    }
    let thinks = params
        .optional_number("think_time")
        .is_some_and(|time| time > 0.0);
    if is_closed && !thinks && params.has("capacity") {
        let remedy = "a client who is turned away would try again at once; add think_time";
        return Err(params.invalid("capacity", remedy));
    }
    if params.optional_number("arrival_rate") == Some(0.0) {
        let remedy = "there is nothing to simulate; for a lone request give population=1";
        return Err(params.invalid("arrival_rate", remedy));
    }
    Ok(())
}

impl Load {
    pub fn from_params(params: &Params) -> Result<Self> {
        check_combination(params)?;
        let mut notes = Vec::new();
        let lengths = Lengths::from_params(params, &mut notes)?;
        notes.extend(note_on_tail(&lengths.input.shape, "input"));
        notes.extend(note_on_tail(&lengths.output.shape, "output"));
        let mut workload = Workload::from_params(params, 1)?;
        if let Arrivals::Replayed(times) = &workload.arrivals {
            if ![0, times.len()].contains(&lengths.listed.len()) {
                let remedy = format!(
                    "it has {} entries and the lists of tokens have {}; give as many",
                    times.len(),
                    lengths.listed.len()
                );
                return Err(params.invalid("arrival_times", remedy));
            }
        } else {
            notes.append(&mut workload.notes);
        }
        Ok(Self {
            workload,
            lengths,
            clients: params.optional_count("population"),
            think_ms: 1e3 * params.optional_number("think_time").unwrap_or(0.0),
            duration_ms: 1e3 * params.optional_number("duration").unwrap_or(f64::INFINITY),
            requests: params.optional_count("requests").map(|count| count as u64),
            laps: params.optional_count("laps").map(|count| count as u64),
            notes,
        })
    }

    pub fn is_replay(&self) -> bool {
        matches!(self.workload.arrivals, Arrivals::Replayed(_))
    }

    /// The seconds from a trace's first request to that of its next lap; 0 if all come at once.
    pub fn lap_seconds(&self) -> f64 {
        let rate = self.mean_rate().filter(|rate| *rate > 0.0);
        rate.map_or(0.0, |rate| self.workload.expected_customers() / rate)
    }

    /// How many times a trace is played at that speed.
    pub fn laps(&self, speed_up: f64) -> u64 {
        let lap = self.lap_seconds();
        let can_repeat = self.is_replay() && lap > 0.0 && self.workload.interval_ends().is_empty();
        let usual = if can_repeat {
            (speed_up * lap.min(LONG_ENOUGH) / lap).round()
        } else {
            1.0
        };
        self.laps.unwrap_or(usual as u64).max(1)
    }

    /// Other runs start empty, and all their requests count.
    pub fn is_steady(&self) -> bool {
        self.workload.steady_rate().is_some()
            && self.duration_ms.is_infinite()
            && self.requests.is_none()
    }

    /// Whether listed requests come in their order.
    pub fn keeps_order(&self) -> bool {
        self.is_replay() || self.requests.is_some()
    }

    /// Requests a second, if that is known beforehand.
    pub fn mean_rate(&self) -> Option<f64> {
        Some(self.workload.mean_rate()).filter(|rate| self.clients.is_none() && rate.is_finite())
    }

    /// Whether another seed could give other requests.
    pub fn is_random(&self) -> bool {
        let has_gaps = !self.is_replay() && (self.clients.is_none() || self.think_ms > 0.0);
        let is_scheduled = matches!(self.workload.arrivals, Arrivals::Scheduled(_));
        let has_fixed_list = self.keeps_order() && !self.lengths.listed.is_empty();
        is_scheduled
            || (has_gaps && self.workload.gap_shape != Shape::Deterministic)
            || (self.lengths.vary() && !has_fixed_list)
    }
}

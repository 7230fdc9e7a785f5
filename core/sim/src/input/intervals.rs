//! Time cut into equal intervals, each with results and staffing of its own.

use super::arrivals::Arrivals;
use waitlab_core::{Params, Result, within_limit};

/// A replay with no staffing that begins later than this many intervals is on another clock, such
/// as that of 1970.
const MAX_LEADING: usize = 1000;

pub struct Intervals {
    pub start: f64,
    length: f64,
    ends: Vec<f64>,
    /// For each interval, how many of each kind of server are on duty.
    pub staffing: Option<Vec<Vec<usize>>>,
}

/// To 15 digits, so that three intervals of 0.1 end at the 0.3 that a user writes.
fn as_written(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// The intervals, counted from time 0, that a replay covers.
fn covered_by(times: &[f64], length: f64, staffed: Option<usize>) -> std::ops::Range<usize> {
    let first = as_written(times[0] / length) as usize;
    let skipped = if first > staffed.unwrap_or(MAX_LEADING) {
        first
    } else {
        0
    };
    let reached = as_written(times[times.len() - 1] / length);
    // An arrival at the very end of the staffing still belongs to it.
    match staffed.map(|count| skipped.saturating_add(count)) {
        Some(end) if reached <= end as f64 => skipped..end,
        _ => skipped..(reached as usize).saturating_add(1),
    }
}

impl Intervals {
    pub fn from_params(params: &Params, arrivals: &Arrivals, kinds: usize) -> Result<Option<Self>> {
        let Some(length) = params.optional_number("interval_length") else {
            let needing = ["arrival_rates", "staffing"]
                .into_iter()
                .find(|name| params.has(name));
            return needing.map_or(Ok(None), |name| {
                Err(params.invalid(name, "add interval_length"))
            });
        };
        let staffing = params
            .has("staffing")
            .then(|| read_staffing(params, kinds))
            .transpose()?;
        let staffed = staffing.as_ref().map(Vec::len);
        let covered = match (arrivals, staffed) {
            (Arrivals::Steady(_), None) => {
                return Err(params.invalid("interval_length", "add arrival_rates or staffing"));
            }
            (Arrivals::Steady(_), Some(count)) => 0..count,
            (Arrivals::Scheduled(rates), _) => 0..rates.len(),
            (Arrivals::Replayed(times), _) => covered_by(times, length, staffed),
        };
        let needed = covered.len();
        within_limit("intervals", needed as f64, 1e5, "lengthen interval_length")?;
        within_limit(
            "intervals since time 0",
            covered.end as f64,
            1e13,
            "lengthen interval_length",
        )?;
        if let Some(staffed) = staffed.filter(|&staffed| staffed != needed) {
            let remedy = format!(
                "it covers {staffed} intervals and the arrivals cover {needed}; give as many"
            );
            return Err(params.invalid("staffing", remedy));
        }
        let boundary =
            |count: usize| (count as f64 * length).min(as_written(count as f64 * length));
        let start = boundary(covered.start);
        Ok(Some(Self {
            start,
            length,
            ends: covered.map(|index| boundary(index + 1)).collect(),
            staffing,
        }))
    }

    /// Puts them on another clock.
    pub fn move_by(&mut self, moved: impl Fn(f64) -> f64) {
        self.start = moved(self.start);
        self.ends.iter_mut().for_each(|end| *end = moved(*end));
    }

    pub fn ends(&self) -> &[f64] {
        &self.ends
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// Infinite beyond the last.
    pub fn end_of(&self, interval: usize) -> f64 {
        self.ends.get(interval).copied().unwrap_or(f64::INFINITY)
    }

    /// The length of them all.
    pub fn span(&self) -> f64 {
        self.end_of(self.count() - 1) - self.start
    }

    /// The interval that holds `time`, by the same rounding as [`Self::end_of`].
    pub fn holding(&self, time: f64) -> usize {
        let guess = (((time - self.start) / self.length) as usize).saturating_sub(1);
        (guess..self.count())
            .find(|&interval| time < self.end_of(interval))
            .unwrap_or(self.count() - 1)
    }
}

fn read_staffing(params: &Params, kinds: usize) -> Result<Vec<Vec<usize>>> {
    let mut rows = params.rows("staffing")?;
    if kinds == 1 && rows.len() == 1 {
        rows = rows[0].iter().map(|&count| vec![count]).collect();
    }
    if params.has("counts") {
        return Err(params.invalid("counts", "staffing is given too; keep one of them"));
    }
    if rows
        .iter()
        .any(|row| row.len() != kinds || row.iter().any(|count| count.fract() != 0.0))
    {
        let remedy = format!(
            "give a list for each interval, with a whole number for each of the {kinds} kinds of \
             server"
        );
        return Err(params.invalid("staffing", remedy));
    }
    let most = rows.iter().map(|row| row.iter().sum()).fold(0.0, f64::max);
    within_limit("servers", most, 1e6, "lower staffing")?;
    Ok(rows
        .iter()
        .map(|row| row.iter().map(|&count| count as usize).collect())
        .collect())
}

//! A log's days as inputs of `roster_sim`, and what was seen in each of their hours.

use super::agents::Staff;
use super::calls::{Call, between};
use super::roster::{QUARTER, Roster};
use crate::dates::day_of;
use crate::fitted::tidy;
use crate::options::{FitOptions, seconds};
use waitlab_core::{Record, Value};
use waitlab_data::time::{DAY, HOUR};
use waitlab_study::{Error, Result};

/// Which hours are scored, and by what.
#[derive(Clone, Copy)]
pub struct Scoring {
    pub wait_target: f64,
    pub least_calls: usize,
}

impl Scoring {
    pub fn of(options: &FitOptions) -> Result<Self> {
        if let Some(interval) =
            seconds("interval", options.interval.as_ref())?.filter(|length| *length != HOUR)
        {
            return Err(Error::bad_option(
                "interval",
                interval,
                "roster_sim is fitted and tested by the hour; leave it out",
            ));
        }
        Ok(Self {
            wait_target: seconds("wait_target", options.wait_target.as_ref())?.unwrap_or(20.0),
            least_calls: options.least_calls.unwrap_or(20).max(1),
        })
    }
}

/// What the log shows of the calls that arrived in one hour.
#[derive(Clone, Copy)]
pub struct Hour {
    pub start: f64,
    /// Its place in its day's results.
    pub place: usize,
    pub arrivals: usize,
    pub heads: f64,
    pub wait: f64,
    pub p_abandon: f64,
    pub service_level: f64,
}

pub struct Day {
    pub number: i64,
    pub arrivals: usize,
    /// When its simulation starts.
    pub from: f64,
    /// Its arrivals and its agents. Nothing here comes of its waits or its talk, but for an
    /// inferred roster.
    pub inputs: Record,
    /// Those that are scored.
    pub hours: Vec<Hour>,
}

fn observe(
    calls: &[Call],
    start: f64,
    place: usize,
    roster: &Roster,
    scoring: Scoring,
) -> Option<Hour> {
    let calls = between(calls, start, start + HOUR);
    let waits: Vec<f64> = calls.iter().filter_map(|call| call.wait).collect();
    let share = |test: &dyn Fn(&Call) -> bool| {
        calls.iter().filter(|call| test(call)).count() as f64 / calls.len() as f64
    };
    (calls.len() >= scoring.least_calls && !waits.is_empty()).then(|| Hour {
        start,
        place,
        arrivals: calls.len(),
        heads: roster.heads(start, start + HOUR),
        wait: waits.iter().sum::<f64>() / waits.len() as f64,
        p_abandon: share(&|call| call.hung_up),
        service_level: share(&|call| {
            !call.hung_up && call.wait.unwrap_or(0.0) <= scoring.wait_target
        }),
    })
}

/// `None` if nobody was on duty.
fn day(
    number: i64,
    calls: &[Call],
    roster: &Roster,
    staff: &Staff,
    scoring: Scoring,
) -> Option<Day> {
    let midnight = number as f64 * DAY;
    // A centre that works through the night is not empty at midnight, nor closed after it.
    let near = between(calls, midnight - HOUR, midnight + DAY + HOUR);
    let [from, last] =
        [near.first()?, near.last()?].map(|call| (call.arrival / HOUR).floor() * HOUR);
    let hours = ((last - from) / HOUR) as usize + 1;
    let mut counts = vec![0_i64; 4 * hours];
    for call in near {
        counts[((call.arrival - from) / QUARTER) as usize] += 1;
    }
    let on_duty = roster.between(from, last + HOUR);
    let own_hours = (0..hours)
        .map(|place| (from + place as f64 * HOUR, place))
        .filter(|(start, _)| day_of(*start) == number);
    let scored =
        own_hours.filter_map(|(start, place)| observe(calls, start, place, roster, scoring));
    let list = |value: &dyn Fn(usize, &[[f64; 2]]) -> Value| {
        Value::List(
            on_duty
                .iter()
                .map(|(agent, shifts)| value(*agent, shifts))
                .collect(),
        )
    };
    (!on_duty.is_empty()).then(|| Day {
        number,
        arrivals: near.len(),
        from,
        inputs: Record::new()
            .with("interval_length", QUARTER)
            .with("arrival_counts", counts)
            .with(
                "shifts",
                list(&|_, shifts| {
                    shifts
                        .concat()
                        .iter()
                        .map(|end| end - from)
                        .collect::<Vec<_>>()
                        .into()
                }),
            )
            .with(
                "service_rates",
                list(&|agent, _| tidy(staff.agent(agent).mean_talk.recip()).into()),
            )
            .with(
                "pause_shares",
                list(&|agent, _| staff.agent(agent).pause_shares()),
            )
            .with("intervals_together", 4)
            .with("wait_target", scoring.wait_target),
        hours: scored.collect(),
    })
}

/// The days that have any of these calls.
pub fn numbers(calls: &[Call]) -> Vec<i64> {
    let mut numbers: Vec<i64> = calls.iter().map(|call| day_of(call.arrival)).collect();
    numbers.dedup();
    numbers
}

/// Those of these days that have an hour to score.
pub fn scored(
    numbers: &[i64],
    calls: &[Call],
    roster: &Roster,
    staff: &Staff,
    scoring: Scoring,
) -> Vec<Day> {
    let days = numbers
        .iter()
        .filter_map(|&number| day(number, calls, roster, staff, scoring));
    days.filter(|day| !day.hours.is_empty()).collect()
}

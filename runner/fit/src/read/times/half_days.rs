//! A 12-hour clock with no AM or PM, read from the order of the rows.

use crate::options::Clock;
use waitlab_data::time::{HOUR, NOON};
use waitlab_study::{Error, Message, Result, message, setting};

/// Logs that are written as calls end are out of order by up to this much.
const JITTER: f64 = HOUR;

#[derive(Clone, Copy)]
pub struct Stamp {
    pub line: u64,
    pub day: f64,
    /// As it would be on a 24-hour clock.
    pub time: f64,
}

impl Stamp {
    pub fn fits_half_day(&self) -> bool {
        (HOUR..13.0 * HOUR).contains(&self.time)
    }
}

pub struct HalfDays {
    /// In order.
    afternoon_lines: Vec<u64>,
}

fn by_day(stamps: &[Stamp]) -> impl Iterator<Item = &[Stamp]> {
    stamps.chunk_by(|a, b| a.day == b.day)
}

fn is_rising(day: &[Stamp]) -> bool {
    let mut latest = 0.0_f64;
    day.iter().all(|stamp| {
        latest = latest.max(stamp.time);
        stamp.time >= latest - JITTER
    })
}

/// Each row's time if the day starts in the morning, or the line at which it would pass midnight.
fn unwound(day: &[Stamp]) -> Result<Vec<f64>, u64> {
    let mut latest = 0.0_f64;
    let time = |stamp: &Stamp| {
        let choices = [stamp.time % NOON, stamp.time % NOON + NOON];
        let time = choices
            .into_iter()
            .find(|time| *time >= latest - JITTER)
            .ok_or(stamp.line)?;
        latest = latest.max(time);
        Ok(time)
    };
    day.iter().map(time).collect()
}

impl HalfDays {
    /// `stamps` are all of a column in which no hour is 0 or above 12.
    pub fn find(
        mut stamps: Vec<Stamp>,
        stated: Option<Clock>,
        doubts: &mut Vec<Message>,
    ) -> Result<Option<Self>> {
        let has_hour = |hours: std::ops::Range<f64>| {
            stamps
                .iter()
                .any(|stamp| hours.contains(&(stamp.time / HOUR)))
        };
        if stated.is_none() && !(has_hour(1.0..6.0) && has_hour(8.0..13.0)) {
            return Ok(None);
        }
        stamps.sort_by(|a, b| a.day.total_cmp(&b.day));
        let reversed: Vec<Stamp> = stamps.iter().rev().copied().collect();
        if stated.is_none()
            && [&stamps, &reversed]
                .iter()
                .any(|order| by_day(order).all(is_rising))
        {
            doubts.push(message!(
                "no arrival is before 1:00 or after 12:59, and they were read on a 24-hour clock; ",
                "if some are PM, the file must say so"
            ));
            return Ok(None);
        }
        let found =
            Self::in_order(&stamps).or_else(|line| Self::in_order(&reversed).map_err(|_| line));
        let found = found.map_err(|line| {
            let advice = message!(
                "line {line}: the times look like a 12-hour clock with no AM or PM, ",
                "and the order of the rows does not show which is which; add AM and PM, or give ",
                setting("clock", 24)
            );
            Error::needs("clock", advice)
        })?;
        let afternoon = found.afternoon_lines.len();
        doubts.push(message!(
            "the times have no AM or PM; by the order of the rows, {afternoon} were read as PM; ",
            setting("clock", 24),
            " reads them as written"
        ));
        Ok(Some(found))
    }

    fn in_order(stamps: &[Stamp]) -> Result<Self, u64> {
        let days: Vec<Vec<f64>> = by_day(stamps).map(unwound).collect::<Result<_, _>>()?;
        let passes_noon = |times: &&Vec<f64>| times.iter().any(|time| *time >= NOON);
        let opening = days
            .iter()
            .filter(passes_noon)
            .map(|times| times[0])
            .reduce(f64::min);
        let mut afternoon_lines = Vec::new();
        for (day, times) in by_day(stamps).zip(&days) {
            // A day that starts well before any other opens has had no morning.
            let starts_late =
                !passes_noon(&times) && times[0] < opening.unwrap_or(7.0 * HOUR) - JITTER;
            let late = day
                .iter()
                .zip(times)
                .filter(|(_, time)| starts_late || **time >= NOON);
            afternoon_lines.extend(late.map(|(stamp, _)| stamp.line));
        }
        afternoon_lines.sort_unstable();
        Ok(Self { afternoon_lines })
    }

    /// The time since midnight of the row on that line.
    pub fn time_on(&self, line: u64, written: f64) -> f64 {
        let is_afternoon = self.afternoon_lines.binary_search(&line).is_ok();
        written % NOON + if is_afternoon { NOON } else { 0.0 }
    }
}

//! Labels such as `09:00-09:30`, and telling them from a time with its offset from UTC.

use super::clock::{DAY, HOUR, NOON, time_of_day, whole};
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub struct Interval {
    pub start: f64,
    pub length: f64,
    pub has_half: bool,
}

/// One end of a label.
#[derive(Clone, Copy)]
struct End {
    seconds: f64,
    has_half: bool,
}

impl End {
    fn of(text: &str) -> Option<Self> {
        let bare = whole(text).map(|number| match text.len() {
            1 | 2 => format!("{number}:00"),
            _ => format!("{}:{:02}", number / 100, number % 100),
        });
        let time =
            time_of_day(bare.as_deref().unwrap_or(text)).filter(|time| time.offset.is_none())?;
        Some(Self {
            seconds: time.seconds,
            has_half: time.has_half,
        })
    }
}

fn sides(text: &str) -> Option<[&str; 2]> {
    const DASHES: [char; 9] = ['-', '‐', '‑', '‒', '–', '—', '−', '~', '～'];
    let (left, right) = text
        .split_once(" to ")
        .or_else(|| text.split_once(DASHES))?;
    let right = right.trim_start_matches(DASHES).trim();
    // The end may repeat the date.
    let has_date = right.len() > 14 && right.contains(['-', '/', '.']);
    let time = right
        .split_once([' ', 'T'])
        .filter(|_| has_date)
        .map_or(right, |(_, time)| time);
    Some([left.trim(), time])
}

/// An end such as `09:29` or `09:29:59` is the last minute or second that belongs.
fn made_exclusive(length: f64) -> f64 {
    let seconds = length.ceil();
    if seconds % 60.0 == 59.0 {
        seconds + 1.0
    } else if seconds % 300.0 == 240.0 {
        seconds + 60.0
    } else {
        seconds
    }
}

/// The text as an interval, if it can be one.
pub fn interval(text: &str) -> Option<Interval> {
    let [left, right] = sides(text)?;
    // Seconds on the left only, or a zone's name, belong with an offset.
    let has_zone = left.to_ascii_uppercase().ends_with(['T', 'C']);
    if has_zone || left.matches(':').count() > right.matches(':').count().max(1) {
        return None;
    }
    let [from, to] = [End::of(left)?, End::of(right)?];
    let is_half_day = |end: End| !end.has_half && (HOUR..13.0 * HOUR).contains(&end.seconds);
    // In `11:30-12:00 PM` and `12:30-1:00`, the ends are less than twelve hours apart.
    let is_loose = (is_half_day(from) || is_half_day(to))
        && [from, to]
            .iter()
            .all(|end| end.has_half || is_half_day(*end));
    let cycle = if is_loose { NOON } else { DAY };
    let span = cycle - (from.seconds - to.seconds).rem_euclid(cycle);
    let start = match is_loose && to.has_half {
        true => (to.seconds - span).rem_euclid(DAY),
        false => from.seconds,
    };
    Some(Interval {
        start,
        length: made_exclusive(span),
        has_half: from.has_half || to.has_half,
    })
}

/// What a column says of its cells that could be either.
#[derive(Default)]
pub struct Labels {
    starts: BTreeSet<u32>,
    ends: BTreeSet<u32>,
    longest: f64,
}

impl Labels {
    pub fn add(&mut self, interval: Interval) {
        self.starts.insert(interval.start as u32);
        self.ends
            .insert(((interval.start + interval.length) % NOON) as u32);
        self.longest = self.longest.max(interval.length);
    }

    /// An interval's end moves with its start, and an offset stays.
    pub fn are_intervals(&self) -> bool {
        match self.starts.len() {
            1 => self.longest <= 2.0 * HOUR,
            starts => self.ends.len() > 1 && 2 * self.ends.len() >= starts,
        }
    }
}

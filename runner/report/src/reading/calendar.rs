//! Dates and times of day, as seconds since the start of 1970 on the same clock.

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time};
use waitlab_core::Value;
use waitlab_study::{Quantity, Style};

pub(crate) const DAY: f64 = 86_400.0;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// The seconds from the start of 1970 to that moment.
pub fn seconds_of(moment: DateTime) -> f64 {
    moment.duration_since(EPOCH).as_secs_f64()
}

/// To the millisecond, and `None` beyond the year 9999.
pub fn moment_at(seconds: f64) -> Option<DateTime> {
    let milliseconds = Some((seconds * 1e3).round()).filter(|count| count.abs() < 1e15)?;
    EPOCH
        .checked_add(SignedDuration::from_millis(milliseconds as i64))
        .ok()
}

/// In the notation of `strftime`.
pub(crate) fn written(seconds: f64, pattern: &str) -> String {
    moment_at(seconds).map_or(seconds.to_string(), |moment| {
        moment.strftime(pattern).to_string()
    })
}

/// Text such as `2026-03-02T08:00`, `2026-03-02`, `2026-03` or `08:00`. A time of day alone is on
/// the first day.
pub(crate) fn parse(text: &str) -> Option<f64> {
    let text = text.strip_suffix('Z').unwrap_or(text);
    let moment = match text.find(['-', ':']).map(|place| text.split_at(place)) {
        Some((year, rest)) if year.len() == 4 && rest.len() == 3 => {
            format!("{text}-01").parse().ok()?
        }
        Some((year, _)) if year.len() == 4 => text.parse().ok()?,
        Some((_, rest)) if rest.starts_with(':') && !rest.contains(['-', '+']) => {
            let padding = if text.len() - rest.len() == 1 {
                "0"
            } else {
                ""
            };
            EPOCH
                .date()
                .to_datetime(format!("{padding}{text}").parse::<Time>().ok()?)
        }
        _ => return None,
    };
    Some(seconds_of(moment))
}

/// A column of dates or times.
pub(crate) struct Moments {
    pub seconds: Vec<Option<f64>>,
    /// Otherwise they are times of day.
    pub has_dates: bool,
    pub has_times: bool,
    has_seconds: bool,
}

impl Moments {
    /// If every cell that is not empty is such text, or a number that the style says is one.
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a Value>, style: &Style) -> Option<Self> {
        let read = |cell: &Value| match cell {
            Value::Empty => Some(None),
            Value::Text(text) => parse(text).map(Some),
            _ if style.quantity != Quantity::Moment => None,
            _ => cell
                .as_number()
                .filter(|&number| moment_at(number).is_some())
                .map(Some),
        };
        let seconds: Vec<Option<f64>> = cells.into_iter().map(read).collect::<Option<_>>()?;
        let any = |test: fn(f64) -> bool| seconds.iter().flatten().any(|&each| test(each));
        any(|_| true).then_some(Self {
            // A log with no dates may run past midnight.
            has_dates: any(|each| !(0.0..2.0 * DAY).contains(&each)),
            has_times: any(|each| each % DAY != 0.0),
            has_seconds: any(|each| each % 60.0 != 0.0),
            seconds,
        })
    }

    /// How much of the time of day they need: nothing, minutes or seconds.
    pub fn clock<'a>(&self, [minutes, seconds]: [&'a str; 2]) -> &'a str {
        match (self.has_times || !self.has_dates, self.has_seconds) {
            (false, _) => "",
            (true, false) => minutes,
            (true, true) => seconds,
        }
    }

    /// One of them, with its date in that pattern.
    pub fn text(&self, seconds: f64, date: &str) -> String {
        let date = if self.has_dates { date } else { "" };
        let pattern = format!("{date} {}", self.clock(["%H:%M", "%H:%M:%S"]));
        written(seconds, pattern.trim())
    }
}

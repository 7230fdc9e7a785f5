//! What a cell seems to hold, and what a column does.

use crate::number_text;
use crate::row::is_missing;
use crate::time::{duration, written_parts};

/// What a cell or a column seems to hold. It guides the reading, and never replaces it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Nothing.
    Empty,
    /// A number, or a percentage.
    Number,
    /// A number that could count seconds, or their thousandths, since 1970.
    Epoch,
    /// A duration with its unit, or too long to be a time of day.
    Duration,
    /// Such as `9:05`, which may be a time of day or a duration.
    Clock,
    /// Such as `9:00-9:30`, with or without a date.
    Interval,
    /// A date alone.
    Date,
    /// A date with a time of day.
    DateTime,
    /// Anything else.
    Text,
}

impl Kind {
    /// Of one cell.
    pub fn of(text: &str) -> Self {
        if is_missing(text) {
            return Self::Empty;
        }
        if !text.bytes().any(|byte| byte.is_ascii_digit()) || text.len() > 80 {
            return Self::Text;
        }
        if let Ok(number) = text.parse::<f64>() {
            let is_recent = |per_second: f64| (1e9..2.2e9).contains(&(number / per_second));
            return if [1.0, 1e3, 1e6, 1e9].into_iter().any(is_recent) {
                Self::Epoch
            } else {
                Self::Number
            };
        }
        if number_text::could_be(number_text::without_percent(text).unwrap_or(text)) {
            return Self::Number;
        }
        match written_parts(text) {
            Some(parts) if parts.is_interval => Self::Interval,
            Some(parts) if parts.has_date && parts.has_time => Self::DateTime,
            Some(parts) if parts.has_date => Self::Date,
            Some(_) => Self::Clock,
            None if duration(text, 60.0).is_some() => Self::Duration,
            None => Self::Text,
        }
    }

    /// Of a column with cells of those kinds.
    pub(crate) fn of_most(kinds: impl Iterator<Item = Self>) -> Self {
        let mut kinds: Vec<Self> = kinds.filter(|kind| *kind != Self::Empty).collect();
        kinds.sort_unstable();
        let values = kinds.partition_point(|kind| kind.is_value());
        if values > 0 && 2 * values >= kinds.len() {
            kinds.truncate(values);
        }
        let commonest = kinds.chunk_by(Self::eq).max_by_key(|same| same.len());
        commonest.map_or(Self::Empty, |same| same[0])
    }

    /// Whether it is a number, a time or a duration.
    pub fn is_value(self) -> bool {
        !matches!(self, Self::Empty | Self::Text)
    }

    /// Whether it can say when something happened.
    pub fn is_moment(self) -> bool {
        self.is_value() && !matches!(self, Self::Number | Self::Duration)
    }

    /// Whether one column may well hold both.
    pub(crate) fn goes_with(self, other: Self) -> bool {
        let family = |kind| match kind {
            Self::Epoch => Self::Number,
            Self::Duration | Self::Interval => Self::Clock,
            Self::Date => Self::DateTime,
            other => other,
        };
        family(self) == family(other)
    }

    /// What a column of it holds, in words.
    pub fn description(self) -> &'static str {
        match self {
            Self::Empty => "nothing",
            Self::Number => "numbers",
            Self::Epoch => "times since 1970",
            Self::Duration => "durations",
            Self::Clock => "times or durations",
            Self::Interval => "intervals",
            Self::Date => "dates",
            Self::DateTime => "dates with times",
            Self::Text => "text",
        }
    }
}

//! Seconds since 1970 as ISO text.

use jiff::{SignedDuration, civil::DateTime};
use waitlab_data::time::DAY;

/// Such as `2026-03-02T08:30:00`.
pub fn date_time(seconds: f64) -> String {
    let epoch = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
    epoch
        .saturating_add(SignedDuration::from_secs(seconds.round() as i64))
        .to_string()
}

/// The date of a day, counted from the start of 1970.
pub fn date(day: i64) -> String {
    date_time(day as f64 * DAY)
        .trim_end_matches("T00:00:00")
        .into()
}

/// The day that holds a time.
pub fn day_of(seconds: f64) -> i64 {
    (seconds / DAY).floor() as i64
}

/// The first few of some days, for a message.
pub fn some_dates(days: &[i64]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<String> = days.iter().take(SHOWN).map(|&day| date(day)).collect();
    match days.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Such as `08:30`. It goes on past 24:00 as a clock does.
pub fn clock(seconds: f64) -> String {
    let minutes = (seconds.rem_euclid(DAY) / 60.0).round() as i64;
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

//! Times of day, and durations.

/// A day in seconds.
pub const DAY: f64 = 86_400.0;

const HOUR: f64 = 3600.0;

/// Digits alone.
pub fn whole(text: &str) -> Option<u32> {
    let is_digits = (1..=9).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    is_digits.then(|| {
        text.bytes()
            .fold(0, |value, byte| 10 * value + u32::from(byte - b'0'))
    })
}

/// `h:mm:ss.f`, or with two parts, the first in units of `two_part_unit` seconds.
fn clock(text: &str, two_part_unit: f64) -> Option<f64> {
    let (main, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let digits = fraction.get(..fraction.len().min(9))?;
    let fraction = f64::from(whole(digits)?) / 10_f64.powi(digits.len() as i32);
    let mut parts = main.split(':').map(whole);
    let first = parts.next()??;
    let second = parts.next()?.filter(|second| *second < 60)?;
    match (parts.next(), parts.next()) {
        (None, _) => {
            Some((60.0 * f64::from(first) + f64::from(second) + fraction) * (two_part_unit / 60.0))
        }
        (Some(Some(third @ 0..=60)), None) => {
            Some(f64::from(first) * HOUR + f64::from(60 * second + third) + fraction)
        }
        _ => None,
    }
}

/// A duration that carries its own unit: `1:02:03`, `2m 5s`, `PT2M5S`, `0 days 00:02:05`. In `2:05`
/// the first part is in units of `two_part_unit` seconds.
pub fn duration(text: &str, two_part_unit: f64) -> Option<f64> {
    if let Some(positive) = text.strip_prefix('-') {
        return duration(positive.trim_start_matches('-'), two_part_unit).map(|seconds| -seconds);
    }
    if let Some((days, rest)) = text.split_once(" day") {
        let rest = rest.trim_start_matches(['s', ',', ' ']);
        let within_day = if rest.is_empty() {
            0.0
        } else {
            clock(rest, HOUR)?
        };
        return Some(f64::from(whole(days)?) * DAY + within_day);
    }
    if text.contains(':') {
        return clock(text, two_part_unit).map(|seconds| (seconds * 1e9).round() / 1e9);
    }
    text.parse::<jiff::SignedDuration>()
        .ok()
        .map(|duration| duration.as_secs_f64())
}

pub struct TimeOfDay {
    pub seconds: f64,
    /// How far the clock was ahead of UTC, where the text says.
    pub offset: Option<f64>,
}

pub fn time_of_day(text: &str) -> Option<TimeOfDay> {
    let is_beyond = |letter: char| !letter.is_ascii_digit() && !":.,".contains(letter);
    let (digits, rest) = text.split_at(text.find(is_beyond).unwrap_or(text.len()));
    let mut seconds = clock(digits, HOUR)?;
    let mut offset = None;
    if !rest.is_empty() {
        let rest = rest.trim_start().to_ascii_lowercase().replace('.', "");
        let mut zone = rest.as_str();
        let half_day = ["am", "pm"].iter().position(|half| zone.starts_with(half));
        if let Some(half) = half_day.filter(|_| seconds < 13.0 * HOUR) {
            seconds = seconds % (DAY / 2.0) + half as f64 * DAY / 2.0;
            zone = zone[2..].trim_start();
        }
        // A zone's name says no more than an offset beside it, and without one the clock is taken
        // as written.
        offset =
            match zone.trim_matches(|letter: char| letter.is_ascii_alphabetic() || letter == ' ') {
                "" => ["z", "utc", "gmt"].contains(&zone).then_some(0.0),
                signed => Some(utc_offset(signed)?),
            };
    }
    (seconds <= DAY).then_some(TimeOfDay { seconds, offset })
}

/// `+1`, `-0500` or `+05:30`.
fn utc_offset(signed: &str) -> Option<f64> {
    let digits = signed.strip_prefix(['+', '-'])?.replace(':', "");
    let value = whole(&digits)? * if digits.len() <= 2 { 100 } else { 1 };
    let seconds = f64::from(value / 100) * HOUR + f64::from(value % 100 * 60);
    Some(if signed.starts_with('-') {
        -seconds
    } else {
        seconds
    })
}

/// A text's date and its time of day, either of which may be empty.
pub fn split_date_and_time(text: &str) -> (&str, &str) {
    let Some(colon) = text.find(':') else {
        return (text, "");
    };
    let start = text[..colon]
        .trim_end_matches(|letter: char| letter.is_ascii_digit())
        .len();
    (
        text[..start].trim_end_matches(['T', ' ', ',', '_', '\u{a0}']),
        &text[start..],
    )
}

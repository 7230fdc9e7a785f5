//! Times of day, and durations.

/// A day in seconds.
pub const DAY: f64 = 86_400.0;

/// Half of one.
pub const NOON: f64 = DAY / 2.0;

/// An hour in seconds.
pub const HOUR: f64 = 3600.0;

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

/// A duration that carries its own unit: `1:02:03`, `2m 5s`, `PT2M5S`, `1-00:02:05`. In `2:05`
/// the first part is in units of `two_part_unit` seconds.
pub fn duration(text: &str, two_part_unit: f64) -> Option<f64> {
    match text.strip_prefix('-') {
        Some(positive) => unsigned_duration(positive, two_part_unit).map(|seconds| -seconds),
        None => unsigned_duration(text, two_part_unit),
    }
}

fn unsigned_duration(text: &str, two_part_unit: f64) -> Option<f64> {
    if !text.contains(':') {
        return with_units(text);
    }
    // Avaya writes `:45`, and a spreadsheet puts its day 0 before a duration.
    if text.starts_with(':') {
        return clock(&format!("0{text}"), 60.0);
    }
    let text = ["1899-12-30 ", "1899-12-31 "]
        .iter()
        .find_map(|day| text.strip_prefix(day))
        .unwrap_or(text);
    let seconds = clock(text, two_part_unit).or_else(|| with_days(text))?;
    Some((seconds * 1e9).round() / 1e9)
}

/// `1d 2h`, `2m 5s` or `P1DT2H`.
fn with_units(text: &str) -> Option<f64> {
    let span: jiff::Span = text.parse().ok()?;
    let length = span.to_duration(jiff::SpanRelativeTo::days_are_24_hours());
    Some(length.ok()?.as_secs_f64())
}

/// Days before a clock: Slurm's `1-02:03:04`, .NET's `1.02:03:04`, and `1 day, 2:03:04`.
fn with_days(text: &str) -> Option<f64> {
    let (days, rest) = text.split_at(text.find(|letter: char| !letter.is_ascii_digit())?);
    let marks = ["days", "day", "d", "-", ".", ":"];
    let spaced = rest.trim_start();
    let rest = marks
        .iter()
        .find_map(|mark| spaced.strip_prefix(mark))
        .unwrap_or(rest);
    let rest = rest.trim_start_matches([',', ' ']);
    // Else `2:65` would be two days and a bit.
    let is_whole = rest.matches(':').count() == 2 || !spaced.starts_with([':', '.']);
    let within_day = clock(rest, HOUR).filter(|seconds| *seconds < DAY && is_whole)?;
    Some(f64::from(whole(days)?) * DAY + within_day)
}

pub struct TimeOfDay {
    pub seconds: f64,
    /// How far the clock was ahead of UTC, where the text says.
    pub offset: Option<f64>,
    /// Whether it says AM or PM.
    pub has_half: bool,
}

/// `9.10`, `9.10.30` and `9h10` with colons, and `9 am` with its minutes.
fn with_colons(text: &str) -> Option<String> {
    let (hours, rest) = text.split_at(text.find(|letter: char| !letter.is_ascii_digit())?);
    let Some(minutes) = rest.strip_prefix(['.', 'h']) else {
        let half = rest.trim_start().to_ascii_lowercase().replace('.', "");
        return ["am", "pm"]
            .contains(&half.as_str())
            .then(|| format!("{hours}:00{half}"));
    };
    let is_digit = |letter: char| letter.is_ascii_digit();
    let (digits, rest) = minutes.split_at(
        minutes
            .find(|letter| !is_digit(letter) && letter != '.')
            .unwrap_or(minutes.len()),
    );
    let is_clock = digits.split('.').all(|part| part.len() == 2)
        && ["", "am", "pm"].contains(&rest.trim().to_ascii_lowercase().as_str());
    is_clock.then(|| format!("{hours}:{}{rest}", digits.replace('.', ":")))
}

pub fn time_of_day(text: &str) -> Option<TimeOfDay> {
    if !text.contains(':') {
        return time_of_day(&with_colons(text)?);
    }
    let is_beyond = |letter: char| !letter.is_ascii_digit() && !":.,".contains(letter);
    let (digits, rest) = text.split_at(text.find(is_beyond).unwrap_or(text.len()));
    let mut seconds = clock(digits, HOUR)?;
    let mut offset = None;
    let mut has_half = false;
    if !rest.is_empty() {
        let rest = rest.trim_start().to_ascii_lowercase().replace('.', "");
        let mut zone = rest.as_str();
        let half_day = ["am", "pm"].iter().position(|half| zone.starts_with(half));
        if let Some(half) = half_day.filter(|_| seconds < 13.0 * HOUR) {
            seconds = seconds % (DAY / 2.0) + half as f64 * DAY / 2.0;
            zone = zone[2..].trim_start();
            has_half = true;
        }
        // A zone's name says no more than an offset beside it, and with an unknown one the clock is
        // taken as written.
        offset =
            match zone.trim_matches(|letter: char| letter.is_ascii_alphabetic() || letter == ' ') {
                "" => named_offset(zone),
                signed => Some(utc_offset(signed)?),
            };
    }
    (seconds <= DAY).then_some(TimeOfDay {
        seconds,
        offset,
        has_half,
    })
}

/// The zones of North America and Europe, whose names change with daylight saving.
fn named_offset(zone: &str) -> Option<f64> {
    let hours = match zone {
        "z" | "utc" | "gmt" | "wet" => 0.0,
        "bst" | "west" | "cet" => 1.0,
        "cest" | "eet" => 2.0,
        "eest" => 3.0,
        "edt" => -4.0,
        "est" | "cdt" => -5.0,
        "cst" | "mdt" => -6.0,
        "mst" | "pdt" => -7.0,
        "pst" => -8.0,
        _ => return None,
    };
    Some(hours * HOUR)
}

/// `+1`, `-0500` or `+05:30`.
pub fn utc_offset(signed: &str) -> Option<f64> {
    let digits = signed.strip_prefix(['+', '-'])?.replace(':', "");
    let value = whole(&digits)? * if digits.len() <= 2 { 100 } else { 1 };
    let seconds = f64::from(value / 100) * HOUR + f64::from(value % 100 * 60);
    let sign = if signed.starts_with('-') { -1.0 } else { 1.0 };
    (seconds <= 14.0 * HOUR).then_some(sign * seconds)
}

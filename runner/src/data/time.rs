//! Dates, times of day and durations, in the forms that logs have. Every result is in seconds.
//!
//! The forms are told apart here, since a format-driven parser would have to try dozens on each of millions of
//! rows; the calendar itself is jiff's.

use super::sheet::Sheet;
use crate::failure::{Result, bad_input};
use jiff::civil::Date;
use serde::Deserialize;

pub const DAY: f64 = 86_400.0;

/// The first day of 1970, as spreadsheets count days.
pub const SPREADSHEET_EPOCH: f64 = 25_569.0;

pub const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// The place in [`WEEKDAYS`] of a time since 1970, which began on a Thursday.
pub fn weekday(time: f64) -> usize {
    ((time / DAY).floor() as i64).wrapping_add(3).rem_euclid(7) as usize
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    /// Day first.
    Dmy,
    /// Month first.
    Mdy,
    /// Year first.
    Ymd,
}

/// A date, a time of day, or both.
#[derive(Clone, Copy, Default, Debug, PartialEq)]
pub struct Moment {
    /// The start of the day, from 1970.
    pub day: Option<f64>,
    pub time: Option<f64>,
    /// How far the clock was ahead of UTC, where the text says.
    pub offset: Option<f64>,
}

fn whole(text: &str) -> Option<u32> {
    let is_digits = (1..=9).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    is_digits.then(|| text.bytes().fold(0, |value, byte| 10 * value + u32::from(byte - b'0')))
}

/// `h:mm:ss.f`, or with two parts, the first in units of `two_part_unit` seconds.
fn clock(text: &str, two_part_unit: f64) -> Option<f64> {
    let (main, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let digits = fraction.get(..fraction.len().min(9))?;
    let fraction = f64::from(whole(digits)?) / 10_f64.powi(digits.len() as i32);
    let mut parts = main.split(':').map(whole);
    match (parts.next()??, parts.next()??, parts.next(), parts.next()) {
        (first, second @ 0..60, None, _) => {
            Some((f64::from(first) + (f64::from(second) + fraction) / 60.0) * two_part_unit)
        }
        (hours, minutes @ 0..60, Some(Some(seconds @ 0..=60)), None) => {
            Some(f64::from(hours) * 3600.0 + f64::from(60 * minutes + seconds) + fraction)
        }
        _ => None,
    }
}

/// A duration that carries its own unit: `1:02:03`, `2m 5s`, `PT2M5S`, `0 days 00:02:05`. `2:05` is minutes and
/// seconds unless `two_part_unit` says hours.
pub fn duration(text: &str, two_part_unit: f64) -> Option<f64> {
    if let Some(positive) = text.strip_prefix('-') {
        return duration(positive.trim_start_matches('-'), two_part_unit).map(|seconds| -seconds);
    }
    if let Some((days, rest)) = text.split_once(" day") {
        let rest = rest.trim_start_matches(['s', ',', ' ']);
        return Some(f64::from(whole(days)?) * DAY + if rest.is_empty() { 0.0 } else { clock(rest, 3600.0)? });
    }
    if text.contains(':') {
        return clock(text, two_part_unit).map(|seconds| (seconds * 1e9).round() / 1e9);
    }
    text.parse::<jiff::SignedDuration>().ok().map(|duration| duration.as_secs_f64())
}

/// A time of day, and its offset from UTC if it has one.
fn time_of_day(text: &str) -> Option<(f64, Option<f64>)> {
    let end = text.find(|letter: char| !letter.is_ascii_digit() && !":.,".contains(letter)).unwrap_or(text.len());
    let (seconds, rest) = (clock(&text[..end], 3600.0)?, text[end..].trim_start());
    if rest.is_empty() {
        return (seconds <= DAY).then_some((seconds, None));
    }
    let rest = rest.to_ascii_lowercase().replace('.', "");
    let half_day = ["am", "pm"].iter().position(|half| rest.starts_with(half));
    let (seconds, zone) = match half_day {
        Some(half) if seconds < 13.0 * 3600.0 => {
            (seconds % (DAY / 2.0) + half as f64 * DAY / 2.0, rest[2..].trim_start())
        }
        _ => (seconds, rest.as_str()),
    };
    // A zone's name says no more than an offset beside it, and without one the clock is taken as written.
    let offset = match zone.trim_matches(|letter: char| letter.is_ascii_alphabetic() || letter == ' ') {
        "" => ["z", "utc", "gmt"].contains(&zone).then_some(0.0),
        signed => {
            let digits = signed.strip_prefix(['+', '-'])?.replace(':', "");
            let value = whole(&digits)? * if digits.len() <= 2 { 100 } else { 1 };
            Some(f64::from(value / 100 * 3600 + value % 100 * 60) * if signed.starts_with('-') { -1.0 } else { 1.0 })
        }
    };
    (seconds <= DAY).then_some((seconds, offset))
}

/// Splits a text at the start of its time of day.
fn split(text: &str) -> (&str, &str) {
    let Some(colon) = text.find(':') else { return (text, "") };
    let start = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit()).len();
    (text[..start].trim_end_matches(['T', ' ', ',', '_', '\u{a0}']), &text[start..])
}

fn day_start(year: u32, month: u32, day: u32) -> Option<f64> {
    let year = year
        + if year >= 100 {
            0
        } else if year >= 69 {
            1900
        } else {
            2000
        };
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(Date::constant(1970, 1, 1)).as_secs_f64())
}

/// What a date means in each order, as [`DateOrder`] lists them.
fn readings(text: &str) -> [Option<f64>; 3] {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let words: Vec<&str> =
        text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let named = words.iter().find_map(|word| {
        MONTHS.iter().position(|month| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(month)))
    });
    let numbers: Vec<(u32, usize)> = words
        .iter()
        .filter_map(|word| Some((whole(word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']))?, word.len())))
        .collect();
    match (named.map(|month| month as u32 + 1), &numbers[..]) {
        (Some(month), &[(year, 4), (day, _)] | &[(day, _), (year, 4)]) => [day_start(year, month, day); 3],
        (Some(month), &[(first, _), (second, _)]) => {
            [day_start(second, month, first), day_start(second, month, first), day_start(first, month, second)]
        }
        (None, &[(year, 4), (month, _), (day, _)]) => [day_start(year, month, day); 3],
        (None, &[(first, _), (second, _), (third, digits)]) => {
            // Nobody writes the month first with full stops.
            let month_first = day_start(third, first, second).filter(|_| !text.contains('.'));
            [day_start(third, second, first), month_first, day_start(first, second, third).filter(|_| digits <= 2)]
        }
        // A spreadsheet's count of days. From 2013 to 2036 it cannot be mistaken for YYMMDD.
        (None, &[(days @ 41_275..50_041, 5)]) if words.len() == 1 => {
            [Some((f64::from(days) - SPREADSHEET_EPOCH) * DAY); 3]
        }
        // YYMMDD and YYYYMMDD, which lose their leading zero in a spreadsheet.
        (None, &[(all, 5 | 6 | 8)]) if words.len() == 1 => {
            let (front, year) = if all >= 1_000_000 { (all / 10_000, all % 10_000) } else { (all / 100, all % 100) };
            [
                day_start(year, front % 100, front / 100),
                day_start(year, front / 100, front % 100),
                day_start(all / 10_000, all / 100 % 100, all % 100),
            ]
        }
        _ => [None; 3],
    }
}

pub struct MomentReader<'a> {
    sheet: &'a Sheet,
    /// The columns whose other dates can settle the order of day and month.
    columns: Vec<usize>,
    order: Option<DateOrder>,
    /// Logs repeat a date for many rows.
    last: (String, Option<f64>),
}

impl<'a> MomentReader<'a> {
    pub fn new(sheet: &'a Sheet, order: Option<DateOrder>, columns: Vec<usize>) -> Self {
        Self { sheet, columns, order, last: (String::new(), None) }
    }

    /// The moment, or `None` if the text is not one. Fails if the file does not show whether day or month is first.
    pub fn read(&mut self, text: &str, line: u64) -> Result<Option<Moment>> {
        let (date, time) = split(text);
        let clock = if time.is_empty() { None } else { time_of_day(time) };
        if date != self.last.0 {
            self.last = (date.into(), self.read_date(date, line)?);
        }
        let is_whole =
            date.is_empty() == self.last.1.is_none() && time.is_empty() == clock.is_none() && !text.is_empty();
        Ok(is_whole.then_some(Moment {
            day: self.last.1,
            time: clock.map(|clock| clock.0),
            offset: clock.and_then(|clock| clock.1),
        }))
    }

    fn read_date(&mut self, text: &str, line: u64) -> Result<Option<f64>> {
        let readings = readings(text);
        if readings[0] == readings[1] && readings[1] == readings[2] {
            return Ok(readings[0]);
        }
        if self.order.is_none() {
            self.order = Some(self.find_order(text, line)?);
        }
        Ok(readings[self.order.map_or(0, |order| order as usize)])
    }

    /// The one order in which the file's dates are valid. A stray bad date is outvoted.
    fn find_order(&self, example: &str, line: u64) -> Result<DateOrder> {
        let (mut valid, mut ranges) = ([0_u64; 3], [(f64::INFINITY, f64::NEG_INFINITY); 3]);
        let (mut differ, mut last) = (false, String::new());
        self.sheet.for_each_row(|row| {
            for &place in &self.columns {
                let cell = row.get(place);
                if split(&cell).0 != last {
                    last = split(&cell).0.into();
                    let readings = readings(&last);
                    for (order, day) in readings.iter().enumerate().filter_map(|(order, day)| Some((order, (*day)?))) {
                        (valid[order], ranges[order]) =
                            (valid[order] + 1, (ranges[order].0.min(day), ranges[order].1.max(day)));
                    }
                    differ |= readings[0] != readings[1];
                }
            }
            Ok(true)
        })?;
        let most = valid.into_iter().max().unwrap_or(0);
        let [day_first, month_first, year_first] = valid.map(|count| count == most);
        // Taking days for years spreads a log over far more time than it has.
        let span = |order: usize| if valid[order] == most { ranges[order].1 - ranges[order].0 } else { f64::INFINITY };
        let (year_last_span, year_first_span) = (span(0).min(span(1)), span(2));
        let is_unbroken = example.bytes().all(|byte| byte.is_ascii_digit());
        let ambiguous = |what: &str, orders: &str| {
            Err(bad_input!(
                "line {line}: in {example} {what} could be first, and no date in the file settles it; give --date-order {orders}"
            ))
        };
        match (year_first && 4.0 * year_last_span >= year_first_span, day_first || month_first) {
            (true, false) => Ok(DateOrder::Ymd),
            (true, true) if is_unbroken || 4.0 * year_first_span < year_last_span => Ok(DateOrder::Ymd),
            (true, true) if example.contains('-') => ambiguous("the year or the day", "ymd or dmy"),
            _ if day_first && month_first && differ => ambiguous("either the day or the month", "dmy or mdy"),
            _ => Ok(if day_first { DateOrder::Dmy } else { DateOrder::Mdy }),
        }
    }
}

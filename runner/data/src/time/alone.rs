//! One date or time, with no file around it to say what it means.

use super::clock::time_of_day;
use super::date::Readings;
use super::respell::respelled;
use super::split::{split_date_and_time, written_parts};
use crate::dialect::DateOrder;
use waitlab_study::{Error, Result, bad_input};

/// The only day that the date can name, or that which it names in that order.
fn day_of(date: &str, order: Option<DateOrder>) -> Result<Option<f64>> {
    let readings = Readings::of(date);
    // As in a file, the year is last where a date leaves that open.
    let is_year_last =
        date.contains(['/', '.']) && readings.day_first.or(readings.month_first).is_some();
    let year_first = readings.year_first.filter(|_| !is_year_last);
    let mut days = [readings.day_first, readings.month_first, year_first]
        .into_iter()
        .flatten();
    match (order, days.next()) {
        (Some(order), _) => Ok(readings.in_order(order)),
        (None, Some(day)) if days.any(|other| other != day) => {
            let advice =
                format!("in {date} the order of day, month and year is open; say dmy, mdy or ymd");
            Err(Error::needs("date_order", advice.into()))
        }
        (None, day) => Ok(day),
    }
}

fn as_written(text: &str, order: Option<DateOrder>) -> Result<Option<f64>> {
    let (date, time) = split_date_and_time(text);
    let day = if date.is_empty() {
        Some(0.0)
    } else {
        day_of(date, order)?
    };
    let time = if time.is_empty() {
        Some(0.0)
    } else {
        time_of_day(time).map(|time| time.seconds)
    };
    Ok(day.zip(time).map(|(day, time)| day + time))
}

/// Seconds since 1970, or for a time of day since midnight, on the clock that it is written in.
pub fn seconds_at(text: &str, order: Option<DateOrder>) -> Result<f64> {
    let text = text.trim();
    let mut found = None;
    if !text.is_empty() && written_parts(text).is_some() {
        found = as_written(text, order)?;
        if let Some(usual) = respelled(text).filter(|_| found.is_none()) {
            found = as_written(&usual, order)?;
        }
    }
    found.ok_or_else(|| bad_input!("{text:?} is no date or time"))
}

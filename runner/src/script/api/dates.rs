//! Dates and times. Each function takes text, or seconds since 1970 as `read_log` gives them.

use crate::failure::bad_input;
use crate::language::gaps::number;
use crate::language::outcome::{Outcome, raise};
use crate::script::settings::duration;
use jiff::civil::DateTime;
use rhai::Dynamic;
use rhai::plugin::*;
use waitlab_data::DateOrder;
use waitlab_data::time::{self, DAY, WEEKDAYS, seconds_at};
use waitlab_report::calendar::{moment_at, seconds_of};

/// A smaller number is a time within some day, or a date written as 20260302.
const EARLIEST_DATE: f64 = 1e8;

fn read(when: &Dynamic, order: Option<DateOrder>) -> Outcome<f64> {
    match when.as_immutable_string_ref() {
        Ok(text) => seconds_at(&text, order).map_err(|error| match error.option() {
            Some(_) => raise(bad_input!("{error}, as in moment(text, \"dmy\")")),
            None => raise(error),
        }),
        Err(_) => number(when),
    }
}

fn clock(when: &Dynamic) -> Outcome<DateTime> {
    moment_at(read(when, None)?).ok_or_else(|| {
        raise(bad_input!(
            "{when} seconds since 1970 is no date; divide milliseconds by 1000"
        ))
    })
}

/// Refuses what has a time but no date.
fn dated(when: &Dynamic) -> Outcome<DateTime> {
    let undated = match when.as_immutable_string_ref() {
        Ok(text) if text.contains(':') && !text.contains("1970") => 0.0..DAY,
        Ok(_) => 0.0..0.0,
        Err(_) => 0.0..EARLIEST_DATE,
    };
    let moment = clock(when)?;
    match undated.contains(&seconds_of(moment)) {
        true => Err(raise(bad_input!(
            "{when} has no date; give seconds since 1970, or text such as \"2026-03-02\" or \
             \"20260302\""
        ))),
        false => Ok(moment),
    }
}

fn length_of(time: &Dynamic) -> Outcome<f64> {
    let Ok(text) = time.as_immutable_string_ref() else {
        return number(time);
    };
    let counted =
        || duration(&format!("1{}", *text)).filter(|_| text.starts_with(char::is_alphabetic));
    let length = text
        .parse()
        .ok()
        .or_else(|| duration(&text))
        .or_else(counted);
    length.ok_or_else(|| {
        raise(bad_input!(
            "{:?} is no length of time; give one such as 20s, 30min or 7d",
            *text
        ))
    })
}

/// Whole where it can be, so that it can count and index.
fn as_number(seconds: f64) -> Dynamic {
    match seconds.fract() == 0.0 && seconds.abs() < 1e15 {
        true => (seconds as i64).into(),
        false => seconds.into(),
    }
}

#[export_module]
pub mod functions {
    /// A date and time as seconds since 1970, on the clock that it is written in.
    #[rhai_fn(return_raw)]
    pub fn moment(when: Dynamic) -> Outcome<Dynamic> {
        read(&when, None).map(as_number)
    }

    /// The same for a date whose `order` is "dmy", "mdy" or "ymd".
    #[rhai_fn(return_raw, name = "moment")]
    pub fn moment_in_order(when: Dynamic, order: &str) -> Outcome<Dynamic> {
        let order = serde_json::from_value(order.into()).map_err(|_| {
            raise(bad_input!(
                "the order of a date is dmy, mdy or ymd, not {order}"
            ))
        })?;
        let text = if when.is_unit() {
            when
        } else {
            when.to_string().into()
        };
        read(&text, Some(order)).map(as_number)
    }

    /// Such as "2026-03-02".
    #[rhai_fn(return_raw)]
    pub fn date(when: Dynamic) -> Outcome<String> {
        Ok(dated(&when)?.date().to_string())
    }

    /// Such as "2026-03-02T08:30:00".
    #[rhai_fn(return_raw)]
    pub fn date_time(when: Dynamic) -> Outcome<String> {
        Ok(dated(&when)?.to_string())
    }

    /// Such as "08:30", with the seconds if there are any.
    #[rhai_fn(return_raw)]
    pub fn time_of_day(when: Dynamic) -> Outcome<String> {
        let moment = clock(&when)?;
        let pattern = if moment.second() == 0 {
            "%H:%M"
        } else {
            "%H:%M:%S"
        };
        Ok(moment.strftime(pattern).to_string())
    }

    /// From "mon" to "sun".
    #[rhai_fn(return_raw)]
    pub fn weekday(when: Dynamic) -> Outcome<String> {
        Ok(WEEKDAYS[time::weekday(seconds_of(dated(&when)?))].into())
    }

    /// From 1 for Monday to 7 for Sunday.
    #[rhai_fn(return_raw)]
    pub fn weekday_number(when: Dynamic) -> Outcome<i64> {
        Ok(dated(&when)?.weekday().to_monday_one_offset().into())
    }

    /// From 0 to 23.
    #[rhai_fn(return_raw)]
    pub fn hour(when: Dynamic) -> Outcome<i64> {
        Ok(clock(&when)?.hour().into())
    }

    /// The day of the month.
    #[rhai_fn(return_raw)]
    pub fn day(when: Dynamic) -> Outcome<i64> {
        Ok(dated(&when)?.day().into())
    }

    /// From 1 to 12.
    #[rhai_fn(return_raw)]
    pub fn month(when: Dynamic) -> Outcome<i64> {
        Ok(dated(&when)?.month().into())
    }

    /// Such as 2026.
    #[rhai_fn(return_raw)]
    pub fn year(when: Dynamic) -> Outcome<i64> {
        Ok(dated(&when)?.year().into())
    }

    /// As text, by a pattern in the notation of `strftime` such as "%A %-d %B".
    #[rhai_fn(return_raw)]
    pub fn format_date(when: Dynamic, pattern: &str) -> Outcome<String> {
        jiff::fmt::strtime::format(pattern, dated(&when)?)
            .map_err(|error| raise(bad_input!("the pattern {pattern:?}: {error}")))
    }

    /// The start of the `interval` that holds it, in seconds since 1970. That is a length such as
    /// "30min" or "day", or "week", from Monday, or "month".
    #[rhai_fn(return_raw)]
    pub fn start_of(when: Dynamic, interval: Dynamic) -> Outcome<Dynamic> {
        let at = read(&when, None)?;
        let midnight = at - at.rem_euclid(DAY);
        let start = match interval.to_string().as_str() {
            "month" => seconds_of(dated(&when)?.first_of_month().start_of_day()),
            "week" => midnight - DAY * f64::from(dated(&when)?.weekday().to_monday_zero_offset()),
            _ => match length_of(&interval)? {
                length if length > 0.0 && length <= DAY => at - (at - midnight) % length,
                _ => {
                    return Err(raise(bad_input!(
                        "give an interval above 0 and up to a day, or \"week\" or \"month\", not \
                         {interval}"
                    )));
                }
            },
        };
        Ok(as_number(start))
    }

    /// A length of time such as "30min" or "7d", in seconds.
    #[rhai_fn(return_raw)]
    pub fn seconds(time: Dynamic) -> Outcome<Dynamic> {
        length_of(&time).map(as_number)
    }
}

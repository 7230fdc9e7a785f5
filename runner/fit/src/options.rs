//! Which columns of a log hold what.

use serde::{Deserialize, Deserializer};
use waitlab_core::Value;
use waitlab_data::Dialect;
use waitlab_data::time::{DAY, WEEKDAYS, duration};
use waitlab_study::{Error, Result};

/// Which columns of a log hold what, and what to fit. A duration is text such as `30min` or `1800`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FitOptions {
    /// The column of arrival times, or `DATE+TIME`.
    pub arrival: Option<String>,
    /// The column of dates, where the others hold only times of day.
    pub date: Option<String>,
    /// The column of service durations.
    pub service: Option<String>,
    /// The column of the times at which service starts.
    pub start: Option<String>,
    /// The column of the times at which it ends.
    pub end: Option<String>,
    /// The column of server names.
    pub server: Option<String>,
    /// Names in that column that stand for no server.
    #[serde(deserialize_with = "one_or_many")]
    pub no_server: Vec<String>,
    /// The column of waits, up to service or to giving up.
    pub wait: Option<String>,
    /// A test of which customers gave up, such as `outcome=HANG`.
    pub abandoned: Option<String>,
    /// Tests that a row must pass to be used.
    #[serde(alias = "where", deserialize_with = "one_or_many")]
    pub filter: Vec<String>,
    /// The days to use, such as `mon-fri` or `sat,sun`.
    pub days: Option<String>,
    /// The column of arrivals per row, where a row is an interval and not a customer.
    pub count: Option<String>,
    /// The duration that a bare 1 in a duration column stands for; a second if left out.
    #[serde(deserialize_with = "as_text")]
    pub unit: Option<String>,
    /// The same for a time column, or `hhmmss`, `hhmm` or `excel`.
    #[serde(deserialize_with = "as_text")]
    pub time_unit: Option<String>,
    /// The length of the intervals of the day; an hour if left out.
    #[serde(deserialize_with = "as_text")]
    pub interval: Option<String>,
    /// A gap between arrivals longer than this is closed time.
    #[serde(deserialize_with = "as_text")]
    pub closed_after: Option<String>,
    /// For a rate curve: the column of the number served at once.
    pub concurrency: Option<String>,
    /// For a rate curve: the column of total throughput.
    pub throughput: Option<String>,
    /// The model that the parameters are for; `pool` if left out.
    pub model: Option<String>,
    /// The file's form.
    #[serde(skip)]
    pub dialect: Dialect,
}

impl FitOptions {
    /// Whether each weekday is used, from Monday.
    pub(crate) fn weekdays(&self) -> Result<[bool; 7]> {
        let Some(text) = &self.days else {
            return Ok([true; 7]);
        };
        let day = |name: &str| {
            let found = WEEKDAYS
                .iter()
                .position(|day| name.trim().to_lowercase().starts_with(day));
            found.ok_or_else(|| {
                Error::bad_option("days", text, "name days as in mon-fri or sat,sun")
            })
        };
        let mut used = [false; 7];
        for part in text.split(',') {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let first = day(first)?;
            for step in 0..=(day(last)? + 7 - first) % 7 {
                used[(first + step) % 7] = true;
            }
        }
        Ok(used)
    }
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(Value::deserialize(deserializer)?
        .items()
        .iter()
        .map(Value::to_string)
        .collect())
}

fn as_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Some(Value::deserialize(deserializer)?.to_string()).filter(|text| !text.is_empty()))
}

/// An option such as `min`, `30min` or `1800`, in seconds.
pub fn seconds(option: &'static str, text: Option<&String>) -> Result<Option<f64>> {
    let Some(text) = text else { return Ok(None) };
    let counted = if text.starts_with(char::is_alphabetic) {
        format!("1{text}")
    } else {
        text.clone()
    };
    let days = ["days", "day", "d"]
        .iter()
        .find_map(|unit| counted.strip_suffix(unit)?.trim().parse::<f64>().ok());
    let value = text
        .parse()
        .ok()
        .or(days.map(|days| days * DAY))
        .or_else(|| duration(&counted, 3600.0));
    match value.filter(|seconds: &f64| *seconds > 0.0 && seconds.is_finite()) {
        None => Err(Error::bad_option(
            option,
            text,
            "give a time above 0, such as ms, min, 30min or a number of seconds",
        )),
        seconds => Ok(seconds),
    }
}

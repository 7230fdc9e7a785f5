//! Which columns of a log hold what.

use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;
use waitlab_core::Value;
use waitlab_data::time::{DAY, WEEKDAYS, duration};
use waitlab_data::{Dialect, Source};
use waitlab_study::{Error, Result, message, option, setting};

/// Which columns of a log hold what, and what to fit. A duration is text such as `30min` or `1800`.
///
/// A column is a name or a position from 1. One that holds an amount may be arithmetic on columns,
/// such as `talk+wrap_up`. With no column given, they are picked from the file.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FitOptions {
    /// The column of arrival times, `DATE+TIME`, or `TIME-DURATION`.
    #[serde(deserialize_with = "as_text")]
    pub arrival: Option<String>,
    /// The column of dates, where the others hold only times of day.
    #[serde(deserialize_with = "as_text")]
    pub date: Option<String>,
    /// The column of service durations.
    #[serde(deserialize_with = "as_text")]
    pub service: Option<String>,
    /// The column of the times at which service starts.
    #[serde(deserialize_with = "as_text")]
    pub start: Option<String>,
    /// The column of the times at which it ends.
    #[serde(deserialize_with = "as_text")]
    pub end: Option<String>,
    /// The column of server names.
    #[serde(deserialize_with = "as_text")]
    pub server: Option<String>,
    /// Names in that column that stand for no server.
    #[serde(deserialize_with = "one_or_many")]
    pub no_server: Vec<String>,
    /// The column of each customer's class, such as the type of call.
    #[serde(deserialize_with = "as_text")]
    pub class: Option<String>,
    /// The column of waits, up to service or to giving up.
    #[serde(deserialize_with = "as_text")]
    pub wait: Option<String>,
    /// A test of which customers gave up, such as `outcome=HANG`.
    pub abandoned: Option<String>,
    /// Tests that a row must pass to be used.
    #[serde(alias = "where", deserialize_with = "one_or_many")]
    pub filter: Vec<String>,
    /// The days to use, such as `mon-fri` or `sat,sun`.
    pub days: Option<String>,
    /// The column of arrivals per row, where a row is an interval and not a customer.
    #[serde(deserialize_with = "as_text")]
    pub count: Option<String>,
    /// The duration that a bare 1 in a duration column stands for; a second if left out.
    #[serde(deserialize_with = "as_text")]
    pub unit: Option<String>,
    /// The same for the service alone.
    #[serde(deserialize_with = "as_text")]
    pub service_unit: Option<String>,
    /// The same for the wait alone.
    #[serde(deserialize_with = "as_text")]
    pub wait_unit: Option<String>,
    /// The same for a time column, or `hhmmss`, `hhmm`, `hh.mm` or `excel`.
    #[serde(deserialize_with = "as_text")]
    pub time_unit: Option<String>,
    /// The clock of times that do not say AM or PM; found from the file if left out.
    pub clock: Option<Clock>,
    /// The zone that hours and days are told in, such as `Europe/Berlin`.
    pub timezone: Option<String>,
    /// The zone of times that carry no offset; `timezone` if left out.
    pub log_timezone: Option<String>,
    /// The length of the intervals of the day; an hour if left out.
    #[serde(deserialize_with = "as_text")]
    pub interval: Option<String>,
    /// A gap between arrivals longer than this is closed time.
    #[serde(deserialize_with = "as_text")]
    pub closed_after: Option<String>,
    /// For a rate curve: the column of the number served at once.
    #[serde(deserialize_with = "as_text")]
    pub concurrency: Option<String>,
    /// For a rate curve: the column of total throughput.
    #[serde(deserialize_with = "as_text")]
    pub throughput: Option<String>,
    /// For a rate curve, in place of either: the column of mean latency.
    #[serde(deserialize_with = "as_text")]
    pub latency: Option<String>,
    /// The model that the parameters are for; if left out, `pool`, or with classes `skills_sim`.
    pub model: Option<String>,
    /// Whether `pool_sim`'s parameters replay the log; if left out, only where its bursts need
    /// that.
    pub replay: Option<bool>,
    /// What to take for the options of those names that are neither given nor picked, if the file
    /// has such a column: `date`, `service`, `server`, `wait` or `abandoned`.
    pub otherwise: BTreeMap<String, String>,
    /// For `roster_sim`: who was on duty, with the columns `server`, `start` and `end`. If left
    /// out, it is inferred from the calls.
    #[serde(skip)]
    pub roster: Option<Source>,
    /// For `roster_sim`: the wait that the service level is measured against; 20 s if left out.
    #[serde(deserialize_with = "as_text")]
    pub wait_target: Option<String>,
    /// For `roster_sim`: the fewest calls in an hour that is scored; 20 if left out.
    pub least_calls: Option<usize>,
    /// The file's form.
    #[serde(skip)]
    pub dialect: Dialect,
}

/// How many hours a clock shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// 12, so the order of the rows must tell AM from PM.
    HalfDay,
    /// 24.
    FullDay,
}

impl<'de> Deserialize<'de> for Clock {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)?.to_string().as_str() {
            "12" => Ok(Self::HalfDay),
            "24" => Ok(Self::FullDay),
            _ => Err(serde::de::Error::custom("give 12 or 24")),
        }
    }
}

impl FitOptions {
    /// What is given for each column.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &str> {
        let of_log = [
            &self.arrival,
            &self.date,
            &self.service,
            &self.start,
            &self.end,
            &self.server,
            &self.wait,
            &self.count,
        ];
        let of_curve = [&self.concurrency, &self.throughput, &self.latency];
        of_log
            .into_iter()
            .chain(of_curve)
            .flatten()
            .map(String::as_str)
    }

    /// For work that would pass over them.
    pub(crate) fn refuse_those_of_rosters(&self) -> Result<()> {
        let given = [
            ("roster", self.roster.is_some()),
            ("wait_target", self.wait_target.is_some()),
            ("least_calls", self.least_calls.is_some()),
        ];
        match given.into_iter().find(|(_, is_given)| *is_given) {
            Some((name, _)) => Err(Error::needs(
                name,
                message!(
                    option(name),
                    " is for a backtest, or a fit with ",
                    setting("model", "roster_sim")
                ),
            )),
            None => Ok(()),
        }
    }

    pub(crate) fn is_for_curve(&self) -> bool {
        self.concurrency.is_some() || self.throughput.is_some() || self.latency.is_some()
    }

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

pub(crate) fn one_or_many<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<String>, D::Error> {
    Ok(Value::deserialize(deserializer)?
        .items()
        .iter()
        .map(Value::to_string)
        .collect())
}

pub(crate) fn as_text<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<String>, D::Error> {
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
    let value = text
        .parse()
        .ok()
        .or_else(|| duration(&counted, 3600.0))
        .or_else(|| in_days(&counted));
    match value.filter(|seconds: &f64| *seconds > 0.0 && seconds.is_finite()) {
        None => Err(Error::bad_option(
            option,
            text,
            "give a time above 0, such as ms, min, 30min or a number of seconds",
        )),
        seconds => Ok(seconds),
    }
}

/// Such as `1.5d`.
fn in_days(text: &str) -> Option<f64> {
    let days = |unit| text.strip_suffix(unit)?.trim().parse::<f64>().ok();
    ["days", "day", "d"]
        .into_iter()
        .find_map(days)
        .map(|days| days * DAY)
}

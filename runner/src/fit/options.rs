//! Which columns of a log hold what. The command and the script function share these.

use crate::data::Dialect;
use crate::data::time::{DAY, WEEKDAYS, duration};
use crate::failure::{Result, bad_input};
use serde::{Deserialize, Deserializer};
use waitlab_core::Value;

#[derive(Clone, Debug, Default, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FitOptions {
    /// The column of arrival times: a date and time, a time of day, epoch time or elapsed time; or DATE+TIME
    #[arg(long, value_name = "COL")]
    pub arrival: Option<String>,
    /// The column of dates, where the others hold only times of day
    #[arg(long, value_name = "COL")]
    pub date: Option<String>,
    /// The column of service durations
    #[arg(long, value_name = "COL", conflicts_with = "end")]
    pub service: Option<String>,
    /// The column of the times at which service starts
    #[arg(long, visible_alias = "service-start", value_name = "COL")]
    pub start: Option<String>,
    /// The column of the times at which it ends
    #[arg(long, visible_alias = "service-end", value_name = "COL", requires = "start")]
    pub end: Option<String>,
    /// The column of server names
    #[arg(long, value_name = "COL")]
    pub server: Option<String>,
    /// A name in that column that stands for no server; repeatable
    #[arg(long, value_name = "NAME", requires = "server")]
    #[serde(deserialize_with = "one_or_many")]
    pub no_server: Vec<String>,
    /// The column of waits, up to service or to giving up
    #[arg(long, value_name = "COL")]
    pub wait: Option<String>,
    /// Which customers gave up, such as outcome=HANG; a bare column means that it holds 1, true or yes
    #[arg(long, value_name = "TEST")]
    pub abandoned: Option<String>,
    /// Use only rows that pass, such as 'type=PS|NW' or 'outcome!=HANG or wait>0'; repeatable
    #[arg(long = "where", visible_alias = "filter", value_name = "TEST")]
    #[serde(alias = "where", deserialize_with = "one_or_many")]
    pub filter: Vec<String>,
    /// Use only these days, such as mon-fri or sat,sun
    #[arg(long)]
    pub days: Option<String>,
    /// The column of arrivals per row, where a row is an interval and not a customer
    #[arg(long, value_name = "COL", conflicts_with_all = ["service", "start", "server", "wait"])]
    pub count: Option<String>,
    /// What a bare number in a duration column is: ms, s, min, h, d, or a number of seconds [default: s]
    #[arg(long)]
    #[serde(deserialize_with = "as_text")]
    pub unit: Option<String>,
    /// The same for a bare number in a time column, or hhmmss, hhmm or excel [default: epoch or elapsed time]
    #[arg(long, value_name = "UNIT")]
    #[serde(deserialize_with = "as_text")]
    pub time_unit: Option<String>,
    /// The length of the intervals of the day, such as 30min [default: 1h]
    #[arg(long, value_name = "DURATION")]
    #[serde(deserialize_with = "as_text")]
    pub interval: Option<String>,
    /// A gap between arrivals longer than this is closed time [default: found from the log]
    #[arg(long, value_name = "DURATION")]
    #[serde(deserialize_with = "as_text")]
    pub closed_after: Option<String>,
    /// For a rate curve: the column of the number served at once
    #[arg(long, value_name = "COL", requires = "throughput", conflicts_with = "arrival")]
    pub concurrency: Option<String>,
    /// For a rate curve: the column of total throughput
    #[arg(long, value_name = "COL", requires = "concurrency")]
    pub throughput: Option<String>,
    /// The model that the parameters are for: pool, pool_sim, pool_approx, mmc or ggc [default: pool]
    #[arg(long)]
    pub model: Option<String>,
    #[command(flatten)]
    #[serde(skip)]
    pub dialect: Dialect,
}

impl FitOptions {
    /// Whether each weekday is used, from Monday.
    pub fn weekdays(&self) -> Result<[bool; 7]> {
        let Some(text) = &self.days else { return Ok([true; 7]) };
        let day = |name: &str| {
            let found = WEEKDAYS.iter().position(|day| name.trim().to_lowercase().starts_with(day));
            found.ok_or_else(|| bad_input!("--days {text}: name days as in mon-fri or sat,sun"))
        };
        let mut used = [false; 7];
        for part in text.split(',') {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let (first, last) = (day(first)?, day(last)?);
            (0..=(last + 7 - first) % 7).for_each(|step| used[(first + step) % 7] = true);
        }
        Ok(used)
    }
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(Value::deserialize(deserializer)?.items().iter().map(Value::to_string).collect())
}

fn as_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Some(Value::deserialize(deserializer)?.to_string()).filter(|text| !text.is_empty()))
}

/// An option such as `min`, `30min` or `1800`, in seconds.
pub fn seconds(flag: &str, text: Option<&String>) -> Result<Option<f64>> {
    let Some(text) = text else { return Ok(None) };
    let counted = if text.starts_with(char::is_alphabetic) { format!("1{text}") } else { text.clone() };
    let in_days = counted
        .trim_end_matches("ays")
        .trim_end_matches("ay")
        .strip_suffix('d')
        .and_then(|days| days.trim().parse::<f64>().ok());
    let value = text.parse().ok().or(in_days.map(|days| days * DAY)).or_else(|| duration(&counted, 3600.0));
    let value = value.filter(|seconds: &f64| *seconds > 0.0 && seconds.is_finite());
    value.map(Some).ok_or_else(|| {
        bad_input!("--{flag} {text}: give a time above 0, such as ms, min, 30min or a number of seconds")
    })
}

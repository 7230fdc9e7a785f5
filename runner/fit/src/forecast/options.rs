//! What to forecast.

use crate::dates::day_of;
use crate::options::{as_text, one_or_many, seconds};
use serde::Deserialize;
use std::collections::BTreeSet;
use waitlab_data::DateOrder;
use waitlab_data::time::{DAY, seconds_at};
use waitlab_study::{Error, Result};

const MAX_DAYS: f64 = 366.0;

/// What a forecast takes besides the options of `fit`, whose `interval` is here half an hour unless
/// the file's own are longer.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ForecastOptions {
    /// The days to forecast after the last in the file, such as `7d`; a week if left out.
    #[serde(deserialize_with = "as_text")]
    pub ahead: Option<String>,
    /// Dates, or ranges such as `2026-12-24..2026-12-26`, on which the centre is or was closed.
    #[serde(deserialize_with = "one_or_many")]
    pub closed: Vec<String>,
    /// The share of intervals that should lie from `low` to `high`; 0.9 if left out.
    pub level: Option<f64>,
    /// How many of the last open days its error is measured on; 20 if left out.
    pub test_days: Option<usize>,
    /// If given, the file is itself a forecast, whose demand is uncertain by this share.
    pub as_given: Option<f64>,
}

impl ForecastOptions {
    /// The names of its fields.
    pub const OPTIONS: [&str; 5] = ["ahead", "closed", "level", "test_days", "as_given"];

    pub(super) fn days_ahead(&self) -> Result<i64> {
        match seconds("ahead", self.ahead.as_ref())?.map_or(7.0, |length| length / DAY) {
            days if days.fract() == 0.0 && days <= MAX_DAYS => Ok(days as i64),
            _ => Err(Error::bad_option(
                "ahead",
                self.ahead.as_deref().unwrap_or(""),
                "give whole days up to a year, such as 7d",
            )),
        }
    }

    pub(super) fn level(&self) -> Result<f64> {
        match self.level.unwrap_or(0.9) {
            level if (0.0..1.0).contains(&level) => Ok(level),
            level => Err(Error::bad_option(
                "level",
                level,
                "give a share below 1, such as 0.9",
            )),
        }
    }

    pub(super) fn closed_days(&self, order: Option<DateOrder>) -> Result<BTreeSet<i64>> {
        let mut days = BTreeSet::new();
        for text in self
            .closed
            .iter()
            .flat_map(|list| list.split(','))
            .filter(|text| !text.is_empty())
        {
            let (first, last) = text.split_once("..").unwrap_or((text, text));
            // A date with its year first means the same in any file.
            let day = |date: &str| {
                seconds_at(date, None)
                    .or_else(|_| seconds_at(date, order))
                    .ok()
                    .map(day_of)
                    .filter(|day| *day > 0)
            };
            match day(first).zip(day(last)) {
                Some((first, last)) if (0..=MAX_DAYS as i64).contains(&(last - first)) => {
                    days.extend(first..=last)
                }
                _ => {
                    return Err(Error::bad_option(
                        "closed",
                        text,
                        "give dates such as 2026-12-25, or 2026-12-24..2026-12-26",
                    ));
                }
            }
        }
        Ok(days)
    }
}

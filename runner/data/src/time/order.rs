//! The one order in which a file's dates are valid. A stray bad date is outvoted.

use super::date::Readings;
use super::respell::respelled;
use super::split::split_date_and_time;
use crate::dialect::DateOrder;
use crate::sheet::Sheet;
use waitlab_study::{Error, Result, message, setting};

/// Taking days for years spreads a log over at least this many times its true length.
const STRETCH: f64 = 4.0;

/// The dates that are valid in one order.
#[derive(Default)]
struct Support {
    dates: u64,
    earliest: Option<f64>,
    latest: Option<f64>,
}

impl Support {
    fn add(&mut self, day: Option<f64>) {
        let Some(day) = day else { return };
        self.dates += 1;
        self.earliest = Some(self.earliest.map_or(day, |earliest| earliest.min(day)));
        self.latest = Some(self.latest.map_or(day, |latest| latest.max(day)));
    }

    /// The time that the dates cover, if no other order has more of them.
    fn span_if_among(&self, most: u64) -> Option<f64> {
        (self.dates == most).then(|| self.latest.unwrap_or(0.0) - self.earliest.unwrap_or(0.0))
    }
}

/// What all of a file's dates say about their order.
#[derive(Default)]
pub struct Votes {
    day_first: Support,
    month_first: Support,
    year_first: Support,
    day_and_month_differ: bool,
}

impl Votes {
    pub fn count(sheet: &Sheet, columns: &[usize]) -> Result<Self> {
        let mut votes = Self::default();
        let mut last = String::new();
        sheet.for_each_row(|row| {
            for &place in columns {
                let cell = row.get(place);
                if cell == last {
                    continue;
                }
                let usual = if cell.contains(':') {
                    None
                } else {
                    respelled(&cell)
                };
                let (date, _) = split_date_and_time(usual.as_deref().unwrap_or(&cell));
                if date != last {
                    last = date.into();
                    votes.add(Readings::of(date));
                }
            }
            Ok(true)
        })?;
        Ok(votes)
    }

    fn add(&mut self, readings: Readings) {
        self.day_first.add(readings.day_first);
        self.month_first.add(readings.month_first);
        self.year_first.add(readings.year_first);
        self.day_and_month_differ |= readings.day_first != readings.month_first;
    }

    /// The order, or an error that shows the `example` on that line.
    pub fn decide(&self, example: &str, line: u64) -> Result<DateOrder> {
        let most = self
            .day_first
            .dates
            .max(self.month_first.dates)
            .max(self.year_first.dates);
        let day_first = self.day_first.span_if_among(most);
        let month_first = self.month_first.span_if_among(most);
        let Some(year_last) = day_first.into_iter().chain(month_first).reduce(f64::min) else {
            return Ok(DateOrder::Ymd);
        };
        if let Some(year_first) = self
            .year_first
            .span_if_among(most)
            .filter(|span| *span <= STRETCH * year_last)
        {
            let is_compact = example.bytes().all(|byte| byte.is_ascii_digit());
            if is_compact || STRETCH * year_first < year_last {
                return Ok(DateOrder::Ymd);
            }
            if example.contains('-') {
                return Err(ambiguous(
                    example,
                    line,
                    "the year or the day",
                    ["ymd", "dmy"],
                ));
            }
        }
        match (day_first, month_first) {
            (Some(_), Some(_)) if self.day_and_month_differ => Err(ambiguous(
                example,
                line,
                "either the day or the month",
                ["dmy", "mdy"],
            )),
            (Some(_), _) => Ok(DateOrder::Dmy),
            (None, _) => Ok(DateOrder::Mdy),
        }
    }
}

fn ambiguous(example: &str, line: u64, what: &str, [one, other]: [&str; 2]) -> Error {
    let advice = message!(
        "line {line}: in {example} {what} could be first, and no date in the file settles it; \
         give ",
        setting("date_order", one),
        " or {other}"
    );
    Error::needs("date_order", advice)
}

//! A cell as a date, a time of day, or both.

use super::clock::{split_date_and_time, time_of_day};
use super::date::Readings;
use super::order::Votes;
use crate::dialect::DateOrder;
use crate::sheet::Sheet;
use waitlab_study::Result;

/// A date, a time of day, or both.
#[derive(Clone, Copy, Default, Debug, PartialEq)]
pub struct Moment {
    /// The start of the day, from 1970.
    pub day: Option<f64>,
    /// The time since midnight.
    pub time: Option<f64>,
    /// How far the clock was ahead of UTC, where the text says.
    pub offset: Option<f64>,
}

/// Reads a sheet's dates and times.
pub struct MomentReader<'a> {
    sheet: &'a Sheet,
    columns: Vec<usize>,
    order: Option<DateOrder>,
    /// Logs repeat a date for many rows, so the last is kept with its day.
    last_date: String,
    last_day: Option<f64>,
}

impl<'a> MomentReader<'a> {
    /// Unless it is given, the order of day and month is settled by all the dates in those columns.
    pub fn new(sheet: &'a Sheet, order: Option<DateOrder>, columns: Vec<usize>) -> Self {
        Self {
            sheet,
            columns,
            order,
            last_date: String::new(),
            last_day: None,
        }
    }

    /// The moment, or `None` if the text is not one. Fails if the file does not show whether day or
    /// month is first.
    pub fn read(&mut self, text: &str, line: u64) -> Result<Option<Moment>> {
        let (date, time) = split_date_and_time(text);
        if date != self.last_date {
            self.last_day = self.read_date(date, line)?;
            self.last_date = date.into();
        }
        if text.is_empty() || (!date.is_empty() && self.last_day.is_none()) {
            return Ok(None);
        }
        let day = self.last_day;
        if time.is_empty() {
            return Ok(Some(Moment {
                day,
                ..Moment::default()
            }));
        }
        Ok(time_of_day(time).map(|clock| Moment {
            day,
            time: Some(clock.seconds),
            offset: clock.offset,
        }))
    }

    fn read_date(&mut self, text: &str, line: u64) -> Result<Option<f64>> {
        let readings = Readings::of(text);
        if readings.agree() {
            return Ok(readings.day_first);
        }
        let order = match self.order {
            Some(order) => order,
            None => Votes::count(self.sheet, &self.columns)?.decide(text, line)?,
        };
        self.order = Some(order);
        Ok(readings.in_order(order))
    }
}

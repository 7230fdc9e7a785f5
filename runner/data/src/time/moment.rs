//! A cell as a date, a time of day, or both.

use super::clock::time_of_day;
use super::date::{Readings, whole_month};
use super::interval::{Labels, interval};
use super::order::Votes;
use super::respell::respelled;
use super::split::split_date_and_time;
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
    /// How long it lasts, if it is an interval or a month.
    pub length: Option<f64>,
    /// Whether it says AM or PM.
    pub has_half: bool,
}

/// Reads a sheet's dates and times.
pub struct MomentReader<'a> {
    sheet: &'a Sheet,
    columns: Vec<usize>,
    order: Option<DateOrder>,
    /// Logs repeat a date for many rows, so the last is kept with its day.
    last_date: String,
    last_day: Option<f64>,
    last_length: Option<f64>,
    /// Whether each column's `09:00-09:30` is an interval, once such a cell has made it necessary
    /// to look.
    has_intervals: Vec<Option<bool>>,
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
            last_length: None,
            has_intervals: vec![None; sheet.names().len()],
        }
    }

    /// The moment, or `None` if the text is not one. Fails if the file does not show whether day or
    /// month is first.
    pub fn read(&mut self, text: &str, line: u64, column: usize) -> Result<Option<Moment>> {
        match self.read_as_written(text, line, column)? {
            None => {
                respelled(text).map_or(Ok(None), |usual| self.read_as_written(&usual, line, column))
            }
            found => Ok(found),
        }
    }

    fn read_as_written(&mut self, text: &str, line: u64, column: usize) -> Result<Option<Moment>> {
        let (date, time) = if text == self.last_date {
            (text, "")
        } else {
            split_date_and_time(text)
        };
        if !date.is_empty() && date != self.last_date {
            self.last_day = self.read_date(date, line)?;
            self.last_length = whole_month(date).map(|[_, length]| length);
            self.last_date = date.into();
        }
        let day = self.last_day.filter(|_| !date.is_empty());
        if text.is_empty() || (!date.is_empty() && day.is_none()) {
            return Ok(None);
        }
        if time.is_empty() {
            return Ok(Some(Moment {
                day,
                length: self.last_length,
                ..Moment::default()
            }));
        }
        // A month has no time of day, so that is a date with its day missing.
        if day.is_some() && self.last_length.is_some() {
            return Ok(None);
        }
        Ok(self
            .read_time(time, column)?
            .map(|moment| Moment { day, ..moment }))
    }

    fn read_time(&mut self, text: &str, column: usize) -> Result<Option<Moment>> {
        let clock = time_of_day(text);
        let has_dash = |offset: f64| offset.is_sign_negative();
        let could_be_label = clock
            .as_ref()
            .is_none_or(|clock| clock.offset.is_some_and(has_dash));
        if could_be_label
            && self.has_intervals[column] != Some(false)
            && let Some(label) = interval(text)
            && (clock.is_none() || self.holds_intervals(column)?)
        {
            return Ok(Some(Moment {
                time: Some(label.start),
                length: Some(label.length),
                has_half: label.has_half,
                ..Moment::default()
            }));
        }
        Ok(clock.map(|clock| Moment {
            time: Some(clock.seconds),
            offset: clock.offset,
            has_half: clock.has_half,
            ..Moment::default()
        }))
    }

    fn holds_intervals(&mut self, column: usize) -> Result<bool> {
        if let Some(known) = self.has_intervals[column] {
            return Ok(known);
        }
        let mut labels = Labels::default();
        self.sheet.for_each_row(|row| {
            if let Some(label) = interval(split_date_and_time(&row.get(column)).1) {
                labels.add(label);
            }
            Ok(true)
        })?;
        Ok(*self.has_intervals[column].insert(labels.are_intervals()))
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

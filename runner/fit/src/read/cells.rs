//! A row's cells as numbers and durations.

use super::formula::Formula;
use super::units::Duration;
use waitlab_data::{Dialect, MomentReader, NumberReader, Row, Sheet, time};
use waitlab_study::{Message, Result, message, setting};

pub struct Cells<'a> {
    pub numbers: NumberReader<'a>,
    pub moments: MomentReader<'a>,
    has_short_clocks: bool,
}

impl<'a> Cells<'a> {
    /// The `dated` columns settle the order of day and month.
    pub fn new(sheet: &'a Sheet, dialect: &Dialect, dated: Vec<usize>) -> Self {
        Self {
            numbers: NumberReader::new(sheet, dialect),
            moments: MomentReader::new(sheet, dialect.date_order, dated),
            has_short_clocks: false,
        }
    }

    pub fn number(&mut self, row: &Row, formula: &Formula) -> Result<Option<f64>> {
        formula.value(&mut |place| self.numbers.read(&row.get(place), row.line, place))
    }

    /// In seconds.
    pub fn duration(&mut self, row: &Row, duration: &Duration) -> Result<Option<f64>> {
        let Duration { formula, unit, .. } = duration;
        if let Formula::Column(place) = formula {
            return self.seconds(row, *place, *unit);
        }
        let mut in_units = |place| {
            let seconds = match self.seconds(row, place, duration.unit_at(place))? {
                None => self.since_1970(row, place)?,
                length => length,
            };
            Ok(seconds.map(|seconds| seconds / unit))
        };
        // A difference of times since 1970 holds only about seven decimals.
        let is_difference = matches!(formula, Formula::Operation('-', _));
        let tidy = |seconds: f64| {
            if is_difference && seconds > 1e-3 {
                (seconds * 1e6).round() / 1e6
            } else {
                seconds
            }
        };
        Ok(formula
            .value(&mut in_units)?
            .map(|value| tidy(value * unit)))
    }

    fn seconds(&mut self, row: &Row, place: usize, unit: f64) -> Result<Option<f64>> {
        let text = row.get(place);
        let colons = bytecount::count(text.as_bytes(), b':');
        if colons == 0
            && let Some(number) = self.numbers.read(&text, row.line, place)?
        {
            return Ok(Some(number * unit));
        }
        let is_hours = unit == 3600.0;
        let seconds = time::duration(&text, if is_hours { 3600.0 } else { 60.0 });
        self.has_short_clocks |= colons == 1 && !is_hours && seconds.is_some();
        Ok(seconds)
    }

    fn since_1970(&mut self, row: &Row, place: usize) -> Result<Option<f64>> {
        let moment = self.moments.read(&row.get(place), row.line, place)?;
        Ok(moment.and_then(|moment| {
            Some(moment.day? + moment.time.unwrap_or(0.0) - moment.offset.unwrap_or(0.0))
        }))
    }

    pub fn doubt(&self) -> Option<Message> {
        self.has_short_clocks.then(|| {
            message!(
                "durations such as 2:05 were read as minutes and seconds; ",
                setting("unit", "h"),
                " reads hours and minutes"
            )
        })
    }
}

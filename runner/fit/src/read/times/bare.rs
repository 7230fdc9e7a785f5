//! What a bare number in a time column is. It is decided once, so that a stray value cannot change
//! it.

use crate::options::{FitOptions, seconds};
use crate::read::cells::Cells;
use crate::read::columns::Columns;
use crate::read::units::unit_of;
use std::collections::BTreeSet;
use waitlab_data::time::{DAY, SPREADSHEET_EPOCH};
use waitlab_data::{Moment, Sheet};
use waitlab_study::{Error, Message, Result, message, option, setting};

/// Numbers since 1970 show in this many rows. Anything less plain is checked against them all.
const SAMPLE_ROWS: usize = 200;

/// Seconds since 1970 of the years that a log can be from: 1989 to 2103.
const EPOCH_SECONDS: std::ops::Range<f64> = 6e8..4.2e9;

/// Each way of writing a time of day as a number, and what makes it HHMMSS.
const CLOCKS: [(&str, f64); 3] = [("hh.mm", 1e4), ("hhmm", 100.0), ("hhmmss", 1.0)];

#[derive(Clone, Copy, PartialEq)]
pub enum Bare {
    /// The column holds written times, so a number in it is a placeholder.
    Stray,
    /// YYYYMMDD, with or without HHMM or HHMMSS.
    Compact,
    /// A time of day, with its factor from [`CLOCKS`].
    Clock(f64),
    /// So many to the second, since 1970.
    Epoch(f64),
    Spreadsheet,
    /// So many seconds each, since some start or since midnight.
    Elapsed(f64),
}

/// A compact date and time with its separators put back.
pub fn spelled_out(digits: &str) -> Option<String> {
    let [century, year, month, day, hour, minute, second] =
        std::array::from_fn(|index| digits.get(2 * index..2 * index + 2).unwrap_or("00"));
    let is_compact = [8, 12, 14].contains(&digits.len()) && ["19", "20"].contains(&century);
    is_compact.then(|| format!("{century}{year}-{month}-{day} {hour}:{minute}:{second}"))
}

fn time_of_day(number: f64, scale: f64) -> Option<f64> {
    let digits = (number * scale * 1e6).round() / 1e6;
    let hours = (digits / 1e4).floor();
    let minutes = (digits / 100.0).floor() % 100.0;
    let seconds = digits % 100.0;
    let is_valid = (0.0..24.0).contains(&hours) && minutes < 60.0 && seconds < 60.0;
    is_valid.then_some(3600.0 * hours + 60.0 * minutes + seconds)
}

impl Bare {
    /// A number that is a whole moment by itself has a `day` of 0.
    pub fn moment(self, number: f64) -> Option<Moment> {
        let (is_whole, time) = match self {
            Self::Clock(scale) => (false, time_of_day(number, scale)?),
            Self::Epoch(per_second) => (
                true,
                Some(number / per_second).filter(|time| EPOCH_SECONDS.contains(time))?,
            ),
            Self::Spreadsheet => {
                let is_dated = number >= 2.0;
                let days = if is_dated {
                    number - SPREADSHEET_EPOCH
                } else {
                    number
                };
                // A spreadsheet keeps about a thousandth of a second.
                (
                    is_dated,
                    Some((days * DAY * 1e3).round() / 1e3).filter(|time| time.abs() < 1e15)?,
                )
            }
            Self::Elapsed(unit) => (true, Some(number * unit).filter(|time| time.abs() < 1e15)?),
            Self::Stray | Self::Compact => return None,
        };
        let is_utc = match self {
            Self::Elapsed(_) => EPOCH_SECONDS.contains(&time),
            other => matches!(other, Self::Epoch(_)),
        };
        Some(Moment {
            day: is_whole.then_some(0.0),
            time: Some(time),
            offset: is_utc.then_some(0.0),
            ..Moment::default()
        })
    }
}

/// The arrival column, while its form is being decided.
pub struct Inquiry<'a, 'b> {
    pub sheet: &'a Sheet,
    pub columns: &'a Columns,
    pub options: &'a FitOptions,
    pub cells: &'b mut Cells<'a>,
    pub doubts: &'b mut Vec<Message>,
}

impl Inquiry<'_, '_> {
    /// The form, and whether such times say when in the day they are.
    pub fn decide(mut self) -> Result<(Bare, bool)> {
        let stated = self.stated()?;
        let mut sample = Vec::new();
        let mut seen = 0;
        self.each_cell(|number| {
            seen += 1;
            sample.extend(number);
            seen < SAMPLE_ROWS
        })?;
        if 2 * sample.len() <= seen {
            return Ok((Bare::Stray, true));
        }
        sample.sort_by(f64::total_cmp);
        let deciles = [1, 5, 9].map(|tenths| sample[sample.len() * tenths / 10]);
        let bare = match stated {
            Some(bare) => bare,
            None => self.found(deciles)?,
        };
        let has_clock = match bare {
            Bare::Elapsed(unit) => {
                self.columns.date.is_some() || EPOCH_SECONDS.contains(&(deciles[1] * unit))
            }
            _ => true,
        };
        Ok((bare, has_clock))
    }

    fn stated(&self) -> Result<Option<Bare>> {
        let unit = self.options.time_unit.as_ref();
        let clock = CLOCKS
            .iter()
            .find(|(name, _)| unit.is_some_and(|unit| unit == name));
        Ok(match clock {
            Some(&(_, scale)) => Some(Bare::Clock(scale)),
            None if unit.is_some_and(|unit| unit == "excel") => Some(Bare::Spreadsheet),
            None => seconds("time_unit", unit)?.map(Bare::Elapsed),
        })
    }

    /// Visits each cell that is not blank, as a number if it is one, until `visit` says false.
    fn each_cell(&mut self, mut visit: impl FnMut(Option<f64>) -> bool) -> Result<()> {
        let place = self.columns.arrival;
        self.sheet.for_each_row(|row| {
            let text = row.get(place);
            Ok(text.is_empty() || visit(self.cells.numbers.read(&text, row.line, place)?))
        })?;
        Ok(())
    }

    fn found(&mut self, deciles: [f64; 3]) -> Result<Bare> {
        let middle = deciles[1];
        let mut is_date = |number: f64| {
            let read = |text: String| self.cells.moments.read(&text, 0, self.columns.arrival);
            matches!(
                spelled_out(&number.to_string()).map(read),
                Some(Ok(Some(_)))
            )
        };
        if deciles.into_iter().all(&mut is_date) {
            return Ok(Bare::Compact);
        }
        let is_epoch = |per_second: &f64| EPOCH_SECONDS.contains(&(middle / per_second));
        if let Some(per_second) = [1.0, 1e3, 1e6, 1e9].into_iter().find(is_epoch) {
            return Ok(Bare::Epoch(per_second));
        }
        for (name, scale) in CLOCKS {
            if self.keeps_to_a_clock(scale)? {
                self.doubts.push(message!(
                    "arrival times such as {middle} were read as {name}, which they all fit; ",
                    option("time_unit"),
                    " says otherwise"
                ));
                return Ok(Bare::Clock(scale));
            }
        }
        self.elapsed(middle).map(Bare::Elapsed)
    }

    /// Whether every number is a time of day, and too many are for that to be chance.
    fn keeps_to_a_clock(&mut self, scale: f64) -> Result<bool> {
        let mut times = BTreeSet::new();
        let mut fits = true;
        let step = if scale == 1.0 { 1.0 } else { 60.0 };
        self.each_cell(|number| {
            let Some(number) = number else { return true };
            let time = time_of_day(number, scale).filter(|time| time % step == 0.0);
            times.extend(time.map(|time| time as u32));
            fits = time.is_some();
            fits
        })?;
        let distinct = |part: fn(&u32) -> u32| times.iter().map(part).collect::<BTreeSet<_>>();
        // Quarters and halves of a decimal hour look like minutes too.
        let minutes = distinct(|time| time / 60 % 60);
        let has_minutes = minutes.iter().any(|minute| ![0, 25, 50].contains(minute));
        let has_hours = distinct(|time| time / 3600).len() > 1;
        let is_plain =
            self.columns.date.is_some() && scale == 1e4 && times.iter().any(|time| *time >= 3600);
        Ok(fits
            && has_minutes
            && (is_plain || (has_hours && times.len() >= 20 && minutes.len() > 1)))
    }

    /// The unit of times that count from some start.
    fn elapsed(&mut self, example: f64) -> Result<f64> {
        // A unit such as 25ms is about work, and says nothing of the clock.
        let is_general =
            |unit: &&String| unit.starts_with(char::is_alphabetic) && self.columns.date.is_none();
        let shared = self.options.unit.as_ref().filter(is_general);
        let (name, unit) = match unit_of(self.sheet, self.columns.arrival) {
            Some(unit) => (unit.name, unit.seconds),
            None => {
                self.refuse_if_ambiguous(example)?;
                (
                    shared.map_or("s", String::as_str),
                    seconds("unit", shared)?.unwrap_or(1.0),
                )
            }
        };
        // Traces often count milliseconds under such a name.
        let is_stamp = self.sheet.names()[self.columns.arrival]
            .to_lowercase()
            .contains("stamp");
        if unit != 1.0 || (is_stamp && example.fract() == 0.0) {
            self.doubts.push(message!(
                "the arrival times were read as elapsed {name}; ",
                option("time_unit"),
                " says otherwise"
            ));
        }
        Ok(unit)
    }

    fn refuse_if_ambiguous(&mut self, example: f64) -> Result<()> {
        if self.columns.date.is_some() {
            let choice = message!(
                setting("time_unit", "hhmmss"),
                ", hhmm, hh.mm, h, min, s or excel"
            );
            let advice = message!(
                "a time of day of {example} could mean several things; give ",
                choice
            );
            return Err(Error::needs("time_unit", advice));
        }
        // A spreadsheet's count of days, over no more than ten years.
        let mut are_days = true;
        self.each_cell(|number| {
            let is_day = |number: f64| {
                (30_000.0..70_000.0).contains(&number) && (number - example).abs() < 3660.0
            };
            are_days = number.is_none_or(|number| number == 0.0 || is_day(number));
            are_days
        })?;
        if !are_days || example == 0.0 {
            return Ok(());
        }
        let choice = message!(
            setting("time_unit", "s"),
            " or ",
            setting("time_unit", "excel")
        );
        let advice = message!(
            "arrival times such as {example} could be elapsed time or a spreadsheet's dates; give ",
            choice
        );
        Err(Error::needs("time_unit", advice))
    }
}

//! A log's cells as times and durations.

use super::columns::Columns;
use crate::options::{FitOptions, seconds};
use waitlab_data::time::{self, DAY, SPREADSHEET_EPOCH};
use waitlab_data::{Moment, MomentReader, NumberReader, Row, Sheet};
use waitlab_study::{Error, Message, Result, message, option, setting};

/// Rows looked at to decide what a column's bare numbers are.
const SAMPLE_ROWS: usize = 200;

/// Seconds since 1970 of the years that a log can be from: 1989 to 2103.
const EPOCH_SECONDS: std::ops::Range<f64> = 6e8..4.2e9;

/// What a bare number in a time column is. It is decided once, so that a stray value cannot change
/// it.
#[derive(Clone, Copy, PartialEq)]
enum Bare {
    /// The column holds written times, so a number in it is a placeholder.
    Stray,
    /// YYYYMMDD, with or without HHMM or HHMMSS.
    Compact,
    /// HHMMSS when 1, and HHMM when 100.
    Clock(f64),
    /// So many to the second, since 1970.
    Epoch(f64),
    Spreadsheet,
    /// So many seconds each, since some start or since midnight.
    Elapsed(f64),
}

pub struct Cells<'a> {
    pub numbers: NumberReader<'a>,
    moments: MomentReader<'a>,
    unit: f64,
    bare: Bare,
    /// Whether times say when in the day they are, rather than how long after some start.
    pub has_clock: bool,
    pub doubts: Vec<Message>,
    has_two_part_durations: bool,
}

/// A compact date and time with its separators put back.
fn spelled_out(digits: &str) -> Option<String> {
    let part = |from: usize| digits.get(from..from + 2).unwrap_or("00");
    let is_compact = [8, 12, 14].contains(&digits.len())
        && (digits.starts_with("19") || digits.starts_with("20"));
    is_compact.then(|| {
        format!(
            "{}{}-{}-{} {}:{}:{}",
            part(0),
            part(2),
            part(4),
            part(6),
            part(8),
            part(10),
            part(12)
        )
    })
}

impl<'a> Cells<'a> {
    pub fn new(sheet: &'a Sheet, options: &FitOptions, columns: &Columns) -> Result<Self> {
        let arrival = columns.arrival;
        let has_date_column = columns.date.is_some();
        let mut cells = Self {
            numbers: NumberReader::new(sheet, &options.dialect),
            moments: MomentReader::new(sheet, options.dialect.date_order, columns.dated()),
            unit: seconds("unit", options.unit.as_ref())?.unwrap_or(1.0),
            bare: Bare::Stray,
            has_clock: true,
            doubts: Vec::new(),
            has_two_part_durations: false,
        };
        let mut sample = Vec::new();
        let mut seen = 0;
        sheet.for_each_row(|row| {
            let text = row.get(arrival);
            seen += usize::from(!text.is_empty());
            sample.extend(cells.numbers.read(&text, row.line, arrival)?);
            Ok(seen < SAMPLE_ROWS)
        })?;
        if 2 * sample.len() > seen {
            sample.sort_by(f64::total_cmp);
            cells.bare = cells.choose(&sample, options, has_date_column)?;
        }
        cells.has_clock = match cells.bare {
            Bare::Elapsed(unit) => {
                has_date_column || EPOCH_SECONDS.contains(&(sample[sample.len() / 2] * unit))
            }
            _ => true,
        };
        Ok(cells)
    }

    fn choose(
        &mut self,
        sample: &[f64],
        options: &FitOptions,
        has_date_column: bool,
    ) -> Result<Bare> {
        let [low, middle, high] = [1, 5, 9].map(|tenths| sample[sample.len() * tenths / 10]);
        let mut is_date = |number: f64| {
            spelled_out(&number.to_string())
                .is_some_and(|text| matches!(self.moments.read(&text, 0), Ok(Some(_))))
        };
        let per_second = [1.0, 1e3, 1e6, 1e9]
            .into_iter()
            .find(|per_second| EPOCH_SECONDS.contains(&(middle / per_second)));
        Ok(match (options.time_unit.as_deref(), per_second) {
            (Some("excel"), _) => Bare::Spreadsheet,
            (Some("hhmmss"), _) => Bare::Clock(1.0),
            (Some("hhmm"), _) => Bare::Clock(100.0),
            (Some(_), _) => {
                Bare::Elapsed(seconds("time_unit", options.time_unit.as_ref())?.unwrap_or(1.0))
            }
            _ if [low, middle, high].into_iter().all(&mut is_date) => Bare::Compact,
            (_, Some(per_second)) => Bare::Epoch(per_second),
            _ if has_date_column => {
                let choice = message!(setting("time_unit", "hhmmss"), ", hhmm, h, min, s or excel");
                let advice = message!(
                    "a time of day of {middle} could mean several things; give ",
                    choice
                );
                return Err(Error::needs("time_unit", advice));
            }
            _ if low > 30_000.0 && high < 70_000.0 && high - low < 400.0 => {
                let advice = message!(
                    "arrival times such as {middle} could be elapsed time ",
                    "or a spreadsheet's dates; give ",
                    setting("time_unit", "s"),
                    " or ",
                    setting("time_unit", "excel")
                );
                return Err(Error::needs("time_unit", advice));
            }
            // A unit such as 25ms is about work, and says nothing of the clock.
            _ => match options
                .unit
                .as_ref()
                .filter(|unit| unit.starts_with(char::is_alphabetic) && self.unit != 1.0)
            {
                Some(unit) => {
                    self.doubts.push(message!(
                        "the arrival times were read as elapsed {unit} too; ",
                        option("time_unit"),
                        " says otherwise"
                    ));
                    Bare::Elapsed(self.unit)
                }
                None => Bare::Elapsed(1.0),
            },
        })
    }

    pub fn duration(&mut self, row: &Row, place: usize) -> Result<Option<f64>> {
        let text = row.get(place);
        let colons = bytecount::count(text.as_bytes(), b':');
        if colons == 0
            && let Some(number) = self.numbers.read(&text, row.line, place)?
        {
            return Ok(Some(number * self.unit));
        }
        let is_hours = self.unit == 3600.0;
        if colons == 1 && !is_hours && !std::mem::replace(&mut self.has_two_part_durations, true) {
            self.doubts.push(message!(
                "durations such as 2:05 were read as minutes and seconds; ",
                setting("unit", "h"),
                " reads hours and minutes"
            ));
        }
        Ok(time::duration(&text, if is_hours { 3600.0 } else { 60.0 }))
    }

    /// A time. A number that is a whole moment by itself has a `day` of 0.
    pub fn moment(&mut self, row: &Row, place: usize) -> Result<Option<Moment>> {
        let text = row.get(place);
        let number = if self.bare == Bare::Stray || text.contains(':') {
            None
        } else {
            self.numbers.read(&text, row.line, place)?
        };
        let Some(number) = number else {
            // Among written times, digits alone are a placeholder rather than a date.
            return if text.bytes().all(|byte| byte.is_ascii_digit()) {
                Ok(None)
            } else {
                self.moments.read(&text, row.line)
            };
        };
        let (is_whole, time) = match self.bare {
            Bare::Compact => {
                return spelled_out(&text)
                    .map_or(Ok(None), |text| self.moments.read(&text, row.line));
            }
            Bare::Clock(scale) => {
                let [hours, minutes, seconds] = [
                    (number * scale / 1e4).floor(),
                    (number * scale / 100.0).floor() % 100.0,
                    number * scale % 100.0,
                ];
                (
                    false,
                    ((0.0..24.0).contains(&hours) && minutes < 60.0 && seconds < 60.0)
                        .then_some(3600.0 * hours + 60.0 * minutes + seconds),
                )
            }
            Bare::Epoch(per_second) => (
                true,
                Some(number / per_second).filter(|time| EPOCH_SECONDS.contains(time)),
            ),
            // A spreadsheet keeps about a thousandth of a second.
            Bare::Spreadsheet => (
                number >= 2.0,
                Some(
                    ((number
                        - if number >= 2.0 {
                            SPREADSHEET_EPOCH
                        } else {
                            0.0
                        })
                        * DAY
                        * 1e3)
                        .round()
                        / 1e3,
                ),
            ),
            Bare::Elapsed(unit) => (true, Some(number * unit).filter(|time| time.abs() < 1e15)),
            Bare::Stray => (false, None),
        };
        Ok(time.map(|time| Moment {
            day: is_whole.then_some(0.0),
            time: Some(time),
            offset: None,
        }))
    }

    pub fn date(&mut self, row: &Row, place: usize) -> Result<Option<f64>> {
        Ok(self
            .moments
            .read(&row.get(place), row.line)?
            .and_then(|date| date.day))
    }

    /// A later time in the same row, in UTC. A time of day alone is the first from `slack` before
    /// `after`, so it can cross midnight; `offset` is how far that clock is ahead.
    pub fn following(
        &mut self,
        row: &Row,
        place: usize,
        after: f64,
        offset: f64,
        slack: f64,
    ) -> Result<Option<f64>> {
        let Some(moment) = self.moment(row, place)? else {
            return Ok(None);
        };
        let time = moment.time.unwrap_or(0.0) - moment.offset.unwrap_or(offset);
        let is_undated = moment.day.is_none()
            || (self.has_clock && moment.day == Some(0.0) && time.abs() <= DAY);
        let found = if is_undated {
            time + DAY * ((after - slack - time) / DAY).ceil()
        } else {
            moment.day.unwrap_or(0.0) + time
        };
        // Logs write 0:00:00, or a date in 1970, for what did not happen.
        let is_placeholder = (is_undated && moment.time == Some(0.0) && found > after + 3600.0)
            || found < after - DAY;
        Ok((!is_placeholder).then_some(found))
    }
}

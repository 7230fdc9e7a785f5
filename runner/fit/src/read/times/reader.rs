//! A row's cells as times in UTC.

use super::bare::{Bare, Inquiry, spelled_out};
use super::half_days::{HalfDays, Stamp};
use super::midnight::{ALWAYS_PLAUSIBLE, Stays};
use super::sparse_dates::SparseDates;
use super::zones::Zones;
use crate::options::{Clock, FitOptions};
use crate::read::cells::Cells;
use crate::read::columns::Columns;
use std::collections::BTreeMap;
use waitlab_data::time::{DAY, NOON};
use waitlab_data::{Moment, Row, Sheet, is_missing};
use waitlab_study::{Error, Message, Result, message, option, setting};

#[derive(Clone, Copy)]
pub struct Arrival {
    /// In UTC if the zone is known, and otherwise on the log's own clock.
    pub time: f64,
    /// How far ahead the clock is that hours are told by.
    pub offset: f64,
    /// The same for the clock in the row.
    written_offset: f64,
    /// Of the interval that it names.
    pub length: Option<f64>,
}

pub struct Times<'a> {
    pub cells: Cells<'a>,
    /// Whether times say when in the day they are, rather than how long after some start.
    pub has_clock: bool,
    sheet: &'a Sheet,
    columns: &'a Columns,
    options: &'a FitOptions,
    bare: Bare,
    zones: Zones,
    sparse_dates: Option<SparseDates>,
    half_days: Option<HalfDays>,
    /// For each column of ends, once a stay has made it necessary to look.
    longest_overnight: BTreeMap<usize, f64>,
    saw_undated: bool,
    saw_no_offset: bool,
}

impl<'a> Times<'a> {
    pub fn new(
        sheet: &'a Sheet,
        columns: &'a Columns,
        options: &'a FitOptions,
        doubts: &mut Vec<Message>,
    ) -> Result<Self> {
        let zones = Zones::new(options)?;
        let mut cells = Cells::new(sheet, &options.dialect, columns.dated(sheet));
        let (bare, has_clock) = Inquiry {
            sheet,
            columns,
            options,
            cells: &mut cells,
            doubts,
        }
        .decide()?;
        if let Some(zone) = options.timezone.as_ref().filter(|_| !has_clock) {
            return Err(Error::bad_option(
                "timezone",
                zone,
                "the times count from a start, and have no date",
            ));
        }
        let sparse_dates = columns
            .date
            .map(|place| SparseDates::find(sheet, place, &mut cells));
        let mut times = Self {
            sparse_dates: sparse_dates.transpose()?.flatten(),
            cells,
            has_clock,
            sheet,
            columns,
            options,
            bare,
            zones,
            half_days: None,
            longest_overnight: BTreeMap::new(),
            saw_undated: false,
            saw_no_offset: false,
        };
        if let Some(stamps) = times.half_day_stamps()? {
            times.half_days = HalfDays::find(stamps, options.clock, doubts)?;
        }
        Ok(times)
    }

    pub fn has_sparse_dates(&self) -> bool {
        self.sparse_dates.is_some()
    }

    /// Every arrival, if they could all be from a 12-hour clock that does not say AM or PM.
    fn half_day_stamps(&mut self) -> Result<Option<Vec<Stamp>>> {
        let mut could_be = matches!(self.bare, Bare::Stray | Bare::Clock(_))
            && self.options.clock != Some(Clock::FullDay);
        let mut stamps = Vec::new();
        self.sheet.for_each_row(|row| {
            if could_be && let Ok(moment) = self.dated_arrival(row)? {
                let stamp = Stamp {
                    line: row.line,
                    day: moment.day.unwrap_or(0.0),
                    time: moment.time.unwrap_or(0.0),
                };
                let is_iso = row.get(self.columns.arrival).as_bytes().get(10) == Some(&b'T');
                could_be =
                    stamp.fits_half_day() && !moment.has_half && moment.offset.is_none() && !is_iso;
                stamps.push(stamp);
            }
            Ok(could_be)
        })?;
        Ok(could_be.then_some(stamps))
    }

    fn moment(&mut self, row: &Row, place: usize) -> Result<Option<Moment>> {
        let text = row.get(place);
        let number = match self.bare == Bare::Stray || text.contains(':') {
            true => None,
            false => self.cells.numbers.read(&text, row.line, place)?,
        };
        let moments = &mut self.cells.moments;
        match number {
            Some(_) if self.bare == Bare::Compact => {
                spelled_out(&text).map_or(Ok(None), |text| moments.read(&text, row.line, place))
            }
            Some(number) => Ok(self.bare.moment(number)),
            // Among written times, digits alone are a placeholder rather than a date.
            None if text.bytes().all(|byte| byte.is_ascii_digit()) => Ok(None),
            None => moments.read(&text, row.line, place),
        }
    }

    /// The arrival as it is written, with the day of any date column; or why there is none.
    fn dated_arrival(&mut self, row: &Row) -> Result<Result<Moment, &'static str>> {
        let Some(mut moment) = self.moment(row, self.columns.arrival)? else {
            let is_blank = is_missing(&row.get(self.columns.arrival));
            return Ok(Err(if is_blank {
                "no arrival time"
            } else {
                "unreadable arrival time"
            }));
        };
        // A time that carries its own date needs no other.
        let lacks_date = moment.day.unwrap_or(0.0) + moment.time.unwrap_or(0.0) <= 2.0 * DAY;
        if let Some(place) = self.columns.date.filter(|_| lacks_date) {
            moment.day = match &self.sparse_dates {
                Some(dates) => dates.day_on(row.line),
                None => self
                    .cells
                    .moments
                    .read(&row.get(place), row.line, place)?
                    .and_then(|date| date.day),
            };
            if moment.day.is_none() {
                return Ok(Err("the date is missing or unreadable"));
            }
        }
        Ok(Ok(moment))
    }

    /// The row's arrival, or why it has none.
    pub fn arrival(&mut self, row: &Row) -> Result<Result<Arrival, &'static str>> {
        let moment = match self.dated_arrival(row)? {
            Ok(moment) => moment,
            Err(cause) => return Ok(Err(cause)),
        };
        self.saw_undated |= moment.day.is_none();
        self.saw_no_offset |= moment.offset.is_none();
        let written = moment.time.unwrap_or(0.0);
        let since_midnight = self
            .half_days
            .as_ref()
            .map_or(written, |half| half.time_on(row.line, written));
        let local = moment.day.unwrap_or(0.0) + since_midnight;
        let written_offset = moment
            .offset
            .or_else(|| self.zones.of_written(local))
            .unwrap_or(0.0);
        let mut time = local - written_offset;
        if let Some(shift) = &self.columns.shift {
            match self
                .cells
                .duration(row, shift)?
                .filter(|shift| shift.abs() < 1e12)
            {
                Some(shift) => time += shift,
                None => {
                    return Ok(Err(
                        "the duration in the arrival's formula is missing or unreadable",
                    ));
                }
            }
        }
        let offset = self.zones.of_shown(time).unwrap_or(written_offset);
        Ok(Ok(Arrival {
            time,
            offset,
            written_offset,
            length: moment.length,
        }))
    }

    /// The time in the second of those columns, given that the first holds `after`. It is earlier
    /// than that if no crossing of midnight is plausible.
    pub fn following(
        &mut self,
        row: &Row,
        places: [usize; 2],
        after: f64,
        arrival: Arrival,
    ) -> Result<Option<f64>> {
        let Some(moment) = self.moment(row, places[1])? else {
            return Ok(None);
        };
        let cycle = if self.half_days.is_some() && !moment.has_half {
            NOON
        } else {
            DAY
        };
        let time = moment.time.unwrap_or(0.0);
        let is_undated = moment.day.is_none()
            || (self.has_clock && moment.day == Some(0.0) && time.abs() <= DAY);
        if !is_undated {
            let local = moment.day.unwrap_or(0.0) + if cycle == NOON { time % NOON } else { time };
            let offset = moment.offset.or_else(|| self.zones.of_written(local));
            let found = local - offset.unwrap_or(arrival.written_offset);
            let found = if cycle == NOON && found < after {
                found + NOON
            } else {
                found
            };
            // Logs write a date in 1970, or in 9999, for what did not happen.
            return Ok((after - DAY..after + 10_000.0 * DAY)
                .contains(&found)
                .then_some(found));
        }
        let from = (after + moment.offset.unwrap_or(arrival.written_offset)).rem_euclid(cycle);
        let length = (time - from).rem_euclid(cycle);
        // Or they write 0:00:00.
        if time == 0.0 && length > 3600.0 {
            return Ok(None);
        }
        let is_doubtful = from + length >= cycle && length > ALWAYS_PLAUSIBLE;
        let is_earlier = length > cycle - 60.0
            || (is_doubtful && length > self.longest_overnight(places, cycle)?);
        Ok(Some(
            after + if is_earlier { length - cycle } else { length },
        ))
    }

    fn longest_overnight(&mut self, [from, to]: [usize; 2], cycle: f64) -> Result<f64> {
        if let Some(&known) = self.longest_overnight.get(&to) {
            return Ok(known);
        }
        let mut stays = Stays::default();
        self.sheet.for_each_row(|row| {
            let mut time =
                |place| Ok::<_, Error>(self.moment(row, place)?.and_then(|moment| moment.time));
            if let (Some(start), Some(end)) = (time(from)?, time(to)?)
                && start != 0.0
                && end % cycle >= start % cycle
            {
                stays.add(end % cycle - start % cycle);
            }
            Ok(true)
        })?;
        Ok(*self
            .longest_overnight
            .entry(to)
            .or_insert(stays.longest_plausible(cycle)))
    }

    /// What the rows left in doubt.
    pub fn doubts(&self) -> Vec<Message> {
        let mut doubts = Vec::from_iter(self.cells.doubt());
        if self.saw_undated {
            doubts.push(message!(
                "arrival times have no date, so they count as one day's; add ",
                option("date"),
                " if the log has several days"
            ));
        }
        if self.has_sparse_dates() {
            doubts.push(message!(
                "each date is written once, and was taken for the blank rows below it"
            ));
        }
        if let Some(zone) = self
            .options
            .timezone
            .as_ref()
            .filter(|_| self.saw_no_offset && self.options.log_timezone.is_none())
        {
            doubts.push(message!(
                "times with no offset were taken to be in {zone} already; if they are in UTC, add ",
                setting("log_timezone", "UTC")
            ));
        }
        doubts
    }
}

//! From a log's rows to customers, with a count of every row that is not used in full.

use super::filter::Test;
use super::options::{FitOptions, seconds};
use crate::data::is_missing;
use crate::data::number::NumberReader;
use crate::data::sheet::{Row, Sheet};
use crate::data::time::{self, DAY, Moment, MomentReader};
use crate::failure::{Result, bad_input};
use crate::table::Table;
use std::collections::BTreeMap;
use std::path::Path;
use waitlab_core::Record;

/// One usable row. Times are in seconds, on the log's own clock.
pub struct Customer<'a> {
    pub arrival: f64,
    /// How many arrivals the row stands for.
    pub count: f64,
    pub service: Option<f64>,
    pub wait: Option<f64>,
    pub abandoned: bool,
    pub server: Option<&'a str>,
}

/// For each cause, how many rows it hit and the first of their lines.
#[derive(Default)]
pub struct Skipped(BTreeMap<String, (u64, Option<u64>)>);

impl Skipped {
    pub fn add(&mut self, cause: &str, line: u64) {
        match self.0.get_mut(cause) {
            Some((rows, _)) => *rows += 1,
            None => drop(self.0.insert(cause.into(), (1, Some(line)))),
        }
    }

    pub fn add_repeated_headers(&mut self, rows: u64) {
        self.0.extend((rows > 0).then(|| ("a repeat of the header".into(), (rows, None))));
    }

    pub fn table(&self) -> Table {
        Table::from_records(self.0.iter().map(|(cause, &(rows, line))| {
            Record::new().with("cause", cause.clone()).with("rows", rows).with("first_line", line)
        }))
    }

    /// A pointer to the table, unless the user's own filters are the only cause.
    pub fn warning(&self) -> Option<String> {
        let rows: u64 =
            self.0.iter().filter(|(cause, _)| !cause.starts_with("left out by")).map(|(_, (rows, _))| rows).sum();
        (rows > 0).then(|| format!("{rows} rows could not be used in full; the table of skipped rows gives each cause"))
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |(cause, (rows, first)): (&String, &(u64, Option<u64>))| {
            format!("{rows} rows: {cause}{}", first.map_or(String::new(), |line| format!(" (first on line {line})")))
        };
        self.0.iter().map(line).collect()
    }
}

/// What reading found out about the log as a whole.
#[derive(Default)]
pub struct Reading {
    pub rows: u64,
    pub skipped: Skipped,
    /// Whether times say when in the day they are, rather than how long after some start.
    pub has_clock: bool,
    pub warnings: Vec<String>,
}

struct Columns {
    arrival: usize,
    date: Option<usize>,
    service: Option<usize>,
    start: Option<usize>,
    end: Option<usize>,
    server: Option<usize>,
    wait: Option<usize>,
    count: Option<usize>,
}

/// Reads cells as times and durations.
struct Cells<'a> {
    numbers: NumberReader<'a>,
    moments: MomentReader<'a>,
    unit: f64,
    time_unit: Option<f64>,
    /// Spreadsheets count days from the end of 1899.
    is_excel: bool,
    /// Times that give an offset from UTC are put on the clock of the first.
    frame: Option<f64>,
    has_clock: bool,
    has_two_part_durations: bool,
    /// The least and greatest bare number that was taken for elapsed time.
    elapsed: (f64, f64),
}

impl Cells<'_> {
    fn duration(&mut self, text: &str, line: u64) -> Result<Option<f64>> {
        if !text.contains(':')
            && let Some(number) = self.numbers.read(text, line)?
        {
            return Ok(Some(number * self.unit));
        }
        self.has_two_part_durations |= text.bytes().filter(|&byte| byte == b':').count() == 1;
        Ok(time::duration(text, if self.unit == 3600.0 { 3600.0 } else { 60.0 }))
    }

    /// A time; `day` is 0 for a number that is a whole moment by itself.
    fn moment(&mut self, text: &str, line: u64) -> Result<Option<Moment>> {
        let number = if text.contains(':') { None } else { self.numbers.read(text, line)? };
        let Some(number) = number else {
            let moment = self.moments.read(text, line)?;
            self.has_clock |= moment.is_some();
            let shift =
                moment.and_then(|moment| moment.offset).map(|offset| *self.frame.get_or_insert(offset) - offset);
            return Ok(
                moment.map(|moment| Moment { time: moment.time.map(|time| time + shift.unwrap_or(0.0)), ..moment })
            );
        };
        // Epoch times from 1973 on, in seconds or in thousandths, millionths or billionths of them.
        let per_second = [1e9, 1e6, 1e3, 1.0].into_iter().find(|per_second| number >= 1e8 * per_second);
        let time = match (self.is_excel, self.time_unit, per_second) {
            (true, ..) => (number - if number >= 2.0 { time::SPREADSHEET_EPOCH } else { 0.0 }) * DAY,
            (_, Some(unit), _) => number * unit,
            (_, None, Some(per_second)) if self.elapsed.0 > self.elapsed.1 => number / per_second,
            _ => {
                self.elapsed = (self.elapsed.0.min(number), self.elapsed.1.max(number));
                number * self.unit
            }
        };
        self.has_clock |= self.is_excel || (time >= 1e8 && self.elapsed.0 > self.elapsed.1);
        if self.has_clock && self.elapsed.0 <= self.elapsed.1 && self.time_unit.is_none() {
            // A bare small number among dates or epoch times is a stray value, such as 0 for "unknown".
            self.elapsed = (f64::INFINITY, f64::NEG_INFINITY);
            return Ok(None);
        }
        Ok(Some(Moment { day: (!self.is_excel || number >= 2.0).then_some(0.0), time: Some(time), offset: None }))
    }

    /// A later time in the same row. A time of day alone is the one nearest after `after`, so it can cross midnight.
    fn following(&mut self, text: &str, after: f64, line: u64) -> Result<Option<f64>> {
        Ok(self.moment(text, line)?.map(|moment| match (moment.day, moment.time.unwrap_or(0.0)) {
            (Some(day), time) => day + time,
            // Clocks that disagree can put a start a little before its arrival.
            (None, time) => time + DAY * ((after - 3600.0 - time) / DAY).ceil(),
        }))
    }
}

/// Hands each usable row to `take`.
pub fn read(path: &Path, options: &FitOptions, mut take: impl FnMut(Customer) -> Result<()>) -> Result<Reading> {
    let arrival = options.arrival.as_deref().ok_or_else(|| {
        bad_input!("name the column of arrival times with --arrival, or give --concurrency and --throughput")
    })?;
    if options.end.is_some() && (options.start.is_none() || options.service.is_some()) {
        return Err(bad_input!("give the service as --service, or as --start and --end"));
    }
    if options.abandoned.is_some() && options.wait.is_none() && options.start.is_none() {
        return Err(bad_input!("--abandoned needs to know how long customers waited; add --wait"));
    }
    let others =
        [&options.date, &options.service, &options.start, &options.end, &options.server, &options.wait, &options.count];
    let wanted: Vec<&str> = [arrival]
        .into_iter()
        .chain(arrival.split(['+', ',']))
        .chain(others.into_iter().flatten().map(String::as_str))
        .collect();
    let sheet = Sheet::open(path, &options.dialect, &wanted)?;
    let place = |name: &Option<String>| name.as_deref().map(|name| sheet.column(name)).transpose();
    let (date, arrival) = match (sheet.column(arrival), arrival.split_once(['+', ','])) {
        (Err(_), Some((date, time))) => (Some(sheet.column(date)?), sheet.column(time)?),
        (found, _) => (place(&options.date)?, found?),
    };
    let (service, start, end) = (place(&options.service)?, place(&options.start)?, place(&options.end)?);
    let columns = Columns {
        arrival,
        date,
        service,
        start,
        end,
        server: place(&options.server)?,
        wait: place(&options.wait)?,
        count: place(&options.count)?,
    };
    let filters = options
        .filter
        .iter()
        .map(|text| Ok((Test::parse(text, &sheet)?, format!("left out by {text}"))))
        .collect::<Result<Vec<_>>>()?;
    let abandoned = options.abandoned.as_deref().map(|text| Test::parse(text, &sheet)).transpose()?;
    let is_excel = options.time_unit.as_deref() == Some("excel");
    let mut cells = Cells {
        numbers: NumberReader::new(&sheet, &options.dialect, (0..sheet.names.len()).collect()),
        moments: MomentReader::new(
            &sheet,
            options.dialect.date_order,
            date.map_or_else(|| [Some(arrival), start, end].into_iter().flatten().collect(), |date| vec![date]),
        ),
        unit: seconds("unit", options.unit.as_ref())?.unwrap_or(1.0),
        time_unit: seconds("time-unit", options.time_unit.as_ref().filter(|_| !is_excel))?,
        is_excel,
        frame: None,
        has_clock: false,
        has_two_part_durations: false,
        elapsed: (f64::INFINITY, f64::NEG_INFINITY),
    };

    let (mut reading, mut undated, mut gave_up) = (Reading::default(), 0, 0);
    let repeats = sheet.for_each_row(|row| {
        reading.rows += 1;
        let mut skip = |cause: &str| reading.skipped.add(cause, row.line);
        for (filter, cause) in &filters {
            if !filter.passes(row, &mut cells.numbers)? {
                skip(cause);
                return Ok(true);
            }
        }
        let Some((arrival, is_dated)) = read_arrival(row, &columns, &mut cells, &mut skip)? else { return Ok(true) };
        let count = match columns.count.map(|place| cells.numbers.read(&row.get(place), row.line)).transpose()? {
            None => 1.0,
            Some(Some(count)) if count >= 0.0 => count,
            Some(_) => {
                skip("the count is missing, unreadable or negative");
                return Ok(true);
            }
        };
        let abandoned = abandoned.as_ref().map_or(Ok(false), |test| test.passes(row, &mut cells.numbers))?;
        (undated, gave_up) = (undated + u64::from(!is_dated), gave_up + u64::from(abandoned));
        let (wait, service) = read_stay(row, &columns, &mut cells, arrival, abandoned, &mut skip)?;
        let name = columns.server.map(|place| row.get(place));
        let server = name
            .as_deref()
            .filter(|name| !is_missing(name) && !options.no_server.iter().any(|none| none.eq_ignore_ascii_case(name)));
        if service.is_some() && name.is_some() && server.is_none() {
            skip("no server is named (the arrival still counts)");
        }
        let service = service.filter(|_| name.is_none() || server.is_some());
        take(Customer { arrival, count, service, wait, abandoned, server }).map(|()| true)
    })?;
    reading.skipped.add_repeated_headers(repeats);

    let (least, most) = cells.elapsed;
    if least > 30_000.0 && most < 70_000.0 && (0.0..400.0).contains(&(most - least)) && options.unit.is_none() {
        return Err(bad_input!(
            "the arrival times, {least} to {most}, could be seconds or a spreadsheet's dates; give --time-unit s or --time-unit excel"
        ));
    }
    let doubts = [
        (undated > 0, "arrival times have no date, so they count as one day's; add --date if the log has several days"),
        (
            cells.has_two_part_durations && cells.unit != 3600.0,
            "durations such as 2:05 were read as minutes and seconds; --unit h reads hours and minutes",
        ),
        (abandoned.is_some() && gave_up == 0, "no row passed the --abandoned test"),
    ];
    reading.warnings = doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1.into()).collect();
    Ok(Reading { has_clock: cells.has_clock, ..reading })
}

/// The arrival time, and whether it has a date.
fn read_arrival(
    row: &Row,
    columns: &Columns,
    cells: &mut Cells,
    skip: &mut impl FnMut(&str),
) -> Result<Option<(f64, bool)>> {
    let text = row.get(columns.arrival);
    let Some(moment) = cells.moment(&text, row.line)? else {
        skip(if is_missing(&text) { "no arrival time" } else { "unreadable arrival time" });
        return Ok(None);
    };
    let mut day = moment.day;
    if let Some(place) = columns.date.filter(|_| day.is_none_or(|day| day == 0.0)) {
        let text = row.get(place);
        let date = if cells.is_excel {
            cells.moment(&text, row.line)?.and_then(|date| date.time)
        } else {
            cells.moments.read(&text, row.line)?.and_then(|date| date.day)
        };
        if date.is_none() {
            skip("the date is missing or unreadable");
            return Ok(None);
        }
        day = date;
    }
    Ok(Some((day.unwrap_or(0.0) + moment.time.unwrap_or(0.0), day.is_some())))
}

/// The wait and the service time, as far as the row has them.
fn read_stay(
    row: &Row,
    columns: &Columns,
    cells: &mut Cells,
    arrival: f64,
    abandoned: bool,
    skip: &mut impl FnMut(&str),
) -> Result<(Option<f64>, Option<f64>)> {
    let (mut start, mut end) = (None, None);
    if let Some(place) = columns.start {
        start = cells.following(&row.get(place), arrival, row.line)?;
    }
    if let Some((place, start)) = columns.end.zip(start) {
        end = cells.following(&row.get(place), start, row.line)?;
    }
    // Times since 1970 hold only about seven decimals.
    let between = |from: Option<f64>, to: Option<f64>| Some(((to? - from?) * 1e6).round() / 1e6);
    let service = columns.service.map_or(Ok(between(start, end)), |place| cells.duration(&row.get(place), row.line))?;
    let wait = match columns.wait {
        Some(place) => cells.duration(&row.get(place), row.line)?.filter(|wait| *wait >= 0.0),
        // Logs write a start of 0:00:00 for a service that did not happen.
        None => between(Some(arrival), start)
            .filter(|_| service.is_some_and(|service| service > 0.0))
            .map(|wait| wait.max(0.0)),
    };
    if wait.is_none() && (columns.wait.is_some() || abandoned) {
        skip("the wait is missing, unreadable or negative (the arrival still counts)");
    }
    let given = columns.service.or(columns.end).filter(|_| !abandoned);
    match (given, service) {
        (None, _) => return Ok((wait, None)),
        (_, Some(service)) if service > 0.0 => return Ok((wait, Some(service))),
        (_, Some(0.0)) => skip("a service time of 0 (the arrival still counts)"),
        (_, Some(_)) => skip("a negative service time (the arrival still counts)"),
        (Some(place), None) if is_missing(&row.get(place)) => skip("no service time (the arrival still counts)"),
        _ => skip("an unreadable service time (the arrival still counts)"),
    }
    Ok((wait, None))
}

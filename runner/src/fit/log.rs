//! From a log's rows to customers, with a count of every row that is not used in full.

use super::cells::Cells;
use super::filter::Test;
use super::options::FitOptions;
use crate::data::is_missing;
use crate::data::sheet::{Row, Sheet};
use crate::data::time::{DAY, weekday};
use crate::failure::{Result, bad_input};
use crate::table::Table;
use std::collections::BTreeMap;
use std::path::Path;
use waitlab_core::Record;

/// One usable row. Times are in seconds.
pub struct Customer<'a> {
    /// In UTC if the log gives offsets, and otherwise on its own clock.
    pub arrival: f64,
    /// How far the clock in the row was ahead of UTC.
    pub offset: f64,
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

    pub fn has(&self, cause: &str) -> bool {
        self.0.contains_key(cause)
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
    /// The first arrival that could not be read, as it was written.
    pub first_unreadable: Option<String>,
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
    let test = |text: &String| Test::parse(text, &sheet, &options.dialect);
    let mut filters = options
        .filter
        .iter()
        .map(|text| Ok((test(text)?, format!("left out by {text}"))))
        .collect::<Result<Vec<_>>>()?;
    let (mut abandoned, days) = (options.abandoned.as_ref().map(test).transpose()?, options.weekdays()?);
    let dated = date.map_or_else(|| [Some(arrival), start, end].into_iter().flatten().collect(), |date| vec![date]);
    let mut cells = Cells::new(&sheet, options, arrival, date.is_some(), dated)?;

    let (mut reading, mut undated, mut gave_up) = (Reading::default(), 0, 0);
    let repeats = sheet.for_each_row(|row| {
        reading.rows += 1;
        let mut skip = |cause: &str| reading.skipped.add(cause, row.line);
        for (filter, cause) in &mut filters {
            if !filter.passes(row)? {
                skip(cause);
                return Ok(true);
            }
        }
        let Some((local, offset, is_dated)) = read_arrival(row, &columns, &mut cells, &mut skip)? else {
            reading.first_unreadable.get_or_insert_with(|| {
                [date, Some(arrival)].into_iter().flatten().map(|place| row.get(place)).collect::<Vec<_>>().join(" ")
            });
            return Ok(true);
        };
        if !days[weekday(local)] {
            skip("left out by --days");
            return Ok(true);
        }
        let count =
            columns.count.map_or(Ok(Some(1.0)), |place| cells.numbers.read(&row.get(place), row.line, place))?;
        let Some(count) = count.filter(|count| (0.0..1e15).contains(count)) else {
            skip("the count is missing, unreadable or negative");
            return Ok(true);
        };
        let abandoned = abandoned.as_mut().map_or(Ok(false), |test| test.passes(row))?;
        (undated, gave_up) = (undated + u64::from(!is_dated), gave_up + u64::from(abandoned));
        let mut customer =
            Customer { arrival: local - offset, offset, count, service: None, wait: None, abandoned, server: None };
        read_stay(row, &columns, &mut cells, &mut customer, &mut skip)?;
        let name = columns.server.map(|place| row.get(place));
        let is_nobody = |name: &str| {
            (is_missing(name) && name != "Nan") || options.no_server.iter().any(|none| none.eq_ignore_ascii_case(name))
        };
        customer.server = name.as_deref().filter(|name| !is_nobody(name));
        if name.is_some() && customer.server.is_none() && customer.service.take().is_some() {
            skip("no server is named (the arrival still counts)");
        }
        take(customer).map(|()| true)
    })?;
    reading.skipped.add_repeated_headers(repeats);

    let doubts = [
        (undated > 0, "arrival times have no date, so they count as one day's; add --date if the log has several days"),
        (abandoned.is_some() && gave_up == 0, "no row passed the --abandoned test"),
    ];
    let idle_filters =
        filters.iter().filter(|(_, cause)| !reading.skipped.has(cause)).map(|(_, cause)| format!("no row was {cause}"));
    reading.warnings = doubts
        .into_iter()
        .filter(|doubt| doubt.0)
        .map(|doubt| doubt.1.into())
        .chain(cells.doubts)
        .chain(idle_filters)
        .collect();
    Ok(Reading { has_clock: cells.has_clock, ..reading })
}

/// The arrival on the row's own clock, how far that is ahead of UTC, and whether it has a date.
fn read_arrival(
    row: &Row,
    columns: &Columns,
    cells: &mut Cells,
    skip: &mut impl FnMut(&str),
) -> Result<Option<(f64, f64, bool)>> {
    let Some(moment) = cells.moment(row, columns.arrival)? else {
        skip(if is_missing(&row.get(columns.arrival)) { "no arrival time" } else { "unreadable arrival time" });
        return Ok(None);
    };
    let (mut day, time) = (moment.day, moment.time.unwrap_or(0.0));
    // A time that carries its own date needs no other.
    if let Some(place) = columns.date.filter(|_| day.unwrap_or(0.0) + time <= 2.0 * DAY) {
        day = cells.date(row, place)?;
        if day.is_none() {
            skip("the date is missing or unreadable");
            return Ok(None);
        }
    }
    Ok(Some((day.unwrap_or(0.0) + time, moment.offset.unwrap_or(0.0), day.is_some())))
}

/// Fills in the wait and the service time, as far as the row has them.
fn read_stay(
    row: &Row,
    columns: &Columns,
    cells: &mut Cells,
    customer: &mut Customer,
    skip: &mut impl FnMut(&str),
) -> Result<()> {
    let Customer { arrival, offset, abandoned, .. } = *customer;
    // Clocks that disagree can put a start a little before its arrival.
    let start = columns.start.map_or(Ok(None), |place| cells.following(row, place, arrival, offset, 3600.0))?;
    let end =
        columns.end.map_or(Ok(None), |place| cells.following(row, place, start.unwrap_or(arrival), offset, 60.0))?;
    // Times since 1970 hold only about seven decimals.
    let between = |from: Option<f64>, to: Option<f64>| Some(((to? - from?) * 1e6).round() / 1e6);
    let service = columns.service.map_or(Ok(between(start, end)), |place| cells.duration(row, place))?;
    customer.wait = match columns.wait {
        Some(place) => cells.duration(row, place)?.filter(|wait| (0.0..1e15).contains(wait)),
        // A start that equals its end is a placeholder for a call that was never answered.
        None if !abandoned && service == Some(0.0) => None,
        None => between(Some(arrival), if abandoned { start.or(end) } else { start }).map(|wait| wait.max(0.0)),
    };
    if customer.wait.is_none() && (columns.wait.is_some() || abandoned) {
        skip("the wait is missing, unreadable or negative (the arrival still counts)");
    }
    match (columns.service.or(columns.end).filter(|_| !abandoned), service) {
        (None, _) => {}
        (_, Some(1e-30..1e15)) => customer.service = service,
        (_, Some(0.0)) => skip("a service time of 0 (the arrival still counts)"),
        (_, Some(..0.0)) => skip("a negative service time (the arrival still counts)"),
        (Some(place), None) if columns.end.is_some() || is_missing(&row.get(place)) => {
            skip("no service time (the arrival still counts)")
        }
        _ => skip("an unreadable service time (the arrival still counts)"),
    }
    Ok(())
}

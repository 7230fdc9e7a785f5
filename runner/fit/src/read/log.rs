//! From a log's rows to customers.

use super::cells::Cells;
use super::columns::Columns;
use super::filter::{Filters, Test};
use super::skipped::{LEFT_OUT, Skipped};
use super::stay::read_stay;
use crate::customer::Customer;
use crate::options::FitOptions;
use waitlab_data::time::{DAY, weekday};
use waitlab_data::{Row, Sheet, Source, is_missing};
use waitlab_study::{Message, Observer, Result, message, option};

/// Rows between reports of progress.
const REPORT_EVERY: u64 = 1024;

/// What reading found out about the log as a whole.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The rows below the header.
    pub rows: u64,
    /// Those not used in full.
    pub skipped: Skipped,
    /// Whether times say when in the day they are, rather than how long after some start.
    pub has_clock: bool,
    /// What could not be read with certainty.
    pub warnings: Vec<Message>,
    /// The first arrival that could not be read, as it was written.
    pub first_unreadable: Option<String>,
}

/// Hands each usable row to `take`, in the order of the file.
pub fn read_customers(
    source: &Source,
    options: &FitOptions,
    observer: &dyn Observer,
    mut take: impl FnMut(Customer) -> Result<()>,
) -> Result<Reading> {
    let (sheet, columns) = Columns::open(source, options)?;
    let mut reader = LogReader::new(&sheet, &columns, options)?;
    let repeats = sheet.for_each_row(|row| {
        if reader.reading.rows.is_multiple_of(REPORT_EVERY) {
            observer.reached(reader.reading.rows, None)?;
        }
        reader.reading.rows += 1;
        if let Some(mut customer) = reader.customer(row)? {
            let name = columns.server.map(|place| row.get(place));
            if let Some(name) = &name {
                reader.name_server(&mut customer, name, row.line);
            }
            take(customer)?;
        }
        Ok(true)
    })?;
    reader.reading.skipped.add_repeated_headers(repeats);
    Ok(reader.finish())
}

struct Arrival {
    /// On the row's own clock.
    local: f64,
    offset: f64,
    is_dated: bool,
}

struct LogReader<'a> {
    options: &'a FitOptions,
    columns: &'a Columns,
    filters: Filters<'a>,
    abandoned: Option<Test<'a>>,
    weekdays: [bool; 7],
    other_day: String,
    cells: Cells<'a>,
    reading: Reading,
    saw_undated: bool,
    saw_abandoned: bool,
}

impl<'a> LogReader<'a> {
    fn new(sheet: &'a Sheet, columns: &'a Columns, options: &'a FitOptions) -> Result<Self> {
        let test = |text: &String| Test::parse(text, sheet, &options.dialect);
        Ok(Self {
            options,
            columns,
            filters: Filters::new(sheet, options)?,
            abandoned: options.abandoned.as_ref().map(test).transpose()?,
            weekdays: options.weekdays()?,
            other_day: format!(
                "{LEFT_OUT} the days {}",
                options.days.as_deref().unwrap_or("")
            ),
            cells: Cells::new(sheet, options, columns)?,
            reading: Reading::default(),
            saw_undated: false,
            saw_abandoned: false,
        })
    }

    /// Counts the row as skipped, and gives nothing for it.
    fn skip<T>(&mut self, cause: &str, row: &Row) -> Result<Option<T>> {
        self.reading.skipped.add(cause, row.line);
        Ok(None)
    }

    /// The row's customer, less its server.
    fn customer<'r>(&mut self, row: &Row) -> Result<Option<Customer<'r>>> {
        if !self.filters.admit(row, &mut self.reading.skipped)? {
            return Ok(None);
        }
        let Some(Arrival {
            local,
            offset,
            is_dated,
        }) = self.arrival(row)?
        else {
            self.keep_unreadable_example(row);
            return Ok(None);
        };
        if !self.weekdays[weekday(local)] {
            self.reading.skipped.add(&self.other_day, row.line);
            return Ok(None);
        }
        let mut customer = Customer {
            arrival: local - offset,
            offset,
            ..Customer::default()
        };
        if let Some(place) = self.columns.count {
            let count = self.cells.numbers.read(&row.get(place), row.line, place)?;
            customer.count = count.filter(|count| (0.0..1e15).contains(count));
            if customer.count.is_none() {
                return self.skip("the count is missing, unreadable or negative", row);
            }
        }
        if let Some(test) = &mut self.abandoned {
            customer.abandoned = test.passes(row)?;
        }
        self.saw_undated |= !is_dated;
        self.saw_abandoned |= customer.abandoned;
        read_stay(
            row,
            self.columns,
            &mut self.cells,
            &mut customer,
            &mut self.reading.skipped,
        )?;
        Ok(Some(customer))
    }

    fn arrival(&mut self, row: &Row) -> Result<Option<Arrival>> {
        let Some(moment) = self.cells.moment(row, self.columns.arrival)? else {
            let is_blank = is_missing(&row.get(self.columns.arrival));
            return self.skip(
                if is_blank {
                    "no arrival time"
                } else {
                    "unreadable arrival time"
                },
                row,
            );
        };
        let time = moment.time.unwrap_or(0.0);
        let mut day = moment.day;
        // A time that carries its own date needs no other.
        if let Some(place) = self
            .columns
            .date
            .filter(|_| day.unwrap_or(0.0) + time <= 2.0 * DAY)
        {
            day = self.cells.date(row, place)?;
            if day.is_none() {
                return self.skip("the date is missing or unreadable", row);
            }
        }
        let offset = moment.offset.unwrap_or(0.0);
        Ok(Some(Arrival {
            local: day.unwrap_or(0.0) + time,
            offset,
            is_dated: day.is_some(),
        }))
    }

    fn keep_unreadable_example(&mut self, row: &Row) {
        let places = self.columns.date.into_iter().chain([self.columns.arrival]);
        let written = || {
            places
                .map(|place| row.get(place))
                .collect::<Vec<_>>()
                .join(" ")
        };
        self.reading.first_unreadable.get_or_insert_with(written);
    }

    fn name_server<'r>(&mut self, customer: &mut Customer<'r>, name: &'r str, line: u64) {
        // Nan is a person, and NaN is not.
        let is_blank = is_missing(name) && name != "Nan";
        if !is_blank
            && !self
                .options
                .no_server
                .iter()
                .any(|none| none.eq_ignore_ascii_case(name))
        {
            customer.server = Some(name);
        } else if customer.service.take().is_some() {
            self.reading
                .skipped
                .add("no server is named (the arrival still counts)", line);
        }
    }

    fn finish(self) -> Reading {
        let mut warnings = Vec::new();
        if self.saw_undated {
            warnings.push(message!(
                "arrival times have no date, so they count as one day's; add ",
                option("date"),
                " if the log has several days"
            ));
        }
        if self.abandoned.is_some() && !self.saw_abandoned {
            warnings.push(message!("no row passed the ", option("abandoned"), " test"));
        }
        warnings.extend(self.cells.doubts);
        warnings.extend(self.filters.warnings(&self.reading.skipped));
        Reading {
            has_clock: self.cells.has_clock,
            warnings,
            ..self.reading
        }
    }
}

//! From a log's rows to customers.

use super::columns::Columns;
use super::filter::{Filters, Test};
use super::opened::Opened;
use super::parts::Parts;
use super::reading::{LEFT_OUT, Reading};
use super::stay::{Stay, zeros_warning};
use super::times::Times;
use crate::customer::Customer;
use crate::options::FitOptions;
use waitlab_data::time::weekday;
use waitlab_data::{OddCells, Row, Sheet, Source, is_missing};
use waitlab_study::{Observer, Result, bad_input, message, option};

/// Rows between reports of progress.
const REPORT_EVERY: u64 = 1024;

/// Hands each usable row to `take`, in the order of the file.
pub fn read_customers(
    source: &Source,
    options: &FitOptions,
    observer: &dyn Observer,
    take: impl FnMut(Customer) -> Result<()>,
) -> Result<Reading> {
    customers_of(&Opened::new(source, options)?, observer, take)
}

pub fn customers_of(
    opened: &Opened,
    observer: &dyn Observer,
    mut take: impl FnMut(Customer) -> Result<()>,
) -> Result<Reading> {
    let Opened { sheet, options, .. } = opened;
    if options.arrival.is_none() {
        return Err(bad_input!("this is a rate curve, and no log of arrivals"));
    }
    let mut reading = opened.reading();
    let columns = Columns::find(sheet, options, &mut reading.warnings)?;
    let mut reader = LogReader::new(sheet, &columns, options, reading)?;
    let passed = sheet.for_each_row(|row| {
        if reader.reading.rows.is_multiple_of(REPORT_EVERY) {
            observer.reached(reader.reading.rows, None)?;
        }
        reader.reading.rows += 1;
        if let Some(mut customer) = reader.customer(row)? {
            let name = columns.server.map(|place| row.get(place));
            if let Some(name) = &name {
                reader.name_server(&mut customer, name, row.line);
            }
            let class = columns.class.map(|place| row.get(place));
            customer.class = class
                .as_deref()
                .map(|name| if name.is_empty() { "(blank)" } else { name });
            take(customer)?;
        }
        Ok(true)
    })?;
    reader.reading.skipped.extend(passed);
    Ok(reader.finish(sheet))
}

struct LogReader<'a> {
    options: &'a FitOptions,
    columns: &'a Columns,
    filters: Filters<'a>,
    abandoned: Option<Test<'a>>,
    weekdays: [bool; 7],
    other_day: String,
    times: Times<'a>,
    parts: Parts,
    /// The columns that are read, and the spreadsheet's errors in them.
    used: Vec<usize>,
    errors: OddCells,
    reading: Reading,
    saw_abandoned: bool,
}

impl<'a> LogReader<'a> {
    fn new(
        sheet: &'a Sheet,
        columns: &'a Columns,
        options: &'a FitOptions,
        mut reading: Reading,
    ) -> Result<Self> {
        let test = |text: &String| Test::parse(text, sheet, &options.dialect);
        let abandoned = options.abandoned.as_ref().map(test).transpose()?;
        let filters = Filters::new(sheet, options)?;
        let times = Times::new(sheet, columns, options, &mut reading.warnings)?;
        if times.has_sparse_dates() && filters.columns().any(|place| Some(place) == columns.date) {
            return Err(bad_input!(
                "most dates are blank, so ",
                option("filter"),
                " cannot test them; fill them in"
            ));
        }
        let mut used = columns.all();
        used.extend(
            filters
                .columns()
                .chain(abandoned.iter().flat_map(Test::columns)),
        );
        used.sort_unstable();
        used.dedup();
        Ok(Self {
            options,
            columns,
            filters,
            abandoned,
            weekdays: options.weekdays()?,
            other_day: format!(
                "{LEFT_OUT} the days {}",
                options.days.as_deref().unwrap_or("")
            ),
            times,
            parts: Parts::new(sheet),
            used,
            errors: OddCells::default(),
            reading,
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
        self.errors.add_errors(row, &self.used);
        if let Some(cause) = self.parts.cause(row) {
            return self.skip(cause, row);
        }
        if !self.filters.admit(row, &mut self.reading.skipped)? {
            return Ok(None);
        }
        let arrival = match self.times.arrival(row)? {
            Ok(arrival) => arrival,
            Err(cause) => {
                self.keep_unreadable_example(row);
                return self.skip(cause, row);
            }
        };
        if !self.weekdays[weekday(arrival.time + arrival.offset)] {
            self.reading.skipped.add(&self.other_day, row.line);
            return Ok(None);
        }
        let mut customer = Customer {
            arrival: arrival.time,
            offset: arrival.offset,
            length: arrival.length,
            ..Customer::default()
        };
        if let Some(formula) = &self.columns.count {
            let count = self.times.cells.number(row, formula)?;
            customer.count = count.filter(|count| (0.0..1e15).contains(count));
            if customer.count.is_none() {
                return self.skip("the count is missing, unreadable or negative", row);
            }
        }
        if let Some(test) = &mut self.abandoned {
            customer.abandoned = test.passes(row)?;
            self.saw_abandoned |= customer.abandoned;
        }
        let stay = Stay::read(
            row,
            self.columns,
            &mut self.times,
            arrival,
            customer.abandoned,
        )?;
        stay.give_to(&mut customer, row, self.columns, &mut self.reading.skipped);
        if self.parts.has_not_ended(row) && customer.service.take().is_some() {
            self.reading.skipped.add(
                "a job that has not ended (the arrival still counts)",
                row.line,
            );
        }
        Ok(Some(customer))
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

    fn finish(mut self, sheet: &Sheet) -> Reading {
        let Reading {
            warnings,
            skipped,
            chosen,
            rows,
            ..
        } = &mut self.reading;
        warnings.extend(self.errors.error_warnings(sheet.names()));
        warnings.extend(self.times.doubts());
        warnings.extend(self.parts.doubt());
        warnings.extend(zeros_warning(skipped, *rows));
        if let Some(test) = &self.abandoned {
            warnings.extend(test.unreadable(sheet));
            // Its format's own test may rightly find nobody.
            if !self.saw_abandoned && chosen.is_none() {
                warnings.push(message!("no row passed the ", option("abandoned"), " test"));
            }
        }
        warnings.extend(self.filters.warnings(sheet, skipped));
        Reading {
            has_clock: self.times.has_clock,
            ..self.reading
        }
    }
}

//! Finding the columns that the options name.

use crate::options::FitOptions;
use waitlab_data::{Sheet, Source};
use waitlab_study::{Error, Result, message, option};

/// What may join the names of a date's column and a time's.
const JOINERS: [char; 2] = ['+', ','];

/// The place of each.
pub struct Columns {
    pub arrival: usize,
    pub date: Option<usize>,
    pub service: Option<usize>,
    pub start: Option<usize>,
    pub end: Option<usize>,
    pub server: Option<usize>,
    pub wait: Option<usize>,
    pub count: Option<usize>,
}

/// Refuses options that do not go together, and gives the name of the arrivals' column.
fn check_options(options: &FitOptions) -> Result<&str> {
    let Some(arrival) = &options.arrival else {
        let curve = message!(option("concurrency"), " and ", option("throughput"));
        let advice = message!(
            "name the column of arrival times with ",
            option("arrival"),
            ", or give ",
            curve
        );
        return Err(Error::needs("arrival", advice));
    };
    if options.end.is_some() && (options.start.is_none() || options.service.is_some()) {
        let ends = message!(option("start"), " and ", option("end"));
        return Err(Error::needs(
            "end",
            message!("give the service as ", option("service"), ", or as ", ends),
        ));
    }
    if options.abandoned.is_some() && options.wait.is_none() && options.start.is_none() {
        let advice = message!(
            option("abandoned"),
            " needs to know how long customers waited; add ",
            option("wait")
        );
        return Err(Error::needs("wait", advice));
    }
    Ok(arrival)
}

impl Columns {
    pub fn open(source: &Source, options: &FitOptions) -> Result<(Sheet, Self)> {
        let arrival = check_options(options)?;
        let FitOptions {
            date,
            service,
            start,
            end,
            server,
            wait,
            count,
            ..
        } = options;
        let mut wanted = vec![arrival];
        wanted.extend(arrival.split(JOINERS));
        wanted.extend(
            [date, service, start, end, server, wait, count]
                .into_iter()
                .flatten()
                .map(String::as_str),
        );
        let sheet = Sheet::open(source, &options.dialect, &wanted)?;
        let place =
            |name: &Option<String>| name.as_deref().map(|name| sheet.column(name)).transpose();
        let (date, arrival) = match (sheet.column(arrival), arrival.split_once(JOINERS)) {
            (Err(_), Some((date, time))) => (Some(sheet.column(date)?), sheet.column(time)?),
            (found, _) => (place(date)?, found?),
        };
        let columns = Self {
            arrival,
            date,
            service: place(service)?,
            start: place(start)?,
            end: place(end)?,
            server: place(server)?,
            wait: place(wait)?,
            count: place(count)?,
        };
        Ok((sheet, columns))
    }

    /// Those that hold dates.
    pub fn dated(&self) -> Vec<usize> {
        match self.date {
            Some(date) => vec![date],
            None => [Some(self.arrival), self.start, self.end]
                .into_iter()
                .flatten()
                .collect(),
        }
    }
}

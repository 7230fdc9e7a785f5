//! From a file to a forecast's tables and numbers.

use super::errors::{Ranges, Tested};
use super::history::History;
use super::options::ForecastOptions;
use super::outlook::{Coming, Outlook};
use crate::dates::{clock, date_time};
use crate::fitted::{Predicted, Section, tidy};
use crate::options::FitOptions;
use waitlab_core::{Record, Value};
use waitlab_data::Source;
use waitlab_data::time::DAY;
use waitlab_study::{Error, Observer, Quantity, Result, Style, Table};

/// So many of the latest days are given back, for a plot.
const RECENT_DAYS: i64 = 14;

fn start_of(day: i64, interval: usize, length: f64) -> String {
    let within = interval as f64 * length;
    if day == 0 {
        clock(within)
    } else {
        date_time(day as f64 * DAY + within)
    }
}

fn table_of(names: &[&str], rows: Vec<Vec<Value>>) -> Table {
    let column = |(place, name): (usize, &&str)| {
        (
            name.to_string(),
            rows.iter()
                .map(|row| row[place].clone())
                .collect::<Vec<_>>(),
        )
    };
    let style = |name: &str| match name {
        "start" => Some(Style::new("From", Quantity::Moment)),
        "arrivals" => Some(Style::new("Arrivals", Quantity::Plain)),
        _ => None,
    };
    Table::from_columns(names.iter().enumerate().map(column)).styled(style)
}

fn by_interval(outlook: &Outlook, length: f64, ranges: Ranges) -> Table {
    let mut rows = Vec::new();
    for Coming {
        day,
        expected,
        spread,
    } in &outlook.days
    {
        for (interval, &mean) in expected
            .arrivals
            .iter()
            .enumerate()
            .filter(|(_, mean)| **mean > 1e-9)
        {
            let [low, high] = ranges
                .around(mean, expected.noise, *spread)
                .map(|end| Value::from(end as i64));
            rows.push(vec![
                start_of(*day, interval, length).into(),
                tidy(mean).into(),
                low,
                high,
            ]);
        }
    }
    table_of(&["start", "arrivals", "low", "high"], rows)
}

fn recent(history: &History) -> Table {
    let mut rows = Vec::new();
    for (&day, counts) in history.counts.range(history.last_day + 1 - RECENT_DAYS..) {
        let busy = counts.iter().enumerate().filter(|(_, count)| **count > 0.0);
        rows.extend(busy.map(|(interval, &count)| {
            vec![
                start_of(day, interval, history.interval).into(),
                count.into(),
            ]
        }));
    }
    table_of(&["start", "arrivals"], rows)
}

/// The arrivals in each open interval of the coming days, with the error that the same method made
/// on the last ones. The tables are `by_interval`, `recent` and `skipped`.
pub fn forecast(
    source: &Source,
    options: &FitOptions,
    own: &ForecastOptions,
    observer: &dyn Observer,
) -> Result<Predicted> {
    options.refuse_those_of_rosters()?;
    let level = own.level()?;
    let closed = own.closed_days(options.dialect.date_order)?;
    let within_file = |error: Error| {
        if error.option().is_some() {
            error
        } else {
            error.within(source.name())
        }
    };
    let mut history = History::read(source, options, observer).map_err(within_file)?;
    let outlook = match own.as_given {
        Some(spread) => Outlook::as_given(&mut history, spread, &closed, own)?,
        None => Outlook::from_history(&mut history, &closed, own).map_err(within_file)?,
    };
    let tested =
        |measure: fn(&Tested) -> f64| outlook.tested.as_ref().map(|tested| tidy(measure(tested)));
    let spread = tidy(
        outlook
            .days
            .iter()
            .map(|day| day.spread)
            .fold(0.0, f64::max),
    );
    let total: f64 = outlook
        .days
        .iter()
        .flat_map(|day| &day.expected.arrivals)
        .sum();
    let numbers = Record::new()
        .with("arrivals", tidy(total))
        .with("open_days", outlook.days.len())
        .with("interval", history.interval)
        .with("error", tested(Tested::error))
        .with("error_of_averages", tested(Tested::error_of_averages))
        .with("coverage", tested(Tested::coverage))
        .with(
            "tested_days",
            outlook.tested.as_ref().map_or(0, |tested| tested.days),
        )
        .with("spread", spread)
        .with("doubt", outlook.doubt(level));
    let sections = vec![
        Section {
            name: "by_interval",
            caption: "Arrivals in each open interval",
            table: by_interval(&outlook, history.interval, Ranges::holding(level)),
        },
        Section {
            name: "recent",
            caption: "Arrivals in the last two weeks",
            table: recent(&history),
        },
        history.reading.skipped_section(),
    ];
    let sigma = libm::log1p(spread * spread).sqrt();
    Ok(Predicted {
        verdict: outlook.verdict(own, level)
            + &outlook
                .doubt(level)
                .map_or(String::new(), |doubt| format!(" {doubt}")),
        numbers,
        sections,
        params: Record::new()
            .with("interval_length", history.interval)
            .with("arrival_sigma", tidy(sigma)),
        chosen: history.reading.chosen.clone(),
        warnings: history
            .reading
            .into_warnings()
            .chain(outlook.warnings)
            .collect(),
    })
}

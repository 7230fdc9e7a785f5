//! Throughput measured at several concurrencies.

use super::cells::Cells;
use super::filter::Filters;
use super::formula::Formula;
use super::opened::Opened;
use super::reading::Reading;
use super::units::Duration;
use crate::customer::Measurement;
use waitlab_data::OddCells;
use waitlab_study::{Error, Result, message, option};

/// Any two of the three give the third, by Little's law.
fn measurement(
    concurrency: Option<f64>,
    throughput: Option<f64>,
    latency: Option<f64>,
) -> Option<Measurement> {
    Some(Measurement {
        concurrency: concurrency.or_else(|| Some(throughput? * latency?))?,
        throughput: throughput.or_else(|| Some(concurrency? / latency?))?,
    })
}

pub fn read_measurements(opened: &Opened) -> Result<(Vec<Measurement>, Reading)> {
    let Opened { sheet, options, .. } = opened;
    let parse = |text: &Option<String>| {
        text.as_deref()
            .map(|text| Formula::parse(text, sheet))
            .transpose()
    };
    let given = [
        parse(&options.concurrency)?,
        parse(&options.throughput)?,
        parse(&options.latency)?,
    ];
    if given.iter().flatten().count() != 2 {
        let three = message!(
            option("concurrency"),
            ", ",
            option("throughput"),
            " and ",
            option("latency")
        );
        return Err(Error::needs(
            "throughput",
            message!("a rate curve needs two of ", three),
        ));
    }
    let used: Vec<usize> = given.iter().flatten().flat_map(Formula::columns).collect();
    let [concurrency, throughput, latency] = given;
    let mut reading = opened.reading();
    let timed = |formula| {
        Duration::new(
            formula,
            ("unit", options.unit.as_ref()),
            sheet,
            options,
            &mut reading.warnings,
        )
    };
    let latency = latency.map(timed).transpose()?;
    let mut filters = Filters::new(sheet, options)?;
    let mut cells = Cells::new(sheet, &options.dialect, Vec::new());
    let mut errors = OddCells::default();
    let mut measurements = Vec::new();
    let passed = sheet.for_each_row(|row| {
        errors.add_errors(row, &used);
        if !filters.admit(row, &mut reading.skipped)? {
            return Ok(true);
        }
        let time = latency
            .as_ref()
            .map_or(Ok(None), |latency| cells.duration(row, latency))?;
        let mut number = |formula: &Option<Formula>| {
            formula
                .as_ref()
                .map_or(Ok(None), |formula| cells.number(row, formula))
        };
        match measurement(number(&concurrency)?, number(&throughput)?, time) {
            Some(
                usable @ Measurement {
                    concurrency: 0.95..1e12,
                    throughput: 1e-50..1e50,
                },
            ) => {
                // One client's throughput times its latency comes to a little under 1.
                measurements.push(Measurement {
                    concurrency: usable.concurrency.max(1.0),
                    ..usable
                });
            }
            Some(_) => reading
                .skipped
                .add("a concurrency below 1, or no throughput", row.line),
            None => reading
                .skipped
                .add("a missing or unreadable number", row.line),
        }
        Ok(true)
    })?;
    reading.skipped.extend(passed);
    reading
        .warnings
        .extend(errors.error_warnings(sheet.names()));
    reading
        .warnings
        .extend(filters.warnings(sheet, &reading.skipped));
    reading.warnings.extend(cells.doubt());
    if latency.is_some() && throughput.is_some() {
        reading.warnings.push(message!(
            "concurrency is throughput × latency, so the throughput must be per second"
        ));
    }
    Ok((measurements, reading))
}

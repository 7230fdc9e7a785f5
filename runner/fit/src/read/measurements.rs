//! Throughput measured at several concurrencies.

use super::filter::Filters;
use super::skipped::Skipped;
use crate::customer::Measurement;
use crate::options::FitOptions;
use waitlab_data::{NumberReader, Sheet, Source};
use waitlab_study::Result;

/// `names` are the columns of concurrency and of throughput.
pub fn read_measurements(
    source: &Source,
    options: &FitOptions,
    names: [&str; 2],
) -> Result<(Vec<Measurement>, Skipped)> {
    let sheet = Sheet::open(source, &options.dialect, &names)?;
    let concurrency = sheet.column(names[0])?;
    let throughput = sheet.column(names[1])?;
    let mut filters = Filters::new(&sheet, options)?;
    let mut numbers = NumberReader::new(&sheet, &options.dialect);
    let mut measurements = Vec::new();
    let mut skipped = Skipped::default();
    let repeats = sheet.for_each_row(|row| {
        if !filters.admit(row, &mut skipped)? {
            return Ok(true);
        }
        let mut number = |place| numbers.read(&row.get(place), row.line, place);
        match (number(concurrency)?, number(throughput)?) {
            (Some(concurrency @ 1.0..1e12), Some(throughput @ 1e-50..1e50)) => {
                measurements.push(Measurement {
                    concurrency,
                    throughput,
                });
            }
            (Some(_), Some(_)) => skipped.add("a concurrency below 1, or no throughput", row.line),
            _ => skipped.add("a missing or unreadable number", row.line),
        }
        Ok(true)
    })?;
    skipped.add_repeated_headers(repeats);
    Ok((measurements, skipped))
}

//! A log's usable rows as a table.

use super::log::read_customers;
use crate::options::FitOptions;
use waitlab_core::Value;
use waitlab_data::Source;
use waitlab_study::{Observer, Result, Table, Warned};

/// The usable rows in order of arrival: `arrival`, `service`, `wait`, `abandoned`, `server` and any
/// `count`. There is a warning for each cause of skipping and each doubt.
pub fn read_log(
    source: &Source,
    options: &FitOptions,
    observer: &dyn Observer,
) -> Result<Warned<Table>> {
    let mut names = vec!["arrival", "service", "wait", "abandoned", "server"];
    names.extend(options.count.as_ref().map(|_| "count"));
    let mut columns = vec![Vec::new(); names.len()];
    let reading = read_customers(source, options, observer, |customer| {
        let cells: [Value; 6] = [
            customer.arrival.into(),
            customer.service.into(),
            customer.wait.into(),
            customer.abandoned.into(),
            customer.server.map(String::from).into(),
            customer.count.into(),
        ];
        for (column, cell) in columns.iter_mut().zip(cells) {
            column.push(cell);
        }
        Ok(())
    })?;
    let table = Table::from_columns(names.into_iter().map(String::from).zip(columns));
    let warnings = reading.skipped.lines().chain(reading.warnings).collect();
    Ok(Warned {
        value: table.sorted(&["arrival".into()], false)?,
        warnings,
    })
}

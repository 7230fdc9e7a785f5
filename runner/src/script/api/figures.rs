//! Comparing published figures with computed ones.

use super::context::{locate, session};
use super::reports::add_prose;
use crate::language::convert;
use crate::language::outcome::{Outcome, raise};
use crate::reproduction::{Comparison, Computed};
use crate::ron_file;
use crate::script::sources;
use rhai::plugin::*;
use rhai::{Dynamic, FnPtr, Map};
use waitlab_study::Table;

/// A slip or a check that is not finite would be read as none, and so could not fail.
fn read_cell(map: &Map) -> crate::failure::Result<Computed> {
    let mut cell: Computed = convert::options(map)?;
    let as_given = |key: &str| map.get(key)?.as_float().ok();
    cell.slip = cell.slip.or(as_given("slip"));
    cell.check = cell.check.or(as_given("check"));
    Ok(cell)
}

#[export_module]
pub mod functions {
    /// A paper's printed figures.
    pub type Figures = crate::reproduction::Figures;

    /// Reads a paper's printed figures from a RON file. The run fails unless every table in it is
    /// compared.
    #[rhai_fn(return_raw, volatile)]
    pub fn figures(context: NativeCallContext, path: &str) -> Outcome<Figures> {
        let path = locate(&context, path)?;
        let figures: Figures = sources::read(&path)
            .and_then(|text| ron_file::parse(&path, &text))
            .map_err(raise)?;
        figures
            .check()
            .map_err(|failure| raise(failure.within(&path)))?;
        session(&context)?
            .findings()
            .uncompared
            .extend(figures.table_keys());
        Ok(figures)
    }

    /// The citation.
    #[rhai_fn(get = "source", pure)]
    pub fn source(figures: &mut Figures) -> String {
        figures.source.clone()
    }

    /// Shows one printed table beside computed values, with a verdict for each cell. `compute(row,
    /// column)` gets the labels, and gives a number or a map of `computed`, `error`, `slip`,
    /// `printed`, `check`, `check_error`, `inferred`, `assumed` and `missing`.
    #[rhai_fn(return_raw, volatile)]
    pub fn compare(
        context: NativeCallContext,
        figures: Figures,
        table: &str,
        compute: FnPtr,
    ) -> Outcome<Table> {
        let printed = figures.table(table).map_err(raise)?;
        let mut results = Vec::new();
        for (row, column, _) in printed.cells() {
            let result: Dynamic = compute
                .call_within_context(&context, (convert::to_dynamic(row), column.to_owned()))?;
            let computed = match result.read_lock::<Map>() {
                Some(map) => read_cell(&map),
                None => convert::number(&result).map(Computed::plain),
            };
            results.push(
                computed.map_err(|failure| {
                    raise(failure.within(format!("row {row}, column {column}")))
                })?,
            );
        }
        let comparison = Comparison::new(printed, &results).map_err(raise)?;
        let session = session(&context)?;
        session
            .show(comparison.table(), Some(printed.title.clone()))
            .map_err(raise)?;
        for note in comparison.notes() {
            add_prose(&context, &note, 0)?;
        }
        let cells = comparison.table();
        let mut findings = session.findings();
        findings.uncompared.remove(&figures.key(printed));
        findings.comparisons.push(comparison);
        Ok(cells)
    }
}

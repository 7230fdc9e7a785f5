//! Joining, grouping and pivoting tables.

use super::context::session;
use super::tables::{as_record, names};
use crate::failure::Failure;
use crate::language::outcome::{Outcome, raise};
use crate::language::{convert, memory};
use rhai::plugin::*;
use rhai::{Dynamic, EvalAltResult, FnPtr};
use waitlab_study::Table;

/// The error of a closure or of the pivot that called it.
struct Stopped(Box<EvalAltResult>);

impl From<waitlab_study::Error> for Stopped {
    fn from(error: waitlab_study::Error) -> Self {
        Self(raise(error))
    }
}

/// A pivot of a sparse table has far more cells than that.
fn check_pivot_size(table: &Table, down: &[String], across: &str) -> Result<(), Failure> {
    let rows = table.groups(down)?.len();
    let columns = table.groups(&[across.into()])?.len();
    memory::check_cells(rows as f64 * columns as f64)
}

#[export_module]
pub mod functions {
    /// Every row of `left` beside the rows of `right` that agree in the columns `on`. A name that
    /// both have gets `suffix` on the right.
    #[rhai_fn(return_raw)]
    pub fn join(left: Table, right: Table, on: Dynamic, suffix: &str) -> Outcome<Table> {
        left.joined(&right, &names(&on)?, suffix, |cells| {
            memory::check_cells(cells as f64)
        })
        .map_err(raise)
    }

    /// The same with the suffix "_right".
    #[rhai_fn(return_raw, name = "join")]
    pub fn join_plain(left: Table, right: Table, on: Dynamic) -> Outcome<Table> {
        join(left, right, on, "_right")
    }

    /// The rows of `top` and then those of `bottom`.
    #[rhai_fn(return_raw, volatile)]
    pub fn stack(context: NativeCallContext, top: Table, bottom: Table) -> Outcome<Table> {
        let session = session(&context)?;
        let [top, bottom] = [top, bottom].map(|table| session.timed(table));
        top.check_units_agree(&bottom).map_err(raise)?;
        Ok(top.stacked(&bottom))
    }

    /// One row for each distinct value of the columns `by`: those values, and the map that
    /// `summary` makes from the table of rows that have them.
    #[rhai_fn(return_raw, volatile)]
    pub fn summarize(
        context: NativeCallContext,
        table: Table,
        by: Dynamic,
        summary: FnPtr,
    ) -> Outcome<Table> {
        let keys = table.select(&names(&by)?).map_err(raise)?;
        let row = |rows: Vec<usize>| {
            let summary = as_record(
                &context,
                &summary.call_within_context(&context, (table.pick(&rows),))?,
            )?;
            let mut row = keys.record(rows[0]);
            row.extend(summary);
            Ok(row)
        };
        let groups = table.groups(keys.names()).map_err(raise)?;
        let rows = groups.into_iter().map(row).collect::<Outcome<Vec<_>>>()?;
        Ok(Table::from_records(rows).styled(|name| keys.style(name).ok().cloned()))
    }

    /// One row for each distinct value of the columns `down`, and a column for each of `across`,
    /// holding the cells of the column `value`.
    #[rhai_fn(return_raw)]
    pub fn pivot(table: Table, down: Dynamic, across: &str, value: &str) -> Outcome<Table> {
        let down = names(&down)?;
        check_pivot_size(&table, &down, across).map_err(raise)?;
        table.pivoted(&down, across, value).map_err(raise)
    }

    /// The same with each cell worked out from the table of the rows that belong in it.
    #[rhai_fn(return_raw, volatile, name = "pivot")]
    pub fn pivot_with(
        context: NativeCallContext,
        table: Table,
        down: Dynamic,
        across: &str,
        cell: FnPtr,
    ) -> Outcome<Table> {
        let down = names(&down)?;
        check_pivot_size(&table, &down, across).map_err(raise)?;
        let cell = |rows: &[usize]| {
            let value: Dynamic = cell
                .call_within_context(&context, (table.pick(rows),))
                .map_err(Stopped)?;
            convert::to_cell(&value).map_err(|failure| Stopped(raise(failure)))
        };
        table
            .pivoted_with(&down, across, cell)
            .map_err(|Stopped(error)| error)
    }

    /// The opposite: a row for each cell of `columns`, with that column's name under `name` and the
    /// cell under `value`.
    #[rhai_fn(return_raw)]
    pub fn unpivot(table: Table, columns: Dynamic, name: &str, value: &str) -> Outcome<Table> {
        let columns = names(&columns)?;
        memory::check_cells((table.len() * columns.len() * table.names().len()) as f64)
            .map_err(raise)?;
        table.unpivoted(&columns, name, value).map_err(raise)
    }
}

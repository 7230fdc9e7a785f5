//! Making tables, and picking from them. Every function leaves its table as it was and gives a new
//! one.

use super::context::{is_peek, record, session};
use crate::failure::bad_input;
use crate::language::outcome::{Outcome, raise};
use crate::language::{convert, gaps, memory};
use rhai::plugin::*;
use rhai::{Array, Dynamic, FnPtr, Map};
use std::any::TypeId;
use waitlab_core::{Record, Value};
use waitlab_study::Format;

fn row_map(table: &waitlab_study::Table, row: usize) -> Map {
    table
        .names()
        .iter()
        .zip(table.cells(row))
        .map(|(name, cell)| (name.into(), convert::to_dynamic(&cell)))
        .collect()
}

pub fn names(value: &Dynamic) -> Outcome<Vec<String>> {
    convert::names(value).map_err(raise)
}

pub fn as_record(context: &NativeCallContext, value: &Dynamic) -> Outcome<Record> {
    let map = value.read_lock::<Map>().ok_or_else(|| {
        raise(bad_input!(
            "expected a map for a row, not {}",
            convert::kind_of(value)
        ))
    })?;
    record(context, &map)
}

/// The closure's result for each row. Where it trips over an empty cell, as in an unstable row,
/// that is `()`.
fn for_each_row(
    context: &NativeCallContext,
    table: &waitlab_study::Table,
    closure: &FnPtr,
) -> Outcome<Vec<Dynamic>> {
    session(context)?.see_names(table.names().iter().map(String::as_str));
    let result = |row| {
        let call = || closure.call_within_context(context, (row_map(table, row),));
        let has_gap = table.cells(row).any(|cell| *cell == Value::Empty);
        if has_gap { gaps::or_gap(call) } else { call() }
    };
    (0..table.len()).map(result).collect()
}

#[export_module]
pub mod functions {
    /// Named columns of equal length.
    pub type Table = waitlab_study::Table;

    /// A table from an array of maps, one for each row.
    #[rhai_fn(return_raw, volatile)]
    pub fn table(context: NativeCallContext, rows: Array) -> Outcome<Table> {
        Ok(Table::from_records(
            rows.iter()
                .map(|row| as_record(&context, row))
                .collect::<Outcome<Vec<_>>>()?,
        ))
    }

    /// A table from a map of arrays, one for each column.
    #[rhai_fn(return_raw, volatile, name = "table")]
    pub fn table_of_columns(context: NativeCallContext, columns: Map) -> Outcome<Table> {
        let columns: Vec<(String, Vec<Value>)> = record(&context, &columns)?
            .into_iter()
            .map(|(name, cells)| (name.into(), cells.items().to_vec()))
            .collect();
        match columns
            .iter()
            .find(|(_, cells)| cells.len() != columns[0].1.len())
        {
            Some((name, cells)) => Err(raise(bad_input!(
                "column {name} has {} entries and {} has {}; give as many",
                cells.len(),
                columns[0].0,
                columns[0].1.len()
            ))),
            None => Ok(Table::from_columns(columns)),
        }
    }

    /// The number of rows.
    #[rhai_fn(name = "len", get = "len", pure)]
    pub fn len(table: &mut Table) -> i64 {
        table.len() as i64
    }

    /// The names of the columns.
    #[rhai_fn(pure)]
    pub fn columns(table: &mut Table) -> Array {
        table.names().iter().map(Into::into).collect()
    }

    /// One column as an array. An empty cell is `()`.
    #[rhai_fn(return_raw, pure, name = "column", index_get)]
    pub fn column(context: NativeCallContext, table: &mut Table, name: &str) -> Outcome<Dynamic> {
        let column = table.held_column(name).map_err(raise)?;
        if is_peek(&context)? {
            return Ok(Dynamic::from(column.clone()));
        }
        memory::check((column.len() * size_of::<Dynamic>()) as f64).map_err(raise)?;
        Ok(column
            .iter()
            .map(|cell| convert::to_dynamic(&cell))
            .collect())
    }

    /// One row as a map, counting from 0, or back from −1.
    #[rhai_fn(return_raw, pure, name = "row", index_get)]
    pub fn row(table: &mut Table, index: i64) -> Outcome<Map> {
        let rows = table.len() as i64;
        match if index < 0 {
            index.saturating_add(rows)
        } else {
            index
        } {
            row if (0..rows).contains(&row) => Ok(row_map(table, row as usize)),
            _ => Err(raise(bad_input!(
                "there is no row {index}; the table has {rows} rows"
            ))),
        }
    }

    /// Every row as a map. `for row in table` gives the same.
    #[rhai_fn(return_raw, pure)]
    pub fn rows(context: NativeCallContext, table: &mut Table) -> Outcome<Dynamic> {
        if is_peek(&context)? {
            return Ok(Dynamic::from(table.clone()));
        }
        memory::check_cells(2.0 * (table.len() * table.names().len()) as f64).map_err(raise)?;
        Ok((0..table.len())
            .map(|row| Dynamic::from(row_map(table, row)))
            .collect())
    }

    /// The rows for which `keep` is true.
    #[rhai_fn(return_raw, volatile)]
    pub fn filter(context: NativeCallContext, table: Table, keep: FnPtr) -> Outcome<Table> {
        let verdicts = for_each_row(&context, &table, &keep)?;
        if let Some(odd) = verdicts
            .iter()
            .find(|verdict| !verdict.is_bool() && !verdict.is_unit())
        {
            return Err(raise(bad_input!(
                "filter's closure must give true or false, not {}",
                convert::kind_of(odd)
            )));
        }
        Ok(table.pick(
            &(0..table.len())
                .filter(|&row| verdicts[row].as_bool() == Ok(true))
                .collect::<Vec<_>>(),
        ))
    }

    /// Adds or replaces a column, worked out from each row.
    #[rhai_fn(return_raw, volatile)]
    pub fn derive(
        context: NativeCallContext,
        table: Table,
        name: &str,
        formula: FnPtr,
    ) -> Outcome<Table> {
        let cell = |(value, row): (&Dynamic, usize)| match convert::to_value(value) {
            Ok(Value::Number(number)) if number.is_nan() => Err(raise(bad_input!(
                "{name} is not a number in row {row}, as 0.0 / 0.0 is not; give () for no value"
            ))),
            cell => cell.map_err(raise),
        };
        let cells = for_each_row(&context, &table, &formula)?
            .iter()
            .zip(1..)
            .map(cell)
            .collect::<Outcome<_>>()?;
        Ok(table.with_column(name, cells))
    }

    /// Sorted by a column, or by an array of them. Ties keep their order, and empty cells go last.
    #[rhai_fn(return_raw, name = "sort", name = "sort_by")]
    pub fn sort(table: Table, by: Dynamic) -> Outcome<Table> {
        table.sorted(&names(&by)?, false).map_err(raise)
    }

    /// The same from the greatest down.
    #[rhai_fn(return_raw)]
    pub fn sort_descending(table: Table, by: Dynamic) -> Outcome<Table> {
        table.sorted(&names(&by)?, true).map_err(raise)
    }

    /// Only these columns, in this order.
    #[rhai_fn(return_raw)]
    pub fn select(table: Table, columns: Dynamic) -> Outcome<Table> {
        table.select(&names(&columns)?).map_err(raise)
    }

    /// With one column renamed.
    #[rhai_fn(return_raw)]
    pub fn rename(table: Table, from: &str, to: &str) -> Outcome<Table> {
        table.renamed(from, to).map_err(raise)
    }

    /// The first so many rows.
    pub fn head(table: Table, rows: i64) -> Table {
        table.pick(&(0..table.len().min(rows.max(0) as usize)).collect::<Vec<_>>())
    }

    /// The table as aligned text.
    #[rhai_fn(name = "to_string", name = "to_debug", pure)]
    pub fn to_string(table: &mut Table) -> String {
        table.render(Format::Table)
    }
}

/// Lets `for row in table` go through the rows as maps.
pub fn register_rows(module: &mut Module) {
    module.set_iter(TypeId::of::<waitlab_study::Table>(), |table: Dynamic| {
        let table: waitlab_study::Table = table.cast();
        Box::new((0..table.len()).map(move |row| row_map(&table, row).into()))
    });
}

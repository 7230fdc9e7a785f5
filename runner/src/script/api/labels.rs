//! Saying what columns and numbers mean to a reader.

use super::context::session;
use super::tables::names;
use crate::failure::bad_input;
use crate::language::gaps::number;
use crate::language::outcome::{Outcome, raise};
use rhai::plugin::*;
use rhai::{Array, Dynamic};
use waitlab_report::in_words;
use waitlab_study::{Quantity, Style, Table, TimeUnit};

const MAX_DECIMALS: i64 = 15;

fn named_unit(unit: &str) -> Outcome<TimeUnit> {
    TimeUnit::named(unit).ok_or_else(|| {
        raise(bad_input!(
            "{unit:?} is no unit of time; give us, ms, s, min, h or d"
        ))
    })
}

/// The table with a change to the style of each of those columns.
fn restyled(
    context: &NativeCallContext,
    mut table: Table,
    columns: &[String],
    change: impl Fn(&mut Style),
) -> Outcome<Table> {
    session(context)?.printer.use_labels();
    // A table made from no rows has no columns to name.
    if table.names().is_empty() {
        return Ok(table);
    }
    for name in columns {
        change(table.style_mut(name).map_err(raise)?);
    }
    Ok(table)
}

#[export_module]
pub mod functions {
    /// Says which unit the script's rates and times are in: "us", "ms", "s", "min", "h" or "d".
    /// Reports then show a model's times as times, and settings that are times come in that unit.
    #[rhai_fn(return_raw, volatile)]
    pub fn time_unit(context: NativeCallContext, unit: &str) -> Outcome<()> {
        let session = session(&context)?;
        session.printer.use_labels();
        session
            .settings
            .set_time_unit(named_unit(unit)?)
            .map_err(raise)
    }

    /// The table with a label for that column. Its name, and so its CSV, stays.
    #[rhai_fn(return_raw, volatile)]
    pub fn label(
        context: NativeCallContext,
        table: Table,
        column: &str,
        label: &str,
    ) -> Outcome<Table> {
        restyled(&context, table, &[column.into()], |style| {
            style.label = Some(label.into())
        })
    }

    /// The same with the unit that its numbers are in, as in `unit`.
    #[rhai_fn(return_raw, volatile, name = "label")]
    pub fn label_with_unit(
        context: NativeCallContext,
        table: Table,
        column: &str,
        label: &str,
        unit: &str,
    ) -> Outcome<Table> {
        restyled(&context, table, &[column.into()], |style| {
            style.label = Some(label.into());
            style.quantity = Quantity::named(unit);
        })
    }

    /// The table with a unit for a column, or an array of them: "%" for shares of 1, a unit of time
    /// such as "min", a rate such as "/h", "date", "" for none, or any other words.
    #[rhai_fn(return_raw, volatile)]
    pub fn unit(
        context: NativeCallContext,
        table: Table,
        columns: Dynamic,
        unit: &str,
    ) -> Outcome<Table> {
        restyled(&context, table, &names(&columns)?, |style| {
            style.quantity = Quantity::named(unit)
        })
    }

    /// The table with a model's labels and units on the columns named as its parameters and
    /// metrics.
    #[rhai_fn(return_raw, volatile)]
    pub fn label_as(context: NativeCallContext, table: Table, model: &str) -> Outcome<Table> {
        let session = session(&context)?;
        session.printer.use_labels();
        let entry = session.setup.registry.get(model).map_err(raise)?;
        Ok(table.labelled_as(entry.declaration()))
    }

    /// The table with those columns shown to so many decimals.
    #[rhai_fn(return_raw, volatile)]
    pub fn decimals(
        context: NativeCallContext,
        table: Table,
        columns: Dynamic,
        decimals: i64,
    ) -> Outcome<Table> {
        if !(0..=MAX_DECIMALS).contains(&decimals) {
            return Err(raise(bad_input!(
                "give from 0 to {MAX_DECIMALS} decimals, not {decimals}"
            )));
        }
        restyled(&context, table, &names(&columns)?, |style| {
            style.decimals = Some(decimals as usize)
        })
    }

    /// The table with those columns as its keys, which stay in view on a narrow screen.
    #[rhai_fn(return_raw, volatile)]
    pub fn key_columns(
        context: NativeCallContext,
        table: Table,
        columns: Dynamic,
    ) -> Outcome<Table> {
        let all = table.names().to_vec();
        let table = restyled(&context, table, &all, |style| style.is_key = false)?;
        restyled(&context, table, &names(&columns)?, |style| {
            style.is_key = true
        })
    }

    /// A time as text, such as "42.5 s" or "18 min". It is in the script's `time_unit`, or else in
    /// seconds.
    #[rhai_fn(return_raw, volatile)]
    pub fn duration(context: NativeCallContext, time: Dynamic) -> Outcome<String> {
        let unit = session(&context)?
            .settings
            .time_unit()
            .unwrap_or(TimeUnit::Second);
        Ok(in_words(number(&time)?, &Quantity::Time(Some(unit))))
    }

    /// The same for a time in that unit.
    #[rhai_fn(return_raw, name = "duration")]
    pub fn duration_in(time: Dynamic, unit: &str) -> Outcome<String> {
        Ok(in_words(
            number(&time)?,
            &Quantity::Time(Some(named_unit(unit)?)),
        ))
    }

    /// The entries as a sentence lists them: "a, b and c".
    pub fn listed(entries: Array) -> String {
        let words: Vec<String> = entries.iter().map(Dynamic::to_string).collect();
        match words.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} and {last}", others.join(", "))
            }
            _ => words.concat(),
        }
    }
}

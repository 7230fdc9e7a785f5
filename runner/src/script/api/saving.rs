//! Files of the script's own, under `--out`.

use super::context::{keys, record, session};
use crate::failure::bad_input;
use crate::language::outcome::{Outcome, raise};
use crate::script::session::Session;
use crate::{files, ron_file};
use rhai::Map;
use rhai::plugin::*;
use waitlab_study::{Format, Table};

/// Adds a file of the script's own to those that go under `--out`.
pub fn attach(
    context: &NativeCallContext,
    name: &str,
    contents: impl Into<Vec<u8>>,
) -> Outcome<()> {
    let session = session(context)?;
    session
        .findings()
        .report
        .attach(name, contents)
        .map_err(raise)?;
    warn_unless_saved(&session, name);
    Ok(())
}

pub fn warn_unless_saved(session: &Session, name: &str) {
    if session.setup.out.is_none() && session.setup.host.is_none() {
        session.warn(format!("{name} is not saved, because there is no --out"));
    }
}

fn save_workbook(
    context: &NativeCallContext,
    name: &str,
    sheets: &[(String, Table)],
) -> Outcome<()> {
    let bytes = waitlab_report::workbook(sheets);
    attach(
        context,
        name,
        bytes.map_err(|error| raise(error.within(format!("cannot save {name}"))))?,
    )
}

fn sheets_of(context: &NativeCallContext, map: &Map) -> Outcome<Vec<(String, Table)>> {
    let session = session(context)?;
    let sheet = |name: String| match map[name.as_str()].flatten_clone().try_cast() {
        Some(table) => Ok((name, session.timed(table))),
        None => Err(raise(bad_input!("the sheet {name} must be a table"))),
    };
    keys(context, map)?.into_iter().map(sheet).collect()
}

#[export_module]
pub mod functions {
    /// Saves a table under `--out`: the name ends in .csv, .json, .md, .tex or .xlsx.
    #[rhai_fn(return_raw, volatile)]
    pub fn save(context: NativeCallContext, name: &str, table: Table) -> Outcome<()> {
        let session = session(&context)?;
        let table = session.timed(table);
        let contents = match files::ending(name).as_str() {
            "csv" => table.render(Format::Csv),
            "json" => table.render(Format::Json),
            "md" => session.printer.text_of(&table).markdown(),
            "tex" => session.printer.text_of(&table).latex(),
            "xlsx" => return save_workbook(&context, name, &[("Sheet1".into(), table)]),
            _ => {
                return Err(raise(bad_input!(
                    "cannot save {name}: a table's name ends in .csv, .json, .md, .tex or .xlsx"
                )));
            }
        };
        attach(&context, name, contents)
    }

    /// Saves a map under `--out`: parameters as a .ron file that `--params` accepts, or tables as
    /// the sheets of an .xlsx file.
    #[rhai_fn(return_raw, volatile, name = "save")]
    pub fn save_map(context: NativeCallContext, name: &str, map: Map) -> Outcome<()> {
        match files::ending(name).as_str() {
            "ron" => {
                let text = ron_file::params_text(&record(&context, &map)?).map_err(raise)?;
                attach(&context, name, text)
            }
            "xlsx" => save_workbook(&context, name, &sheets_of(&context, &map)?),
            _ => Err(raise(bad_input!(
                "cannot save {name}: a map's name ends in .ron for parameters, or in .xlsx for \
                 tables"
            ))),
        }
    }

    /// Saves text under `--out`.
    #[rhai_fn(return_raw, volatile, name = "save")]
    pub fn save_text(context: NativeCallContext, name: &str, contents: &str) -> Outcome<()> {
        attach(&context, name, contents)
    }
}

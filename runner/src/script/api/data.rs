//! Reading tables and fitting logs.

use super::{Outcome, locate, raise, session};
use crate::data::{self, Dialect};
use crate::fit::{self, FitOptions};
use crate::script::{convert, memory};
use crate::table::Table;
use rhai::plugin::*;
use rhai::{Dynamic, Map};
use std::path::Path;

/// Options for reading the file, and the rest.
fn split_options(mut options: Map) -> Outcome<(Dialect, Map)> {
    let dialect: Map = Dialect::OPTIONS.iter().filter_map(|name| options.remove_entry(*name)).collect();
    Ok((convert::options(&dialect).map_err(raise)?, options))
}

fn fit_options(options: Map) -> Outcome<FitOptions> {
    let (dialect, rest) = split_options(options)?;
    Ok(FitOptions { dialect, ..convert::options(&rest).map_err(raise)? })
}

#[export_module]
pub mod functions {
    /// A CSV, TSV or xlsx file as a table. Headers become lower case with `_` for spaces; numbers become numbers.
    #[rhai_fn(return_raw, volatile)]
    pub fn read_table(context: NativeCallContext, path: &str) -> Outcome<Table> {
        read_table_with(context, path, Map::new())
    }

    /// The same with options: `delimiter`, `decimal`, `encoding`, `sheet`, `header_line`.
    #[rhai_fn(return_raw, volatile, name = "read_table")]
    pub fn read_table_with(context: NativeCallContext, path: &str, options: Map) -> Outcome<Table> {
        let dialect = convert::options(&options).map_err(raise)?;
        data::read_table(Path::new(&locate(&context, path)?), &dialect, || memory::check(0.0)).map_err(raise)
    }

    /// A log's usable rows in order of arrival: `arrival` (seconds since 1970), `service`, `wait`, `abandoned` and
    /// `server`. The options are those of `waitlab fit`, with `_` for `-`.
    #[rhai_fn(return_raw, volatile)]
    pub fn read_log(context: NativeCallContext, path: &str, options: Map) -> Outcome<Table> {
        let (table, skipped) =
            fit::read_rows(Path::new(&locate(&context, path)?), &fit_options(options)?).map_err(raise)?;
        let session = session(&context)?;
        skipped.into_iter().for_each(|line| session.warn(format!("{path}: {line}")));
        Ok(table)
    }

    /// What `waitlab fit` finds, with the same options: its numbers, its tables, `warnings`, and `params` for a model.
    #[rhai_fn(return_raw, volatile)]
    pub fn fit(context: NativeCallContext, path: &str, options: Map) -> Outcome<Map> {
        let found = fit::fit(Path::new(&locate(&context, path)?), &fit_options(options)?).map_err(raise)?;
        let mut map = convert::to_map(&found.numbers);
        map.extend(found.tables.into_iter().map(|(name, _, table)| (name.into(), Dynamic::from(table))));
        map.insert("warnings".into(), found.warnings.into());
        map.insert("params".into(), convert::to_map(&found.params).into());
        session(&context)?.see_names(map.keys().map(AsRef::as_ref));
        Ok(map)
    }
}

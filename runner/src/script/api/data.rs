//! Reading tables and fitting logs.

use super::context::{locate, session};
use crate::language::outcome::{Outcome, raise};
use crate::language::{convert, memory};
use rhai::plugin::*;
use rhai::{Dynamic, Map};
use waitlab_data::{Dialect, Source};
use waitlab_fit::FitOptions;
use waitlab_study::{Table, Unobserved};

/// Options for reading the file, and the rest.
fn split_options(mut options: Map) -> Outcome<(Dialect, Map)> {
    let dialect: Map = Dialect::OPTIONS
        .iter()
        .filter_map(|name| options.remove_entry(*name))
        .collect();
    Ok((convert::options(&dialect).map_err(raise)?, options))
}

fn fit_options(options: Map) -> Outcome<FitOptions> {
    let (dialect, rest) = split_options(options)?;
    Ok(FitOptions {
        dialect,
        ..convert::options(&rest).map_err(raise)?
    })
}

#[export_module]
pub mod functions {
    /// Any file that `fit` reads, as a table. Headers become lower case with `_` for spaces;
    /// numbers, percentages and durations become numbers.
    #[rhai_fn(return_raw, volatile)]
    pub fn read_table(context: NativeCallContext, path: &str) -> Outcome<Table> {
        read_table_with(context, path, Map::new())
    }

    /// The same with options: `delimiter`, `decimal`, `encoding`, `sheet`, `header_line`,
    /// `no_header`, `log_format`, `keep_totals`.
    #[rhai_fn(return_raw, volatile, name = "read_table")]
    pub fn read_table_with(context: NativeCallContext, path: &str, options: Map) -> Outcome<Table> {
        let dialect = convert::options(&options).map_err(raise)?;
        let source = Source::path(locate(&context, path)?);
        let read =
            memory::watching(|observer| waitlab_data::read_table(&source, &dialect, observer))?;
        for warning in read.warnings {
            tracing::warn!("{warning}");
        }
        Ok(read.value)
    }

    /// A log's usable rows in order of arrival: `arrival` (seconds since 1970), `service`, `wait`,
    /// `abandoned` and `server`. The options are those of `waitlab fit`, with `_` for `-`.
    #[rhai_fn(return_raw, volatile)]
    pub fn read_log(context: NativeCallContext, path: &str, options: Map) -> Outcome<Table> {
        let source = Source::path(locate(&context, path)?);
        let options = fit_options(options)?;
        let read = memory::watching(|observer| waitlab_fit::read_log(&source, &options, observer))?;
        let session = session(&context)?;
        for warning in read.warnings {
            session.warn(format!("{path}: {warning}"));
        }
        Ok(read.value)
    }

    /// The same with the columns picked from the file.
    #[rhai_fn(return_raw, volatile, name = "read_log")]
    pub fn read_log_unaided(context: NativeCallContext, path: &str) -> Outcome<Table> {
        read_log(context, path, Map::new())
    }

    /// What `waitlab fit` finds with the columns picked from the file.
    #[rhai_fn(return_raw, volatile, name = "fit")]
    pub fn fit_unaided(context: NativeCallContext, path: &str) -> Outcome<Map> {
        fit(context, path, Map::new())
    }

    /// What `waitlab fit` finds, with the same options: its numbers, its tables, `warnings`, and
    /// `params` for a model.
    #[rhai_fn(return_raw, volatile)]
    pub fn fit(context: NativeCallContext, path: &str, options: Map) -> Outcome<Map> {
        let source = Source::path(locate(&context, path)?);
        let found =
            waitlab_fit::fit(&source, &fit_options(options)?, &Unobserved).map_err(raise)?;
        let mut map = convert::to_map(&found.numbers);
        map.extend(
            found
                .sections
                .into_iter()
                .map(|section| (section.name.into(), Dynamic::from(section.table))),
        );
        map.insert(
            "warnings".into(),
            found
                .chosen
                .iter()
                .chain(&found.warnings)
                .map(ToString::to_string)
                .collect(),
        );
        map.insert("params".into(), convert::to_map(&found.params).into());
        session(&context)?.see_names(map.keys().map(AsRef::as_ref));
        Ok(map)
    }
}

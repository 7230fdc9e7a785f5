//! Reading tables and fitting logs.

use super::context::{locate, session};
use crate::failure::Failure;
use crate::language::outcome::{Outcome, raise};
use crate::language::{convert, memory};
use crate::script::session::Session;
use crate::spelling::with_settings;
use rhai::plugin::*;
use rhai::{Dynamic, EvalAltResult, Map};
use waitlab_data::{Dialect, Source};
use waitlab_fit::FitOptions;
use waitlab_study::{Error, Message, Table, Unobserved};

/// Options for reading the file, and the rest.
fn split_options(mut options: Map) -> Outcome<(Dialect, Map)> {
    let dialect: Map = Dialect::OPTIONS
        .iter()
        .filter_map(|name| options.remove_entry(*name))
        .collect();
    Ok((convert::options(&dialect).map_err(raise)?, options))
}

/// Takes note of the settings that these options pass on.
fn see_passed(session: &Session, options: &Map) {
    for (name, value) in options {
        if let Ok(value) = convert::to_value(value) {
            session.settings.see_passed(name, &value);
        }
    }
}

/// With each option called what the script's user would call it.
fn spelled(session: &Session, message: &Message) -> String {
    match session.settings.takes_fit_options() {
        true => with_settings(message),
        false => message.to_string(),
    }
}

fn refusal(session: &Session, error: Error) -> Box<EvalAltResult> {
    raise(Failure::new(
        spelled(session, &error.message()),
        error.is_bad_input(),
    ))
}

fn fit_options(session: &Session, options: Map) -> Outcome<FitOptions> {
    see_passed(session, &options);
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
        let session = session(&context)?;
        see_passed(&session, &options);
        let dialect = convert::options(&options).map_err(raise)?;
        let source = Source::path(locate(&context, path)?);
        let read =
            memory::watching(|observer| waitlab_data::read_table(&source, &dialect, observer))?;
        let read = read.map_err(raise)?;
        for warning in read.warnings {
            session.warn(warning.to_string());
        }
        Ok(read.value)
    }

    /// A log's usable rows in order of arrival: `arrival` (seconds since 1970), `service`, `wait`,
    /// `abandoned` and `server`. The options are those of `waitlab fit`, with `_` for `-`.
    #[rhai_fn(return_raw, volatile)]
    pub fn read_log(context: NativeCallContext, path: &str, options: Map) -> Outcome<Table> {
        let source = Source::path(locate(&context, path)?);
        let session = session(&context)?;
        let options = fit_options(&session, options)?;
        let read = memory::watching(|observer| waitlab_fit::read_log(&source, &options, observer))?;
        let read = read.map_err(|error| refusal(&session, error))?;
        for warning in read.warnings {
            session.warn(format!("{path}: {}", spelled(&session, &warning)));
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
        let session = session(&context)?;
        let found = waitlab_fit::fit(&source, &fit_options(&session, options)?, &Unobserved);
        let found = found.map_err(|error| refusal(&session, error))?;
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
                .map(|warning| spelled(&session, warning))
                .collect(),
        );
        map.insert("params".into(), convert::to_map(&found.params).into());
        session.see_names(map.keys().map(AsRef::as_ref));
        Ok(map)
    }
}

//! Reading tables, and fitting, forecasting and backtesting logs.

use super::context::{locate, session};
use crate::failure::Failure;
use crate::language::outcome::{Outcome, raise};
use crate::language::{convert, memory};
use crate::script::session::Session;
use crate::spelling::with_settings;
use crate::terminal::Progress;
use rhai::plugin::*;
use rhai::{Array, Dynamic, EvalAltResult, Map};
use serde::de::DeserializeOwned;
use waitlab_core::{Record, Value};
use waitlab_data::{Dialect, Source};
use waitlab_fit::{
    BacktestOptions, BenchmarkOptions, FitOptions, ForecastOptions, Predicted, Section,
};
use waitlab_study::{Error, Message, Table, Unobserved};

/// Takes the options of those names out of the map.
fn take<T: DeserializeOwned>(options: &mut Map, names: &[&str]) -> Outcome<T> {
    let taken: Map = names
        .iter()
        .filter_map(|name| options.remove_entry(*name))
        .collect();
    convert::options(&taken).map_err(raise)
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

/// From a path, an array of them, or `()`.
fn sources(context: &NativeCallContext, paths: &Dynamic) -> Outcome<Vec<Source>> {
    let paths = convert::to_value(paths).map_err(raise)?;
    let given = paths.items().iter().filter(|path| **path != Value::Empty);
    given
        .map(|path| locate(context, &path.to_string()).map(Source::path))
        .collect()
}

fn fit_options(context: &NativeCallContext, mut options: Map) -> Outcome<FitOptions> {
    see_passed(&*session(context)?, &options);
    let roster = options.remove("roster").filter(|path| !path.is_unit());
    Ok(FitOptions {
        dialect: take(&mut options, &Dialect::OPTIONS)?,
        roster: roster
            .map(|path| locate(context, &path.to_string()))
            .transpose()?
            .map(Source::path),
        ..convert::options(&options).map_err(raise)?
    })
}

/// A fit's numbers and tables as one map, with `warnings` and `params`.
fn as_map<'a>(
    session: &Session,
    numbers: &Record,
    sections: Vec<Section>,
    warnings: impl Iterator<Item = &'a Message>,
    params: &Record,
) -> Map {
    let mut map = convert::to_map(numbers);
    map.extend(
        sections
            .into_iter()
            .map(|section| (section.name.into(), Dynamic::from(section.table))),
    );
    map.insert(
        "warnings".into(),
        warnings.map(|warning| spelled(session, warning)).collect(),
    );
    map.insert("params".into(), convert::to_map(params).into());
    session.see_names(map.keys().map(AsRef::as_ref));
    map
}

fn predicted_map(session: &Session, outcome: Result<Predicted, Error>) -> Outcome<Map> {
    let found = outcome.map_err(|error| refusal(session, error))?;
    let numbers = found.numbers.with("verdict", found.verdict);
    Ok(as_map(
        session,
        &numbers,
        found.sections,
        found.chosen.iter().chain(&found.warnings),
        &found.params,
    ))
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
        let options = fit_options(&context, options)?;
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
        fit_several(context, vec![path.into()], options)
    }

    /// The same for several benchmarks, with `model: "llm"`.
    #[rhai_fn(return_raw, volatile, name = "fit")]
    pub fn fit_several(context: NativeCallContext, paths: Array, mut options: Map) -> Outcome<Map> {
        let session = session(&context)?;
        see_passed(&session, &options);
        let check = options.remove("check").unwrap_or_default();
        let of_benchmarks = BenchmarkOptions {
            check: sources(&context, &check)?,
            ..take(&mut options, &BenchmarkOptions::OPTIONS)?
        };
        let options = fit_options(&context, options)?;
        let found = waitlab_fit::fit_files(
            &session.setup.registry,
            &sources(&context, &paths.into())?,
            &options,
            &of_benchmarks,
            &*session.observer(Progress::of_calibration),
        );
        let found = found.map_err(|error| refusal(&session, error))?;
        Ok(as_map(
            &session,
            &found.numbers,
            found.sections,
            found.chosen.iter().chain(&found.warnings),
            &found.params,
        ))
    }

    /// What `waitlab forecast` finds, with the same options: the table `by_interval`, its `error`,
    /// `verdict` and `warnings`, and `params` for `roster_sim`.
    #[rhai_fn(return_raw, volatile)]
    pub fn forecast(context: NativeCallContext, path: &str, mut options: Map) -> Outcome<Map> {
        let own = take(&mut options, &ForecastOptions::OPTIONS)?;
        let source = Source::path(locate(&context, path)?);
        let found =
            waitlab_fit::forecast(&source, &fit_options(&context, options)?, &own, &Unobserved);
        predicted_map(&*session(&context)?, found)
    }

    /// What `waitlab backtest` finds, with the same options: its errors, the tables `by_hour` and
    /// `methods`, `verdict`, `warnings`, and `params` for `roster_sim` with average agents.
    #[rhai_fn(return_raw, volatile)]
    pub fn backtest(context: NativeCallContext, path: &str, mut options: Map) -> Outcome<Map> {
        let session = session(&context)?;
        let own = take(&mut options, &BacktestOptions::OPTIONS)?;
        let source = Source::path(locate(&context, path)?);
        let options = fit_options(&context, options)?;
        let found = waitlab_fit::backtest(
            &session.setup.registry,
            &source,
            &options,
            &own,
            &*session.observer(Progress::of_calibration),
        );
        predicted_map(&session, found)
    }

    /// Every shift that these rules allow: `from`, `to`, `interval`, `lengths`, `starts` or
    /// `every`, `wraps`, and `breaks`, each a map of `length`, `from`, `to`, `over` and `paid`. A
    /// row has `start`, `end`, `breaks`, the paid `hours`, and the `pattern` that `shifts` takes.
    #[rhai_fn(return_raw)]
    pub fn shift_patterns(rules: Map) -> Outcome<Table> {
        waitlab_fit::shift_patterns(&convert::options(&rules).map_err(raise)?).map_err(raise)
    }
}

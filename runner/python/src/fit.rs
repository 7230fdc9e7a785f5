//! `fit`, `forecast` and `backtest`.

use crate::errors::{Fault, Outcome, spelled};
use crate::report::Pages;
use crate::table::Rows;
use crate::values::{from_record, to_record};
use crate::{job, registry};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use serde::de::DeserializeOwned;
use std::path::PathBuf;
use waitlab::embed;
use waitlab_core::Record;
use waitlab_data::{Dialect, Source};
use waitlab_fit::{
    BacktestOptions, BenchmarkOptions, FitOptions, ForecastOptions, Predicted, Section,
};
use waitlab_report::Report;
use waitlab_study::Message;

/// A data frame's name and CSV, or a file.
#[derive(FromPyObject)]
pub enum Data {
    Frame(String, PyBackedBytes),
    File(PathBuf),
}

impl From<Data> for Source {
    fn from(data: Data) -> Self {
        match data {
            Data::Frame(name, bytes) => Self::bytes(name, &*bytes),
            Data::File(path) => Self::path(path),
        }
    }
}

/// Takes the options of those names out of the others.
fn take<T: DeserializeOwned>(options: &mut Record, names: &[&'static str]) -> Outcome<T> {
    let taken = names
        .iter()
        .filter_map(|name| Some((*name, options.remove(name)?)));
    Ok(embed::options(&taken.collect())?)
}

fn fit_options(mut options: Record, roster: Option<Data>) -> Outcome<FitOptions> {
    Ok(FitOptions {
        dialect: take(&mut options, &Dialect::OPTIONS)?,
        roster: roster.map(Source::from),
        ..embed::options(&options)?
    })
}

#[pyclass(frozen, module = "waitlab._native")]
pub struct Found {
    numbers: Record,
    params: Record,
    sections: Vec<Section>,
    #[pyo3(get)]
    model: &'static str,
    #[pyo3(get)]
    warnings: Vec<String>,
    /// The options that were filled in from the file.
    #[pyo3(get)]
    chosen: Option<String>,
}

#[pymethods]
impl Found {
    fn numbers<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        from_record(py, &self.numbers)
    }

    fn params<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        from_record(py, &self.params)
    }

    /// Each one's name, caption and rows.
    fn tables(&self) -> Vec<(&str, &str, Rows)> {
        self.sections
            .iter()
            .map(|each| (each.name, each.caption, Rows(each.table.clone())))
            .collect()
    }
}

fn all_spelled(warnings: &[Message]) -> Vec<String> {
    warnings.iter().map(spelled).collect()
}

fn with_report(predicted: Predicted, report: Report) -> (Found, Pages) {
    let pages = Pages {
        report,
        text: predicted.verdict.clone(),
    };
    let found = Found {
        numbers: predicted.numbers.with("verdict", predicted.verdict),
        params: predicted.params,
        sections: predicted.sections,
        model: "roster_sim",
        warnings: all_spelled(&predicted.warnings),
        chosen: predicted.chosen.as_ref().map(spelled),
    };
    (found, pages)
}

/// The call, for a report's record of how it was made.
fn call(function: &str, source: &Source, options: &Record) -> Vec<String> {
    let keywords: String = options
        .iter()
        .map(|(name, value)| format!(", {name}={}", value.brief()))
        .collect();
    vec![format!("waitlab.{function}({:?}{keywords})", source.name())]
}

#[pyfunction]
pub fn fit(
    py: Python,
    data: Vec<Data>,
    options: &Bound<PyDict>,
    roster: Option<Data>,
    check: Vec<Data>,
) -> PyResult<Found> {
    let registry = registry::current()?;
    let mut options = to_record(options)?;
    job::run(py, "fitting", move |watch| {
        let sources = |data: Vec<Data>| data.into_iter().map(Source::from).collect::<Vec<_>>();
        let of_benchmarks = BenchmarkOptions {
            check: sources(check),
            ..take(&mut options, &BenchmarkOptions::OPTIONS)?
        };
        let options = fit_options(options, roster)?;
        let fitted =
            waitlab_fit::fit_files(&registry, &sources(data), &options, &of_benchmarks, &*watch)?;
        Ok(Found {
            numbers: fitted.numbers,
            params: fitted.params,
            sections: fitted.sections,
            model: fitted.model,
            warnings: all_spelled(&fitted.warnings),
            chosen: fitted.chosen.as_ref().map(spelled),
        })
    })
}

#[pyfunction]
pub fn forecast(py: Python, data: Data, options: &Bound<PyDict>) -> PyResult<(Found, Pages)> {
    let mut options = to_record(options)?;
    job::run(py, "forecasting", move |watch| {
        let source = data.into();
        let call = call("forecast", &source, &options);
        let own = take(&mut options, &ForecastOptions::OPTIONS)?;
        let predicted =
            waitlab_fit::forecast(&source, &fit_options(options, None)?, &own, &*watch)?;
        let report = embed::forecast_report(&predicted, &call)?;
        Ok(with_report(predicted, report))
    })
}

#[pyfunction]
pub fn backtest(
    py: Python,
    data: Data,
    options: &Bound<PyDict>,
    roster: Option<Data>,
) -> PyResult<(Found, Pages)> {
    let registry = registry::current()?;
    let mut options = to_record(options)?;
    job::run(py, "backtesting", move |watch| {
        let source = data.into();
        let call = call("backtest", &source, &options);
        let own = take(&mut options, &BacktestOptions::OPTIONS)?;
        let predicted = waitlab_fit::backtest(
            &registry,
            &source,
            &fit_options(options, roster)?,
            &own,
            &*watch,
        )?;
        let report = embed::backtest_report(&predicted, &call)?;
        Ok(with_report(predicted, report))
    })
}

#[pyfunction]
pub fn read_params(py: Python, path: PathBuf) -> PyResult<Bound<PyDict>> {
    from_record(py, &embed::read_params(&path).map_err(Fault::from)?)
}

#[pyfunction]
pub fn write_params(path: PathBuf, model: &str, params: &Bound<PyDict>) -> PyResult<()> {
    Ok(embed::write_params(&path, model, &to_record(params)?).map_err(Fault::from)?)
}

//! `sweep` and `solve`.

use crate::errors::{Fault, spelled};
use crate::evaluate::Evaluated;
use crate::table::Rows;
use crate::values::{from_value, to_inputs, to_record};
use crate::{job, registry};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use waitlab_core::within_limit;
use waitlab_study::{Spec, Sweep};

/// Running out of memory would end the interpreter.
const MAX_CELLS: f64 = 3e8;

/// Gives the rows and the warnings.
#[pyfunction]
pub fn sweep(
    py: Python,
    model: String,
    params: &Bound<PyDict>,
    over: &Bound<PyDict>,
    columns: Vec<String>,
) -> PyResult<(Rows, Vec<String>)> {
    let registry = registry::current()?;
    let spec = Spec {
        columns,
        ..Spec::new(model, to_inputs(params)?, to_record(over)?)
    };
    job::run(py, "sweeping", move |watch| {
        let sweep = Sweep::new(&registry, spec)?;
        let cells = sweep.points() as f64 * sweep.columns().len() as f64;
        within_limit(
            "cells",
            cells,
            MAX_CELLS,
            "stream it to a file with the command `waitlab sweep`",
        )?;
        let swept = sweep.table(&*watch)?;
        Ok((
            Rows(swept.value),
            swept.warnings.iter().map(spelled).collect(),
        ))
    })
}

/// Gives the value, and the model there.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    model: String,
    params: &Bound<PyDict>,
    question: &Bound<PyDict>,
) -> PyResult<(Bound<'py, PyAny>, Evaluated)> {
    let registry = registry::current()?;
    let inputs = to_inputs(params)?;
    let question = to_record(question)?;
    let (value, there) = job::run(py, "solving", move |watch| {
        let question = waitlab::embed::question(&question).map_err(Fault::from)?;
        let answer = waitlab_study::solve(registry.get(&model)?, inputs, &question, &*watch)?;
        Ok((
            answer.value,
            Evaluated {
                registry,
                model,
                inputs: answer.params,
                metrics: answer.metrics,
            },
        ))
    })?;
    Ok((from_value(py, &value)?, there))
}

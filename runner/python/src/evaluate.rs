//! One evaluation.
//!
//! Handing work to another thread takes longer than most exact models do. So a question runs on the
//! caller's own thread if one of the same size was quick before.

use crate::errors::Fault;
use crate::job::{self, locked};
use crate::registry;
use crate::values::{from_record, from_value, to_inputs};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use waitlab_core::{Accuracy, Metrics, Params, Record, Registry, Value};
use waitlab_study::Observer;

const QUICK: Duration = Duration::from_millis(2);
const MAX_REMEMBERED: usize = 100_000;

static QUICK_SIZES: Mutex<BTreeSet<u64>> = Mutex::new(BTreeSet::new());

/// The same for questions whose numbers are within a factor of about 4. A clash only delays Ctrl-C.
struct Size(u64);

impl Size {
    fn of(model: &str, inputs: &Record) -> u64 {
        let mut size = Self(0);
        size.add_text(model);
        for (name, value) in inputs.iter() {
            size.add_text(name);
            size.add_value(value);
        }
        size.0
    }

    fn add(&mut self, part: u64) {
        self.0 = (self.0.rotate_left(5) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn add_text(&mut self, text: &str) {
        text.bytes().for_each(|byte| self.add(byte.into()));
    }

    fn add_value(&mut self, value: &Value) {
        match value {
            Value::List(items) => items.iter().for_each(|item| self.add_value(item)),
            Value::Text(text) => self.add_text(text),
            number => self.add(number.as_number().unwrap_or(0.0).to_bits() >> 53),
        }
    }
}

/// A model's metrics, which become Python's values only as they are asked for.
#[pyclass(frozen, module = "waitlab._native")]
pub struct Evaluated {
    pub registry: Arc<Registry>,
    #[pyo3(get)]
    pub model: String,
    pub inputs: Record,
    pub metrics: Metrics,
}

#[pymethods]
impl Evaluated {
    /// None if there is no such metric.
    fn get<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.metrics
            .values
            .get(name)
            .map(|value| from_value(py, value))
            .transpose()
    }

    fn names(&self) -> Vec<&str> {
        self.metrics.values.names().collect()
    }

    /// With the defaults filled in.
    fn params<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let checked = self
            .registry
            .get(&self.model)
            .and_then(|entry| Params::check(entry.declaration(), &self.inputs));
        from_record(py, &checked.map_err(Fault::from)?.to_record())
    }

    #[getter]
    fn accuracy(&self) -> &'static str {
        self.metrics.accuracy.word()
    }

    #[getter]
    fn notes(&self) -> Vec<&str> {
        self.metrics.notes.iter().map(String::as_str).collect()
    }
}

#[pyfunction]
pub fn evaluate(py: Python, model: String, params: &Bound<PyDict>) -> PyResult<Evaluated> {
    let registry = registry::current()?;
    let inputs = to_inputs(params)?;
    let size = Size::of(&model, &inputs);
    if !locked(&QUICK_SIZES).contains(&size) {
        return job::run(py, "evaluating", move |watch| {
            let started = Instant::now();
            let metrics = (&*watch as &dyn Observer).evaluate(registry.get(&model)?, &inputs)?;
            // A simulation needs a pool of threads however short it is.
            let is_quick = started.elapsed() < QUICK && metrics.accuracy != Accuracy::Simulated;
            Ok((
                is_quick,
                Evaluated {
                    registry,
                    model,
                    inputs,
                    metrics,
                },
            ))
        })
        .map(|(is_quick, evaluated)| {
            remember(size, is_quick);
            evaluated
        });
    }
    let started = Instant::now();
    let outcome = py.detach(|| registry.evaluate(&model, &inputs));
    if started.elapsed() > 10 * QUICK {
        remember(size, false);
    }
    Ok(Evaluated {
        metrics: outcome.map_err(Fault::from)?,
        registry,
        model,
        inputs,
    })
}

fn remember(size: u64, is_quick: bool) {
    let mut sizes = locked(&QUICK_SIZES);
    if sizes.len() >= MAX_REMEMBERED {
        sizes.clear();
    }
    if is_quick {
        sizes.insert(size)
    } else {
        sizes.remove(&size)
    };
}

//! Between Python's values and waitlab's.

use crate::errors::Fault;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use waitlab_core::{Record, Value};

/// No parameter has deeper lists, and a list that holds itself must not overflow the stack.
const MAX_DEPTH: usize = 8;

fn to_value(name: &str, object: &Bound<PyAny>, depth: usize) -> PyResult<Value> {
    if let Ok(number) = object.cast::<PyFloat>() {
        return Ok(number.value().into());
    }
    if let Ok(flag) = object.cast::<PyBool>() {
        return Ok(flag.is_true().into());
    }
    if object.is_exact_instance_of::<PyInt>() {
        let whole = object.extract::<i64>().map(Value::from);
        let refusal = |_| Fault::bad_input(format!("{name}: the number is too large")).into();
        return whole
            .or_else(|_| object.extract::<f64>().map(Value::from))
            .map_err(refusal);
    }
    if let Ok(text) = object.cast::<PyString>() {
        return Ok(text.to_str()?.to_owned().into());
    }
    if object.is_none() {
        return Ok(Value::Empty);
    }
    if depth > MAX_DEPTH {
        return Err(Fault::bad_input(format!("{name}: its lists are nested too deeply")).into());
    }
    if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        let items = object
            .try_iter()?
            .map(|item| to_value(name, &item?, depth + 1));
        return items.collect::<PyResult<_>>().map(Value::List);
    }
    let plain = object
        .py()
        .import("waitlab._values")?
        .call_method1("plain", (name, object))?;
    to_value(name, &plain, depth + 1)
}

pub fn to_record(values: &Bound<PyDict>) -> PyResult<Record> {
    let mut record = Record::new();
    for (name, object) in values {
        let name: String = name.extract()?;
        let value = to_value(&name, &object, 0)?;
        record.set(name, value);
    }
    Ok(record)
}

/// The same for a model, whose `counts[1]` sets one entry of a list.
pub fn to_inputs(values: &Bound<PyDict>) -> PyResult<Record> {
    let record = to_record(values)?;
    if !record.names().any(|name| name.ends_with(']')) {
        return Ok(record);
    }
    let (entries, whole): (Vec<_>, Vec<_>) = record
        .into_iter()
        .partition(|(name, _)| name.ends_with(']'));
    let mut inputs: Record = whole.into_iter().collect();
    for (name, value) in entries {
        let set = name
            .parse::<waitlab_study::Place>()
            .and_then(|place| place.set(&mut inputs, value));
        set.map_err(Fault::from)?;
    }
    Ok(inputs)
}

pub fn from_value<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Empty => Ok(py.None().into_bound(py)),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Integer(whole) => whole.into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.as_ref().into_bound_py_any(py),
        Value::List(items) => {
            let items: PyResult<Vec<_>> = items.iter().map(|item| from_value(py, item)).collect();
            items?.into_bound_py_any(py)
        }
    }
}

pub fn from_record<'py>(py: Python<'py>, record: &Record) -> PyResult<Bound<'py, PyDict>> {
    let values = PyDict::new(py);
    for (name, value) in record.iter() {
        values.set_item(name, from_value(py, value)?)?;
    }
    Ok(values)
}

//! A table's columns, in forms that a data frame takes without visiting each cell in Python.

use crate::errors::Fault;
use crate::values::{from_record, from_value, to_record};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict, PyList};
use std::collections::HashMap;
use waitlab_core::Value;
use waitlab_report::readable_text;
use waitlab_study::{Column, Format, Table};

#[pyclass(frozen, module = "waitlab._native")]
pub struct Rows(pub Table);

/// Eight bytes a cell in the machine's order, unless some cell has none.
fn packed<'py>(
    py: Python<'py>,
    column: &Column,
    bytes_of: impl Fn(&Value) -> Option<[u8; 8]>,
) -> PyResult<Option<Bound<'py, PyByteArray>>> {
    if column.iter().any(|cell| bytes_of(&cell).is_none()) {
        return Ok(None);
    }
    let fill = |bytes: &mut [u8]| {
        for (place, cell) in bytes.as_chunks_mut().0.iter_mut().zip(column.iter()) {
            *place = bytes_of(&cell).unwrap_or_default();
        }
        Ok(())
    };
    PyByteArray::new_with(py, 8 * column.len(), fill).map(Some)
}

impl Rows {
    fn column(&self, name: &str) -> PyResult<&Column> {
        Ok(self.0.held_column(name).map_err(Fault::from)?)
    }
}

#[pymethods]
impl Rows {
    /// From lists of one length.
    #[new]
    fn new(columns: &Bound<PyDict>) -> PyResult<Self> {
        let columns = to_record(columns)?.into_iter();
        Ok(Self(Table::from_columns(columns.map(|(name, cells)| {
            (name.into(), cells.items().to_vec())
        }))))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn names(&self) -> Vec<String> {
        self.0.names().to_vec()
    }

    fn row<'py>(&self, py: Python<'py>, row: usize) -> PyResult<Bound<'py, PyDict>> {
        if row >= self.0.len() {
            return Err(pyo3::exceptions::PyIndexError::new_err(
                "there is no such row",
            ));
        }
        from_record(py, &self.0.record(row))
    }

    /// Rows with the same word share one string.
    fn cells<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyList>> {
        let mut words: HashMap<String, Bound<PyAny>> = HashMap::new();
        let cells = PyList::empty(py);
        for cell in self.column(name)?.iter() {
            match cell.as_text() {
                Some(text) if let Some(word) = words.get(text) => cells.append(word)?,
                Some(text) => {
                    cells.append(&*words.entry(text.into()).or_insert(from_value(py, &cell)?))?
                }
                None => cells.append(from_value(py, &cell)?)?,
            }
        }
        Ok(cells)
    }

    /// The column as int64, if it has only whole numbers.
    fn integers<'py>(
        &self,
        py: Python<'py>,
        name: &str,
    ) -> PyResult<Option<Bound<'py, PyByteArray>>> {
        packed(py, self.column(name)?, |cell| match cell {
            Value::Integer(whole) => Some(whole.to_ne_bytes()),
            _ => None,
        })
    }

    /// As float64 with NaN for an empty cell, if it has only numbers.
    fn floats<'py>(
        &self,
        py: Python<'py>,
        name: &str,
    ) -> PyResult<Option<Bound<'py, PyByteArray>>> {
        packed(py, self.column(name)?, |cell| match cell {
            Value::Empty => Some(f64::NAN.to_ne_bytes()),
            _ => cell.as_number().map(f64::to_ne_bytes),
        })
    }

    fn csv(&self, py: Python) -> String {
        py.detach(|| self.0.render(Format::Csv))
    }

    /// At most so many rows, aligned within that width.
    fn text(&self, most: usize, width: usize) -> String {
        self.0.abridged(most).text().aligned(Some(width))
    }

    /// For at most so many rows, each column's label, whether it holds numbers, and its cells as
    /// people read them.
    fn readable(&self, most: usize) -> Vec<(String, bool, Vec<String>)> {
        let columns = readable_text(&self.0.abridged(most)).0;
        columns
            .into_iter()
            .map(|column| (column.heading, column.is_numeric, column.cells))
            .collect()
    }
}

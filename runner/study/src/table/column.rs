//! One column's cells. A long column of numbers or of a few names is held in a few bytes a cell.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};
use waitlab_core::Value;

/// One column's cells. Copies share them.
#[derive(Clone, Debug)]
pub struct Column(Arc<Held>);

#[derive(Debug)]
struct Held {
    cells: Cells,
    /// Made only if packed cells are asked for as a slice.
    unpacked: OnceLock<Vec<Value>>,
}

#[derive(Debug)]
enum Cells {
    Any(Vec<Value>),
    Numbers(Vec<f64>),
    Coded(Vec<u32>, Arc<[Value]>),
}

fn picked<T: Clone>(cells: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| cells[row].clone()).collect()
}

impl From<Vec<Value>> for Column {
    fn from(cells: Vec<Value>) -> Self {
        Self::of(Cells::Any(cells))
    }
}

impl Column {
    fn of(cells: Cells) -> Self {
        Self(Arc::new(Held {
            cells,
            unpacked: OnceLock::new(),
        }))
    }

    /// Numbers, with NaN for an empty cell.
    pub fn numbers(numbers: Vec<f64>) -> Self {
        Self::of(Cells::Numbers(numbers))
    }

    /// Each cell as its place among `values`.
    pub fn coded(codes: Vec<u32>, values: Vec<Value>) -> Self {
        Self::of(Cells::Coded(codes, values.into()))
    }

    pub(super) fn len(&self) -> usize {
        match &self.0.cells {
            Cells::Any(cells) => cells.len(),
            Cells::Numbers(numbers) => numbers.len(),
            Cells::Coded(codes, _) => codes.len(),
        }
    }

    pub(super) fn get(&self, row: usize) -> Cow<'_, Value> {
        match &self.0.cells {
            Cells::Any(cells) => Cow::Borrowed(&cells[row]),
            Cells::Numbers(numbers) => {
                Cow::Owned(Some(numbers[row]).filter(|number| !number.is_nan()).into())
            }
            Cells::Coded(codes, values) => Cow::Borrowed(&values[codes[row] as usize]),
        }
    }

    /// Each cell in turn.
    pub fn iter(&self) -> impl Iterator<Item = Cow<'_, Value>> {
        (0..self.len()).map(|row| self.get(row))
    }

    pub(super) fn as_slice(&self) -> &[Value] {
        match &self.0.cells {
            Cells::Any(cells) => cells,
            _ => self
                .0
                .unpacked
                .get_or_init(|| self.iter().map(Cow::into_owned).collect()),
        }
    }

    /// These rows, in this order.
    pub fn pick(&self, rows: &[usize]) -> Self {
        Self::of(match &self.0.cells {
            Cells::Any(cells) => Cells::Any(picked(cells, rows)),
            Cells::Numbers(numbers) => Cells::Numbers(picked(numbers, rows)),
            Cells::Coded(codes, values) => Cells::Coded(picked(codes, rows), values.clone()),
        })
    }
}

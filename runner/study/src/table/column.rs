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
    /// Columns of the other kinds, end to end.
    Pieces(Vec<Column>),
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

    /// These cells and then the other's.
    ///
    /// Pieces are joined until their lengths rise and then fall, by over a factor of 2 a step. So
    /// there are few, and a cell is copied only a few times however often the column grows.
    pub(super) fn followed_by(&self, other: &Self) -> Self {
        let mut pieces = [self.pieces(), other.pieces()].concat();
        while let Some(first) = pair_to_join(&pieces) {
            let cells = pieces[first..=first + 1].iter().flat_map(Self::iter);
            pieces[first] = cells.map(Cow::into_owned).collect::<Vec<_>>().into();
            pieces.remove(first + 1);
        }
        Self::of(Cells::Pieces(pieces))
    }

    fn pieces(&self) -> &[Self] {
        match &self.0.cells {
            Cells::Pieces(pieces) => pieces,
            _ if self.is_empty() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether it has no cells.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        match &self.0.cells {
            Cells::Any(cells) => cells.len(),
            Cells::Numbers(numbers) => numbers.len(),
            Cells::Coded(codes, _) => codes.len(),
            Cells::Pieces(pieces) => pieces.iter().map(Self::len).sum(),
        }
    }

    /// One cell. Asking for one that is not there panics.
    pub fn get(&self, row: usize) -> Cow<'_, Value> {
        match &self.0.cells {
            Cells::Any(cells) => Cow::Borrowed(&cells[row]),
            Cells::Numbers(numbers) => {
                Cow::Owned(Some(numbers[row]).filter(|number| !number.is_nan()).into())
            }
            Cells::Coded(codes, values) => Cow::Borrowed(&values[codes[row] as usize]),
            Cells::Pieces(pieces) => {
                let mut row = row;
                let mut piece = 0;
                while row >= pieces[piece].len() {
                    row -= pieces[piece].len();
                    piece += 1;
                }
                pieces[piece].get(row)
            }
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
            Cells::Pieces(_) => {
                Cells::Any(rows.iter().map(|&row| self.get(row).into_owned()).collect())
            }
        })
    }
}

/// The first of two neighbours that are alike in length, or of which one lies in a dip.
fn pair_to_join(pieces: &[Column]) -> Option<usize> {
    let length = |place: usize| pieces[place].len();
    let are_alike = |&first: &usize| {
        length(first) <= 2 * length(first + 1) && length(first + 1) <= 2 * length(first)
    };
    let is_dip = |&place: &usize| length(place) < length(place - 1).min(length(place + 1));
    let with_shorter_side = |dip: usize| {
        if length(dip - 1) < length(dip + 1) {
            dip - 1
        } else {
            dip
        }
    };
    let last = pieces.len().saturating_sub(1);
    let alike = (0..last).find(are_alike);
    alike.or_else(|| (1..last).find(is_dip).map(with_shorter_side))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A piece that has just been made holds the cells that were copied.
    #[test]
    fn growing_at_either_end_copies_each_cell_only_a_few_times() {
        for sizes in [&[1][..], &[1, 10], &[100, 1, 1, 7], &[0, 3]] {
            let mut column = Column::from(Vec::new());
            let mut expected = std::collections::VecDeque::new();
            let mut copied = 0;
            for (step, &size) in sizes.iter().cycle().take(5000).enumerate() {
                let added = Column::from(vec![Value::from(step); size]);
                let grown = if step % 5 == 0 {
                    (0..size).for_each(|_| expected.push_front(step.into()));
                    added.followed_by(&column)
                } else {
                    (0..size).for_each(|_| expected.push_back(step.into()));
                    column.followed_by(&added)
                };
                let is_new = |piece: &&Column| {
                    !column
                        .pieces()
                        .iter()
                        .any(|old| Arc::ptr_eq(&old.0, &piece.0))
                };
                copied += grown
                    .pieces()
                    .iter()
                    .filter(is_new)
                    .map(Column::len)
                    .sum::<usize>();
                assert!(grown.pieces().len() <= 36);
                column = grown;
            }
            assert_eq!(column.as_slice(), Vec::<Value>::from(expected));
            assert!(copied <= 20 * column.len(), "{copied} for {sizes:?}");
        }
    }
}

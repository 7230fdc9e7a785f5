//! A column that is filled a cell at a time, and stays packed for as long as it can.

use super::column::Column;
use waitlab_core::Value;

/// A column of more distinct words than this is not worth coding.
const MAX_WORDS: usize = 8;

pub enum Growing {
    /// With NaN for an empty cell.
    Numbers(Vec<f64>),
    Words {
        codes: Vec<u32>,
        words: Vec<Value>,
    },
    Any(Vec<Value>),
}

impl Growing {
    pub fn with_capacity(rows: usize) -> Self {
        Self::Numbers(Vec::with_capacity(rows))
    }

    #[inline]
    pub fn push(&mut self, cell: Value) {
        match (&mut *self, cell) {
            (Self::Numbers(numbers), Value::Number(number)) if !number.is_nan() => {
                numbers.push(number)
            }
            (Self::Numbers(numbers), Value::Empty) => numbers.push(f64::NAN),
            (Self::Any(cells), cell) => cells.push(cell),
            (Self::Words { codes, words }, cell @ (Value::Text(_) | Value::Empty))
                if words.len() < MAX_WORDS =>
            {
                let code = words
                    .iter()
                    .position(|word| *word == cell)
                    .unwrap_or_else(|| {
                        words.push(cell);
                        words.len() - 1
                    });
                codes.push(code as u32);
            }
            (_, cell) => self.widen(cell),
        }
    }

    #[cold]
    fn widen(&mut self, cell: Value) {
        *self = match std::mem::replace(self, Self::Any(Vec::new())) {
            Self::Numbers(blanks)
                if cell.as_text().is_some() && blanks.iter().all(|blank| blank.is_nan()) =>
            {
                Self::Words {
                    codes: vec![0; blanks.len()],
                    words: vec![Value::Empty],
                }
            }
            packed => Self::Any(
                Column::from(packed)
                    .iter()
                    .map(|cell| cell.into_owned())
                    .collect(),
            ),
        };
        self.push(cell);
    }
}

impl From<Growing> for Column {
    fn from(column: Growing) -> Self {
        match column {
            Growing::Numbers(numbers) => Self::numbers(numbers),
            Growing::Words { codes, words } => Self::coded(codes, words),
            Growing::Any(cells) => cells.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cell_comes_back_as_it_went_in() {
        let many_words = (0..20)
            .map(|number| Value::from(format!("word {number}")))
            .collect();
        let columns: [Vec<Value>; 5] = [
            vec![Value::Empty, 1.5.into(), Value::Empty],
            vec![1.5.into(), 2.into(), "x".into()],
            vec![
                Value::Empty,
                "a".into(),
                "b".into(),
                Value::Empty,
                "a".into(),
            ],
            vec!["a".into(), 2.5.into()],
            many_words,
        ];
        for cells in columns {
            let mut column = Growing::with_capacity(0);
            cells.iter().cloned().for_each(|cell| column.push(cell));
            assert_eq!(Column::from(column).as_slice(), cells);
        }
    }
}

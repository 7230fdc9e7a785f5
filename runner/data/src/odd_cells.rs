//! Cells that cannot be used, counted so that a column is reported once.

use crate::row::{Row, is_error};
use std::collections::BTreeMap;
use waitlab_study::{Message, message};

/// For each column, how many cells were odd and which was the first.
#[derive(Default)]
pub struct OddCells(BTreeMap<usize, Odd>);

struct Odd {
    cells: u64,
    line: u64,
    example: String,
}

impl OddCells {
    /// Counts one cell.
    pub fn add(&mut self, column: usize, text: &str, line: u64) {
        let first = || Odd {
            cells: 0,
            line,
            example: text.chars().take(40).collect(),
        };
        self.0.entry(column).or_insert_with(first).cells += 1;
    }

    /// Counts the row's cells, in those columns, that hold a spreadsheet's error.
    #[inline]
    pub fn add_errors(&mut self, row: &Row, columns: &[usize]) {
        for &column in columns {
            if matches!(row.fields.get(column), Some([b'#' | b'E', ..]))
                && is_error(&row.get(column))
            {
                self.add(column, &row.get(column), row.line);
            }
        }
    }

    /// A warning for each column. `fate` says what became of its odd cells.
    pub fn warnings(&self, names: &[String], fate: &str) -> Vec<Message> {
        let warning = |(
            &column,
            Odd {
                cells,
                line,
                example,
            },
        ): (&usize, &Odd)| {
            let name = &names[column];
            match cells {
                1 => message!("{name} has {example:?} on line {line}; {fate}"),
                _ => {
                    message!("{name} has {cells} cells such as {example:?} on line {line}; {fate}")
                }
            }
        };
        self.0.iter().map(warning).collect()
    }

    /// The same for those counted by [`add_errors`](Self::add_errors).
    pub fn error_warnings(&self, names: &[String]) -> Vec<Message> {
        self.warnings(names, "a spreadsheet's errors count as blank")
    }
}

//! The count of every row that is not used in full.

use std::collections::BTreeMap;
use waitlab_core::Record;
use waitlab_study::{Message, Table, message};

/// For each cause, how many rows it hit and the first of their lines.
#[derive(Clone, Debug, Default)]
pub struct Skipped(BTreeMap<String, Count>);

#[derive(Clone, Debug)]
struct Count {
    rows: u64,
    first_line: u64,
}

impl Skipped {
    /// Counts one row.
    pub fn add(&mut self, cause: &str, line: u64) {
        if let Some(count) = self.0.get_mut(cause) {
            count.rows += 1;
        } else {
            self.0.insert(
                cause.into(),
                Count {
                    rows: 1,
                    first_line: line,
                },
            );
        }
    }

    /// Takes in the counts of other causes.
    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// The number of rows whose cause passes that test.
    pub fn rows(&self, is_counted: impl Fn(&str) -> bool) -> u64 {
        let counted = self.0.iter().filter(|(cause, _)| is_counted(cause));
        counted.map(|(_, count)| count.rows).sum()
    }

    /// The columns are `cause`, `rows` and `first_line`.
    pub fn table(&self) -> Table {
        Table::from_records(self.0.iter().map(|(cause, count)| {
            Record::new()
                .with("cause", cause.clone())
                .with("rows", count.rows)
                .with("first_line", count.first_line)
        }))
    }

    /// A sentence for each cause.
    pub fn lines(&self) -> impl Iterator<Item = Message> {
        self.0
            .iter()
            .map(|(cause, Count { rows, first_line })| match rows {
                1 => message!("1 row: {cause} (line {first_line})"),
                _ => message!("{rows} rows: {cause} (first on line {first_line})"),
            })
    }
}

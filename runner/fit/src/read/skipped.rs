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
    first_line: Option<u64>,
}

/// The start of the cause of a row that the user asked to leave out.
pub const LEFT_OUT: &str = "left out by";

impl Skipped {
    pub(crate) fn add(&mut self, cause: &str, line: u64) {
        if let Some(count) = self.0.get_mut(cause) {
            count.rows += 1;
        } else {
            self.0.insert(
                cause.into(),
                Count {
                    rows: 1,
                    first_line: Some(line),
                },
            );
        }
    }

    pub(crate) fn has(&self, cause: &str) -> bool {
        self.0.contains_key(cause)
    }

    pub(crate) fn add_repeated_headers(&mut self, rows: u64) {
        if rows > 0 {
            self.0.insert(
                "a repeat of the header".into(),
                Count {
                    rows,
                    first_line: None,
                },
            );
        }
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

    /// A pointer to the table, unless the user's own filters are the only cause.
    pub(crate) fn warning(&self) -> Option<Message> {
        let unasked = self
            .0
            .iter()
            .filter(|(cause, _)| !cause.starts_with(LEFT_OUT));
        let rows: u64 = unasked.map(|(_, count)| count.rows).sum();
        (rows > 0).then(|| {
            message!(
                "{rows} rows could not be used in full; the table of skipped rows gives each cause"
            )
        })
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = Message> {
        self.0
            .iter()
            .map(|(cause, Count { rows, first_line })| match first_line {
                Some(line) => message!("{rows} rows: {cause} (first on line {line})"),
                None => message!("{rows} rows: {cause}"),
            })
    }
}

//! Going through a sheet's rows of data.

use super::state::Sheet;
use crate::row::Row;
use crate::skipped::Skipped;
use waitlab_study::{Error, Result, bad_input, option};

impl Sheet {
    /// Visits each row of data until `visit` says false. Returns what else was passed over, such as
    /// totals, and the repeats of the header that joined files have.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<Skipped> {
        let width = self.width();
        let mut unread = Skipped::default();
        let mut passed = Skipped::default();
        let outcome = self.records.visit(&mut unread, &mut |row| {
            if row.line < self.header.first_data_line || row.cells().all(|cell| cell.is_empty()) {
                return Ok(true);
            }
            if row.is_longer_than(width) {
                return Err(self.too_many_fields(&row, width));
            }
            if self
                .header
                .rows
                .iter()
                .any(|header| row.repeats(&header.cells))
            {
                passed.add("a repeat of the header", row.line);
            } else if self
                .totals
                .as_ref()
                .is_some_and(|totals| totals.includes(&row))
            {
                passed.add("a Total row, or another summary of the rest", row.line);
            } else {
                return visit(&row);
            }
            Ok(true)
        });
        outcome.map_err(|error| error.within(&self.name))?;
        passed.extend(unread);
        Ok(passed)
    }

    /// The most fields that a row may have. With more, some are under the wrong names.
    fn width(&self) -> usize {
        if self.delimiter().is_none() {
            return usize::MAX;
        }
        // A delimiter at the end of the header does not make room for one more field.
        let last_named = self.names.iter().rposition(|name| !name.is_empty());
        last_named.map_or(self.names.len(), |last| last + 1)
    }

    fn too_many_fields(&self, row: &Row, width: usize) -> Error {
        let line = row.line;
        let fields = row.fields.len();
        let expected = match self.header.rows.first() {
            Some(header) => format!("the header on line {} has {width}", header.line),
            None => format!("most rows have {width}"),
        };
        let mut others = Vec::new();
        // A later fault can wait until this one is mended.
        let _ = self.records.visit(&mut Skipped::default(), &mut |row| {
            if row.line > line && row.is_longer_than(width) {
                others.push(row.line.to_string());
            }
            Ok(others.len() < 10)
        });
        let others = match others.len() {
            0 => String::new(),
            10 => format!(" (too long as well: lines {}, …)", others.join(", ")),
            _ => format!(" (too long as well: lines {})", others.join(", ")),
        };
        bad_input!(
            "line {line} has {fields} fields and {expected}{others}; ",
            "put quotes around a field that holds the delimiter, or give ",
            option("delimiter"),
            " or ",
            option("header_line")
        )
    }
}

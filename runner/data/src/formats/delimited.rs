//! CSV and its relatives, streamed.

use super::records::{Format, Records, Visit};
use crate::dialect::Dialect;
use crate::input::text::{Text, cannot_read};
use crate::row::Row;
use crate::skipped::Skipped;
use csv::ByteRecord;
use std::io::Read;
use waitlab_study::{Error, Result, bad_input};

/// A quoted field that runs over more lines than this is taken for a quote that was never closed.
const MAX_LINES_IN_FIELD: u64 = 100;

pub struct Delimited {
    text: Text,
    delimiter: u8,
}

fn possible_delimiters(dialect: &Dialect) -> Result<Vec<u8>> {
    let Some(given) = &dialect.delimiter else {
        return Ok(b",;\t|".to_vec());
    };
    match given.as_bytes() {
        b"tab" | b"\\t" => Ok(vec![b'\t']),
        &[single] => Ok(vec![single]),
        _ => Err(Error::bad_option(
            "delimiter",
            given,
            "give one character, or tab",
        )),
    }
}

impl Delimited {
    /// The file read with each delimiter that it might have.
    pub fn candidates(text: &Text, dialect: &Dialect) -> Result<Vec<Self>> {
        let split_at = |delimiter| Self {
            text: text.clone(),
            delimiter,
        };
        Ok(possible_delimiters(dialect)?
            .into_iter()
            .map(split_at)
            .collect())
    }

    /// After a stray quote a record ends early, or a field holds the delimiters of whole rows of
    /// that width.
    fn has_swallowed_rows(&self, record: &ByteRecord, width: usize) -> bool {
        let is_a_row =
            |line: &[u8]| width > 2 && bytecount::count(line, self.delimiter) + 1 == width;
        let holds_rows = |field: &[u8]| field.split(|&byte| byte == b'\n').skip(1).any(is_a_row);
        record.len() < width || record.iter().any(holds_rows)
    }
}

impl Records for Delimited {
    fn format(&self) -> Format {
        Format::Delimited
    }

    fn delimiter(&self) -> Option<u8> {
        Some(self.delimiter)
    }

    fn visit(&self, _: &mut Skipped, visit: Visit) -> Result<()> {
        // With a line end after the last record too, every record is followed by exactly one.
        let text = self.text.reader()?.chain(&b"\n"[..]);
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(self.delimiter)
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(1 << 16)
            .from_reader(text);
        let mut record = ByteRecord::new();
        let mut width = 0;
        while reader.read_byte_record(&mut record).map_err(cannot_read)? {
            let inner_lines = bytecount::count(record.as_slice(), b'\n') as u64;
            let line = reader.position().line().saturating_sub(1 + inner_lines);
            if inner_lines > 0 {
                let runs_to_the_end =
                    reader.get_ref().get_ref().1.is_empty() && record.as_slice().ends_with(b"\n");
                if runs_to_the_end
                    || inner_lines > MAX_LINES_IN_FIELD
                    || self.has_swallowed_rows(&record, width)
                {
                    let line = line + u64::from(runs_to_the_end);
                    return Err(bad_input!(
                        "line {line} opens a quote that swallows the lines after it; ",
                        "close or remove the quote"
                    ));
                }
            }
            width = record.len();
            if !visit(Row {
                line,
                fields: &record,
            })? {
                break;
            }
        }
        Ok(())
    }
}

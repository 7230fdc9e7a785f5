//! CSV and its relatives, streamed.

use crate::dialect::Dialect;
use crate::source::Source;
use crate::text::marked_encoding;
use csv::ByteRecord;
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Read};
use waitlab_study::{Error, Result, bad_input};

/// A quoted field that runs over more lines than this is taken for a quote that was never closed.
const MAX_LINES_IN_FIELD: u64 = 100;

pub struct Delimited {
    source: Source,
    encoding: Option<&'static Encoding>,
    pub delimiter: u8,
}

fn given_encoding(dialect: &Dialect) -> Result<Option<&'static Encoding>> {
    let Some(name) = &dialect.encoding else {
        return Ok(None);
    };
    match Encoding::for_label(name.as_bytes()) {
        None => Err(Error::bad_option(
            "encoding",
            name,
            "give a name such as windows-1251, gbk or shift_jis",
        )),
        known => Ok(known),
    }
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
    pub fn candidates(source: &Source, start: &[u8], dialect: &Dialect) -> Result<Vec<Self>> {
        let encoding = marked_encoding(start)
            .or(given_encoding(dialect)?)
            .filter(|&encoding| encoding != UTF_8);
        if encoding.is_none() && start.contains(&0) {
            return Err(bad_input!(
                "this is neither text nor a workbook; unpack it if it is compressed"
            ));
        }
        let split_at = |delimiter| Self {
            source: source.clone(),
            encoding,
            delimiter,
        };
        Ok(possible_delimiters(dialect)?
            .into_iter()
            .map(split_at)
            .collect())
    }

    /// Visits each record with the number of its line, until `visit` says false.
    pub fn visit(&self, mut visit: impl FnMut(u64, &ByteRecord) -> Result<bool>) -> Result<()> {
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(self.encoding)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(self.source.open()?);
        // With a line end after the last record too, every record is followed by exactly one.
        let text = LineEnds {
            inner: decoded,
            after_return: false,
        }
        .chain(&b"\n"[..]);
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(self.delimiter)
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(1 << 16)
            .from_reader(text);
        let mut record = ByteRecord::new();
        let mut width = 0;
        while reader
            .read_byte_record(&mut record)
            .map_err(|error| bad_input!("cannot read on: {error}"))?
        {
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
            if !visit(line, &record)? {
                break;
            }
        }
        Ok(())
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

/// Turns CRLF and a lone CR into LF, so that lines are counted alike.
struct LineEnds<R> {
    inner: R,
    after_return: bool,
}

impl<R: Read> Read for LineEnds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let size = self.inner.read(buffer)?;
            if size == 0 || !(self.after_return || buffer[..size].contains(&b'\r')) {
                return Ok(size);
            }
            let mut kept = 0;
            for index in 0..size {
                let byte = buffer[index];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += usize::from(!(self.after_return && byte == b'\n'));
                self.after_return = byte == b'\r';
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}

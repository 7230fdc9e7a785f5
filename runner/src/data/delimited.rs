//! CSV and its relatives, streamed.

use super::Dialect;
use crate::failure::{Failure, Result, bad_input};
use crate::files;
use csv::ByteRecord;
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A quoted field that runs over more lines than this is taken for a quote that was never closed.
const MAX_LINES_IN_FIELD: u64 = 100;

pub struct Delimited {
    path: PathBuf,
    encoding: Option<&'static Encoding>,
    pub delimiter: u8,
}

impl Delimited {
    /// The file read with each delimiter that it might have.
    pub fn candidates(path: &Path, start: &[u8], dialect: &Dialect) -> Result<Vec<Self>> {
        let known = |name: &String| {
            Encoding::for_label(name.as_bytes())
                .ok_or_else(|| bad_input!("--encoding {name}: give a name such as windows-1251, gbk or shift_jis"))
        };
        let encoding = files::marked_encoding(start)
            .or(dialect.encoding.as_ref().map(known).transpose()?)
            .filter(|&encoding| encoding != UTF_8);
        if encoding.is_none() && start.contains(&0) {
            return Err(bad_input!("this is neither text nor a workbook; unpack it if it is compressed"));
        }
        let delimiters = match dialect.delimiter.as_deref().map(str::as_bytes) {
            None => b",;\t|".to_vec(),
            Some(b"tab" | b"\\t") => vec![b'\t'],
            Some(&[single]) => vec![single],
            Some(other) => {
                return Err(bad_input!("--delimiter {}: give one character, or tab", String::from_utf8_lossy(other)));
            }
        };
        Ok(delimiters.into_iter().map(|delimiter| Self { path: path.into(), encoding, delimiter }).collect())
    }

    /// Visits each record with the number of its line, until `visit` says false.
    pub fn visit(&self, mut visit: impl FnMut(u64, &ByteRecord) -> Result<bool>) -> Result<()> {
        let file = std::fs::File::open(&self.path).map_err(Failure::reading(&self.path))?;
        let decoded =
            DecodeReaderBytesBuilder::new().encoding(self.encoding).utf8_passthru(true).strip_bom(true).build(file);
        // With a line end after the last record too, every record is followed by exactly one.
        let text = LineEnds { inner: decoded, after_return: false }.chain(&b"\n"[..]);
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(self.delimiter)
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(1 << 16)
            .from_reader(text);
        let (mut record, mut width) = (ByteRecord::new(), 0);
        while reader.read_byte_record(&mut record).map_err(|error| bad_input!("cannot read on: {error}"))? {
            let inner_lines = bytecount::count(record.as_slice(), b'\n') as u64;
            let line = reader.position().line().saturating_sub(1 + inner_lines);
            // A stray quote swallows rows: the record then ends early, or a field holds whole rows' delimiters.
            let holds_rows = |field: &[u8]| {
                field
                    .split(|&byte| byte == b'\n')
                    .skip(1)
                    .any(|part| bytecount::count(part, self.delimiter) + 1 == width.max(2) && width > 2)
            };
            let runs_to_the_end =
                inner_lines > 0 && reader.get_mut().get_ref().1.is_empty() && record.as_slice().ends_with(b"\n");
            if inner_lines > 0
                && (inner_lines > MAX_LINES_IN_FIELD
                    || record.len() < width
                    || runs_to_the_end
                    || record.iter().any(holds_rows))
            {
                let line = line + u64::from(runs_to_the_end);
                return Err(bad_input!(
                    "line {line} opens a quote that swallows the lines after it; close or remove the quote"
                ));
            }
            width = record.len();
            if !visit(line, &record)? {
                break;
            }
        }
        Ok(())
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

//! A file as UTF-8 with one kind of line end, streamed.

use super::encoding::{decode_unmarked, detect_legacy, marked_encoding};
use super::source::Source;
use crate::dialect::Dialect;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Read};
use waitlab_study::{Error, Message, Result, bad_input, message, option};

/// No log has a longer line, and a file with no line ends must not fill the memory.
pub const MAX_LINE_MIB: usize = 16;

#[derive(Clone)]
pub struct Text {
    source: Source,
    /// Without one, each line or cell is UTF-8 if it can be, and otherwise Windows-1252.
    encoding: Option<&'static Encoding>,
    longest_line: usize,
}

pub fn cannot_read(error: impl std::fmt::Display) -> Error {
    bad_input!("cannot read on: {error}")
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

impl Text {
    /// `start` is the file's first bytes.
    pub fn new(source: &Source, start: &[u8], dialect: &Dialect) -> Result<Self> {
        let stated = marked_encoding(start).or(given_encoding(dialect)?);
        let encoding = stated.filter(|&encoding| encoding != UTF_8);
        if encoding.is_none() && start.contains(&0) {
            return Err(bad_input!(
                "this is neither text nor a workbook; export it as CSV"
            ));
        }
        Ok(Self {
            source: source.clone(),
            encoding,
            longest_line: MAX_LINE_MIB << 20,
        })
    }

    /// For a format in which line ends mean nothing.
    pub fn with_any_line_length(self) -> Self {
        Self {
            longest_line: usize::MAX,
            ..self
        }
    }

    /// Looks through the file for a legacy encoding, and says what it found.
    pub fn settle_encoding(&mut self) -> Result<Option<Message>> {
        if self.encoding.is_some() {
            return Ok(None);
        }
        let Some(legacy) = detect_legacy(self.reader()?).map_err(cannot_read)? else {
            return Ok(None);
        };
        self.encoding =
            Some(legacy.encoding).filter(|&found| found != WINDOWS_1252 || !legacy.has_utf8);
        let name = legacy.encoding.name();
        let line = legacy.line;
        let what = if legacy.is_mostly_utf8 {
            "such lines were"
        } else {
            "the text was"
        };
        Ok(Some(message!(
            "line {line} is not UTF-8, and {what} read as {name}; if names look wrong, give ",
            option("encoding")
        )))
    }

    pub fn reader(&self) -> Result<impl Read + use<>> {
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(self.encoding)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(self.source.open()?);
        let inner = LineEnds {
            inner: decoded,
            after_return: false,
        };
        Ok(LineLimit {
            inner,
            length: 0,
            limit: self.longest_line,
        })
    }

    /// The first few thousand letters, less any space before them.
    pub fn opening(&self) -> Result<String> {
        let mut bytes = Vec::new();
        self.reader()?
            .take(1 << 16)
            .read_to_end(&mut bytes)
            .map_err(cannot_read)?;
        Ok(String::from_utf8_lossy(&bytes).trim_start().into())
    }

    /// Visits each line that is not blank, with its number, until `visit` says false.
    pub fn lines(&self, mut visit: impl FnMut(u64, &str) -> Result<bool>) -> Result<()> {
        let mut reader = BufReader::with_capacity(1 << 16, self.reader()?);
        let mut bytes = Vec::new();
        for number in 1.. {
            bytes.clear();
            if reader.read_until(b'\n', &mut bytes).map_err(cannot_read)? == 0 {
                break;
            }
            let line = decode_unmarked(bytes.trim_ascii_end());
            if !line.is_empty() && !visit(number, &line)? {
                break;
            }
        }
        Ok(())
    }

    /// The first lines that are not blank.
    pub fn first_lines(&self, most: usize) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        self.lines(|_, line| {
            lines.push(line.to_owned());
            Ok(lines.len() < most)
        })?;
        Ok(lines)
    }
}

struct LineLimit<R> {
    inner: R,
    /// Of the line so far.
    length: usize,
    limit: usize,
}

impl<R: Read> Read for LineLimit<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.inner.read(buffer)?;
        self.length = match memchr::memrchr(b'\n', &buffer[..size]) {
            Some(end) => size - end,
            None => self.length + size,
        };
        if self.length > self.limit {
            return Err(io::Error::other(format!(
                "a line is longer than {MAX_LINE_MIB} MiB"
            )));
        }
        Ok(size)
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

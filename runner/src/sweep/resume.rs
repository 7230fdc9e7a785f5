//! How much of an unfinished file can be kept.

use super::label::Label;
use crate::failure::{Failure, Result, bad_input};
use std::fs::File;
use std::io::{BufRead, BufReader};
use waitlab_study::Sweep;
use waitlab_study::stored::Checksum;

/// The start of a results file.
#[derive(Default)]
pub struct Written {
    pub rows: u64,
    pub bytes: u64,
    pub checksum: Checksum,
}

impl Written {
    pub fn add(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len() as u64;
        self.checksum.add(bytes);
    }
}

struct Lines<'a> {
    reader: BufReader<&'a File>,
    line: Vec<u8>,
}

impl Lines<'_> {
    /// Reads on, and says whether the line is whole.
    fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        self.reader
            .read_until(b'\n', &mut self.line)
            .map_err(|error| bad_input!("{error}"))?;
        // A crash of the machine can leave a block of zeros where rows were about to be.
        Ok(self.line.ends_with(b"\n") && !self.line.contains(&0))
    }
}

fn foreign(what: &str) -> Failure {
    bad_input!("{what} is not this sweep's: the file was changed, or is from another sweep")
}

/// The header and the whole rows in the file, each of which must be the one that belongs there.
pub fn sound_start(sweep: &Sweep, label: &Label, file: &File) -> Result<Written> {
    let writer = sweep.writer(label.format);
    let mut lines = Lines {
        reader: BufReader::with_capacity(1 << 20, file),
        line: Vec::new(),
    };
    let mut kept = Written::default();
    if !has_header(&mut lines, &writer.header)? {
        return Ok(kept);
    }
    kept.add(writer.header.as_bytes());
    let mut expected = Vec::new();
    for point in label.shard.rows(label.points) {
        if !lines.advance()? {
            return Ok(kept);
        }
        let before = kept.bytes;
        kept.add(&lines.line);
        kept.rows += 1;
        sweep.row_start(point, &writer, &mut expected);
        // Rows of other lengths would step over a noted length.
        let noted = label.digests.range(before + 1..=kept.bytes).next();
        if !lines.line.starts_with(&expected)
            || noted.is_some_and(|(_, noted)| *noted != kept.checksum.hex())
        {
            return Err(foreign(&format!("something up to row {}", kept.rows)));
        }
    }
    lines.advance()?;
    let length = kept.bytes + writer.footer.len() as u64;
    let is_noted_length = !label.finished || label.digests.keys().next_back() == Some(&length);
    if is_noted_length && writer.footer.as_bytes().starts_with(&lines.line) {
        Ok(kept)
    } else {
        Err(foreign("the end"))
    }
}

/// False if the file was cut within it.
fn has_header(lines: &mut Lines, header: &str) -> Result<bool> {
    for expected in header.split_inclusive('\n').map(str::as_bytes) {
        if !lines.advance()? && expected.starts_with(&lines.line) {
            return Ok(false);
        }
        if lines.line != expected {
            return Err(foreign("the header"));
        }
    }
    Ok(true)
}

//! A sweep streamed to a file that survives any interruption.
//!
//! Rows are only ever appended, so whatever is on disk is a prefix of the finished file. A label beside it says
//! which sweep it is.

use super::{Shard, Sweep};
use crate::failure::{Failure, Result, bad_input};
use crate::table::format::{Format, RowWriter};
use crate::{files, interrupt, ron_file, terminal};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub const LABEL_SUFFIX: &str = ".sweep.ron";

/// What a results file holds.
#[derive(Clone, Serialize, Deserialize)]
pub struct Label {
    pub version: u32,
    /// The sweep's fingerprint.
    pub sweep: String,
    pub model: String,
    pub points: u64,
    pub shard: Shard,
    pub format: Format,
    /// Kept so that a later release, which may have more metrics, can finish the file as it was begun.
    pub metrics: Vec<String>,
    pub header: String,
    /// The SHA-256 of the first row, which ties an unfinished file to this label.
    pub first_row: Option<String>,
    /// The SHA-256 of the whole file, once it is finished.
    pub finished: Option<String>,
}

impl Label {
    pub fn new(sweep: &Sweep, shard: Shard, format: Format) -> Self {
        Self {
            version: ron_file::FORMAT_VERSION,
            sweep: sweep.fingerprint(),
            model: sweep.spec.model.clone(),
            points: sweep.points,
            shard,
            format,
            metrics: sweep.metrics.clone(),
            header: sweep.writer(format).header,
            first_row: None,
            finished: None,
        }
    }

    pub fn path(results: &Path) -> PathBuf {
        files::with_suffix(results, LABEL_SUFFIX)
    }

    pub fn read(results: &Path) -> Result<Self> {
        let path = Self::path(results);
        if !path.exists() {
            let (results, path) = (results.display(), path.display());
            return Err(bad_input!(
                "{results} has no label {path} beside it, so it cannot be told from another sweep's file"
            ));
        }
        let label: Self = ron_file::read(&path)?;
        ron_file::check_version(label.version).map_err(|failure| failure.within(path.display()))?;
        if label.shard.is_valid() {
            Ok(label)
        } else {
            Err(bad_input!("{} is damaged: there is no shard {}", path.display(), label.shard))
        }
    }

    pub fn write(&self, results: &Path) -> Result<()> {
        if files::is_device(results) { Ok(()) } else { files::replace(&Self::path(results), &ron_file::to_text(self)?) }
    }

    /// How it differs from the label that was wanted, if it does.
    pub fn mismatch(&self, wanted: &Self) -> Option<String> {
        if self.sweep != wanted.sweep {
            Some(format!(
                "is from another sweep ({} at {} points, with other parameters or axes)",
                self.model, self.points
            ))
        } else if self.shard != wanted.shard {
            Some(format!("holds shard {}, not {}", self.shard, wanted.shard))
        } else {
            (self.format != wanted.format).then(|| format!("is in another format, {:?}", self.format))
        }
    }
}

/// Whether this shard of this sweep is already finished in that file.
pub fn is_finished(wanted: &Label, path: &Path) -> bool {
    path.exists() && Label::read(path).is_ok_and(|label| label.finished.is_some() && label.mismatch(wanted).is_none())
}

/// Writes a shard's rows to `path`. With `resume`, the rows already there are kept.
pub fn write(sweep: &mut Sweep, shard: Shard, format: Format, path: &Path, resume: bool) -> Result<()> {
    let (mut label, rows) = (Label::new(sweep, shard, format), shard.rows(sweep.points));
    let opened = File::options().read(resume).write(true).create(true).truncate(false).open(path);
    let mut file = opened.map_err(Failure::writing(path))?;
    let is_file = !files::is_device(path);
    if is_file && let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(Failure::Other(format!("another waitlab is writing {}", path.display())));
    }
    let (mut digest, mut kept) = (Sha256::new(), Kept { rows: 0, bytes: 0 });
    if resume && is_file && file.metadata().map_err(Failure::reading(path))?.len() > 0 {
        let refuse = |failure: Failure| failure.within("cannot resume");
        let found = Label::read(path).map_err(refuse)?;
        if let Some(mismatch) = found.mismatch(&label) {
            return Err(refuse(bad_input!(
                "{} {mismatch}; choose another --out, or leave out --resume to replace it",
                path.display()
            )));
        }
        sweep.metrics.clone_from(&found.metrics);
        label = Label { finished: None, ..found };
        kept =
            check_rows(sweep, &label, &file, &mut digest).map_err(|failure| refuse(failure.within(path.display())))?;
        tracing::info!("keeping {} rows of {}", kept.rows, path.display());
    }
    if is_file {
        file.set_len(kept.bytes).and_then(|()| file.seek(SeekFrom::End(0))).map_err(Failure::writing(path))?;
        label.write(path)?;
        *interrupt::hold() = Some(Box::new(|| terminal::remark("the rows so far are kept; add --resume to finish")));
    }

    let writer = sweep.writer(format);
    let mut append = |bytes: &[u8]| {
        digest.update(bytes);
        file.write_all(bytes).map_err(|error| match Failure::writing(path)(error) {
            Failure::Other(message) => {
                Failure::Other(message + "; the rows so far are kept, so make room and add --resume")
            }
            other => other,
        })
    };
    if kept.bytes == 0 {
        append(writer.header.as_bytes())?;
    }
    sweep.stream(rows.start + kept.rows..rows.end, &writer, |block| {
        if label.first_row.is_none() {
            label.first_row = block.split_inclusive(|&byte| byte == b'\n').next().map(row_digest);
            label.write(path)?;
        }
        append(block)
    })?;
    append(writer.footer.as_bytes())?;
    if is_file {
        file.sync_all().map_err(Failure::writing(path))?;
    }
    Label { finished: Some(files::hex(digest)), ..label }.write(path)
}

fn row_digest(row: &[u8]) -> String {
    files::hex(Sha256::new_with_prefix(row))
}

struct Kept {
    rows: u64,
    bytes: u64,
}

/// Counts the whole rows in the file, each of which must be the one that belongs there.
fn check_rows(sweep: &Sweep, label: &Label, file: &File, digest: &mut Sha256) -> Result<Kept> {
    let (writer, rows): (RowWriter, _) = (sweep.writer(label.format), label.shard.rows(label.points));
    let mut reader = BufReader::with_capacity(1 << 20, file);
    let mut next_line = |line: &mut Vec<u8>| {
        line.clear();
        // A crash of the machine can leave a block of zeros where rows were about to be.
        reader
            .read_until(b'\n', line)
            .map(|_| line.ends_with(b"\n") && !line.contains(&0))
            .map_err(|error| bad_input!("{error}"))
    };
    let (mut line, mut expected, mut kept) =
        (Vec::new(), Vec::new(), Kept { rows: 0, bytes: writer.header.len() as u64 });
    let foreign =
        |what: String| bad_input!("{what} is not this sweep's: the file was changed, or is from another sweep");
    for header_line in writer.header.split_inclusive('\n') {
        if !next_line(&mut line)? && header_line.as_bytes().starts_with(&line) {
            return Ok(Kept { rows: 0, bytes: 0 });
        }
        if line != header_line.as_bytes() {
            return Err(foreign("the header".into()));
        }
    }
    digest.update(&writer.header);
    for point in rows.clone() {
        if !next_line(&mut line)? {
            return Ok(kept);
        }
        sweep.row_start(point, &writer, &mut expected);
        if !line.starts_with(&expected) || (kept.rows == 0 && label.first_row != Some(row_digest(&line))) {
            return Err(foreign(format!("row {}", kept.rows + 1)));
        }
        digest.update(&line);
        kept = Kept { rows: kept.rows + 1, bytes: kept.bytes + line.len() as u64 };
    }
    next_line(&mut line)?;
    if writer.footer.as_bytes().starts_with(&line) {
        Ok(kept)
    } else {
        Err(foreign("the text after the last row".into()))
    }
}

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
use std::collections::BTreeMap;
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
    /// The build of the model's plugin, since another may give other numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plugin: Option<String>,
    pub points: u64,
    pub shard: Shard,
    pub format: Format,
    /// Kept so that a later release, which may have more metrics, can finish the file as it was begun.
    pub metrics: Vec<String>,
    pub header: String,
    /// The SHA-256 of the file's first so many bytes, at lengths that double and at the end. They tie it to this label.
    pub digests: BTreeMap<u64, String>,
    pub finished: bool,
}

impl Label {
    pub fn new(sweep: &Sweep, shard: Shard, format: Format) -> Self {
        Self {
            version: ron_file::FORMAT_VERSION,
            sweep: sweep.fingerprint(),
            model: sweep.spec.model.clone(),
            plugin: crate::plugin::build_of(&sweep.spec.model),
            points: sweep.points,
            shard,
            format,
            metrics: sweep.metrics.clone(),
            header: sweep.writer(format).header,
            digests: BTreeMap::new(),
            finished: false,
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
        } else if self.plugin != wanted.plugin {
            Some(format!("was made by another build of the plugin for {}", self.model))
        } else if self.shard != wanted.shard {
            Some(format!("holds shard {}, not {}", self.shard, wanted.shard))
        } else {
            (self.format != wanted.format).then(|| format!("is in another format, {:?}", self.format))
        }
    }
}

/// Whether this shard of this sweep is already finished in that file.
pub fn is_finished(wanted: &Label, path: &Path) -> bool {
    path.exists() && Label::read(path).is_ok_and(|label| label.finished && label.mismatch(wanted).is_none())
}

/// Writes a shard's rows to `path`. With `resume`, the rows already there are kept.
pub fn write(sweep: &mut Sweep, shard: Shard, format: Format, path: &Path, resume: bool) -> Result<()> {
    let (mut label, rows) = (Label::new(sweep, shard, format), shard.rows(sweep.points));
    if !resume && path.is_file() {
        sweep.check_any_is_valid()?;
    }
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
        label = found;
        kept =
            check_rows(sweep, &label, &file, &mut digest).map_err(|failure| refuse(failure.within(path.display())))?;
        label.finished = false;
        label.digests.retain(|&length, _| length <= kept.bytes);
        tracing::info!("keeping {} rows of {}", kept.rows, path.display());
    }
    if is_file {
        file.set_len(kept.bytes).and_then(|()| file.seek(SeekFrom::End(0))).map_err(Failure::writing(path))?;
        label.write(path)?;
        *interrupt::hold() = Some(Box::new(|| terminal::remark("the rows so far are kept; add --resume to finish")));
    }

    let writer = sweep.writer(format);
    let mut length = kept.bytes;
    let mut append = |bytes: &[u8], is_last: bool| {
        digest.update(bytes);
        length += bytes.len() as u64;
        let written = file.write_all(bytes).and_then(|()| if is_last && is_file { file.sync_all() } else { Ok(()) });
        let noted = written.map_err(Failure::writing(path)).and_then(|()| {
            if !is_last && label.digests.last_key_value().is_some_and(|(noted, _)| length < 2 * noted) {
                return Ok(());
            }
            label.digests.insert(length, files::hex(digest.clone()));
            label.finished = is_last;
            label.write(path)
        });
        noted.map_err(|failure| match failure {
            Failure::Other(message) => {
                Failure::Other(message + "; the rows so far are kept, so make room and add --resume")
            }
            other => other,
        })
    };
    if kept.bytes == 0 {
        append(writer.header.as_bytes(), false)?;
    }
    sweep.stream(rows.start + kept.rows..rows.end, &writer, |block| append(block, false))?;
    append(writer.footer.as_bytes(), true)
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
        digest.update(&line);
        kept = Kept { rows: kept.rows + 1, bytes: kept.bytes + line.len() as u64 };
        // Rows of other lengths would step over a noted length.
        let noted = label.digests.range(kept.bytes - line.len() as u64 + 1..=kept.bytes).next();
        if !line.starts_with(&expected) || noted.is_some_and(|(_, noted)| *noted != files::hex(digest.clone())) {
            return Err(foreign(format!("something up to row {}", kept.rows)));
        }
    }
    next_line(&mut line)?;
    let is_shorter =
        label.finished && label.digests.keys().next_back() != Some(&(kept.bytes + writer.footer.len() as u64));
    if writer.footer.as_bytes().starts_with(&line) && !is_shorter { Ok(kept) } else { Err(foreign("the end".into())) }
}

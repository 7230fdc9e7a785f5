//! A sweep streamed to a file that survives any interruption.
//!
//! Rows are only ever appended, so whatever is on disk is a prefix of the finished file. A label
//! beside it says which sweep it is.

use super::label::{Label, OTHER_DIGITS};
use super::local;
use super::resume::{self, Written};
use crate::failure::{Failure, Result, bad_input};
use crate::{files, interrupt, terminal};
use std::fs::{File, TryLockError};
use std::io::{Seek, SeekFrom, Write};
use std::path::Path;
use waitlab_study::{Format, Shard, Sweep, Unobserved};

/// Writes a shard's rows to `path`. With `resume`, the rows already there are kept.
pub fn write_file(
    sweep: &mut Sweep,
    shard: Shard,
    format: Format,
    path: &Path,
    resume: bool,
) -> Result<()> {
    if !resume && path.is_file() {
        sweep.check_any_is_valid(&Unobserved)?;
    }
    let mut results = ResultsFile::lock(path, Label::new(sweep, shard, format), resume)?;
    if resume && results.has_contents()? {
        results
            .keep_sound_rows(sweep)
            .map_err(|failure| failure.within("cannot resume"))?;
    }
    results.cut_to_what_is_kept()?;
    let writer = sweep.writer(format);
    if results.written.bytes == 0 {
        results.append(writer.header.as_bytes())?;
    }
    let mut rows = shard.rows(sweep.points());
    rows.start += results.written.rows;
    local::stream(sweep, rows, &writer, |block| results.append(block))?;
    results.finish(writer.footer)
}

struct ResultsFile<'a> {
    path: &'a Path,
    file: File,
    /// A pipe or a device cannot be locked, cut or labelled.
    is_on_disk: bool,
    label: Label,
    written: Written,
}

impl<'a> ResultsFile<'a> {
    /// Opens it without changing it.
    fn lock(path: &'a Path, label: Label, to_read: bool) -> Result<Self> {
        let opened = File::options()
            .read(to_read)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path);
        let file = opened.map_err(Failure::writing(path))?;
        let is_on_disk = !files::is_device(path);
        if is_on_disk && let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Failure::Other(format!(
                "another waitlab is writing {}",
                path.display()
            )));
        }
        Ok(Self {
            path,
            file,
            is_on_disk,
            label,
            written: Written::default(),
        })
    }

    fn has_contents(&self) -> Result<bool> {
        Ok(self.is_on_disk
            && self
                .file
                .metadata()
                .map_err(Failure::reading(self.path))?
                .len()
                > 0)
    }

    /// The sweep takes on the columns that the file was begun with.
    fn keep_sound_rows(&mut self, sweep: &mut Sweep) -> Result<()> {
        let name = self.path.display();
        let mut found = Label::read(self.path)?;
        if let Some(mismatch) = found.mismatch(&self.label) {
            return Err(bad_input!(
                "{name} {mismatch}; choose another --out, or leave out --resume to replace it"
            ));
        }
        sweep.set_metrics(found.metrics.clone());
        self.written = resume::sound_start(sweep, &found, &self.file)
            .map_err(|failure| failure.within(&name))?;
        tracing::info!("keeping {} rows of {name}", self.written.rows);
        if self.written.rows == 0 {
            found.simulated_by.clone_from(&self.label.simulated_by);
        } else if found.simulated_by != self.label.simulated_by {
            tracing::warn!("{name} was begun by another release; {OTHER_DIGITS}");
        }
        found.finished = false;
        found
            .digests
            .retain(|&length, _| length <= self.written.bytes);
        self.label = found;
        Ok(())
    }

    fn cut_to_what_is_kept(&mut self) -> Result<()> {
        if !self.is_on_disk {
            return Ok(());
        }
        let cut = self
            .file
            .set_len(self.written.bytes)
            .and_then(|()| self.file.seek(SeekFrom::End(0)));
        cut.map_err(Failure::writing(self.path))?;
        self.label.write(self.path)?;
        let advise = || terminal::remark("the rows so far are kept; add --resume to finish");
        *interrupt::hold() = Some(Box::new(advise));
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.write(bytes)?;
        let last_noted = self.label.digests.keys().next_back();
        let has_doubled = last_noted.is_none_or(|noted| self.written.bytes >= 2 * noted);
        if has_doubled {
            self.note_checksum()
        } else {
            Ok(())
        }
    }

    fn finish(mut self, footer: &str) -> Result<()> {
        self.write(footer.as_bytes())?;
        if self.is_on_disk {
            self.file
                .sync_all()
                .map_err(Failure::writing(self.path))
                .map_err(with_remedy)?;
        }
        self.label.finished = true;
        self.note_checksum()
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.written.add(bytes);
        self.file
            .write_all(bytes)
            .map_err(Failure::writing(self.path))
            .map_err(with_remedy)
    }

    fn note_checksum(&mut self) -> Result<()> {
        self.label
            .digests
            .insert(self.written.bytes, self.written.checksum.hex());
        self.label.write(self.path).map_err(with_remedy)
    }
}

fn with_remedy(failure: Failure) -> Failure {
    match failure {
        Failure::Other(cause) => {
            Failure::Other(cause + "; the rows so far are kept, so make room and add --resume")
        }
        other => other,
    }
}

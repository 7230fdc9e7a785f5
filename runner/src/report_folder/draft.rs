//! Replacing a report's files together, so that a failure leaves the last good report.

use super::ledger::{self, Entry};
use crate::failure::{Failure, Result};
use crate::interrupt;
use std::fs;
use std::io::Write;
use std::path::Path;
use tempfile::TempDir;
use waitlab_report::{Extras, Report};

const DRAFT_PREFIX: &str = ".waitlab-draft-";
const RANDOM_LETTERS: usize = 6;

/// Refuses, before a script is run, a folder that no report could be written to.
pub fn check(out: &Path) -> Result<()> {
    if !out.is_dir() {
        return Ok(());
    }
    let _alone = lock(out);
    let written = ledger::read(out);
    ["report.html", "report.md"]
        .iter()
        .try_for_each(|name| ledger::check_replaceable(out, name, &written))
}

pub fn write(report: &Report, out: &Path, extras: Extras) -> Result<()> {
    fs::create_dir_all(out).map_err(Failure::writing(out))?;
    let alone = lock(out);
    if alone.is_some() {
        clear_drafts(out);
    }
    let mut draft = Draft::new(out)?;
    for file in report.files(extras) {
        let file = file?;
        draft.write(&file.name, &file.contents)?;
        draft.entries.push(Entry::of(&file));
    }
    draft.publish()
}

/// Waits for any other waitlab that is writing there. Not every system can lock a folder.
fn lock(out: &Path) -> Option<fs::File> {
    fs::File::open(out)
        .ok()
        .filter(|folder| folder.lock().is_ok())
}

/// While the folder is locked, any draft in it is that of a run that was killed.
fn clear_drafts(out: &Path) {
    for entry in fs::read_dir(out).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let letters = name
            .to_str()
            .and_then(|name| name.strip_prefix(DRAFT_PREFIX));
        let is_draft = letters.is_some_and(|letters| letters.len() == RANDOM_LETTERS)
            && entry.file_type().is_ok_and(|kind| kind.is_dir());
        if is_draft && let Err(error) = fs::remove_dir_all(entry.path()) {
            tracing::debug!("left {}: {error}", entry.path().display());
        }
    }
}

/// Files written beside their places and not yet moved into them.
struct Draft<'a> {
    out: &'a Path,
    folder: TempDir,
    entries: Vec<Entry>,
}

impl<'a> Draft<'a> {
    fn new(out: &'a Path) -> Result<Self> {
        let folder = tempfile::Builder::new()
            .prefix(DRAFT_PREFIX)
            .rand_bytes(RANDOM_LETTERS)
            .tempdir_in(out)
            .map_err(Failure::writing(out))?;
        let path = folder.path().to_owned();
        *interrupt::hold() = Some(Box::new(move || drop(fs::remove_dir_all(path))));
        Ok(Self {
            out,
            folder,
            entries: Vec::new(),
        })
    }

    fn write(&self, name: &str, contents: &[u8]) -> Result<()> {
        let written = fs::File::create(self.folder.path().join(name))
            .and_then(|mut file| file.write_all(contents).and_then(|()| file.sync_all()));
        written.map_err(Failure::writing(&self.out.join(name)))
    }

    fn move_into_place(&self, name: &str) -> Result<()> {
        let place = self.out.join(name);
        fs::rename(self.folder.path().join(name), &place).map_err(Failure::writing(&place))
    }

    fn record<'e>(&self, entries: impl Iterator<Item = &'e Entry>) -> Result<()> {
        self.write(ledger::NAME, ledger::text(entries).as_bytes())?;
        self.move_into_place(ledger::NAME)
    }

    fn publish(self) -> Result<()> {
        let before = ledger::read(self.out);
        // Replacing a file with the same bytes loses nothing.
        for entry in self
            .entries
            .iter()
            .filter(|entry| !entry.is_intact(self.out))
        {
            ledger::check_replaceable(self.out, &entry.name, &before)?;
        }
        let _uninterrupted = interrupt::hold();
        // Should the process be killed among the renames, old and new files are both known.
        self.record(before.iter().chain(&self.entries))?;
        for entry in &self.entries {
            self.move_into_place(&entry.name)?;
        }
        let is_left_over = |old: &&Entry| {
            self.entries.iter().all(|new| new.name != old.name) && old.is_intact(self.out)
        };
        // A plot or table that the script no longer makes would be taken for a current one.
        let is_kept =
            |old: &&Entry| old.is_saved || fs::remove_file(self.out.join(&old.name)).is_err();
        let kept: Vec<&Entry> = before.iter().filter(is_left_over).filter(is_kept).collect();
        self.record(kept.into_iter().chain(&self.entries))
    }
}

//! Which files of a folder waitlab wrote. Only those are ever replaced or removed.

use crate::failure::{Result, bad_input};
use std::fs;
use std::path::Path;
use std::time::Duration;
use waitlab_report::{File, is_plain_name};
use waitlab_study::stored::Checksum;

/// A line for each file: its name, and after tabs its checksum and whether a script saved it. The
/// first release wrote only the names.
pub const NAME: &str = ".waitlab-files";
const SAVED: &str = "saved";
/// A copy of a folder may give its files times this far apart.
const COPYING_TIME: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    checksum: String,
    /// Then it outlives its report, as a table or a plot does not.
    pub is_saved: bool,
}

impl Entry {
    pub fn of(file: &File) -> Self {
        Self {
            name: file.name.clone(),
            checksum: Checksum::of(&file.contents),
            is_saved: file.is_attached,
        }
    }

    fn parse(line: &str, folder: &Path) -> Option<Self> {
        let mut fields = line.split('\t');
        let name = fields.next().filter(|name| is_plain_name(name))?;
        let checksum = fields.next();
        let is_numbered = name.starts_with("table-") || name.starts_with("plot-");
        Some(Self {
            name: name.into(),
            checksum: checksum
                .map(String::from)
                .or_else(|| checksum_unless_edited(folder, name))
                .unwrap_or_default(),
            is_saved: fields.next() == Some(SAVED) || (checksum.is_none() && !is_numbered),
        })
    }

    fn line(&self) -> String {
        let saved = if self.is_saved { SAVED } else { "" };
        format!("{}\t{}\t{saved}\n", self.name, self.checksum)
    }

    /// Whether the folder still holds the file as it was written.
    pub fn is_intact(&self, folder: &Path) -> bool {
        let path = folder.join(&self.name);
        fs::symlink_metadata(&path).is_ok_and(|found| found.is_file())
            && fs::read(&path).is_ok_and(|bytes| Checksum::of(bytes) == self.checksum)
    }
}

/// For a file of the first release, which wrote its list last. One that is clearly newer than the
/// list was edited.
fn checksum_unless_edited(folder: &Path, name: &str) -> Option<String> {
    let changed = |name: &str| {
        fs::metadata(folder.join(name))
            .and_then(|found| found.modified())
            .ok()
    };
    let is_edited = changed(name)? > changed(NAME)? + COPYING_TIME;
    fs::read(folder.join(name))
        .ok()
        .filter(|_| !is_edited)
        .map(Checksum::of)
}

pub fn read(folder: &Path) -> Vec<Entry> {
    let text = fs::read_to_string(folder.join(NAME)).unwrap_or_default();
    text.lines()
        .filter_map(|line| Entry::parse(line, folder))
        .collect()
}

pub fn text<'a>(entries: impl Iterator<Item = &'a Entry>) -> String {
    entries.map(Entry::line).collect()
}

/// Refuses unless that name is free, or holds what one of the entries says was written there.
pub fn check_replaceable(folder: &Path, name: &str, entries: &[Entry]) -> Result<()> {
    let path = folder.join(name);
    let mut own = entries.iter().filter(|entry| entry.name == name).peekable();
    let fault = match fs::symlink_metadata(&path) {
        Err(_) => return Ok(()),
        Ok(found) if found.is_dir() => "a folder has that name",
        Ok(_) if own.peek().is_none() => "waitlab did not write the file that is there",
        Ok(_) if own.any(|entry| entry.is_intact(folder)) => return Ok(()),
        Ok(_) => "it has been changed since waitlab wrote it",
    };
    Err(bad_input!(
        "cannot write {}: {fault}. Nothing was replaced; move it away, or give another folder to \
         --out",
        path.display()
    ))
}

//! The scripts and templates that are built into the binary, so that it works outside a checkout.

use include_dir::{Dir, DirEntry, include_dir};
use std::path::Path;

static SCRIPTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/scripts");
static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// Paths that start with this are looked up in the binary.
pub const PREFIX: &str = "waitlab:";

/// A file under `scripts/`.
pub fn script(path: &Path) -> Option<&'static str> {
    SCRIPTS.get_file(path)?.contents_utf8()
}

/// Every file in one folder of `scripts/`, by its path within that folder.
pub fn scripts_in(folder: &str) -> Vec<(&'static Path, &'static str)> {
    all_in(&SCRIPTS).into_iter().filter_map(|(path, text)| Some((path.strip_prefix(folder).ok()?, text))).collect()
}

pub fn templates() -> Vec<(&'static Path, &'static str)> {
    all_in(&TEMPLATES)
}

fn all_in(folder: &'static Dir) -> Vec<(&'static Path, &'static str)> {
    let within = |entry: &'static DirEntry| match entry {
        DirEntry::Dir(folder) => all_in(folder),
        DirEntry::File(file) => file.contents_utf8().map(|text| (file.path(), text)).into_iter().collect(),
    };
    let mut files: Vec<_> = folder.entries().iter().flat_map(within).collect();
    files.sort();
    files
}

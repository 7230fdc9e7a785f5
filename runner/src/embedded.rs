//! The scripts and templates that are built into the binary, so that it works outside a checkout.

use include_dir::{Dir, DirEntry, include_dir};
use std::path::Path;

static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// Paths that start with this are looked up in the binary.
pub const PREFIX: &str = "waitlab:";

/// A built-in file, by its path within its folder.
#[derive(Clone, Copy)]
pub struct File {
    pub path: &'static Path,
    pub text: &'static str,
}

fn script_folder(name: &str) -> Option<&'static Dir<'static>> {
    match name {
        "examples" => Some(&waitlab_scripts::EXAMPLES),
        "papers" => Some(&waitlab_scripts::PAPERS),
        "tools" => Some(&waitlab_scripts::TOOLS),
        _ => None,
    }
}

/// A file under `scripts/`.
pub fn script(path: &Path) -> Option<&'static str> {
    let mut parts = path.iter();
    let folder = script_folder(parts.next()?.to_str()?)?;
    folder.get_file(parts.as_path())?.contents_utf8()
}

/// Every file in one folder of `scripts/`.
pub fn scripts_in(folder: &str) -> Vec<File> {
    script_folder(folder).map(all_in).unwrap_or_default()
}

/// The files of a new model crate.
pub fn templates() -> Vec<File> {
    all_in(&TEMPLATES)
}

fn all_in(folder: &'static Dir) -> Vec<File> {
    let mut files = Vec::new();
    for entry in folder.entries() {
        match entry {
            DirEntry::Dir(inner) => files.extend(all_in(inner)),
            DirEntry::File(file) => {
                let path = file.path();
                files.extend(file.contents_utf8().map(|text| File { path, text }));
            }
        }
    }
    files.sort_by_key(|file| file.path);
    files
}

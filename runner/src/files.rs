//! Reading text, and replacing files whole.

use crate::failure::{Failure, Result};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

/// A whole text file, with `\n` for every line end.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(Failure::reading(path))?;
    Ok(waitlab_data::decode(&bytes))
}

/// The folder that holds a path, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// What follows the last dot of a name, in lower case.
pub fn ending(path: impl AsRef<Path>) -> String {
    path.as_ref().extension().map_or(String::new(), |ending| {
        ending.to_string_lossy().to_lowercase()
    })
}

/// The path with more text on the end of its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Fills a file beside `path` and renames it into place, so that a failure leaves the old file as
/// it was.
pub fn replace_with(path: &Path, fill: impl FnOnce(&mut fs::File) -> Result<()>) -> Result<()> {
    if is_device(path) {
        return fill(
            &mut fs::File::options()
                .write(true)
                .open(path)
                .map_err(Failure::writing(path))?,
        );
    }
    let create = |path: &Path| fs::File::create_new(path);
    let mut draft = tempfile::Builder::new()
        .prefix(".waitlab-")
        .make_in(folder_of(path), create)
        .map_err(Failure::writing(path))?;
    fill(draft.as_file_mut())?;
    draft.as_file().sync_all().map_err(Failure::writing(path))?;
    draft
        .persist(path)
        .map_err(|error| Failure::writing(path)(error.error))?;
    Ok(())
}

/// [`replace_with`] these contents.
pub fn replace(path: &Path, contents: &str) -> Result<()> {
    replace_with(path, |file| {
        file.write_all(contents.as_bytes())
            .map_err(Failure::writing(path))
    })
}

/// Whether the path is a pipe or a device, which can be written to but not replaced.
pub fn is_device(path: &Path) -> bool {
    path.starts_with("/dev") && !path.starts_with("/dev/shm")
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Writes new files under a folder. If any of them exists already, it writes none.
pub fn create_all(folder: &Path, files: &[(PathBuf, String)]) -> Result<()> {
    if let Some((name, _)) = files
        .iter()
        .find(|(name, _)| fs::symlink_metadata(folder.join(name)).is_ok())
    {
        let taken = folder.join(name);
        return Err(Failure::BadInput(format!(
            "{} exists already, so nothing was written; choose another folder",
            taken.display()
        )));
    }
    files.iter().try_for_each(|(name, contents)| {
        let path = folder.join(name);
        let created =
            fs::create_dir_all(folder_of(&path)).and_then(|()| fs::File::create_new(&path));
        created
            .and_then(|mut file| file.write_all(contents.as_bytes()))
            .map_err(Failure::writing(&path))
    })
}

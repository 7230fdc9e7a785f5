//! Replacing a report's files together, so that a failure leaves the last good report.

use crate::failure::{Failure, Result, bad_input};
use crate::{interrupt, terminal};
use std::fs;
use std::io::Write;
use std::path::Path;
use tempfile::TempDir;
use waitlab_report::{Report, is_plain_name};

/// Lists the files that the last report wrote. Only those are ever removed.
const LIST: &str = ".waitlab-files";

pub fn write(report: &Report, out: &Path, with_latex: bool) -> Result<()> {
    let mut draft = Draft::new(out)?;
    for file in report.files(with_latex) {
        draft.add(&file.name, &file.contents)?;
    }
    draft.publish()?;
    terminal::remark(&format!("wrote {}", out.join("report.html").display()));
    Ok(())
}

/// Files written beside their places and not yet moved into them.
struct Draft<'a> {
    out: &'a Path,
    folder: TempDir,
    names: Vec<String>,
}

impl<'a> Draft<'a> {
    fn new(out: &'a Path) -> Result<Self> {
        let folder = fs::create_dir_all(out).and_then(|()| {
            tempfile::Builder::new()
                .prefix(".waitlab-draft-")
                .tempdir_in(out)
        });
        let folder = folder.map_err(Failure::writing(out))?;
        let path = folder.path().to_owned();
        *interrupt::hold() = Some(Box::new(move || drop(fs::remove_dir_all(path))));
        Ok(Self {
            out,
            folder,
            names: Vec::new(),
        })
    }

    fn add(&mut self, name: &str, contents: &str) -> Result<()> {
        let place = self.out.join(name);
        if fs::symlink_metadata(&place).is_ok_and(|found| found.is_dir()) {
            return Err(bad_input!(
                "cannot write {}: a folder has that name",
                place.display()
            ));
        }
        let written = fs::File::create(self.folder.path().join(name)).and_then(|mut file| {
            file.write_all(contents.as_bytes())
                .and_then(|()| file.sync_all())
        });
        self.names.push(name.into());
        written.map_err(Failure::writing(&place))
    }

    /// A rename replaces a link rather than following it, so nothing outside the folder is touched.
    fn publish(mut self) -> Result<()> {
        let before = fs::read_to_string(self.out.join(LIST)).unwrap_or_default();
        self.add(LIST, &(self.names.join("\n") + "\n"))?;
        let _uninterrupted = interrupt::hold();
        for name in &self.names {
            let place = self.out.join(name);
            fs::rename(self.folder.path().join(name), &place).map_err(Failure::writing(&place))?;
        }
        // A plot or table that the script no longer makes would be taken for a current one.
        let is_stale = |name: &&str| {
            is_plain_name(name)
                && (name.starts_with("table-") || name.starts_with("plot-"))
                && !self.names.iter().any(|kept| kept == name)
        };
        for stale in before.lines().filter(is_stale) {
            if let Err(error) = fs::remove_file(self.out.join(stale)) {
                tracing::debug!("left {stale}: {error}");
            }
        }
        Ok(())
    }
}

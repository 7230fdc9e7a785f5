//! `--out`, where it names a report's folder.

use crate::cli::ReportOptions;
use crate::failure::{Result, bad_input};
use crate::terminal::remark;
use crate::{files, report_folder};
use waitlab_report::{Extras, Report};

impl ReportOptions {
    /// Refuses, before any work is done, a place that no report could be written to.
    pub fn check(&self) -> Result<()> {
        let Some(out) = &self.out else { return Ok(()) };
        if out.exists() && !out.is_dir() {
            return Err(bad_input!(
                "--out {} is a file; give a folder",
                out.display()
            ));
        }
        report_folder::check(out)
    }

    /// The same, for a command whose rows a user may expect `--out` to hold.
    pub fn check_for_rows(&self) -> Result<()> {
        match self.out.as_ref().filter(|out| {
            ["csv", "json", "md", "xlsx", "html"].contains(&files::ending(out).as_str())
        }) {
            Some(out) if !out.is_dir() => Err(bad_input!(
                "--out {} would be a folder with a report in it; for just the rows, write \
                 --format csv > FILE",
                out.display()
            )),
            _ => self.check(),
        }
    }

    pub fn write(&self, report: &Report) -> Result<()> {
        let Some(out) = &self.out else { return Ok(()) };
        let extras = Extras {
            latex: self.latex,
            pdf: self.pdf,
        };
        report_folder::write(report, out, extras)?;
        remark(&format!("wrote {}", out.join("report.html").display()));
        Ok(())
    }
}

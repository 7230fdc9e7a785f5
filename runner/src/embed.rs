//! The command's work for another front end, such as the Python module: scripts, reproductions,
//! reports on disk, and options by name.

use crate::failure::{Result, bad_input};
use crate::language::{convert, memory};
use crate::reproduction::check_expectations;
use crate::script::{self, Setup};
use crate::{MemoryCounter, commands, files, host, model_pages, report_folder, ron_file};
use serde::de::DeserializeOwned;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use waitlab_core::{Declaration, Record, Registry};
use waitlab_report::{Extras, Report};
use waitlab_study::{Format, Question};

pub use crate::commands::{backtest_report, forecast_report};
pub use crate::host::Host;
pub use crate::plugin::places_from_environment as plugins_in_environment;
pub use crate::reproduce::Reproduced;

/// Runs a command line, and gives its exit code. It takes over the process's signals and logs.
/// `launcher` is the file that starts another such command.
pub fn command(
    launcher: PathBuf,
    arguments: Vec<OsString>,
    allocator: &'static MemoryCounter,
) -> u8 {
    host::set_launcher(launcher);
    commands::run(["waitlab".into()].into_iter().chain(arguments), allocator)
}

/// Runs scripts for a host.
pub struct Scripts {
    /// The models that they can call.
    pub registry: Arc<Registry>,
    /// Who watches.
    pub host: Arc<dyn Host>,
    /// The global allocator, for the limit on a script's memory.
    pub allocator: &'static MemoryCounter,
}

impl Scripts {
    fn setup(self, set: Vec<String>) -> Setup {
        memory::watch(self.allocator);
        Setup {
            registry: self.registry,
            set,
            format: Some(Format::Table),
            out: None,
            slurm: Default::default(),
            host: Some(self.host),
        }
    }

    /// Each setting is `name=value`, as a user would type it.
    pub fn run(self, path: &str, settings: Vec<String>) -> Result<Report> {
        let findings = script::run(path, self.setup(settings))?;
        check_expectations(&findings.comparisons, &findings.uncompared)?;
        Ok(findings.report)
    }

    /// One source by its name or its script, or else all that are built in.
    pub fn reproduce(self, source: Option<&str>) -> Result<Reproduced> {
        crate::reproduce::reproduce(source, &self.setup(Vec::new()))
    }
}

/// Refuses, before any work is done, a folder that no report could be written to.
pub fn check_folder(folder: &Path) -> Result<()> {
    if folder.exists() && !folder.is_dir() {
        return Err(bad_input!("{} is a file; give a folder", folder.display()));
    }
    report_folder::check(folder)
}

/// Writes a report's files, and replaces none that waitlab did not write.
pub fn write_report(report: &Report, folder: &Path, extras: Extras) -> Result<()> {
    check_folder(folder)?;
    report_folder::write(report, folder, extras)
}

/// The parameters in a RON file.
pub fn read_params(path: &Path) -> Result<Record> {
    ron_file::read(path)
}

/// Writes a fit's parameters, but over no file other than a `.ron`.
pub fn write_params(path: &Path, model: &str, params: &Record) -> Result<()> {
    if path.is_file() && files::ending(path) != "ron" {
        return Err(bad_input!(
            "{} exists and is no .ron file, so it is not replaced",
            path.display()
        ));
    }
    ron_file::write_fitted(path, model, params)
}

/// A library's options, from values under the names of its fields.
pub fn options<T: DeserializeOwned>(values: &Record) -> Result<T> {
    convert::options(&convert::to_map(values))
}

/// From `min` or `max`, `targets`, and perhaps `between` and `fractional`.
pub fn question(values: &Record) -> Result<Question> {
    script::question_of(&convert::to_map(values))
}

/// What `waitlab models` says of one.
pub fn model_page(model: &Declaration, format: Format) -> String {
    model_pages::page(model, format)
}

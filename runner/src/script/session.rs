//! What one run of a script knows and gathers.

use super::printer::Printer;
use super::settings::Settings;
use super::sources::{Sources, locked};
use crate::failure::{Failure, Result};
use crate::host::{self, Host};
use crate::reproduction::Comparison;
use crate::sweep::SlurmOptions;
use crate::terminal::Progress;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use waitlab_core::Registry;
use waitlab_report::{Block, Report};
use waitlab_study::stored::Checksum;
use waitlab_study::{Format, Observer, Table};

/// A loop over a model can give a warning for every point.
const MAX_REPORTED_WARNINGS: usize = 50;

/// How to run a script.
#[derive(Clone)]
pub struct Setup {
    pub registry: Arc<Registry>,
    /// Each `name=value` that `--set` gave.
    pub set: Vec<String>,
    /// How to write to standard output; `None` writes nothing.
    pub format: Option<Format>,
    /// The folder that the report is bound for.
    pub out: Option<PathBuf>,
    pub slurm: SlurmOptions,
    /// The program that it runs in, if that is not the command.
    pub host: Option<Arc<dyn Host>>,
}

/// What a script leaves behind.
#[derive(Default)]
pub struct Findings {
    pub report: Report,
    pub comparisons: Vec<Comparison>,
    /// Published tables that were loaded and not yet compared.
    pub uncompared: BTreeSet<String>,
}

pub struct Session {
    pub setup: Setup,
    pub settings: Settings,
    pub sources: Sources,
    pub printer: Printer,
    findings: Mutex<Findings>,
    /// Metrics, columns and arguments met so far, for "did you mean".
    names: Mutex<BTreeSet<String>>,
    warnings: Mutex<BTreeSet<String>>,
}

impl Session {
    pub fn new(setup: Setup, settings: Settings) -> Self {
        Self {
            names: Mutex::new(settings.args.names().map(String::from).collect()),
            printer: Printer::new(setup.format, setup.out.is_some(), setup.host.clone()),
            setup,
            settings,
            sources: Sources::default(),
            findings: Mutex::default(),
            warnings: Mutex::default(),
        }
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        locked(&self.findings)
    }

    /// Who hears of long work: the host, or else that bar.
    pub fn observer(&self, bar: impl FnOnce() -> Progress) -> Arc<dyn Observer + Send> {
        host::observer(self.setup.host.as_ref(), bar)
    }

    /// Why the script must stop at its next step, if it must.
    pub fn interruption(&self) -> Option<Failure> {
        let is_cancelled = self
            .setup
            .host
            .as_ref()
            .is_some_and(|host| host.is_cancelled());
        is_cancelled
            .then(|| waitlab_study::Error::Cancelled.into())
            .or_else(|| self.printer.failure())
    }

    pub fn see_names<'a>(&self, names: impl IntoIterator<Item = &'a str>) {
        let mut seen = locked(&self.names);
        for name in names {
            if !seen.contains(name) {
                seen.insert(name.into());
            }
        }
    }

    pub fn names_seen(&self) -> BTreeSet<String> {
        locked(&self.names).clone()
    }

    /// Logs each distinct warning once, however often a loop meets it, and makes it a caution of
    /// the report.
    pub fn warn(&self, warning: String) {
        let mut warnings = locked(&self.warnings);
        if !warnings.insert(warning.clone()) {
            return;
        }
        tracing::warn!("{warning}");
        match warnings.len() {
            ..MAX_REPORTED_WARNINGS => self.findings().report.cautions.push(warning),
            MAX_REPORTED_WARNINGS => self
                .findings()
                .report
                .cautions
                .push("There are more warnings, which the run printed.".into()),
            _ => {}
        }
    }

    /// The table with the script's unit of time, for the columns that come from a model.
    pub fn timed(&self, table: Table) -> Table {
        match self.settings.time_unit() {
            Some(unit) => table.with_time_unit(unit),
            None => table,
        }
    }

    pub fn add(&self, block: Block) {
        self.findings().report.blocks.push(block);
    }

    pub fn show(&self, table: Table, caption: Option<String>) -> Result<()> {
        let table = self.timed(table);
        self.printer.table(&table, caption.as_deref())?;
        self.add(Block::Table { caption, table });
        Ok(())
    }

    pub fn finish(&self, path: &str) -> Result<Findings> {
        self.printer.failure().map_or(Ok(()), Err)?;
        for warning in self.settings.unused(|name| self.sources.mention(name)) {
            self.warn(warning);
        }
        let mut findings = std::mem::take(&mut *self.findings());
        let name = Path::new(path)
            .file_name()
            .map_or(path.into(), |name| name.to_string_lossy());
        let checksum = Checksum::of(self.sources.text(path));
        findings
            .report
            .scripts
            .push(format!("{name} (SHA-256 {})", &checksum[..12]));
        findings.report.args = self.settings.as_typed();
        findings.report.settings = self.settings.listed();
        Ok(findings)
    }
}

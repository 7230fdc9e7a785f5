//! What one run of a script knows and gathers.

use super::sources::{Sources, locked};
use crate::failure::{Failure, Result};
use crate::reproduction::Comparison;
use crate::sweep::SlurmOptions;
use crate::terminal;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use waitlab_core::{Record, Registry};
use waitlab_report::{Block, Report};
use waitlab_study::escape::{markdown, printable};
use waitlab_study::stored::Checksum;
use waitlab_study::{Format, Table};

/// Aligned tables longer than this are abridged on the terminal.
const MAX_PRINTED_ROWS: usize = 10_000;

/// How to run a script.
#[derive(Clone)]
pub struct Settings {
    pub registry: Arc<Registry>,
    pub args: Record,
    /// How to write to standard output; `None` writes nothing.
    pub format: Option<Format>,
    /// The folder that the report is bound for.
    pub out: Option<PathBuf>,
    pub slurm: SlurmOptions,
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
    pub settings: Settings,
    pub sources: Sources,
    findings: Mutex<Findings>,
    /// Metrics, columns and arguments met so far, for "did you mean".
    names: Mutex<BTreeSet<String>>,
    warnings: Mutex<BTreeSet<String>>,
    output_failure: OnceLock<Failure>,
}

impl Session {
    pub fn new(settings: Settings) -> Self {
        Self {
            names: Mutex::new(settings.args.names().map(String::from).collect()),
            settings,
            sources: Sources::default(),
            findings: Mutex::default(),
            warnings: Mutex::default(),
            output_failure: OnceLock::new(),
        }
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        locked(&self.findings)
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

    /// Logs each distinct warning once, however often a loop meets it.
    pub fn warn(&self, warning: String) {
        if locked(&self.warnings).insert(warning.clone()) {
            tracing::warn!("{warning}");
        }
    }

    fn emit(&self, text: &str) -> Result<()> {
        match self
            .settings
            .format
            .map_or(Ok(()), |_| terminal::emit(text))
        {
            // The report is still wanted when nobody reads the terminal.
            Err(Failure::ClosedPipe) if self.settings.out.is_some() => Ok(()),
            outcome => outcome,
        }
    }

    /// Rhai's `print` cannot fail, so a failure is kept and stops the script at its next step.
    pub fn print(&self, text: &str) {
        if let Err(failure) = self.emit(&format!("{text}\n")) {
            self.output_failure.get_or_init(|| failure);
        }
    }

    pub fn output_failure(&self) -> Option<Failure> {
        self.output_failure.get().cloned()
    }

    /// Prose goes to standard output only where it cannot break a CSV or JSON reader.
    pub fn say(&self, text: &str, heading_level: usize) -> Result<()> {
        let rule = |mark: &str| {
            format!(
                "{}\n{}\n\n",
                printable(text),
                mark.repeat(text.chars().count().min(100))
            )
        };
        match (self.settings.format, heading_level) {
            (Some(Format::Md), 0) => self.emit(&format!("{}\n\n", markdown(text))),
            (Some(Format::Md), _) => self.emit(&format!(
                "{} {}\n\n",
                "#".repeat(heading_level),
                markdown(text)
            )),
            (Some(Format::Table), 0) => {
                self.emit(&format!("{}\n\n", textwrap::fill(&printable(text), 100)))
            }
            (Some(Format::Table), _) => {
                self.emit(&rule(if heading_level == 1 { "=" } else { "-" }))
            }
            (Some(_), _) => {
                terminal::remark(&printable(text));
                Ok(())
            }
            (None, _) => Ok(()),
        }
    }

    /// Adds a table to the report, and gives its text for the terminal.
    pub fn add_table(&self, table: Table, caption: Option<String>) -> String {
        let format = self.settings.format.unwrap_or_default();
        let shown = if format.is_data() {
            table.clone()
        } else {
            table.abridged(MAX_PRINTED_ROWS)
        };
        let mut text = shown.render(format);
        if shown.len() < table.len() {
            text += &format!(
                "\n(the first and last {} of {} rows; --format csv gives all)\n",
                shown.len() / 2,
                table.len()
            );
        }
        self.findings()
            .report
            .blocks
            .push(Block::Table { caption, table });
        text
    }

    pub fn show(&self, table: Table, caption: Option<String>) -> Result<()> {
        caption
            .as_ref()
            .map_or(Ok(()), |caption| self.say(caption, 0))?;
        let gap = if self.settings.format.is_some_and(Format::is_data) {
            ""
        } else {
            "\n"
        };
        self.emit(&(self.add_table(table, caption) + gap))
    }

    pub fn finish(&self, path: &str) -> Result<Findings> {
        self.output_failure().map_or(Ok(()), Err)?;
        for name in self
            .settings
            .args
            .names()
            .filter(|name| !self.sources.mention(name))
        {
            tracing::warn!("--set {name} had no effect: the script never mentions {name}");
        }
        let mut findings = std::mem::take(&mut *self.findings());
        let name = Path::new(path)
            .file_name()
            .map_or(path.into(), |name| name.to_string_lossy());
        findings.report.scripts.push(format!(
            "{name} (SHA-256 {})",
            &Checksum::of(self.sources.text(path))[..12]
        ));
        findings.report.args = self.settings.args.clone();
        Ok(findings)
    }
}

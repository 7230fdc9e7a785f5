//! What a script writes to standard output as it runs.

use crate::failure::{Failure, Result};
use crate::host::Host;
use crate::{terminal, width};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use textwrap::core::display_width;
use waitlab_report::{Headline, readable_text};
use waitlab_study::escape::{markdown, printable};
use waitlab_study::{Format, Table, TextTable};

/// Aligned tables longer than this are abridged on the terminal.
const MAX_PRINTED_ROWS: usize = 10_000;

pub struct Printer {
    /// `None` writes nothing.
    format: Option<Format>,
    /// Then the script goes on when nobody reads the terminal.
    has_report: bool,
    uses_labels: AtomicBool,
    /// Whether the last line was one of a list, which a blank line must still end.
    is_in_list: AtomicBool,
    failure: OnceLock<Failure>,
    host: Option<Arc<dyn Host>>,
}

impl Printer {
    pub fn new(format: Option<Format>, has_report: bool, host: Option<Arc<dyn Host>>) -> Self {
        Self {
            format,
            has_report,
            uses_labels: false.into(),
            is_in_list: false.into(),
            failure: OnceLock::new(),
            host,
        }
    }

    /// Until this is called, tables print with the names that a script would use for their columns.
    pub fn use_labels(&self) {
        self.uses_labels.store(true, Relaxed);
    }

    pub fn text_of(&self, table: &Table) -> TextTable {
        if self.uses_labels.load(Relaxed) {
            readable_text(table)
        } else {
            table.text()
        }
    }

    fn write(&self, text: &str, is_listed: bool) -> Result<()> {
        let ends_list = self.is_in_list.swap(is_listed, Relaxed) && !is_listed;
        let text = format!("{}{text}", if ends_list { "\n" } else { "" });
        if let Some(host) = &self.host {
            host.print(&text);
            return Ok(());
        }
        match self.format.map_or(Ok(()), |_| terminal::emit(text)) {
            Err(Failure::ClosedPipe) if self.has_report => Ok(()),
            outcome => outcome,
        }
    }

    /// Rhai's `print` cannot fail, so a failure is kept and stops the script at its next step.
    pub fn print(&self, text: &str) {
        if let Err(failure) = self.write(&format!("{text}\n"), false) {
            self.failure.get_or_init(|| failure);
        }
    }

    pub fn failure(&self) -> Option<Failure> {
        self.failure.get().cloned()
    }

    /// Prose goes to standard output only where it cannot break a CSV or JSON reader.
    pub fn say(&self, text: &str, heading_level: usize) -> Result<()> {
        let plain = printable(text);
        let lines = match (self.format, heading_level) {
            (Some(Format::Md), 0) => markdown(text),
            (Some(Format::Md), _) => format!("{} {}", "#".repeat(heading_level), markdown(text)),
            (Some(Format::Table), 0) => width::prose(&plain),
            (Some(Format::Table), _) => {
                let heading = width::prose(&plain);
                let length = heading.lines().map(display_width).max().unwrap_or(0);
                format!(
                    "{heading}\n{}",
                    if heading_level == 1 { "=" } else { "-" }.repeat(length)
                )
            }
            (Some(_), _) => {
                terminal::remark(&plain);
                return Ok(());
            }
            (None, _) => return Ok(()),
        };
        self.write(&(lines + "\n\n"), false)
    }

    pub fn headline(&self, headline: &Headline) -> Result<()> {
        let Headline { label, value, note } = headline;
        let note = if note.is_empty() {
            note.clone()
        } else {
            format!(" ({note})")
        };
        let plain = format!("{label}: {value}{note}");
        match self.format {
            Some(Format::Md) => self.write(&format!("- {}\n", headline.markdown()), true),
            Some(Format::Table) => self.write(
                &(width::filled(&printable(&plain), width::of_prose(), "  ") + "\n"),
                true,
            ),
            _ => self.say(&plain, 0),
        }
    }

    /// A table as it is printed.
    pub fn rendered(&self, table: &Table) -> String {
        let format = self.format.unwrap_or_default();
        if format.is_data() {
            return table.render(format);
        }
        let shown = table.abridged(MAX_PRINTED_ROWS);
        let mut text = match format {
            Format::Md => self.text_of(&shown).markdown(),
            _ => self.text_of(&shown).aligned(width::of_output()),
        };
        if shown.len() < table.len() {
            let [half, all] = [shown.len() / 2, table.len()];
            let note = format!("(the first and last {half} of {all} rows; --format csv gives all)");
            text += &format!("\n{}\n", width::prose(&note));
        }
        text
    }

    pub fn table(&self, table: &Table, caption: Option<&str>) -> Result<()> {
        if let Some(caption) = caption {
            self.say(caption, 0)?;
        }
        let gap = if self.format.is_some_and(Format::is_data) {
            ""
        } else {
            "\n"
        };
        self.write(&(self.rendered(table) + gap), false)
    }
}

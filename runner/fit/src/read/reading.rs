//! What reading found out about a file as a whole.

use crate::fitted::Section;
use waitlab_data::Skipped;
use waitlab_study::{Error, Message, message};

/// The start of the cause of a row that the user asked to leave out.
pub const LEFT_OUT: &str = "left out by";

/// What reading found out about the log as a whole.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The rows of data.
    pub rows: u64,
    /// Those not used in full, and other lines that were passed over.
    pub skipped: Skipped,
    /// Whether times say when in the day they are, rather than how long after some start.
    pub has_clock: bool,
    /// What could not be read with certainty.
    pub warnings: Vec<Message>,
    /// The first arrival that could not be read, as it was written.
    pub first_unreadable: Option<String>,
    /// The options that were filled in from the file, if any were.
    pub chosen: Option<Message>,
}

impl Reading {
    pub(crate) fn skipped_section(&self) -> Section {
        Section {
            name: "skipped",
            caption: "Rows not used in full",
            table: self.skipped.table(),
        }
    }

    /// Its doubts, after any pointer to the skipped rows.
    pub(crate) fn into_warnings(self) -> impl Iterator<Item = Message> {
        self.skipped_warning().into_iter().chain(self.warnings)
    }

    /// Too few usable rows are best explained by what became of the others.
    pub(crate) fn explain(&self, error: Error) -> Error {
        if error == Error::Cancelled {
            return error;
        }
        let example = self.first_unreadable.iter();
        let example =
            example.map(|text| message!("the first arrival that could not be read is {text:?}"));
        let said = self.chosen.iter().chain(&self.warnings).cloned();
        let lines = self.skipped.lines().chain(example).chain(said);
        let message = lines.fold(error.message(), |text: Message, line| {
            text.then("\n  ").then(line)
        });
        match error.option() {
            Some(option) => Error::needs(option, message),
            None => Error::BadInput(message),
        }
    }

    /// A pointer to the table, unless the user's own filters are the only cause.
    fn skipped_warning(&self) -> Option<Message> {
        let rows = self.skipped.rows(|cause| !cause.starts_with(LEFT_OUT));
        let noun = if rows == 1 { "row" } else { "rows" };
        (rows > 0).then(|| {
            message!(
                "{rows} {noun} could not be used in full; \
             the table of skipped rows gives each cause"
            )
        })
    }
}

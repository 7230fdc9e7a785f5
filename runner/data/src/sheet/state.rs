//! What is known of a file once it is open.

use crate::formats::records::{Format, Records};
use crate::kind::Kind;
use crate::layout::header::Header;
use crate::layout::totals::Totals;
use waitlab_study::Message;

/// A file as a header and rows, whatever its format. Text is streamed, and a workbook is held
/// whole.
pub struct Sheet {
    pub(super) name: String,
    pub(super) format: Format,
    pub(super) names: Vec<String>,
    pub(super) kinds: Vec<Kind>,
    pub(super) header: Header,
    pub(super) records: Box<dyn Records>,
    pub(super) totals: Option<Totals>,
    pub(super) notes: Vec<Message>,
}

impl Sheet {
    pub(super) fn is_plain_table(&self) -> bool {
        matches!(
            self.format,
            Format::Delimited | Format::FixedWidth | Format::Workbook
        )
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the file was recognised as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether anything follows the header.
    pub fn has_rows(&self) -> bool {
        !self.header.body.is_empty()
    }

    /// What was guessed in opening it.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// What the fields are split at, if they are.
    pub(crate) fn delimiter(&self) -> Option<u8> {
        self.records.delimiter()
    }
}

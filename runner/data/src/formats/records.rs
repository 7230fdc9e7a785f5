//! A file's rows, whatever its format, before any header is known.

use crate::row::Row;
use crate::skipped::Skipped;
use waitlab_study::{Message, Result};

/// What a file was recognised as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// CSV and its relatives.
    Delimited,
    /// Columns above a line of dashes.
    FixedWidth,
    /// xlsx, xls or ods.
    Workbook,
    /// JSON or JSON Lines.
    Json,
    /// An access log of Apache or nginx.
    AccessLog,
    /// HAProxy's log of HTTP or TCP.
    Haproxy,
    /// Asterisk's `queue_log`, with one row for each call.
    QueueLog,
    /// Asterisk's call detail records.
    CallRecords,
    /// JMeter's results, as CSV or XML.
    Jmeter,
    /// The output of Slurm's `sacct`.
    Sacct,
}

impl Format {
    /// What people call such a file.
    pub fn description(self) -> &'static str {
        match self {
            Self::Delimited => "delimited text",
            Self::FixedWidth => "fixed-width text",
            Self::Workbook => "a workbook",
            Self::Json => "JSON",
            Self::AccessLog => "an access log",
            Self::Haproxy => "a HAProxy log",
            Self::QueueLog => "an Asterisk queue_log",
            Self::CallRecords => "Asterisk call records",
            Self::Jmeter => "JMeter results",
            Self::Sacct => "sacct output",
        }
    }
}

/// Takes a row, and says whether to go on.
pub type Visit<'a> = &'a mut dyn FnMut(Row) -> Result<bool>;

/// One way of reading a file as rows.
pub trait Records {
    fn format(&self) -> Format;

    /// Goes through the rows. Lines that give none are added to `skipped`.
    fn visit(&self, skipped: &mut Skipped, visit: Visit) -> Result<()>;

    /// The columns' names, if the format has them and no row does.
    fn names(&self) -> Option<Vec<String>> {
        None
    }

    fn delimiter(&self) -> Option<u8> {
        None
    }

    /// Which sheet of a workbook it is.
    fn title(&self) -> &str {
        ""
    }

    /// What was assumed in reading it this way.
    fn notes(&self) -> Vec<Message> {
        Vec::new()
    }
}

pub fn owned(names: &[&str]) -> Vec<String> {
    names.iter().copied().map(String::from).collect()
}

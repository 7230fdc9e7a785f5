//! What can be said of a file's form when it cannot be told from the file.

use crate::formats::records::Format;
use serde::Deserialize;
use waitlab_study::{Error, Result};

const FORMATS: [(&str, Format); 10] = [
    ("csv", Format::Delimited),
    ("json", Format::Json),
    ("jsonl", Format::Json),
    ("apache", Format::AccessLog),
    ("nginx", Format::AccessLog),
    ("haproxy", Format::Haproxy),
    ("queue_log", Format::QueueLog),
    ("cdr", Format::CallRecords),
    ("jmeter", Format::Jmeter),
    ("sacct", Format::Sacct),
];

/// What can be said of a file's form when it cannot be told from the file.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dialect {
    /// The character between fields, or `tab`.
    pub delimiter: Option<String>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The order of day and month in dates such as 01/02/2024.
    pub date_order: Option<DateOrder>,
    /// The encoding of a file with no byte-order mark, such as `windows-1251`.
    pub encoding: Option<String>,
    /// The workbook's sheet, or the dotted path of a JSON object's list of rows.
    pub sheet: Option<String>,
    /// The line that holds the header, counting from 1.
    pub header_line: Option<u64>,
    /// Whether the first row is data. Columns then go by their positions.
    pub no_header: bool,
    /// A format's name, such as `haproxy`, or the text of nginx's `log_format` or Apache's
    /// `LogFormat`.
    pub log_format: Option<String>,
    /// Whether rows that look like totals are data.
    pub keep_totals: bool,
}

impl Dialect {
    /// The names of its fields.
    pub const OPTIONS: [&str; 9] = [
        "encoding",
        "delimiter",
        "decimal",
        "date_order",
        "sheet",
        "header_line",
        "no_header",
        "log_format",
        "keep_totals",
    ];

    pub(crate) fn template(&self) -> Option<&str> {
        self.log_format
            .as_deref()
            .filter(|form| form.contains(['$', '%']))
    }

    /// The format that the options name or imply.
    pub(crate) fn stated_format(&self) -> Result<Option<Format>> {
        if self.template().is_some() {
            return Ok(Some(Format::AccessLog));
        }
        let Some(name) = &self.log_format else {
            return Ok(self.delimiter.as_ref().map(|_| Format::Delimited));
        };
        let found = FORMATS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name));
        let unknown = || {
            let names = FORMATS.map(|(name, _)| name).join(", ");
            let reason =
                format!("give one of {names}, or the log_format or LogFormat of your server");
            Error::bad_option("log_format", name, reason)
        };
        Ok(Some(found.ok_or_else(unknown)?.1))
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.header_line {
            Some(0) => Err(Error::bad_option("header_line", "0", "lines count from 1")),
            Some(line) if self.no_header => Err(Error::bad_option(
                "header_line",
                line.to_string(),
                "the file is said to have no header",
            )),
            _ => Ok(()),
        }
    }
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Decimal {
    /// 1.5
    Point,
    /// 1,5
    Comma,
}

/// Which part of a date comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    /// The day.
    Dmy,
    /// The month.
    Mdy,
    /// The year.
    Ymd,
}

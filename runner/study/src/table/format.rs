//! A table as text.

use super::column::Column;
use super::columns::Table;
use super::escape;
use super::style::Style;
use super::text::{TextColumn, TextTable};
use serde::{Deserialize, Serialize};
use std::borrow::Borrow;
use std::io::Write;
use waitlab_core::{Record, Value, short_number};

/// How results are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    /// Aligned columns, rounded to 6 digits.
    #[default]
    Table,
    /// Comma-separated, at full precision.
    Csv,
    /// JSON, at full precision.
    Json,
    /// A Markdown table, rounded to 6 digits.
    Md,
}

impl Format {
    /// The format that a file's ending names, if any.
    pub fn named_by(path: impl AsRef<std::path::Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_lowercase().as_str() {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            "md" => Some(Self::Md),
            _ => None,
        }
    }

    /// Whether a program, rather than a person, is the reader.
    pub fn is_data(self) -> bool {
        matches!(self, Self::Csv | Self::Json)
    }
}

/// A value for people to read.
pub fn rounded(value: &Value) -> String {
    match value {
        Value::Number(number) => short_number(*number, 6),
        Value::List(items) => format!(
            "[{}]",
            items.iter().map(rounded).collect::<Vec<_>>().join(", ")
        ),
        other => other.to_string(),
    }
}

/// Rounded to `digits`, or to as many more as tell the values apart.
pub fn distinct_labels(values: &[&Value], digits: usize) -> Vec<String> {
    let to_digits = |digits| -> Vec<String> {
        let label = |value: &&Value| match value {
            Value::Number(number) => short_number(*number, digits),
            other => rounded(other),
        };
        values.iter().map(label).collect()
    };
    let are_distinct = |labels: &Vec<String>| {
        labels
            .iter()
            .collect::<std::collections::HashSet<_>>()
            .len()
            == labels.len()
    };
    (digits..=17)
        .map(to_digits)
        .find(are_distinct)
        .unwrap_or_else(|| to_digits(digits))
}

/// JSON has no infinity, so such a number becomes text.
pub fn to_json(value: &Value) -> serde_json::Value {
    match value {
        Value::Number(number) if !number.is_finite() => number.to_string().into(),
        Value::List(items) => items.iter().map(to_json).collect(),
        other => serde_json::to_value(other).unwrap_or_default(),
    }
}

/// A record as a JSON object, in its order.
pub fn json_object(record: &Record) -> serde_json::Value {
    record
        .iter()
        .map(|(name, value)| (name, to_json(value)))
        .collect()
}

/// Writes a table one line a row, so that rows can be streamed, counted and joined without parsing
/// them.
pub struct RowWriter {
    format: Format,
    /// What comes before each cell.
    leads: Vec<String>,
    /// What comes before the first row.
    pub header: String,
    /// What comes after the last.
    pub footer: &'static str,
}

impl RowWriter {
    /// Aligned columns cannot be streamed, so `Format::Table` is written as CSV.
    pub fn new(format: Format, names: &[String], numeric: &[bool]) -> Self {
        let lead = |(place, name): (usize, &String)| match (format, place) {
            (Format::Json, _) => {
                format!(
                    "{}{}:",
                    if place == 0 { '{' } else { ',' },
                    serde_json::Value::from(name.as_str())
                )
            }
            (Format::Md, 0) => "| ".into(),
            (Format::Md, _) => " | ".into(),
            (_, 0) => String::new(),
            _ => ",".into(),
        };
        let joined = |escape: fn(&str) -> String, separator| {
            names
                .iter()
                .map(|name| escape(name))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let header = match format {
            Format::Json => "[\n".into(),
            Format::Md => {
                let rules: String = (0..names.len())
                    .map(|place| {
                        if numeric.get(place) == Some(&true) {
                            "--:|"
                        } else {
                            "---|"
                        }
                    })
                    .collect();
                format!("| {} |\n|{rules}\n", joined(escape::markdown, " | "))
            }
            _ => joined(escape::csv, ",") + "\n",
        };
        Self {
            format,
            leads: names.iter().enumerate().map(lead).collect(),
            header,
            footer: if format == Format::Json { "]\n" } else { "" },
        }
    }

    /// The first cells of a row. Writing to a `Vec` cannot fail.
    pub fn write_cells(&self, cells: impl Iterator<Item = impl Borrow<Value>>, out: &mut Vec<u8>) {
        for (lead, cell) in self.leads.iter().zip(cells) {
            let cell: &Value = cell.borrow();
            out.extend_from_slice(lead.as_bytes());
            match (self.format, cell) {
                (Format::Md, _) => out.extend(escape::markdown(&rounded(cell)).bytes()),
                (_, Value::Number(number)) if number.is_finite() => {
                    let mut buffer = zmij::Buffer::new();
                    let digits = buffer.format_finite(*number);
                    let is_json = self.format == Format::Json;
                    out.extend_from_slice(
                        digits
                            .strip_suffix(".0")
                            .filter(|_| !is_json)
                            .unwrap_or(digits)
                            .as_bytes(),
                    );
                }
                (Format::Json, _) => drop(serde_json::to_writer(&mut *out, &to_json(cell))),
                // A blank line would be read as no row at all.
                _ if self.leads.len() == 1
                    && (*cell == Value::Empty || cell.as_text() == Some("")) =>
                {
                    out.extend_from_slice(b"\"\"")
                }
                (_, Value::Text(text)) if text.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
                    out.extend_from_slice(text.as_bytes())
                }
                (_, Value::Text(_) | Value::List(_)) => {
                    out.extend(escape::csv(&cell.to_string()).bytes())
                }
                _ => drop(write!(out, "{cell}")),
            }
        }
    }

    /// What follows a row's cells.
    pub fn row_end(&self, is_last: bool) -> &'static [u8] {
        match (self.format, is_last) {
            (Format::Json, true) => b"}\n",
            (Format::Json, false) => b"},\n",
            (Format::Md, _) => b" |\n",
            _ => b"\n",
        }
    }
}

impl Table {
    /// The whole table as text.
    pub fn render(&self, format: Format) -> String {
        if format == Format::Table {
            return self.text().aligned(None);
        }
        let writer = RowWriter::new(format, self.names(), &self.numeric_columns());
        let mut out = writer.header.clone().into_bytes();
        for row in 0..self.len() {
            writer.write_cells(self.cells(row), &mut out);
            out.extend_from_slice(writer.row_end(row + 1 == self.len()));
        }
        String::from_utf8(out).unwrap_or_default() + writer.footer
    }

    /// Its names, and its cells rounded to 6 digits.
    pub fn text(&self) -> TextTable {
        let columns = self.parts().zip(self.numeric_columns());
        let column =
            |((name, cells, style), is_numeric): ((&String, &Column, &Style), bool)| TextColumn {
                heading: name.clone(),
                cells: cells.iter().map(|cell| rounded(&cell)).collect(),
                is_numeric,
                is_key: style.is_key,
            };
        TextTable(columns.map(column).collect())
    }
}

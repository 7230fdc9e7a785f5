//! Tables as people save them. Decoding, finding the header and reading numbers and times all happen here.

mod delimited;
pub mod number;
pub mod sheet;
pub mod time;
mod workbook;

use crate::failure::Result;
use crate::table::Table;
use number::{Decimal, NumberReader};
use serde::Deserialize;
use sheet::Sheet;
use std::path::Path;
use waitlab_core::Value;

/// What can be said of a file's form when it cannot be told from the file.
#[derive(Clone, Debug, Default, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[command(next_help_heading = "Form of the file (found by itself unless ambiguous)")]
pub struct Dialect {
    /// The character between fields, or `tab`
    #[arg(long, value_name = "CHAR")]
    pub delimiter: Option<String>,
    /// The decimal mark
    #[arg(long)]
    pub decimal: Option<Decimal>,
    /// The order of day and month in dates such as 01/02/2024
    #[arg(long)]
    pub date_order: Option<time::DateOrder>,
    /// The encoding of a file with no byte-order mark, such as windows-1251 [default: UTF-8, else Windows-1252]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The workbook's sheet
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The line that holds the header, counting from 1
    #[arg(long, value_name = "N")]
    pub header_line: Option<u64>,
}

impl Dialect {
    pub const OPTIONS: [&str; 6] = ["encoding", "delimiter", "decimal", "date_order", "sheet", "header_line"];
}

/// Whether a cell is one of the usual ways of saying that there is no value.
pub fn is_missing(text: &str) -> bool {
    text.is_empty()
        || (text.len() <= 4
            && ["-", "--", "na", "n/a", "#n/a", "null", "none", "nan", "\\n"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word)))
}

/// A whole file. A column in which most cells are numbers becomes numbers; any other cell in it stays text.
pub fn read_table(path: &Path, dialect: &Dialect, check_memory: impl Fn() -> Result<()>) -> Result<Table> {
    let sheet = Sheet::open(path, dialect, &[])?;
    let (mut columns, mut lines) = (vec![Vec::<Value>::new(); sheet.names.len()], Vec::new());
    let repeated_headers = sheet.for_each_row(|row| {
        columns.iter_mut().enumerate().for_each(|(place, cells)| cells.push(row.get(place).into_owned().into()));
        lines.push(row.line);
        check_memory().map(|()| true)
    })?;
    if repeated_headers > 0 {
        tracing::warn!("{}: skipped {repeated_headers} repeats of the header", path.display());
    }
    let mut numbers = NumberReader::new(&sheet, dialect);
    for (place, (cells, name)) in columns.iter_mut().zip(&sheet.names).enumerate() {
        let present = cells.iter().filter_map(Value::as_text).filter(|text| !is_missing(text));
        // As numbers, codes would lose their leading zeros or their last digits.
        let is_code = |text: &str| {
            text.bytes().all(|byte| byte.is_ascii_digit())
                && (text.len() > 15 || (text.len() > 1 && text.starts_with('0')))
        };
        let is_numeric = !present.clone().any(is_code)
            && 2 * present.clone().filter(|text| number::could_be(text)).count() > present.count();
        for (cell, &line) in cells.iter_mut().zip(&lines) {
            let text = cell.as_text().unwrap_or("");
            if text.is_empty() || (is_numeric && is_missing(text)) {
                *cell = Value::Empty;
            } else if is_numeric {
                match numbers.read(text, line, place)? {
                    Some(number) => {
                        *cell = if number.fract() == 0.0 && number.abs() < 9e15 {
                            Value::Integer(number as i64)
                        } else {
                            number.into()
                        }
                    }
                    None => tracing::warn!(
                        "{} line {line}: {name} holds {text:?} among numbers; it stays text",
                        path.display()
                    ),
                }
            }
        }
    }
    let name = |(name, place): (&String, usize)| {
        Some(sheet::plain_name(name)).filter(|name| !name.is_empty()).unwrap_or(format!("column_{place}"))
    };
    let mut table = Table::default();
    for ((mut name, cells), written) in sheet.names.iter().zip(1..).map(name).zip(columns).zip(&sheet.names) {
        while table.column(&name).is_ok() {
            name.push('_');
        }
        // Spreadsheets often save empty columns on either side.
        if !written.is_empty() || cells.iter().any(|cell| *cell != Value::Empty) {
            table = table.with_column(&name, cells);
        }
    }
    Ok(table)
}

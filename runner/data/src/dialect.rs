//! What can be said of a file's form when it cannot be told from the file.

use serde::Deserialize;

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
    /// The workbook's sheet.
    pub sheet: Option<String>,
    /// The line that holds the header, counting from 1.
    pub header_line: Option<u64>,
}

impl Dialect {
    /// The names of its fields.
    pub const OPTIONS: [&str; 6] = [
        "encoding",
        "delimiter",
        "decimal",
        "date_order",
        "sheet",
        "header_line",
    ];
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

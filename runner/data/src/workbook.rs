//! Spreadsheets. Cells become the text that a CSV file would hold, so one reader serves both.

use crate::source::Source;
use calamine::{Data, Reader};
use csv::ByteRecord;
use waitlab_core::Error;
use waitlab_study::{Result, bad_input};

/// By its first bytes, not its name: xlsx and ods are zip files, and xls is a compound document.
pub fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The numbered rows of the named sheet, or of every sheet.
pub fn sheets(source: &Source, only: Option<&str>) -> Result<Vec<Vec<(u64, ByteRecord)>>> {
    let bytes = source.start(u64::MAX)?;
    let unreadable = |error: calamine::Error| bad_input!("cannot be read as a workbook: {error}");
    let mut workbook = calamine::open_workbook_auto_from_rs(std::io::Cursor::new(&bytes[..]))
        .map_err(unreadable)?;
    let all = workbook.sheet_names();
    let names: Vec<&String> = all
        .iter()
        .filter(|name| only.is_none_or(|only| name.trim().eq_ignore_ascii_case(only)))
        .collect();
    if let (Some(only), true) = (only, names.is_empty()) {
        return Err(Error::unknown("sheet", only, all.iter().map(String::as_str)).into());
    }
    let rows_of = |name: &String| {
        let cells = workbook.worksheet_range(name).map_err(unreadable)?;
        let first_line = cells.start().map_or(1, |(row, _)| u64::from(row) + 1);
        Ok((first_line..)
            .zip(cells.rows().map(|row| row.iter().map(text).collect()))
            .collect())
    };
    names.into_iter().map(rows_of).collect()
}

fn text(cell: &Data) -> String {
    match cell {
        // A value under two days has no date to speak of: it is a time of day or a duration.
        Data::DateTime(moment) if moment.is_duration() || moment.as_f64() < 2.0 => {
            let milliseconds = (moment.as_f64().abs() * 86_400_000.0).round() as u64;
            let sign = if moment.as_f64() < 0.0 { "-" } else { "" };
            let seconds = milliseconds / 1000;
            format!(
                "{sign}{}:{:02}:{:02}.{:03}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60,
                milliseconds % 1000
            )
        }
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, milliseconds) = moment.to_ymd_hms_milli();
            format!(
                "{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milliseconds:03}"
            )
            .trim_end_matches(".000")
            .trim_end_matches(" 00:00:00")
            .into()
        }
        // A fourth decimal keeps a true number from looking like text with a separator of
        // thousands.
        Data::Float(number)
            if number
                .to_string()
                .split_once('.')
                .is_some_and(|(_, decimals)| decimals.len() == 3) =>
        {
            format!("{number}0")
        }
        other => other.to_string(),
    }
}

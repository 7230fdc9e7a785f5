//! Spreadsheets. Cells become the text that a CSV file would hold, so one reader serves both.

use super::merges::{Workbook, merged_cells};
use super::records::{Format, Records, Visit};
use crate::input::gzip::check_expansion;
use crate::input::source::Source;
use crate::row::Row;
use crate::skipped::Skipped;
use crate::time::{DAY, duration};
use calamine::{Data, Dimensions, Range, Reader, SheetType, SheetVisible};
use csv::ByteRecord;
use std::io::Cursor;
use waitlab_study::{Error, Message, Result, bad_input, message, option};

pub struct Worksheet {
    name: String,
    rows: Vec<(u64, ByteRecord)>,
    notes: Vec<Message>,
}

/// By its first bytes, not its name: xlsx and ods are zip files, and xls is a compound document.
pub fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0")
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    bad_input!("cannot be read as a workbook: {error}")
}

/// Refuses a zip file that is no workbook, or that would fill the memory.
fn check_archive(bytes: &[u8]) -> Result<()> {
    let Ok(archive) = zip::ZipArchive::new(Cursor::new(bytes)) else {
        return Ok(());
    };
    let has = |part| archive.index_for_name(part).is_some();
    if !has("[Content_Types].xml") && !has("content.xml") {
        return Err(bad_input!(
            "this is a zip archive, which is not read; unpack it first"
        ));
    }
    let size = archive
        .decompressed_size()
        .unwrap_or(0)
        .try_into()
        .unwrap_or(u64::MAX);
    check_expansion(bytes.len() as u64, size).map_err(unreadable)
}

/// The named sheet, or every sheet that is not hidden.
pub fn sheets(
    source: &Source,
    only: Option<&str>,
    notes: &mut Vec<Message>,
) -> Result<Vec<Worksheet>> {
    let bytes = source.start(u64::MAX)?;
    check_archive(&bytes)?;
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(unreadable)?;
    let names = sheet_names(&workbook, only, notes)?;
    let read = |name: String| {
        let mut cells = workbook.worksheet_range(&name).map_err(unreadable)?;
        let merged = merged_cells(&mut workbook, &bytes, &name);
        let notes = fill_merged(&mut cells, &merged).into_iter().collect();
        let first_line = cells.start().map_or(1, |(row, _)| u64::from(row) + 1);
        let rows = cells.rows().map(|row| row.iter().map(text).collect());
        Ok(Worksheet {
            name,
            rows: (first_line..).zip(rows).collect(),
            notes,
        })
    };
    names.into_iter().map(read).collect()
}

fn sheet_names(
    workbook: &Workbook,
    only: Option<&str>,
    notes: &mut Vec<Message>,
) -> Result<Vec<String>> {
    let all = || {
        workbook
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
    };
    if let Some(only) = only {
        let found = all().find(|sheet| sheet.name.trim().eq_ignore_ascii_case(only));
        let unknown =
            || waitlab_core::Error::unknown("sheet", only, all().map(|sheet| sheet.name.as_str()));
        return Ok(vec![found.ok_or_else(unknown)?.name.clone()]);
    }
    let names = |are_shown: bool| -> Vec<String> {
        let such = all().filter(|sheet| (sheet.visible == SheetVisible::Visible) == are_shown);
        such.map(|sheet| sheet.name.clone()).collect()
    };
    let hidden = names(false).join(", ");
    if !hidden.is_empty() {
        notes.push(message!(
            "hidden sheets were passed over ({hidden}); ",
            option("sheet"),
            " reads one"
        ));
    }
    Ok(names(true))
}

/// A cell that is merged down a column stands for each of its rows. A number may then be counted
/// twice, so that is said.
fn fill_merged(cells: &mut Range<Data>, merged: &[Dimensions]) -> Option<Message> {
    let (last_row, _) = cells.end()?;
    let mut first_number = None;
    for &Dimensions {
        start: (top, column),
        end: (bottom, _),
    } in merged
    {
        let Some(value) = cells.get_value((top, column)).cloned() else {
            continue;
        };
        if bottom > top && matches!(value, Data::Float(_) | Data::Int(_)) {
            first_number.get_or_insert(top + 1);
        }
        for row in top + 1..=bottom.min(last_row) {
            cells.set_value((row, column), value.clone());
        }
    }
    first_number.map(|line| {
        message!("a number in merged cells, as on line {line}, is repeated in each of their rows")
    })
}

impl Records for Worksheet {
    fn format(&self) -> Format {
        Format::Workbook
    }

    fn title(&self) -> &str {
        &self.name
    }

    fn notes(&self) -> Vec<Message> {
        self.notes.clone()
    }

    fn visit(&self, _: &mut Skipped, visit: Visit) -> Result<()> {
        for &(line, ref fields) in &self.rows {
            if !visit(Row { line, fields })? {
                break;
            }
        }
        Ok(())
    }
}

fn clock_text(seconds: f64) -> String {
    let milliseconds = (seconds.abs() * 1e3).round() as u64;
    let sign = if seconds < 0.0 { "-" } else { "" };
    let whole = milliseconds / 1000;
    format!(
        "{sign}{}:{:02}:{:02}.{:03}",
        whole / 3600,
        whole / 60 % 60,
        whole % 60,
        milliseconds % 1000
    )
}

fn text(cell: &Data) -> String {
    match cell {
        // A value under two days has no date to speak of: it is a time of day or a duration.
        Data::DateTime(moment) if moment.is_duration() || moment.as_f64() < 2.0 => {
            clock_text(moment.as_f64() * DAY)
        }
        // That is how ods holds either.
        Data::DurationIso(written) => duration(written, 60.0).map_or(written.clone(), clock_text),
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

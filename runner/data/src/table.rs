//! A whole file as a table.

use crate::dialect::Dialect;
use crate::names::plain_name;
use crate::number::{self, NumberReader};
use crate::row::is_missing;
use crate::sheet::Sheet;
use crate::source::Source;
use waitlab_core::Value;
use waitlab_study::{Observer, Result, Table, Warned, message};

/// A whole file, with plain lower-case names. A column in which most cells are numbers becomes
/// numbers; any other cell in it stays text. The observer hears of each row.
pub fn read_table(
    source: &Source,
    dialect: &Dialect,
    observer: &dyn Observer,
) -> Result<Warned<Table>> {
    let file = source.name();
    let sheet = Sheet::open(source, dialect, &[])?;
    let mut columns = vec![Vec::<Value>::new(); sheet.names().len()];
    let mut lines = Vec::new();
    let repeats = sheet.for_each_row(|row| {
        for (place, cells) in columns.iter_mut().enumerate() {
            let text = row.get(place);
            cells.push(if text.is_empty() {
                Value::Empty
            } else {
                text.into_owned().into()
            });
        }
        lines.push(row.line);
        observer.reached(lines.len() as u64, None).map(|()| true)
    })?;
    let mut warnings = Vec::new();
    if repeats > 0 {
        warnings.push(message!("{file}: skipped {repeats} repeats of the header"));
    }
    let mut numbers = NumberReader::new(&sheet, dialect);
    for (place, cells) in columns
        .iter_mut()
        .enumerate()
        .filter(|(_, cells)| is_numeric(cells))
    {
        for (cell, &line) in cells.iter_mut().zip(&lines) {
            let text = cell.as_text().unwrap_or("");
            if is_missing(text) {
                *cell = Value::Empty;
            } else if let Some(number) = numbers.read(text, line, place)? {
                *cell = whole_if_it_is(number);
            } else {
                let name = &sheet.names()[place];
                warnings.push(message!(
                    "{file} line {line}: {name} holds {text:?} among numbers; it stays text"
                ));
            }
        }
    }
    Ok(Warned {
        value: named_table(sheet.names(), columns),
        warnings,
    })
}

fn is_numeric(cells: &[Value]) -> bool {
    // As numbers, codes would lose their leading zeros or their last digits.
    let is_code = |text: &str| {
        let is_lossy = text.len() > 15 || (text.len() > 1 && text.starts_with('0'));
        is_lossy && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    let present = || {
        cells
            .iter()
            .filter_map(Value::as_text)
            .filter(|text| !is_missing(text))
    };
    !present().any(is_code)
        && 2 * present().filter(|text| number::could_be(text)).count() > present().count()
}

fn whole_if_it_is(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 9e15 {
        Value::Integer(number as i64)
    } else {
        number.into()
    }
}

fn named_table(header: &[String], columns: Vec<Vec<Value>>) -> Table {
    let mut table = Table::default();
    for (place, (written, cells)) in header.iter().zip(columns).enumerate() {
        // Spreadsheets often save empty columns on either side.
        if written.is_empty() && cells.iter().all(|cell| *cell == Value::Empty) {
            continue;
        }
        let mut name = plain_name(written);
        if name.is_empty() {
            name = format!("column_{}", place + 1);
        }
        while table.names().contains(&name) {
            name.push('_');
        }
        table = table.with_column(&name, cells);
    }
    table
}

//! Gathering a file's cells under plain names.

use super::typing::{Content, content_of};
use crate::dialect::Dialect;
use crate::input::source::Source;
use crate::layout::names::plain_name;
use crate::number::NumberReader;
use crate::odd_cells::OddCells;
use crate::row::{is_error, is_missing};
use crate::sheet::Sheet;
use crate::skipped::Skipped;
use crate::time::duration;
use waitlab_core::Value;
use waitlab_study::{Message, Observer, Result, Table, Warned, message};

/// A whole file, with plain lower-case names. A column in which most cells are numbers, percentages
/// or durations becomes numbers, durations in seconds; any other cell in it stays text. The
/// observer hears of each row.
pub fn read_table(
    source: &Source,
    dialect: &Dialect,
    observer: &dyn Observer,
) -> Result<Warned<Table>> {
    let sheet = Sheet::open(source, dialect, &[])?;
    let mut cells = Cells {
        columns: vec![Vec::new(); sheet.names().len()],
        lines: Vec::new(),
    };
    let mut errors = OddCells::default();
    let mut skipped = sheet.for_each_row(|row| {
        for (place, column) in cells.columns.iter_mut().enumerate() {
            let text = row.get(place);
            if is_error(&text) {
                errors.add(place, &text, row.line);
            }
            let is_blank = text.is_empty() || is_error(&text);
            column.push(if is_blank {
                Value::Empty
            } else {
                text.into_owned().into()
            });
        }
        cells.lines.push(row.line);
        observer
            .reached(cells.lines.len() as u64, None)
            .map(|()| true)
    })?;
    let mut warnings = sheet.notes().to_vec();
    warnings.extend(errors.error_warnings(sheet.names()));
    warnings.extend(cells.convert(&sheet, dialect)?);
    cells.drop_unlabelled_total(&mut skipped);
    warnings.extend(skipped.lines().map(|line| message!("passed over ", line)));
    let file = source.name();
    Ok(Warned {
        value: named_table(sheet.names(), cells.columns),
        warnings: warnings
            .into_iter()
            .map(|warning| message!("{file}: ", warning))
            .collect(),
    })
}

struct Cells {
    columns: Vec<Vec<Value>>,
    lines: Vec<u64>,
}

impl Cells {
    /// Turns text into numbers where a column holds them, and gives the warnings.
    fn convert(&mut self, sheet: &Sheet, dialect: &Dialect) -> Result<Vec<Message>> {
        let mut numbers = NumberReader::new(sheet, dialect);
        let mut strays = OddCells::default();
        let mut short_clocks = OddCells::default();
        for (place, cells) in self.columns.iter_mut().enumerate() {
            let content = content_of(&sheet.names()[place], cells);
            for (cell, &line) in cells.iter_mut().zip(&self.lines) {
                let text = cell.as_text().unwrap_or("");
                let number = match content {
                    Content::Text => break,
                    Content::Numbers => numbers.read(text, line, place)?,
                    Content::Durations => duration(text, 60.0).or((text == "0").then_some(0.0)),
                };
                if number.is_some() && text.matches(':').count() == 1 {
                    short_clocks.add(place, text, line);
                }
                match number {
                    Some(number) => *cell = whole_if_it_is(number),
                    None if is_missing(text) => *cell = Value::Empty,
                    None => strays.add(place, text, line),
                }
            }
        }
        let mut warnings = strays.warnings(sheet.names(), "what is no number stays text");
        warnings
            .extend(short_clocks.warnings(sheet.names(), "that was read as minutes and seconds"));
        Ok(warnings)
    }

    /// A last row with a blank first cell, under columns that add up to it.
    fn drop_unlabelled_total(&mut self, skipped: &mut Skipped) {
        let [_, _, _, .., line] = self.lines[..] else {
            return;
        };
        let is_sum = |cells: &Vec<Value>| {
            let (last, others) = cells.split_last().unwrap_or((&Value::Empty, &[]));
            let sum: f64 = others.iter().filter_map(Value::as_number).sum();
            let is_among = others.contains(last);
            last.as_number()
                .is_some_and(|last| !is_among && (last - sum).abs() <= 1e-9 * sum.abs())
        };
        let is_unlabelled = self.columns[0].last() == Some(&Value::Empty);
        let has_text = self
            .columns
            .iter()
            .any(|cells| cells.last().and_then(Value::as_text).is_some());
        if is_unlabelled && !has_text && self.columns.iter().any(is_sum) {
            self.columns.iter_mut().for_each(|cells| drop(cells.pop()));
            skipped.add("a last row that totals the others", line);
        }
    }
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

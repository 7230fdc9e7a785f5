//! Numbers with either decimal mark, and with or without separators of thousands.

use crate::dialect::{Decimal, Dialect};
use crate::sheet::Sheet;
use waitlab_study::{Error, Result, message, setting};

/// The number, if the text is one with that decimal mark. Thousands must come in threes.
fn read_with(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, separator) = if decimal == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let text = text.replace('−', "-");
    let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
    let groups: Vec<&str> = whole
        .split([separator, ' ', '\u{a0}', '\u{202f}', '\'', '’'])
        .collect();
    let first = groups[0].trim_start_matches(['+', '-']);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let plain = if fraction.is_empty() {
        groups.concat()
    } else {
        format!("{}.{fraction}", groups.concat())
    };
    plain
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && (groups.len() == 1 || is_grouped))
}

pub fn could_be(text: &str) -> bool {
    text.parse::<f64>().is_ok_and(f64::is_finite)
        || [Decimal::Point, Decimal::Comma]
            .iter()
            .any(|&decimal| read_with(text, decimal).is_some())
}

/// Reads a sheet's numbers. A cell such as 1,234 is read as the rest of its column suggests.
pub struct NumberReader<'a> {
    sheet: &'a Sheet,
    given: Option<Decimal>,
    /// The mark that each column's own cells show, once a cell such as 1,234 has made it necessary
    /// to look.
    shown: Vec<Option<Option<Decimal>>>,
}

impl<'a> NumberReader<'a> {
    /// For that sheet, with any decimal mark that the dialect gives.
    pub fn new(sheet: &'a Sheet, dialect: &Dialect) -> Self {
        Self {
            sheet,
            given: dialect.decimal,
            shown: vec![None; sheet.names().len()],
        }
    }

    /// The number in a column's cell, or `None` if the text is not one. Fails if it could be either
    /// of two.
    #[inline]
    pub fn read(&mut self, text: &str, line: u64, column: usize) -> Result<Option<f64>> {
        // In a comma-separated file 1.234 is a decimal unless its column shows otherwise; elsewhere
        // it may be a thousand.
        let could_be_thousands = || text.len() >= 5 && text.as_bytes()[text.len() - 4] == b'.';
        let usual = (self.sheet.delimiter() == Some(b',')).then_some(Decimal::Point);
        match text.parse::<f64>() {
            Ok(number)
                if !could_be_thousands()
                    || self
                        .given
                        .or(self.shown[column].and_then(|shown| shown.or(usual)))
                        == Some(Decimal::Point) =>
            {
                Ok(Some(number).filter(|number| number.is_finite()))
            }
            Err(_) if !text.bytes().any(|byte| byte.is_ascii_digit()) || text.contains(':') => {
                Ok(None)
            }
            _ => self.read_carefully(text, line, column),
        }
    }

    fn read_carefully(&mut self, text: &str, line: u64, column: usize) -> Result<Option<f64>> {
        let (with_point, with_comma) = match (
            read_with(text, Decimal::Point),
            read_with(text, Decimal::Comma),
        ) {
            (Some(with_point), Some(with_comma)) if with_point != with_comma => {
                (with_point, with_comma)
            }
            (with_point, with_comma) => return Ok(with_point.or(with_comma)),
        };
        if self.given.is_none() && self.shown[column].is_none() {
            self.shown[column] = Some(self.mark_of(column)?);
        }
        match (
            self.given.or(self.shown[column].flatten()),
            self.sheet.delimiter(),
        ) {
            (Some(Decimal::Point), _) => Ok(Some(with_point)),
            (Some(Decimal::Comma), _) => Ok(Some(with_comma)),
            // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
            (None, Some(b';')) if text.contains(',') => Ok(Some(with_comma)),
            (None, Some(b',' | b'\t' | b'|')) if text.contains('.') => Ok(Some(with_point)),
            _ => {
                let choice = message!(
                    setting("decimal", "point"),
                    " or ",
                    setting("decimal", "comma")
                );
                let advice = message!(
                    "line {line}: {text} could be {with_point} or {with_comma}; give ",
                    choice
                );
                Err(Error::needs("decimal", advice))
            }
        }
    }

    /// The mark of the column's first cell that can be read only one way. Other columns may hold
    /// versions or codes.
    fn mark_of(&self, column: usize) -> Result<Option<Decimal>> {
        let mut shown = None;
        self.sheet.for_each_row(|row| {
            shown = match [Decimal::Point, Decimal::Comma]
                .map(|decimal| read_with(&row.get(column), decimal))
            {
                [Some(_), None] => Some(Decimal::Point),
                [None, Some(_)] => Some(Decimal::Comma),
                _ => None,
            };
            Ok(shown.is_none())
        })?;
        Ok(shown)
    }
}

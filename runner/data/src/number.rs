//! A sheet's numbers, each read as the rest of its column suggests.

use crate::dialect::{Decimal, Dialect};
use crate::formats::records::Format;
use crate::number_text::{read_with, without_percent};
use crate::sheet::Sheet;
use waitlab_study::{Error, Result, message, setting};

/// Reads a sheet's numbers. A cell such as 1,234 is read as the rest of its column suggests.
pub struct NumberReader<'a> {
    sheet: &'a Sheet,
    given: Option<Decimal>,
    delimiter: Option<u8>,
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
            // Programs write numbers as a comma-separated file has them.
            delimiter: sheet
                .delimiter()
                .or((sheet.format() != Format::Workbook).then_some(b',')),
            shown: vec![None; sheet.names().len()],
        }
    }

    /// The number in a column's cell, or `None` if the text is not one. `85%` is 0.85. Fails if it
    /// could be either of two.
    #[inline]
    pub fn read(&mut self, text: &str, line: u64, column: usize) -> Result<Option<f64>> {
        // In a comma-separated file 1.234 is a decimal unless its column shows otherwise; elsewhere
        // it may be a thousand.
        let could_be_thousands = || text.len() >= 5 && text.as_bytes()[text.len() - 4] == b'.';
        let usual = (self.delimiter == Some(b',')).then_some(Decimal::Point);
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
        if let Some(percent) = without_percent(text).filter(|rest| !rest.ends_with('%')) {
            return Ok(self
                .read(percent, line, column)?
                .map(|percent| percent / 100.0));
        }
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
        match (self.given.or(self.shown[column].flatten()), self.delimiter) {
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
            let cell = row.get(column);
            let text = without_percent(&cell).unwrap_or(&cell);
            shown = match [Decimal::Point, Decimal::Comma].map(|decimal| read_with(text, decimal)) {
                [Some(_), None] => Some(Decimal::Point),
                [None, Some(_)] => Some(Decimal::Comma),
                _ => None,
            };
            Ok(shown.is_none())
        })?;
        Ok(shown)
    }
}

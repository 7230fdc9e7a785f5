//! A table's rows, with its columns found by their usual names.

use super::contents::Contents;
use crate::options::FitOptions;
use crate::read::Filters;
use std::borrow::Cow;
use waitlab_data::{NumberReader, Row, Sheet, Skipped, is_missing, words_of};
use waitlab_study::{Error, Result, bad_input, message};

pub struct Rows<'a> {
    pub sheet: &'a Sheet,
    pub options: &'a FitOptions,
    /// In lower case with `_` between words, and without the path of a nested value.
    names: Vec<String>,
}

pub struct Cells<'a, 'b> {
    row: &'b Row<'b>,
    numbers: &'b mut NumberReader<'a>,
    sheet: &'a Sheet,
}

impl Cells<'_, '_> {
    pub fn line(&self) -> u64 {
        self.row.line
    }

    /// Empty if the column or the value is missing.
    pub fn text(&self, column: Option<usize>) -> Cow<'_, str> {
        let text = column.map(|column| self.row.get(column));
        text.filter(|text| !is_missing(text)).unwrap_or_default()
    }

    pub fn maybe_number(&mut self, column: usize) -> Result<Option<f64>> {
        let number = self
            .numbers
            .read(&self.row.get(column), self.row.line, column)?;
        Ok(number.filter(|number| number.is_finite()))
    }

    /// Fails on text that is no number.
    pub fn number(&mut self, column: Option<usize>) -> Result<Option<f64>> {
        let Some(column) = column.filter(|_| !self.text(column).is_empty()) else {
            return Ok(None);
        };
        let name = &self.sheet.names()[column];
        let text = self.row.get(column);
        self.maybe_number(column)?
            .map(Some)
            .ok_or_else(|| bad_input!("{name} is {text:?}, which is no number"))
    }
}

/// A name in capitals does not show where its words part.
fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|letter| *letter != '_')
}

impl<'a> Rows<'a> {
    pub fn new(sheet: &'a Sheet, options: &'a FitOptions) -> Self {
        let plain = |name: &String| {
            let is_path = !name.contains(' ');
            words_of(name.rsplit('.').next().filter(|_| is_path).unwrap_or(name)).join("_")
        };
        Self {
            sheet,
            options,
            names: sheet.names().iter().map(plain).collect(),
        }
    }

    /// The column of the first of those names that it has.
    pub fn find(&self, wanted: &[&str]) -> Option<usize> {
        wanted.iter().find_map(|wanted| {
            self.names
                .iter()
                .position(|name| letters(name).eq(letters(wanted)))
        })
    }

    pub fn starting_with(&self, start: &str) -> Option<usize> {
        self.names.iter().position(|name| name.starts_with(start))
    }

    pub fn name(&self, column: usize) -> &str {
        &self.names[column]
    }

    /// `visit` gives the cause for which it passed over a row, if it did.
    pub fn for_each(
        &self,
        contents: &mut Contents,
        mut visit: impl FnMut(&mut Cells) -> Result<Option<&'static str>>,
    ) -> Result<()> {
        let sheet = self.sheet;
        let mut filters = Filters::new(sheet, self.options)?;
        let mut numbers = NumberReader::new(sheet, &self.options.dialect);
        let mut filtered = Skipped::default();
        let mut unusable = Skipped::default();
        let others = sheet.for_each_row(|row| {
            if filters.admit(row, &mut filtered)? {
                let cause = visit(&mut Cells {
                    row,
                    numbers: &mut numbers,
                    sheet,
                });
                // The readers of numbers and dates name the line themselves.
                let placed = |error: Error| match error.option() {
                    Some(_) => error,
                    None => error.within(format_args!("line {}", row.line)),
                };
                let cause = cause.map_err(placed)?;
                cause
                    .into_iter()
                    .for_each(|cause| unusable.add(cause, row.line));
            }
            Ok(true)
        })?;
        unusable.extend(others);
        contents.warnings.extend(sheet.notes().iter().cloned());
        contents.warnings.extend(filters.warnings(sheet, &filtered));
        contents
            .warnings
            .extend(unusable.lines().map(|line| message!("passed over ", line)));
        Ok(())
    }
}

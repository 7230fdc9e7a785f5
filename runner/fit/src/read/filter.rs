//! A test of a row, such as `outcome!=PHANTOM` or `outcome=AGENT or wait>0`.

use super::comparison::Comparison;
use super::reading::LEFT_OUT;
use crate::options::FitOptions;
use waitlab_data::{Dialect, Row, Sheet, Skipped};
use waitlab_study::{Message, Result, message};

/// The tests that a row must pass to be used, each with the cause that it gives for leaving one
/// out.
pub struct Filters<'a>(Vec<(Test<'a>, String)>);

impl<'a> Filters<'a> {
    pub fn new(sheet: &'a Sheet, options: &FitOptions) -> Result<Self> {
        let filter = |text: &String| {
            Ok((
                Test::parse(text, sheet, &options.dialect)?,
                format!("{LEFT_OUT} {text}"),
            ))
        };
        options
            .filter
            .iter()
            .map(filter)
            .collect::<Result<_>>()
            .map(Self)
    }

    /// Counts a row that fails as skipped.
    pub fn admit(&mut self, row: &Row, skipped: &mut Skipped) -> Result<bool> {
        for (test, cause) in &mut self.0 {
            if !test.passes(row)? {
                skipped.add(cause, row.line);
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|(test, _)| test.columns())
    }

    pub fn warnings(&self, sheet: &Sheet, skipped: &Skipped) -> Vec<Message> {
        let mut warnings = Vec::new();
        for (test, cause) in &self.0 {
            warnings.extend(test.unreadable(sheet));
            // It may be misspelt.
            if skipped.rows(|known| known == cause) == 0 {
                warnings.push(message!("no row was {cause}"));
            }
        }
        warnings
    }
}

/// Passes if all the comparisons of any one group do: `and` binds more tightly than `or`.
pub struct Test<'a>(Vec<Vec<Comparison<'a>>>);

impl<'a> Test<'a> {
    pub fn parse(text: &str, sheet: &'a Sheet, dialect: &Dialect) -> Result<Self> {
        let text = [
            (" OR ", " or "),
            (" || ", " or "),
            (" AND ", " and "),
            (" && ", " and "),
        ]
        .iter()
        .fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
        let group = |part: &str| {
            part.split(" and ")
                .map(|part| Comparison::parse(part, sheet, dialect))
                .collect()
        };
        text.split(" or ")
            .map(group)
            .collect::<Result<_>>()
            .map(Self)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0
            .iter()
            .flatten()
            .flat_map(|each| each.subject.columns())
    }

    /// A warning for each column that had cells which could not be compared.
    pub fn unreadable(&self, sheet: &Sheet) -> Vec<Message> {
        let mut reported = Vec::new();
        let mut warnings = Vec::new();
        for each in self.0.iter().flatten() {
            let found = each.warnings(sheet);
            if !found.is_empty() && !reported.contains(&each.column) {
                reported.push(each.column);
                warnings.extend(found);
            }
        }
        warnings
    }

    pub fn passes(&mut self, row: &Row) -> Result<bool> {
        let all_pass = |group: &mut Vec<Comparison>| {
            group
                .iter_mut()
                .try_fold(true, |passed, each| Ok(passed && each.passes(row)?))
        };
        self.0.iter_mut().try_fold(
            false,
            |passed, group| if passed { Ok(true) } else { all_pass(group) },
        )
    }
}

//! A test of a row, such as `outcome!=PHANTOM` or `outcome=AGENT or wait>0`.

use crate::data::number::NumberReader;
use crate::data::sheet::{Row, Sheet};
use crate::failure::{Result, bad_input};
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// Passes if any of its comparisons does.
pub struct Test(Vec<Comparison>);

impl Test {
    pub fn parse(text: &str, sheet: &Sheet) -> Result<Self> {
        text.split(" or ").map(|part| Comparison::parse(part, sheet)).collect::<Result<_>>().map(Self)
    }

    pub fn passes(&self, row: &Row, numbers: &mut NumberReader) -> Result<bool> {
        self.0.iter().try_fold(false, |passed, each| Ok(passed || each.passes(row, numbers)?))
    }
}

struct Comparison {
    column: usize,
    /// The outcomes of comparing the cell with a value that pass.
    passing: &'static [Ordering],
    /// Each value, and the number that it is.
    values: Vec<(String, Option<f64>)>,
}

impl Comparison {
    fn column_name(text: &str) -> &str {
        text.split(['=', '!', '<', '>']).next().unwrap_or(text).trim()
    }

    fn parse(text: &str, sheet: &Sheet) -> Result<Self> {
        let rest = text.find(['=', '!', '<', '>']).map_or("=1|true|yes|y|t", |at| &text[at..]);
        let operators: [(&str, &[Ordering]); 7] = [
            ("==", &[Equal]),
            ("!=", &[Less, Greater]),
            ("<=", &[Less, Equal]),
            (">=", &[Greater, Equal]),
            ("=", &[Equal]),
            ("<", &[Less]),
            (">", &[Greater]),
        ];
        let found = operators.into_iter().find_map(|(operator, passing)| Some((rest.strip_prefix(operator)?, passing)));
        let (values, passing) =
            found.ok_or_else(|| bad_input!("the test `{text}` needs one of =, !=, <, <=, > and >="))?;
        let value = |text: &str| (text.trim().trim_matches(['"', '\'']).to_owned(), text.trim().parse().ok());
        Ok(Self {
            column: sheet.column(Self::column_name(text))?,
            passing,
            values: values.split('|').map(value).collect(),
        })
    }

    /// Numbers compare as numbers, and anything else as text whatever its case.
    fn passes(&self, row: &Row, numbers: &mut NumberReader) -> Result<bool> {
        let cell = row.get(self.column);
        let number =
            if self.values.iter().any(|value| value.1.is_some()) { numbers.read(&cell, row.line)? } else { None };
        let is_exclusion = self.passing == [Less, Greater];
        let passes = |(text, value): &(String, Option<f64>)| match (number, value) {
            (Some(number), Some(value)) => number.partial_cmp(value).is_some_and(|order| self.passing.contains(&order)),
            (None, Some(_)) => is_exclusion,
            _ => self
                .passing
                .contains(&cell.chars().flat_map(char::to_lowercase).cmp(text.chars().flat_map(char::to_lowercase))),
        };
        Ok(if is_exclusion { self.values.iter().all(passes) } else { self.values.iter().any(passes) })
    }
}

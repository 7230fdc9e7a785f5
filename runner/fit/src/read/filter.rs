//! A test of a row, such as `outcome!=PHANTOM` or `outcome=AGENT or wait>0`.

use super::skipped::{LEFT_OUT, Skipped};
use crate::options::FitOptions;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use waitlab_data::{Dialect, Moment, MomentReader, NumberReader, Row, Sheet, time};
use waitlab_study::{Message, Result, bad_input, message};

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

    /// A filter that left nothing out may be misspelt.
    pub fn warnings(&self, skipped: &Skipped) -> impl Iterator<Item = Message> {
        let idle = self.0.iter().filter(|(_, cause)| !skipped.has(cause));
        idle.map(|(_, cause)| message!("no row was {cause}"))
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

/// What a cell is compared with, which decides how the cell is read.
enum Wanted {
    Number(f64),
    Moment(Moment),
    Text(String),
}

struct Comparison<'a> {
    column: usize,
    /// The outcomes of comparing the cell with a value that pass.
    passing: &'static [Ordering],
    values: Vec<Wanted>,
    numbers: NumberReader<'a>,
    moments: MomentReader<'a>,
}

const UNEQUAL: &[Ordering] = &[Less, Greater];

const OPERATORS: [(&str, &[Ordering]); 8] = [
    ("==", &[Equal]),
    ("!=", UNEQUAL),
    ("<>", UNEQUAL),
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

impl<'a> Comparison<'a> {
    fn parse(text: &str, sheet: &'a Sheet, dialect: &Dialect) -> Result<Self> {
        let (name, rest) = text
            .find(['=', '!', '<', '>'])
            .map_or((text, "=1|true|yes|y|t"), |at| text.split_at(at));
        let found = OPERATORS
            .into_iter()
            .find_map(|(operator, passing)| Some((rest.strip_prefix(operator)?, passing)));
        let (values, passing) = found
            .ok_or_else(|| bad_input!("the test `{text}` needs one of =, !=, <, <=, > and >="))?;
        let column = sheet.column(name.trim())?;
        let mut moments = MomentReader::new(sheet, dialect.date_order, vec![column]);
        let wanted = |value: &str| {
            let value = value.trim().trim_matches(['"', '\'']);
            if let Some(number) = value.parse().ok().filter(|number: &f64| number.is_finite()) {
                return Ok(Wanted::Number(number));
            }
            match moments.read(value, 0)? {
                Some(moment) => Ok(Wanted::Moment(moment)),
                None if passing == [Equal] || passing == UNEQUAL => {
                    Ok(Wanted::Text(value.to_lowercase()))
                }
                None => Err(bad_input!(
                    "in the test `{text}`, {value} is no number, date or time, so it has no order"
                )),
            }
        };
        let values = values.split('|').map(wanted).collect::<Result<_>>()?;
        Ok(Self {
            column,
            passing,
            values,
            numbers: NumberReader::new(sheet, dialect),
            moments,
        })
    }

    /// A cell that is not of the value's kind passes only `!=`. Against a number, `h:mm:ss` counts
    /// in seconds.
    fn passes(&mut self, row: &Row) -> Result<bool> {
        let cell = row.get(self.column);
        let is_exclusion = self.passing == UNEQUAL;
        for value in &self.values {
            let order = match value {
                Wanted::Text(text) => {
                    Some(cell.chars().flat_map(char::to_lowercase).cmp(text.chars()))
                }
                Wanted::Number(wanted) => self
                    .numbers
                    .read(&cell, row.line, self.column)?
                    .or_else(|| time::duration(&cell, 60.0))
                    .and_then(|number| number.partial_cmp(wanted)),
                // Only the parts that the value has are compared, so a date matches all of its day.
                Wanted::Moment(wanted) => self.moments.read(&cell, row.line)?.and_then(|found| {
                    let days = wanted.day.map_or(Some(0.0), |day| Some(found.day? - day))?;
                    (days
                        + wanted
                            .time
                            .map_or(0.0, |time| found.time.unwrap_or(0.0) - time))
                    .partial_cmp(&0.0)
                }),
            };
            if order.map_or(is_exclusion, |order| self.passing.contains(&order)) != is_exclusion {
                return Ok(!is_exclusion);
            }
        }
        Ok(is_exclusion)
    }
}

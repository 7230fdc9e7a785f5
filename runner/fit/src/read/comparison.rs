//! One comparison of a cell with a value, such as `wait>0` or `agent=Ann|temp_*`.

use super::cells::Cells;
use super::formula::Formula;
use std::cmp::Ordering::{self, Equal, Greater, Less};
use waitlab_data::{Dialect, Moment, OddCells, Row, Sheet, is_missing, time};
use waitlab_study::{Message, Result, bad_input};
use wildmatch::WildMatch;

/// What a cell is compared with, which decides how the cell is read.
enum Wanted {
    Number(f64),
    Moment(Moment),
    Text(String),
    Pattern(WildMatch),
}

pub struct Comparison<'a> {
    text: String,
    pub subject: Formula,
    /// The first that the subject uses.
    pub column: usize,
    /// The outcomes of comparing the cell with a value that pass.
    passing: &'static [Ordering],
    values: Vec<Wanted>,
    cells: Cells<'a>,
    /// A column of names may be tested against a number, and its names are then no fault.
    expects_values: bool,
    unreadable: OddCells,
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

impl Wanted {
    fn parse(value: &str, column: usize, cells: &mut Cells) -> Result<Self> {
        let (digits, scale) = value
            .strip_suffix('%')
            .map_or((value, 1.0), |digits| (digits, 100.0));
        if let Some(number) = digits
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
        {
            return Ok(Self::Number(number / scale));
        }
        if value.contains(['*', '?']) {
            return Ok(Self::Pattern(WildMatch::new_case_insensitive(value)));
        }
        let moment = cells.moments.read(value, 0, column)?;
        // Labels such as `1-2` are as likely to be no hours.
        let is_moment =
            |moment: &Moment| moment.time.is_none() || moment.has_half || value.contains(':');
        Ok(moment
            .filter(is_moment)
            .map_or(Self::Text(value.to_lowercase()), Self::Moment))
    }

    fn has_order(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Moment(_))
    }
}

/// Only the parts that `wanted` has are compared, so a date matches all of its day, and a month all
/// of its days.
fn compare_moments(found: Moment, wanted: &Moment) -> Option<Ordering> {
    let days = wanted.day.map_or(Some(0.0), |day| Some(found.day? - day))?;
    let later = days
        + wanted
            .time
            .map_or(0.0, |time| found.time.unwrap_or(0.0) - time);
    let is_within = (0.0..wanted.length.unwrap_or(0.0)).contains(&later);
    if is_within {
        Some(Equal)
    } else {
        later.partial_cmp(&0.0)
    }
}

impl<'a> Comparison<'a> {
    pub fn parse(text: &str, sheet: &'a Sheet, dialect: &Dialect) -> Result<Self> {
        let (name, rest) = text
            .find(['=', '!', '<', '>'])
            .map_or((text, "=1|true|yes|y|t"), |at| text.split_at(at));
        let found = OPERATORS
            .into_iter()
            .find_map(|(operator, passing)| Some((rest.strip_prefix(operator)?, passing)));
        let (values, passing) = found
            .ok_or_else(|| bad_input!("the test `{text}` needs one of =, !=, <, <=, > and >="))?;
        let subject = Formula::parse(name.trim(), sheet)?;
        let column = subject.columns()[0];
        let mut cells = Cells::new(sheet, dialect, vec![column]);
        let is_ordering = passing != [Equal] && passing != UNEQUAL;
        let wanted = |value: &str| {
            let value = value.trim().trim_matches(['"', '\'']);
            match (Wanted::parse(value, column, &mut cells)?, &subject) {
                (wanted @ Wanted::Number(_), _) => Ok(wanted),
                (wanted, Formula::Column(_)) if wanted.has_order() || !is_ordering => Ok(wanted),
                (_, Formula::Column(_)) => Err(bad_input!(
                    "in the test `{text}`, {value} is no number, date or time, so it has no order"
                )),
                _ => Err(bad_input!("in the test `{text}`, {value} is no number")),
            }
        };
        let values: Vec<Wanted> = values.split('|').map(wanted).collect::<Result<_>>()?;
        let expects_values = values.iter().all(Wanted::has_order)
            && (is_ordering || sheet.kinds()[column].is_value());
        Ok(Self {
            text: text.trim().into(),
            subject,
            column,
            passing,
            values,
            cells,
            expects_values,
            unreadable: OddCells::default(),
        })
    }

    /// How the row stands to one of the values, if they can be compared. Against a number,
    /// `h:mm:ss` counts in seconds.
    fn order(&mut self, row: &Row, index: usize) -> Result<Option<Ordering>> {
        let cell = row.get(self.column);
        let Cells {
            numbers, moments, ..
        } = &mut self.cells;
        Ok(match &self.values[index] {
            Wanted::Text(text) => Some(cell.chars().flat_map(char::to_lowercase).cmp(text.chars())),
            Wanted::Pattern(pattern) => Some(if pattern.matches(&cell) { Equal } else { Less }),
            Wanted::Number(wanted) => {
                let mut number = |place| {
                    let cell = row.get(place);
                    Ok(numbers
                        .read(&cell, row.line, place)?
                        .or_else(|| time::duration(&cell, 60.0)))
                };
                self.subject
                    .value(&mut number)?
                    .and_then(|number| number.partial_cmp(wanted))
            }
            Wanted::Moment(wanted) => {
                let long = || {
                    Some(Moment {
                        time: Some(time::duration(&cell, 3600.0)?),
                        ..Moment::default()
                    })
                };
                let found = moments.read(&cell, row.line, self.column)?.or_else(long);
                found.and_then(|found| compare_moments(found, wanted))
            }
        })
    }

    /// A cell that is not of the value's kind passes only `!=`.
    pub fn passes(&mut self, row: &Row) -> Result<bool> {
        let is_exclusion = self.passing == UNEQUAL;
        for index in 0..self.values.len() {
            let order = self.order(row, index)?;
            if order.is_none() && index == 0 && self.expects_values {
                self.count_unreadable(row)?;
            }
            if order.map_or(is_exclusion, |order| self.passing.contains(&order)) != is_exclusion {
                return Ok(!is_exclusion);
            }
        }
        Ok(is_exclusion)
    }

    fn count_unreadable(&mut self, row: &Row) -> Result<()> {
        let is_formula = !matches!(self.subject, Formula::Column(_));
        for place in self.subject.columns() {
            let cell = row.get(place);
            let is_fine = is_formula && self.cells.numbers.read(&cell, row.line, place)?.is_some();
            if !is_fine && !is_missing(&cell) {
                self.unreadable.add(place, &cell, row.line);
            }
        }
        Ok(())
    }

    pub fn warnings(&self, sheet: &Sheet) -> Vec<Message> {
        let outcome = if self.passing == UNEQUAL {
            "pass"
        } else {
            "fail"
        };
        let fate = format!(
            "`{}` cannot read such cells, so they {outcome} it",
            self.text
        );
        self.unreadable.warnings(sheet.names(), &fate)
    }
}

//! One declared parameter, and the check of a value against it.

use crate::{Error, Name, Result, Unit, Value, name_hint};
use serde::{Deserialize, Serialize};

/// Rates and times stay within these magnitudes so that their ratios and squares cannot overflow.
const MAGNITUDES: std::ops::RangeInclusive<f64> = 1e-50..=1e50;

/// The largest whole number that a float holds exactly.
const LARGEST_WHOLE: f64 = 9_007_199_254_740_991.0;

/// The type of a parameter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// A real number.
    #[default]
    Number,
    /// A whole number.
    Integer,
    /// A list of real numbers. A single number counts as a list of one.
    Numbers,
    /// A list of whole numbers.
    Integers,
    /// A list of lists of numbers. A flat list counts as one row.
    Rows,
    /// One of these words.
    Choice(Vec<Name>),
    /// Any text.
    Text,
    /// True or false.
    Flag,
}

/// A parameter's name, type, range, default and help.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Parameter {
    /// What users call it.
    pub name: Name,
    /// One line on what it means.
    pub help: Name,
    /// Its type.
    pub kind: Kind,
    /// How it changes with the unit of time.
    pub unit: Unit,
    /// The least value allowed.
    pub at_least: Option<f64>,
    /// A value that it must exceed.
    pub above: Option<f64>,
    /// The greatest value allowed.
    pub at_most: Option<f64>,
    /// A value that it must stay under.
    pub below: Option<f64>,
    /// The value used when none is given.
    pub default: Option<Value>,
    /// Whether it may be left out although it has no default.
    pub optional: bool,
    /// Whether infinity is accepted and means the same as leaving it out.
    pub unlimited: bool,
    /// Whether a whole number may also be a fraction. A search still goes by whole steps.
    pub fractions: bool,
    /// Whether infinity is accepted as a value.
    pub infinity: bool,
    /// What reports call it, where its name does not read well.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<Name>,
}

impl Parameter {
    /// A required parameter of any value of that kind.
    pub fn new(name: impl Into<Name>, kind: Kind, help: impl Into<Name>) -> Self {
        Self {
            name: name.into(),
            help: help.into(),
            kind,
            ..Self::default()
        }
    }

    /// A number of at least 0 that does not depend on the unit of time.
    pub fn number(name: impl Into<Name>, help: impl Into<Name>) -> Self {
        Self::new(name, Kind::Number, help).at_least(0.0)
    }

    /// A whole number of at least 0.
    pub fn count(name: impl Into<Name>, help: impl Into<Name>) -> Self {
        Self::new(name, Kind::Integer, help).at_least(0.0)
    }

    /// A rate above 0.
    pub fn rate(name: impl Into<Name>, help: impl Into<Name>) -> Self {
        Self::new(name, Kind::Number, help)
            .unit(Unit::Rate)
            .above(0.0)
    }

    /// A time of at least 0.
    pub fn time(name: impl Into<Name>, help: impl Into<Name>) -> Self {
        Self::number(name, help).unit(Unit::Time)
    }

    /// One of several words; the first is the default.
    pub fn choice(name: impl Into<Name>, words: &[&'static str], help: impl Into<Name>) -> Self {
        let kind = Kind::Choice(words.iter().map(|&word| word.into()).collect());
        Self {
            default: words.first().map(|&word| word.into()),
            ..Self::new(name, kind, help)
        }
    }

    /// Makes it a list of such values.
    pub fn list(self) -> Self {
        Self {
            kind: if self.kind == Kind::Integer {
                Kind::Integers
            } else {
                Kind::Numbers
            },
            ..self
        }
    }

    /// Makes it a list of lists of such values.
    pub fn rows(self) -> Self {
        Self {
            kind: Kind::Rows,
            ..self
        }
    }

    /// Sets what reports call it.
    pub fn labelled(self, label: impl Into<Name>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }

    /// Sets the unit.
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// Sets an inclusive lower limit.
    pub fn at_least(self, least: f64) -> Self {
        Self {
            at_least: Some(least),
            above: None,
            ..self
        }
    }

    /// Sets an exclusive lower limit.
    pub fn above(self, floor: f64) -> Self {
        Self {
            above: Some(floor),
            at_least: None,
            ..self
        }
    }

    /// Sets an inclusive upper limit.
    pub fn at_most(self, most: f64) -> Self {
        Self {
            at_most: Some(most),
            below: None,
            ..self
        }
    }

    /// Sets an exclusive upper limit.
    pub fn below(self, ceiling: f64) -> Self {
        Self {
            below: Some(ceiling),
            at_most: None,
            ..self
        }
    }

    /// Sets the value used when none is given.
    pub fn or(self, default: impl Into<Value>) -> Self {
        Self {
            default: Some(default.into()),
            ..self
        }
    }

    /// Lets it be left out.
    pub fn optional(self) -> Self {
        Self {
            optional: true,
            ..self
        }
    }

    /// Lets it be left out, or be infinite with the same meaning.
    pub fn or_unlimited(self) -> Self {
        Self {
            optional: true,
            unlimited: true,
            ..self
        }
    }

    /// Lets a whole number be a fraction too.
    pub fn or_fraction(self) -> Self {
        Self {
            fractions: true,
            ..self
        }
    }

    /// Lets it be infinite.
    pub fn or_infinity(self) -> Self {
        Self {
            infinity: true,
            ..self
        }
    }

    /// Whether it holds whole numbers.
    pub fn is_whole(&self) -> bool {
        matches!(self.kind, Kind::Integer | Kind::Integers)
    }

    /// The accepted values in words, such as "a list of numbers above 0".
    pub fn accepts(&self) -> String {
        let noun = match &self.kind {
            Kind::Number => "a number",
            Kind::Integer if self.fractions => "a number",
            Kind::Integer => "a whole number",
            Kind::Numbers => "a list of numbers",
            Kind::Integers => "a list of whole numbers",
            Kind::Rows => "a list of lists of numbers",
            Kind::Choice(words) => return format!("one of {}", words.join(", ")),
            Kind::Text => "text",
            Kind::Flag => "true or false",
        };
        let limits = [
            ("from", self.at_least),
            ("above", self.above),
            ("up to", self.at_most),
            ("below", self.below),
        ];
        let limits = limits
            .iter()
            .filter_map(|(word, limit)| Some(format!(" {word} {}", Value::from((*limit)?))));
        let others = if self.infinity { ", or inf" } else { "" };
        noun.to_owned() + &limits.collect::<String>() + others
    }

    /// Whether this value stands for leaving the parameter out.
    #[inline]
    pub fn is_left_out(&self, value: &Value) -> bool {
        matches!(value, Value::Empty)
            || (self.unlimited && value.as_number() == Some(f64::INFINITY))
    }

    /// Checks the value's type and range.
    #[inline]
    pub fn check(&self, value: &Value) -> Result<()> {
        match (&self.kind, value) {
            (Kind::Number | Kind::Integer, _) => self.check_number(value, None),
            (Kind::Rows, Value::List(rows)) if matches!(rows.first(), Some(Value::List(_))) => rows
                .iter()
                .enumerate()
                .try_for_each(|(row, items)| self.check_list(items, Some(row))),
            (Kind::Numbers | Kind::Integers | Kind::Rows, _) => self.check_list(value, None),
            (Kind::Choice(words), Value::Text(word)) if !words.contains(word) => {
                Err(Error::invalid(
                    &*self.name,
                    value.clone(),
                    name_hint(word, words.iter().map(AsRef::as_ref)),
                ))
            }
            (Kind::Choice(_) | Kind::Text, Value::Text(_)) | (Kind::Flag, Value::Bool(_)) => Ok(()),
            _ => Err(self.refusal(value, None, format!("give {}", self.accepts()))),
        }
    }

    fn check_list(&self, list: &Value, row: Option<usize>) -> Result<()> {
        match list {
            Value::List(items) if items.is_empty() => Err(self.refusal(
                list,
                row.map(|row| (None, row)),
                "the list is empty; give at least one entry".into(),
            )),
            Value::List(items) => items
                .iter()
                .enumerate()
                .try_for_each(|(index, item)| self.check_number(item, Some((row, index)))),
            single => self.check_number(single, None),
        }
    }

    #[inline]
    fn check_number(&self, value: &Value, place: Option<(Option<usize>, usize)>) -> Result<()> {
        let number = value.as_number().unwrap_or(f64::NAN);
        let fits = number.is_finite()
            && self.at_least.is_none_or(|least| number >= least)
            && self.above.is_none_or(|floor| number > floor)
            && self.at_most.is_none_or(|most| number <= most)
            && self.below.is_none_or(|ceiling| number < ceiling)
            && (!self.is_whole()
                || self.fractions
                || (number as i64 as f64 == number && number.abs() <= LARGEST_WHOLE));
        if !(fits || self.infinity && number == f64::INFINITY) {
            return Err(self.refusal(value, place, format!("give {}", self.accepts())));
        }
        if matches!(self.unit, Unit::Rate | Unit::Time)
            && number != 0.0
            && number.is_finite()
            && !MAGNITUDES.contains(&number.abs())
        {
            return Err(self.refusal(
                value,
                place,
                "choose a unit of time that puts it between 1e-50 and 1e50".into(),
            ));
        }
        Ok(())
    }

    #[cold]
    fn refusal(
        &self,
        value: &Value,
        place: Option<(Option<usize>, usize)>,
        remedy: String,
    ) -> Error {
        let name = match place {
            Some((Some(row), index)) => format!("{}[{row}][{index}]", self.name),
            Some((None, index)) => format!("{}[{index}]", self.name),
            None => self.name.to_string(),
        };
        Error::invalid(name, value.clone(), remedy)
    }
}

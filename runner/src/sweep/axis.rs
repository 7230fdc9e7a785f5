//! The values of one swept parameter. Ranges and even spacings take no memory.

use crate::expression;
use crate::failure::{Result, bad_input};
use crate::script;
use waitlab_core::Value;

/// Evenly spaced numbers, on a straight or a logarithmic scale, with both ends exact.
#[derive(Clone, Copy)]
pub struct Spacing {
    from: f64,
    to: f64,
    pub count: u64,
    is_log: bool,
}

impl Spacing {
    pub fn new(from: f64, to: f64, count: f64, is_log: bool) -> Result<Self> {
        let spacing = Self { from, to, count: count as u64, is_log };
        let fault = if count < 1.0 || count.fract() != 0.0 {
            "the count must be a whole number from 1"
        } else if !(to - from).is_finite() || (is_log && from.min(to) <= 0.0) {
            "the ends must be finite, and for logspace above 0"
        } else {
            return Ok(spacing);
        };
        Err(bad_input!("{}({from}, {to}, {count}): {fault}", spacing.name()))
    }

    fn name(&self) -> &'static str {
        if self.is_log { "logspace" } else { "linspace" }
    }

    pub fn get(&self, index: u64) -> f64 {
        if index == 0 || index + 1 == self.count {
            return if index == 0 { self.from } else { self.to };
        }
        let share = index as f64 / (self.count - 1) as f64;
        let value = if self.is_log {
            self.from * libm::pow(self.to / self.from, share)
        } else {
            self.from + (self.to - self.from) * share
        };
        // Within rounding of a short decimal, that decimal was meant: 0.3 rather than 0.30000000000000004.
        let short = (value * 1e9).round() / 1e9;
        if (short - value).abs() <= 4.0 * f64::EPSILON * value.abs() { short } else { value }
    }
}

pub enum Axis {
    List(Vec<Value>),
    Whole { first: i64, count: u64 },
    Spaced(Spacing),
}

impl Axis {
    /// From a list, a single value, or the text of an expression.
    pub fn read(name: &str, value: &Value) -> Result<Self> {
        let axis = value
            .as_text()
            .map_or_else(|| Ok(Self::List(value.items().to_vec())), |text| Self::parse(name, text.trim()))?;
        if axis.len() == 0 {
            return Err(bad_input!("{name} = {value}: there are no values to sweep; give at least one"));
        }
        if let Self::List(values) = &axis
            && let Some(broken) =
                values.iter().find(|value| value.as_text().is_some_and(|text| text.contains(['\n', '\r'])))
        {
            return Err(bad_input!("{name} = {}: a swept value cannot hold a line break", broken.brief()));
        }
        Ok(axis)
    }

    fn parse(name: &str, text: &str) -> Result<Self> {
        if text.split(',').all(|word| expression::is_word(word.trim())) {
            return text
                .split(',')
                .map(|word| expression::value(name, word.trim()))
                .collect::<Result<_>>()
                .map(Self::List);
        }
        for (opening, is_log) in [("linspace(", false), ("logspace(", true)] {
            let arguments = text.strip_prefix(opening).and_then(|rest| rest.strip_suffix(')'));
            let numbers = arguments.and_then(|arguments| expression::value(name, &format!("[{arguments}]")).ok());
            if let Some(&[from, to, count]) = numbers.map(|numbers| numbers.numbers()).as_deref() {
                return Spacing::new(from, to, count, is_log).map(Self::Spaced).map_err(|failure| failure.within(name));
            }
        }
        match text.contains("..").then(|| script::as_range(&expression::dynamic(name, text).ok()?)).flatten() {
            Some((first, count)) => Ok(Self::Whole { first, count }),
            None => Ok(Self::List(expression::value(name, text)?.items().to_vec())),
        }
    }

    /// What [`Self::read`] turns back into this axis.
    pub fn to_value(&self) -> Value {
        match self {
            Self::List(values) => Value::List(values.clone()),
            Self::Whole { first, count } => format!("{first}..={}", i128::from(*first) + i128::from(*count) - 1).into(),
            Self::Spaced(spacing) => {
                format!("{}({:?},{:?},{})", spacing.name(), spacing.from, spacing.to, spacing.count).into()
            }
        }
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::List(values) => values.len() as u64,
            Self::Whole { count, .. } | Self::Spaced(Spacing { count, .. }) => *count,
        }
    }

    pub fn get(&self, index: u64) -> Value {
        match self {
            Self::List(values) => values[index as usize].clone(),
            Self::Whole { first, .. } => (first + index as i64).into(),
            Self::Spaced(spacing) => spacing.get(index).into(),
        }
    }
}

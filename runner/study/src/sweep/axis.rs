//! The values of one swept parameter. Ranges and even spacings take no memory.

use crate::bad_input;
use crate::error::Result;
use std::fmt::Display;
use waitlab_core::Value;

/// Evenly spaced numbers, on a straight or a logarithmic scale, with both ends exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spacing {
    from: f64,
    to: f64,
    count: u64,
    is_log: bool,
}

impl Spacing {
    /// Equal steps.
    pub fn linear(from: f64, to: f64, count: f64) -> Result<Self> {
        Self::new(from, to, count, false)
    }

    /// Equal ratios.
    pub fn logarithmic(from: f64, to: f64, count: f64) -> Result<Self> {
        Self::new(from, to, count, true)
    }

    /// Reads `linspace(from, to, count)` or `logspace(…)`; `numbers` reads what is in the brackets.
    /// Gives `None` for any other text.
    pub fn parse_with(
        text: &str,
        numbers: impl FnOnce(&str) -> Option<Vec<f64>>,
    ) -> Option<Result<Self>> {
        let (function, arguments) = text.strip_suffix(')')?.split_once('(')?;
        let build = match function {
            "linspace" => Self::linear,
            "logspace" => Self::logarithmic,
            _ => return None,
        };
        let [from, to, count] = numbers(arguments)?.try_into().ok()?;
        Some(build(from, to, count))
    }

    fn new(from: f64, to: f64, count: f64, is_log: bool) -> Result<Self> {
        let spacing = Self {
            from,
            to,
            count: count as u64,
            is_log,
        };
        let fault = if count < 1.0 || count.fract() != 0.0 {
            "the count must be a whole number from 1"
        } else if !(to - from).is_finite() || (is_log && from.min(to) <= 0.0) {
            "the ends must be finite, and for logspace above 0"
        } else {
            return Ok(spacing);
        };
        Err(bad_input!(
            spacing.name(),
            "({from}, {to}, {count}): {fault}"
        ))
    }

    fn name(&self) -> &'static str {
        if self.is_log { "logspace" } else { "linspace" }
    }

    /// How many numbers there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// One of them, counting from 0.
    pub fn get(&self, index: u64) -> f64 {
        if index == 0 {
            return self.from;
        }
        if index + 1 == self.count {
            return self.to;
        }
        let share = index as f64 / (self.count - 1) as f64;
        let value = if self.is_log {
            self.from * libm::pow(self.to / self.from, share)
        } else {
            self.from + (self.to - self.from) * share
        };
        // Within rounding of a short decimal, that decimal was meant: 0.3 rather than
        // 0.30000000000000004.
        let short = (value * 1e9).round() / 1e9;
        if (short - value).abs() <= 4.0 * f64::EPSILON * value.abs() {
            short
        } else {
            value
        }
    }
}

/// The values of one swept parameter.
#[derive(Clone, Debug, PartialEq)]
pub enum Axis {
    /// These values.
    List(Vec<Value>),
    /// Whole numbers in a row.
    Whole {
        /// The least.
        first: i64,
        /// How many.
        count: u64,
    },
    /// Evenly spaced numbers.
    Spaced(Spacing),
}

impl Axis {
    /// From a list, a single number, or one of the texts that stored sweeps use: `1..=20`, `1..21`,
    /// `linspace(0.1,5.9,200)` and `logspace(1,100,3)`.
    pub fn read(name: &str, value: &Value) -> Result<Self> {
        let axis = match value.as_text() {
            Some(text) => Self::parse(text.trim()).map_err(|error| error.within(name))?,
            None => Self::List(value.items().to_vec()),
        };
        axis.check(name, value)?;
        Ok(axis)
    }

    fn parse(text: &str) -> Result<Self> {
        let plain_numbers = |inside: &str| {
            inside
                .split(',')
                .map(|part| part.trim().parse().ok())
                .collect()
        };
        if let Some(spacing) = Spacing::parse_with(text, plain_numbers) {
            return spacing.map(Self::Spaced);
        }
        Self::parse_range(text).ok_or_else(|| {
            bad_input!(
                "`{text}` is no axis; give a list, a range such as 1..=20, or \
                 linspace(from,to,count)"
            )
        })
    }

    fn parse_range(text: &str) -> Option<Self> {
        let (first, end) = text.split_once("..")?;
        let first: i64 = first.trim().parse().ok()?;
        let beyond = match end.strip_prefix('=') {
            Some(last) => i128::from(last.trim().parse::<i64>().ok()?) + 1,
            None => end.trim().parse::<i64>().ok()?.into(),
        };
        Some(Self::whole(first, beyond))
    }

    /// The whole numbers from `first` that are below `beyond`.
    pub fn whole(first: i64, beyond: i128) -> Self {
        let count = (beyond - i128::from(first)).clamp(0, u64::MAX.into());
        Self::Whole {
            first,
            count: count as u64,
        }
    }

    /// Refuses an axis that cannot be swept. The error shows it as it was `written`.
    pub fn check(&self, name: &str, written: impl Display) -> Result<()> {
        if self.count() == 0 {
            return Err(bad_input!(
                "{name} = {written}: there are no values to sweep; give at least one"
            ));
        }
        let has_break = |value: &&Value| {
            value
                .as_text()
                .is_some_and(|text| text.contains(['\n', '\r']))
        };
        if let Self::List(values) = self
            && let Some(broken) = values.iter().find(has_break)
        {
            return Err(bad_input!(
                "{name} = ",
                broken.brief(),
                ": a swept value cannot hold a line break"
            ));
        }
        Ok(())
    }

    /// What [`Self::read`] turns back into this axis.
    pub fn to_value(&self) -> Value {
        match self {
            Self::List(values) => Value::List(values.clone()),
            Self::Whole { first, count } => {
                let last = i128::from(*first) + i128::from(*count) - 1;
                format!("{first}..={last}").into()
            }
            Self::Spaced(
                spacing @ Spacing {
                    from, to, count, ..
                },
            ) => format!("{}({from:?},{to:?},{count})", spacing.name()).into(),
        }
    }

    /// How many values there are.
    pub fn count(&self) -> u64 {
        match self {
            Self::List(values) => values.len() as u64,
            Self::Whole { count, .. } | Self::Spaced(Spacing { count, .. }) => *count,
        }
    }

    /// One of them, counting from 0.
    pub fn get(&self, index: u64) -> Value {
        match self {
            Self::List(values) => values[index as usize].clone(),
            Self::Whole { first, .. } => (first + index as i64).into(),
            Self::Spaced(spacing) => spacing.get(index).into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stored_form_gives_its_values_and_is_stored_again() {
        let cases: [(Value, &[f64]); 7] = [
            ("1..=3".into(), &[1.0, 2.0, 3.0]),
            ("-1..1".into(), &[-1.0, 0.0]),
            ("linspace(0.1, 0.5, 5)".into(), &[0.1, 0.2, 0.3, 0.4, 0.5]),
            ("linspace(1e-7,9,1)".into(), &[1e-7]),
            ("logspace(1.0,100.0,3)".into(), &[1.0, 10.0, 100.0]),
            ([4, 2].into(), &[4.0, 2.0]),
            (2.5.into(), &[2.5]),
        ];
        for (stored, expected) in cases {
            let axis = Axis::read("x", &stored).unwrap();
            let values: Vec<f64> = (0..axis.count())
                .flat_map(|index| axis.get(index).as_number())
                .collect();
            assert_eq!(values, expected, "{stored}");
            assert_eq!(Axis::read("x", &axis.to_value()).unwrap(), axis);
        }
    }

    #[test]
    fn anything_else_is_refused_with_its_cause() {
        let cases = [
            ("3..1", "no values"),
            ("1..2+2", "is no axis"),
            ("linspace(1/2,1,3)", "is no axis"),
            ("linspace(1,2,0.5)", "whole number"),
            ("logspace(0,1,3)", "above 0"),
        ];
        for (text, cause) in cases {
            let error = Axis::read("x", &text.into()).unwrap_err().to_string();
            assert!(error.starts_with('x') && error.contains(cause), "{error}");
        }
    }
}

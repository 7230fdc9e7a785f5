//! Checked parameters, as a model reads them.

use crate::record::same_name;
use crate::{Declaration, Error, Record, Result, Value};

/// Told the share of a long evaluation that is done, from any thread.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// One of 128 bits, which for a literal name is known at compile time.
#[inline(always)]
fn name_bit(name: &str) -> u128 {
    let last = name.as_bytes().last().map_or(0, |&byte| usize::from(byte));
    1 << ((name.len() * 7 + last) % 128)
}

/// Inputs that passed their declaration, with defaults filled in.
///
/// The plain readers fail when a parameter has no value; the `optional_` ones return `None`.
pub struct Params<'a> {
    declaration: &'a Declaration,
    inputs: &'a Record,
    values: Vec<(&'a str, &'a Value)>,
    /// How many of the values were given; defaults follow them.
    given: usize,
    /// The [`name_bit`] of each. Most parameters that a model asks for are absent, and this says so
    /// at once.
    present: u128,
    progress: Option<Progress<'a>>,
}

impl<'a> Params<'a> {
    /// Checks inputs against a declaration.
    #[inline]
    pub fn check(declaration: &'a Declaration, inputs: &'a Record) -> Result<Self> {
        let mut params = Self {
            declaration,
            inputs,
            values: Vec::with_capacity(declaration.parameters.len()),
            given: 0,
            present: 0,
            progress: None,
        };
        for (name, value) in inputs.iter() {
            let parameter = declaration.parameter(name)?;
            if !parameter.is_left_out(value) {
                parameter.check(value)?;
                params.add(name, value);
            }
        }
        params.given = params.values.len();
        for parameter in &declaration.parameters {
            if (parameter.optional && parameter.default.is_none()) || params.has(&parameter.name) {
                continue;
            }
            let default = parameter
                .default
                .as_ref()
                .ok_or_else(|| params.missing(&parameter.name))?;
            params.add(&parameter.name, default);
        }
        Ok(params)
    }

    #[inline]
    fn add(&mut self, name: &'a str, value: &'a Value) {
        self.values.push((name, value));
        self.present |= name_bit(name);
    }

    #[inline]
    pub(crate) fn watched_by(self, progress: Option<Progress<'a>>) -> Self {
        Self { progress, ..self }
    }

    /// Reports that this share of a long evaluation is done.
    pub fn report_progress(&self, share: f64) {
        if let Some(progress) = self.progress {
            progress(share);
        }
    }

    /// Every parameter that has a value, in the declared order.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &'a Value)> {
        self.declaration
            .parameters
            .iter()
            .filter_map(|each| Some((each.name.as_ref(), self.get(&each.name)?)))
    }

    /// A copy of every parameter that has a value.
    pub fn to_record(&self) -> Record {
        self.iter()
            .map(|(name, value)| (name.to_owned(), value.clone()))
            .collect()
    }

    /// The value as it was given.
    #[inline(always)]
    pub fn get(&self, name: &str) -> Option<&'a Value> {
        if self.present & name_bit(name) == 0 {
            return None;
        }
        self.values
            .iter()
            .find(|(held, _)| same_name(held, name))
            .map(|(_, value)| *value)
    }

    /// Whether the parameter has a value.
    #[inline(always)]
    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Whether the user gave it, rather than leaving it at a default.
    #[inline(always)]
    pub fn is_given(&self, name: &str) -> bool {
        self.values[..self.given]
            .iter()
            .any(|(held, _)| same_name(held, name))
    }

    /// Whether the model has such a parameter at all.
    pub fn declares(&self, name: &str) -> bool {
        self.declaration
            .parameters
            .iter()
            .any(|parameter| parameter.name == name)
    }

    /// Whether the user gave it as infinite, which otherwise reads as leaving it out.
    pub fn is_unlimited(&self, name: &str) -> bool {
        self.inputs.get(name).and_then(Value::as_number) == Some(f64::INFINITY)
    }

    /// A number.
    #[inline(always)]
    pub fn number(&self, name: &str) -> Result<f64> {
        self.optional_number(name).ok_or_else(|| self.missing(name))
    }

    /// A number that may have been left out.
    #[inline(always)]
    pub fn optional_number(&self, name: &str) -> Option<f64> {
        self.get(name)?.as_number()
    }

    /// A whole number that is not negative.
    #[inline]
    pub fn count(&self, name: &str) -> Result<usize> {
        Ok(self.number(name)? as usize)
    }

    /// A count that may have been left out.
    #[inline(always)]
    pub fn optional_count(&self, name: &str) -> Option<usize> {
        self.optional_number(name).map(|number| number as usize)
    }

    /// A list of numbers.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        self.optional_numbers(name)
            .ok_or_else(|| self.missing(name))
    }

    /// A list of numbers that may have been left out.
    pub fn optional_numbers(&self, name: &str) -> Option<Vec<f64>> {
        Some(
            self.get(name)?
                .items()
                .iter()
                .filter_map(Value::as_number)
                .collect(),
        )
    }

    /// A list of lists of numbers.
    pub fn rows(&self, name: &str) -> Result<Vec<Vec<f64>>> {
        let value = self.get(name).ok_or_else(|| self.missing(name))?;
        Ok(match value.items().first() {
            Some(Value::List(_)) => value.items().iter().map(Value::numbers).collect(),
            _ => vec![value.numbers()],
        })
    }

    /// A word or a sentence.
    pub fn text(&self, name: &str) -> Result<&'a str> {
        self.get(name)
            .and_then(Value::as_text)
            .ok_or_else(|| self.missing(name))
    }

    /// Whether a flag is set.
    pub fn flag(&self, name: &str) -> bool {
        self.get(name) == Some(&Value::Bool(true))
    }

    /// An error that names this parameter, its value and the remedy.
    #[cold]
    pub fn invalid(&self, name: &str, remedy: impl Into<String>) -> Error {
        Error::invalid(name, self.get(name).cloned(), remedy)
    }

    #[cold]
    fn missing(&self, name: &str) -> Error {
        match self.declaration.parameter(name) {
            Ok(parameter) => Error::Missing {
                parameter: name.into(),
                help: parameter.help.to_string(),
            },
            Err(_) => Error::Failed {
                model: self.declaration.name.to_string(),
                cause: format!("it reads the parameter {name}, which it does not declare"),
            },
        }
    }
}

//! What a model says about itself. Validation, help pages and hints all come from here.

use crate::record::same_name;
use crate::{Error, Name, Parameter, Record, Result, Unit, Value};
use serde::{Deserialize, Serialize};

/// When a model gives a metric.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Presence {
    /// In every result.
    #[default]
    Always,
    /// When any of these parameters is given.
    With(Vec<Name>),
    /// When none of these parameters is given.
    Without(Vec<Name>),
    /// Under a condition that its help states.
    Sometimes,
    /// When this parameter is given, and not only left at its default. It is for a metric that
    /// costs time.
    Asked(Name),
}

/// A metric's name, unit and help.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Metric {
    /// What users call it.
    pub name: Name,
    /// One line on what it means.
    pub help: Name,
    /// What it measures.
    pub unit: Unit,
    /// Whether it is a list. Sweeps give columns to the others only.
    pub list: bool,
    /// When it is given.
    pub presence: Presence,
    /// Whether its column follows `accuracy`, so that the columns of older releases keep their
    /// places.
    pub appended: bool,
    /// What reports call it, where its name does not read well.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<Name>,
}

impl Metric {
    /// A single number that every result has.
    pub fn new(name: impl Into<Name>, unit: Unit, help: impl Into<Name>) -> Self {
        Self {
            name: name.into(),
            help: help.into(),
            unit,
            ..Self::default()
        }
    }

    /// Sets what reports call it.
    pub fn labelled(self, label: impl Into<Name>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }

    /// Makes it a list.
    pub fn list(self) -> Self {
        Self { list: true, ..self }
    }

    /// Gives it only when one of these parameters is given.
    pub fn with(self, parameters: &[&'static str]) -> Self {
        Self {
            presence: Presence::With(parameters.iter().map(|&name| name.into()).collect()),
            ..self
        }
    }

    /// Gives it only when none of these parameters is given.
    pub fn without(self, parameters: &[&'static str]) -> Self {
        Self {
            presence: Presence::Without(parameters.iter().map(|&name| name.into()).collect()),
            ..self
        }
    }

    /// Gives it only when the user sets this parameter, which has a default.
    pub fn asked_by(self, parameter: &'static str) -> Self {
        Self {
            presence: Presence::Asked(parameter.into()),
            ..self
        }
    }

    /// Puts its column after `accuracy`. This is for a metric that a released model gains.
    pub fn appended(self) -> Self {
        Self {
            appended: true,
            ..self
        }
    }

    /// Gives it only under a condition that the help states.
    pub fn sometimes(self) -> Self {
        Self {
            presence: Presence::Sometimes,
            ..self
        }
    }

    /// Whether a result can hold this metric, given a test of which parameters are present.
    pub fn can_appear(&self, given: impl Fn(&str) -> bool) -> bool {
        match &self.presence {
            Presence::Always | Presence::Sometimes => true,
            Presence::With(names) => names.iter().any(|name| given(name)),
            Presence::Asked(name) => given(name),
            Presence::Without(names) => !names.iter().any(|name| given(name)),
        }
    }
}

/// A model's name, parameters, metrics and example.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Declaration {
    /// What users call the model.
    pub name: Name,
    /// One line on what it is.
    pub summary: Name,
    /// A paragraph on its assumptions, limits and source.
    pub about: Name,
    /// What it takes.
    pub parameters: Vec<Parameter>,
    /// What it gives.
    pub metrics: Vec<Metric>,
    /// Inputs that evaluate. The help page shows them and the conformance check runs them.
    pub example: Record,
    /// The model that simulates the same system, and takes what this one cannot solve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub twin: Option<Name>,
}

/// What every built-in twin takes.
pub const SIMULATED: [&str; 19] = [
    "capacity",
    "patience",
    "patience_distribution",
    "patience_scv",
    "patience_samples",
    "population",
    "wait_target",
    "quantile",
    "states",
    "arrival_distribution",
    "arrival_scv",
    "arrival_samples",
    "service_distribution",
    "service_scv",
    "service_samples",
    "arrival_rates",
    "arrival_times",
    "interval_length",
    "work",
];

impl Declaration {
    /// A model with no parameters or metrics yet.
    pub fn new(name: impl Into<Name>, summary: impl Into<Name>) -> Self {
        Self {
            name: name.into(),
            summary: summary.into(),
            ..Self::default()
        }
    }

    /// Sets the paragraph on assumptions, limits and source.
    pub fn about(self, about: impl Into<Name>) -> Self {
        Self {
            about: about.into(),
            ..self
        }
    }

    /// Adds parameters.
    pub fn parameters(mut self, parameters: impl IntoIterator<Item = Parameter>) -> Self {
        self.parameters.extend(parameters);
        self
    }

    /// Adds metrics.
    pub fn metrics(mut self, metrics: impl IntoIterator<Item = Metric>) -> Self {
        self.metrics.extend(metrics);
        self
    }

    /// Sets the example.
    pub fn example(self, example: Record) -> Self {
        Self { example, ..self }
    }

    /// Names its twin.
    pub fn twin(self, twin: impl Into<Name>) -> Self {
        Self {
            twin: Some(twin.into()),
            ..self
        }
    }

    /// The parameter of that name, or an error that suggests one.
    #[inline]
    pub fn parameter(&self, name: &str) -> Result<&Parameter> {
        self.parameters
            .iter()
            .find(|parameter| same_name(&parameter.name, name))
            .ok_or_else(|| self.unknown_parameter(name))
    }

    /// Adds the twin to the hint on a name that is unknown here, and no near miss.
    fn with_twin(&self, mut error: Error) -> Error {
        if let (Error::Unknown { name, hint, .. }, Some(twin)) = (&mut error, &self.twin) {
            if name == "response_quantile" {
                *hint = format!("{} does not give it, but {twin} simulates it", self.name);
            } else if !hint.ends_with('?') {
                *hint += &format!("; or see `{twin}`, which has more");
            }
        }
        error
    }

    #[cold]
    fn unknown_parameter(&self, name: &str) -> Error {
        let kind = format!("{} parameter", self.name);
        match &self.twin {
            Some(twin) if SIMULATED.contains(&name) => Error::Unknown {
                kind,
                name: name.into(),
                hint: format!("{} does not take it, but {twin} simulates it", self.name),
            },
            _ => self.with_twin(Error::unknown(
                kind,
                name,
                self.parameters.iter().map(|each| each.name.as_ref()),
            )),
        }
    }

    /// Checks each input that is given, without asking for the ones that are not.
    pub fn check_each<'a>(
        &self,
        inputs: impl IntoIterator<Item = (&'a str, &'a Value)>,
    ) -> Result<()> {
        inputs.into_iter().try_for_each(|(name, value)| {
            let parameter = self.parameter(name)?;
            if parameter.is_left_out(value) {
                Ok(())
            } else {
                parameter.check(value)
            }
        })
    }

    /// The metric of that name, or an error that suggests one.
    pub fn metric(&self, name: &str) -> Result<&Metric> {
        self.metrics
            .iter()
            .find(|metric| metric.name == name)
            .ok_or_else(|| {
                let known = self.metrics.iter().map(|metric| metric.name.as_ref());
                self.with_twin(Error::unknown(format!("{} metric", self.name), name, known))
            })
    }

    /// Names become flags, script properties and column headers, so each must be a distinct
    /// identifier.
    pub(crate) fn fault(&self) -> Option<String> {
        let parameters: Vec<&str> = self
            .parameters
            .iter()
            .map(|parameter| parameter.name.as_ref())
            .collect();
        let metrics: Vec<&str> = self
            .metrics
            .iter()
            .map(|metric| metric.name.as_ref())
            .collect();
        for names in [&[self.name.as_ref()][..], &parameters, &metrics] {
            for (index, name) in names.iter().enumerate() {
                let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
                    && name
                        .chars()
                        .all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
                if !is_identifier {
                    return Some(format!(
                        "the name {name:?} must be a letter followed by letters, digits or _"
                    ));
                }
                if names[..index].contains(name) {
                    return Some(format!("it declares {name} twice"));
                }
            }
        }
        if let Some(name) = parameters
            .iter()
            .chain(&metrics)
            .find(|name| ["status", "accuracy"].contains(name))
        {
            return Some(format!(
                "the name {name} is reserved for a column of sweeps"
            ));
        }
        let bad_default = self
            .parameters
            .iter()
            .find_map(|each| each.check(each.default.as_ref()?).err());
        bad_default.map(|error| format!("a default is out of range: {error}"))
    }
}

//! What an evaluation gives.

use crate::{Error, Name, Record, Result, Value};
use serde::{Deserialize, Serialize};

/// How far a result can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Accuracy {
    /// Right for the stated assumptions, up to rounding.
    Exact,
    /// The true value lies on a stated side of it.
    Bound,
    /// A formula with an unknown error.
    Approximation,
    /// An estimate with a confidence interval.
    Simulated,
}

impl Accuracy {
    /// The word that users see.
    pub fn word(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Bound => "bound",
            Self::Approximation => "approximation",
            Self::Simulated => "simulated",
        }
    }
}

/// The numbers of one evaluation, how far they can be trusted, and any remarks on them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metrics {
    /// How far the numbers can be trusted.
    pub accuracy: Accuracy,
    /// The numbers, by name.
    pub values: Record,
    /// Remarks that the user should read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

impl Metrics {
    /// An empty result of that accuracy.
    #[inline(always)]
    pub fn new(accuracy: Accuracy) -> Self {
        Self {
            accuracy,
            values: Record::with_capacity(16),
            notes: Vec::new(),
        }
    }

    /// An empty exact result.
    #[inline(always)]
    pub fn exact() -> Self {
        Self::new(Accuracy::Exact)
    }

    /// Adds a metric, for chaining.
    #[must_use]
    #[inline(always)]
    pub fn with(mut self, name: impl Into<Name>, value: impl Into<Value>) -> Self {
        self.add(name, value);
        self
    }

    /// Adds a metric. `None` adds nothing.
    #[inline(always)]
    pub fn add(&mut self, name: impl Into<Name>, value: impl Into<Value>) {
        self.values.push_with(|| (name.into(), value.into()));
    }

    /// Adds the two mean numbers, and the two mean times that follow from them by Little's law.
    /// With no arrivals the response is `lone_response`, the time that a customer would take alone.
    #[must_use]
    #[inline(always)]
    pub fn with_means(
        mut self,
        admitted_rate: f64,
        in_queue: f64,
        in_system: f64,
        lone_response: f64,
    ) -> Self {
        let (wait, response) = match admitted_rate > 0.0 {
            true => (in_queue / admitted_rate, in_system / admitted_rate),
            false => (0.0, lone_response),
        };
        self.add("mean_in_queue", in_queue);
        self.add("mean_in_system", in_system);
        self.add("mean_wait", wait);
        self.add("mean_response", response);
        self
    }

    /// Adds a remark for the user.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// The metric of that name, or an error that suggests one.
    pub fn get(&self, name: &str) -> Result<&Value> {
        self.values
            .get(name)
            .ok_or_else(|| Error::unknown("metric", name, self.values.names()))
    }

    /// A metric that is a single number.
    pub fn number(&self, name: &str) -> Result<f64> {
        let value = self.get(name)?;
        value.as_number().ok_or_else(|| {
            Error::invalid(name, value.clone(), "this metric is not a single number")
        })
    }

    /// A metric that is a list of numbers.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        Ok(self.get(name)?.numbers())
    }
}

//! The one way to call a model: checked on the way in and on the way out.

use crate::record::same_name;
use crate::{Declaration, Error, Metrics, Model, Params, Progress, Record, Result, Unit, Value};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

/// How far rounding may push a probability past 1 before it counts as a wrong answer.
const ROUNDING: f64 = 1e-9;

/// The library that a model was loaded from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Its full path.
    pub path: PathBuf,
    /// Its SHA-256 in hexadecimal, when it was loaded. Another build may give other numbers.
    pub checksum: String,
}

/// A model together with its declaration.
pub struct Entry {
    model: Box<dyn Model>,
    declaration: Declaration,
    origin: Option<Origin>,
}

impl Entry {
    /// Reads and checks a model's declaration.
    pub fn new(model: Box<dyn Model>) -> Result<Self> {
        let entry = Self {
            declaration: model.declare(),
            model,
            origin: None,
        };
        entry
            .declaration
            .fault()
            .map_or(Ok(()), |cause| Err(entry.failure(cause)))?;
        Ok(entry)
    }

    /// What the model says about itself.
    pub fn declaration(&self) -> &Declaration {
        &self.declaration
    }

    /// Its plugin, unless it is built in.
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    /// Checks the inputs, runs the model and checks its metrics. A panic in the model becomes an
    /// error.
    pub fn evaluate(&self, inputs: &Record) -> Result<Metrics> {
        self.evaluate_watched(inputs, None)
    }

    /// [`evaluate`](Self::evaluate), with a listener for the progress of long runs.
    pub fn evaluate_watched(&self, inputs: &Record, progress: Option<Progress>) -> Result<Metrics> {
        let params = Params::check(&self.declaration, inputs)?.watched_by(progress);
        let outcome = catch_unwind(AssertUnwindSafe(|| self.model.evaluate(&params)));
        let mut metrics = outcome.map_err(|payload| self.failure(describe_panic(&*payload)))??;
        self.guard(&mut metrics)?;
        Ok(metrics)
    }

    /// The last defence against a wrong number: nothing undeclared, infinite or out of its unit's
    /// range gets out.
    fn guard(&self, metrics: &mut Metrics) -> Result<()> {
        // Models mostly keep the declared order, so the search goes on from the last match.
        let mut ahead = self.declaration.metrics.iter();
        for (name, value) in metrics.values.iter_mut() {
            let declared = ahead
                .find(|metric| same_name(&metric.name, name))
                .or_else(|| self.declaration.metric(name).ok());
            let Some(metric) = declared else {
                return Err(self.failure(format!(
                    "it gives the metric {name}, which it does not declare"
                )));
            };
            if metric.list != matches!(value, Value::List(_)) {
                return Err(self.failure(format!(
                    "{name} = {} is not of its declared shape",
                    value.brief()
                )));
            }
            // Most metrics are settled here, without a call.
            let is_plain = match *value {
                Value::Number(0.0..=1.0) => true,
                Value::Number(1.0..=f64::MAX) => metric.unit != Unit::Probability,
                _ => false,
            };
            if !is_plain && !settle(value, metric.unit) {
                let model = &self.declaration.name;
                return Err(Error::Numerical(format!(
                    "{model} gave {name} = {}, which cannot be",
                    value.brief()
                )));
            }
        }
        Ok(())
    }

    #[cold]
    fn failure(&self, cause: String) -> Error {
        Error::Failed {
            model: self.declaration.name.to_string(),
            cause,
        }
    }
}

/// Whether the value is possible for its unit. A probability that rounding pushed past 1 is put
/// back.
fn settle(value: &mut Value, unit: Unit) -> bool {
    match value {
        Value::Number(number) if unit == Unit::Probability => {
            let possible = (0.0..=1.0 + ROUNDING).contains(number);
            if possible && *number > 1.0 {
                *number = 1.0;
            }
            possible
        }
        Value::Number(number) => number.is_finite() && (unit == Unit::Plain || *number >= 0.0),
        Value::Integer(whole) => {
            unit == Unit::Plain || (*whole >= 0 && (unit != Unit::Probability || *whole <= 1))
        }
        Value::List(items) => items.iter_mut().all(|item| settle(item, unit)),
        Value::Empty | Value::Bool(_) | Value::Text(_) => {
            unit == Unit::Plain || *value == Value::Empty
        }
    }
}

pub(crate) fn describe_panic(payload: &(dyn std::any::Any + Send)) -> String {
    let message = payload
        .downcast_ref::<&str>()
        .copied()
        .or(payload.downcast_ref::<String>().map(String::as_str));
    format!("it panicked: {}", message.unwrap_or("no message"))
}

/// The models that can be called by name.
#[derive(Default)]
pub struct Registry {
    entries: Vec<Entry>,
}

impl Registry {
    /// A registry with no models.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a model. Its name must be new.
    pub fn register(&mut self, model: Box<dyn Model>) -> Result<()> {
        self.add(Entry::new(model)?)
    }

    /// Adds a model that was loaded from a plugin.
    pub fn register_from(&mut self, model: Box<dyn Model>, origin: Origin) -> Result<()> {
        self.add(Entry {
            origin: Some(origin),
            ..Entry::new(model)?
        })
    }

    fn add(&mut self, entry: Entry) -> Result<()> {
        if self
            .entries
            .iter()
            .any(|held| held.declaration.name == entry.declaration.name)
        {
            let name = entry.declaration.name.to_string();
            return Err(Error::invalid(
                "model name",
                name,
                "duplicate: a model of that name is already loaded",
            ));
        }
        self.entries.push(entry);
        Ok(())
    }

    /// Every model, in the order of registration.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The model of that name, or an error that suggests one.
    pub fn get(&self, name: &str) -> Result<&Entry> {
        let known = || {
            self.entries
                .iter()
                .map(|entry| entry.declaration.name.as_ref())
        };
        let found = self
            .entries
            .iter()
            .find(|entry| entry.declaration.name == name);
        found.ok_or_else(|| Error::unknown("model", name, known()))
    }

    /// Evaluates the model of that name.
    pub fn evaluate(&self, name: &str, inputs: &Record) -> Result<Metrics> {
        self.get(name)?.evaluate(inputs)
    }
}

//! Why an evaluation gave no answer.

use crate::{Value, short_number};
use serde::{Deserialize, Serialize};

/// A result whose error is waitlab's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an evaluation gave no answer. It crosses the plugin boundary as RON, so variants and fields
/// keep their names.
#[derive(Clone, Debug, PartialEq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// No model, parameter or metric has this name.
    #[error("unknown {kind} `{name}`; {hint}")]
    Unknown {
        /// What was looked for, such as "model".
        kind: String,
        /// The name as given.
        name: String,
        /// The nearest name, or all of them.
        hint: String,
    },
    /// A required parameter was left out.
    #[error("missing parameter {parameter} ({help}); add {parameter}=…")]
    Missing {
        /// Its name.
        parameter: String,
        /// What it means.
        help: String,
    },
    /// A parameter has a value that cannot be used.
    #[error("{parameter} = {}: {remedy}", value.brief())]
    Invalid {
        /// Its name.
        parameter: String,
        /// The offending value.
        value: Value,
        /// What to give instead.
        remedy: String,
    },
    /// The queue grows without end.
    #[error(
        "unstable: the arrival rate {} is not below the service capacity {}, so the queue grows \
         without end; lower the demand or add capacity",
        short_number(*arrival_rate, 13),
        short_number(*capacity, 13)
    )]
    Unstable {
        /// Customers per unit time.
        arrival_rate: f64,
        /// The most that can be served per unit time.
        capacity: f64,
    },
    /// One part of the system cannot keep up, though the whole might.
    #[error(
        "unstable: {part}: the demand {} is not below the capacity {}, so a queue grows without \
         end; {remedy}",
        short_number(*demand, 6),
        short_number(*capacity, 6)
    )]
    Overloaded {
        /// Which classes, station or servers.
        part: String,
        /// What is asked of it, per unit time.
        demand: f64,
        /// The most that it can do.
        capacity: f64,
        /// What to change.
        remedy: String,
    },
    /// The problem is past a stated limit.
    #[error(
        "too large: {} {what}, and the limit is {}; {remedy}",
        short_number(*size, 6),
        short_number(*limit, 6)
    )]
    TooLarge {
        /// What was counted, in the plural.
        what: String,
        /// How many there are.
        size: f64,
        /// How many there may be.
        limit: f64,
        /// What to do instead.
        remedy: String,
    },
    /// No choice meets the targets.
    #[error("impossible target: {0}")]
    Infeasible(String),
    /// A solver could not vouch for its answer.
    #[error("no reliable answer: {0}")]
    Numerical(String),
    /// The model itself is at fault: it panicked, or broke its declaration.
    #[error("model {model} failed: {cause}")]
    Failed {
        /// Its name.
        model: String,
        /// What it did.
        cause: String,
    },
}

impl Error {
    /// An [`Error::Invalid`].
    pub fn invalid(
        parameter: impl Into<String>,
        value: impl Into<Value>,
        remedy: impl Into<String>,
    ) -> Self {
        Self::Invalid {
            parameter: parameter.into(),
            value: value.into(),
            remedy: remedy.into(),
        }
    }

    /// An [`Error::Unknown`] that suggests one of the `known` names.
    pub fn unknown<'a>(
        kind: impl Into<String>,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self::Unknown {
            kind: kind.into(),
            name: name.into(),
            hint: name_hint(name, known),
        }
    }

    /// Demand ÷ capacity, if this says that a queue is unstable.
    pub fn overload(&self) -> Option<f64> {
        match self {
            Self::Unstable {
                arrival_rate: demand,
                capacity,
            }
            | Self::Overloaded {
                demand, capacity, ..
            } => Some(demand / capacity),
            _ => None,
        }
    }

    /// Whether the caller can mend this by changing the input.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Numerical(_) | Self::Failed { .. })
    }
}

/// "did you mean …?" for the closest of the `known` names, or the whole list when none is close.
pub fn name_hint<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |candidate: &str| {
        let name = name.to_lowercase();
        let candidate = candidate.to_lowercase();
        let edits = strsim::normalized_damerau_levenshtein(&name, &candidate);
        if name.len() > 3 && candidate.contains(&name) {
            0.6 + 0.4 * edits
        } else {
            edits
        }
    };
    match known
        .iter()
        .rev()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    {
        Some(best) if likeness(best) >= 0.6 => format!("did you mean `{best}`?"),
        Some(_) => format!("choose from {}", known.join(", ")),
        None => "there are none".into(),
    }
}

/// Arrival rate ÷ capacity, or [`Error::Unstable`]. A load within 1e-12 of 1 counts as 1, because
/// 0.1 + 0.2 is not 0.3 in floating point.
#[inline]
pub fn stable_load(arrival_rate: f64, capacity: f64) -> Result<f64> {
    let load = arrival_rate / capacity;
    if load < 1.0 - 1e-12 {
        Ok(load)
    } else {
        Err(Error::Unstable {
            arrival_rate,
            capacity,
        })
    }
}

/// [`Error::TooLarge`] if `size` is past `limit`.
#[inline]
pub fn within_limit(what: &str, size: f64, limit: f64, remedy: &str) -> Result<()> {
    if size <= limit {
        Ok(())
    } else {
        Err(Error::TooLarge {
            what: what.into(),
            size,
            limit,
            remedy: remedy.into(),
        })
    }
}

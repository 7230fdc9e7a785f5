//! The libraries' errors as the package's exceptions.

use pyo3::prelude::*;
use waitlab::Failure;
use waitlab_core::Error as ModelError;
use waitlab_study::{Error, Message};

/// An error that needs no interpreter until it is raised.
pub struct Fault {
    /// A class in `waitlab._errors`.
    class: &'static str,
    message: String,
}

pub type Outcome<T> = Result<T, Fault>;

/// With each option as a keyword argument.
pub fn spelled(message: &Message) -> String {
    message.spelled(|name, value| {
        let name = if name == "filter" { "where" } else { name };
        match value {
            Some(value) if value.parse::<f64>().is_ok() => format!("{name}={value}"),
            Some(value) => format!("{name}={value:?}"),
            None => format!("{name}=…"),
        }
    })
}

/// A script's messages name its settings as the command line gives them.
pub fn without_flags(message: &str) -> String {
    message
        .replace("--set ", "")
        .replace("--help after the script", "`waitlab run SCRIPT --help`")
}

impl Fault {
    pub fn bad_input(message: impl Into<String>) -> Self {
        Self {
            class: "BadInput",
            message: message.into(),
        }
    }

    pub fn failed(message: impl Into<String>) -> Self {
        Self {
            class: "Failed",
            message: message.into(),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let class = match error.cause() {
            Error::Model(cause) if cause.overload().is_some() => "Unstable",
            Error::Model(ModelError::Infeasible(_)) => "Infeasible",
            Error::Model(ModelError::TooLarge { .. }) => "TooLarge",
            Error::Unreadable {
                kind: std::io::ErrorKind::NotFound,
                ..
            } => "NoSuchFile",
            _ if error.is_bad_input() => "BadInput",
            _ => "Failed",
        };
        Self {
            class,
            message: spelled(&error.message()),
        }
    }
}

impl From<ModelError> for Fault {
    fn from(error: ModelError) -> Self {
        Error::from(error).into()
    }
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        let message = without_flags(&failure.to_string());
        match failure {
            Failure::BadInput(_) => Self::bad_input(message),
            _ => Self::failed(message),
        }
    }
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> Self {
        Python::attach(|py| {
            let raised = py
                .import("waitlab._errors")
                .and_then(|errors| errors.getattr(fault.class)?.call1((fault.message,)));
            raised.map_or_else(|error| error, Self::from_value)
        })
    }
}

//! waitlab's errors as Rhai's.

use crate::failure::Failure;
use rhai::{EvalAltResult, Position};

pub type Outcome<T> = Result<T, Box<EvalAltResult>>;

/// An error that a script function can meet.
pub trait Raisable {
    fn into_failure(self) -> Failure;
}

impl Raisable for Failure {
    fn into_failure(self) -> Failure {
        self
    }
}

impl Raisable for waitlab_core::Error {
    fn into_failure(self) -> Failure {
        self.into()
    }
}

/// Scripts have no flags: they call options what the libraries do.
impl Raisable for waitlab_study::Error {
    fn into_failure(self) -> Failure {
        Failure::new(self.to_string(), self.is_bad_input())
    }
}

/// Bad input can be caught with `try`; other failures end the script.
pub fn raise(error: impl Raisable) -> Box<EvalAltResult> {
    Box::new(match error.into_failure() {
        Failure::BadInput(message) => EvalAltResult::ErrorRuntime(message.into(), Position::NONE),
        other => EvalAltResult::ErrorSystem(String::new(), Box::new(other)),
    })
}

//! Why a command stopped, and its exit code.

use crate::spelling::with_flags;
use std::io;
use std::path::Path;

/// Why a command stopped.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    /// The user can mend it by changing the input. Exit 2.
    #[error("{0}")]
    BadInput(String),
    /// Anything else. Exit 1.
    #[error("{0}")]
    Other(String),
    /// The reader of standard output has gone, as `head` does. That is no fault.
    #[error("standard output is closed")]
    ClosedPipe,
}

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// A [`Failure::BadInput`], written like `format!`.
macro_rules! bad_input {
    ($($message:tt)*) => { $crate::failure::Failure::BadInput(format!($($message)*)) };
}
pub(crate) use bad_input;

impl Failure {
    pub(crate) fn new(message: String, is_bad_input: bool) -> Self {
        if is_bad_input {
            Self::BadInput(message)
        } else {
            Self::Other(message)
        }
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Other(_) => 1,
            Self::BadInput(_) => 2,
        }
    }

    /// Puts the place where it happened in front of the message.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::BadInput(message) => Self::BadInput(format!("{place}: {message}")),
            Self::Other(message) => Self::Other(format!("{place}: {message}")),
            Self::ClosedPipe => self,
        }
    }

    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| bad_input!("cannot read {}: {error}", path.display())
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        use io::ErrorKind::{AlreadyExists, BrokenPipe, IsADirectory, NotADirectory, NotFound};
        move |error| match (
            error.kind(),
            format!("cannot write {}: {error}", path.display()),
        ) {
            (BrokenPipe, _) => Self::ClosedPipe,
            (NotFound | NotADirectory | IsADirectory | AlreadyExists, message) => {
                Self::BadInput(message)
            }
            (_, message) => Self::Other(message),
        }
    }
}

impl From<waitlab_core::Error> for Failure {
    fn from(error: waitlab_core::Error) -> Self {
        Self::new(error.to_string(), error.is_bad_input())
    }
}

impl From<waitlab_study::Error> for Failure {
    fn from(error: waitlab_study::Error) -> Self {
        Self::new(with_flags(&error.message()), error.is_bad_input())
    }
}

//! Why a library gave no result.

use crate::message;
use crate::message::{Message, setting};
use std::{fmt, io};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a library gave no result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A model refused or failed, a name is unknown, or a limit was passed.
    Model(waitlab_core::Error),
    /// An option has a value that cannot be used.
    BadOption {
        /// Its name.
        option: &'static str,
        /// The value, as it was given.
        value: String,
        /// What to give instead.
        remedy: Message,
    },
    /// The input cannot be used, or could mean several things, until an option is given or changed.
    NeedsOption {
        /// That option.
        option: &'static str,
        /// What is wrong, and what to give.
        message: Message,
    },
    /// The data, or the question asked of them, are at fault.
    BadInput(Message),
    /// A file cannot be opened or read.
    Unreadable {
        /// Its name.
        name: String,
        /// The kind of fault.
        kind: io::ErrorKind,
        /// The system's words.
        cause: String,
    },
    /// The observer asked to stop.
    Cancelled,
    /// Another error, and where it happened.
    Within {
        /// A file, a parameter or the like.
        place: String,
        /// What happened there.
        cause: Box<Error>,
    },
}

/// An [`Error::BadInput`], written like a [`message!`](crate::message!).
#[macro_export]
macro_rules! bad_input {
    ($($parts:tt)*) => { $crate::Error::BadInput($crate::message!($($parts)*)) };
}

impl Error {
    /// An [`Error::BadOption`].
    pub fn bad_option(
        option: &'static str,
        value: impl fmt::Display,
        remedy: impl Into<Message>,
    ) -> Self {
        Self::BadOption {
            option,
            value: value.to_string(),
            remedy: remedy.into(),
        }
    }

    /// An [`Error::NeedsOption`].
    pub fn needs(option: &'static str, message: Message) -> Self {
        Self::NeedsOption { option, message }
    }

    /// An [`Error::Unreadable`].
    pub fn unreadable(name: impl fmt::Display, error: &io::Error) -> Self {
        Self::Unreadable {
            name: name.to_string(),
            kind: error.kind(),
            cause: error.to_string(),
        }
    }

    /// Says where it happened, unless it says so already or has no place.
    #[must_use]
    pub fn within(self, place: impl fmt::Display) -> Self {
        let place = place.to_string();
        match &self {
            Self::Cancelled => self,
            Self::Within { place: named, .. } | Self::Unreadable { name: named, .. }
                if *named == place =>
            {
                self
            }
            _ => Self::Within {
                place,
                cause: Box::new(self),
            },
        }
    }

    /// The error without its places.
    pub fn cause(&self) -> &Self {
        match self {
            Self::Within { cause, .. } => cause.cause(),
            _ => self,
        }
    }

    /// The option at fault, or the one that would settle it.
    pub fn option(&self) -> Option<&'static str> {
        match self.cause() {
            Self::BadOption { option, .. } | Self::NeedsOption { option, .. } => Some(option),
            _ => None,
        }
    }

    /// Whether the caller can mend this by changing the input.
    pub fn is_bad_input(&self) -> bool {
        match self.cause() {
            Self::Model(error) => error.is_bad_input(),
            Self::Cancelled => false,
            _ => true,
        }
    }

    /// The text, for a front end to spell.
    pub fn message(&self) -> Message {
        match self {
            Self::Model(error) => error.to_string().into(),
            Self::BadOption {
                option,
                value,
                remedy,
            } => message!(setting(option, value), ": ", remedy.clone()),
            Self::NeedsOption { message, .. } | Self::BadInput(message) => message.clone(),
            Self::Unreadable { name, cause, .. } => message!("cannot read {name}: {cause}"),
            Self::Cancelled => "cancelled".into(),
            Self::Within { place, cause } => message!("{place}: ", cause.message()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(out)
    }
}

impl std::error::Error for Error {}

impl From<waitlab_core::Error> for Error {
    fn from(error: waitlab_core::Error) -> Self {
        Self::Model(error)
    }
}

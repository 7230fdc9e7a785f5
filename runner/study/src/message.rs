//! Words for the user, in which options are not yet spelled.

use std::fmt;

/// How a front end writes an option, given its name in the library and perhaps a value:
/// `--date-order dmy`.
pub type Spelling = fn(name: &str, value: Option<&str>) -> String;

/// An error's or a warning's text. As [`Display`](fmt::Display) it spells options as the libraries'
/// structs do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Option {
        name: &'static str,
        value: Option<String>,
    },
}

/// A result, with what the user should know about it.
#[derive(Clone, Debug)]
pub struct Warned<T> {
    /// The result.
    pub value: T,
    /// Each doubt about it.
    pub warnings: Vec<Message>,
}

/// The name of an option, as part of a [`message!`](crate::message!).
pub fn option(name: &'static str) -> Message {
    Message(vec![Part::Option { name, value: None }])
}

/// An option with a value, as part of a [`message!`](crate::message!).
pub fn setting(name: &'static str, value: impl fmt::Display) -> Message {
    Message(vec![Part::Option {
        name,
        value: Some(value.to_string()),
    }])
}

/// Joins format strings and other messages.
///
/// ```
/// use waitlab_study::{message, setting};
///
/// let line = 7;
/// let advice = message!("line {line} is ambiguous; give ", setting("date_order", "dmy"));
/// assert_eq!(advice.to_string(), "line 7 is ambiguous; give date_order = dmy");
/// ```
#[macro_export]
macro_rules! message {
    () => { $crate::Message::default() };
    ($text:literal $(, $($rest:tt)*)?) => {
        $crate::Message::from(format!($text))$(.then($crate::message!($($rest)*)))?
    };
    ($part:expr $(, $($rest:tt)*)?) => {
        $crate::Message::default().then($part)$(.then($crate::message!($($rest)*)))?
    };
}

impl Message {
    /// This message and then another.
    #[must_use]
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The text, with each option as that front end writes it.
    pub fn spelled(&self, spelling: Spelling) -> String {
        let spell = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Option { name, value } => spelling(name, value.as_deref()),
        };
        self.0.iter().map(spell).collect()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.spelled(|name, value| match value {
            Some(value) => format!("{name} = {value}"),
            None => name.into(),
        }))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

//! A parameter or metric, or one entry of it.

use crate::bad_input;
use crate::error::{Error, Result};
use std::fmt;
use std::str::FromStr;

/// A parameter or metric, or one entry of it. It parses from `servers` or `counts[1]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The parameter or metric.
    pub name: String,
    /// The entry, counting from 0.
    pub index: Option<usize>,
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((name, rest)) = text.trim().split_once('[') else {
            return Ok(Self {
                name: text.trim().into(),
                index: None,
            });
        };
        match rest
            .strip_suffix(']')
            .and_then(|index| index.trim().parse().ok())
        {
            None => Err(bad_input!(
                "`{text}`: name an entry like {name}[0], counting from 0"
            )),
            index => Ok(Self {
                name: name.into(),
                index,
            }),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.index {
            Some(index) => write!(out, "{}[{index}]", self.name),
            None => out.write_str(&self.name),
        }
    }
}

//! A parameter or metric, or one entry of it.

use crate::bad_input;
use crate::error::{Error, Result};
use std::fmt;
use std::str::FromStr;
use waitlab_core::{Kind, Parameter, Record, Value};

/// A parameter or metric, or one entry of it. It parses from `servers`, `counts[1]` or
/// `rate_curves[0][2]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The parameter or metric.
    pub name: String,
    /// The entry in each list, counting from 0, the outermost first.
    pub indices: Vec<usize>,
}

impl Place {
    /// Its value among these, if there is one. A single number counts as a list of one.
    pub fn get<'a>(&self, values: &'a Record) -> Option<&'a Value> {
        let whole = values.get(&self.name)?;
        self.indices
            .iter()
            .try_fold(whole, |list, &index| list.items().get(index))
    }

    /// Sets it among these. The entry of a list must exist already.
    pub fn set(&self, values: &mut Record, value: Value) -> Result<()> {
        if self.indices.is_empty() {
            values.set_named(&self.name, value);
            return Ok(());
        }
        self.check_exists(values)?;
        let mut whole = values.get(&self.name).cloned().unwrap_or_default();
        let mut entry = &mut whole;
        for &index in &self.indices {
            entry = match entry {
                Value::List(items) => &mut items[index],
                single => single,
            };
        }
        *entry = value;
        values.set_named(&self.name, whole);
        Ok(())
    }

    /// The same entry of a simulated metric's half-width.
    pub(crate) fn half_width(&self) -> Self {
        Self {
            name: format!("{}_half_width", self.name),
            indices: self.indices.clone(),
        }
    }

    /// Refuses an entry that the parameter does not have among these inputs.
    pub(crate) fn check_entry_of(&self, parameter: &Parameter, inputs: &Record) -> Result<()> {
        let depth = match parameter.kind {
            Kind::Numbers | Kind::Integers => 1,
            Kind::Rows => 2,
            _ => 0,
        };
        if self.indices.len() > depth {
            let name = &self.name;
            return Err(bad_input!(
                "there is no {self}: {name} takes ",
                parameter.accepts()
            ));
        }
        self.check_exists(inputs)
    }

    fn check_exists(&self, values: &Record) -> Result<()> {
        let name = &self.name;
        match values.get(name) {
            _ if self.indices.is_empty() => Ok(()),
            None | Some(Value::Empty) => Err(bad_input!(
                "there is no {self}: give the whole list {name}=[…] too; its entries count from \
                 {name}[0]"
            )),
            Some(whole) if self.get(values).is_none() => {
                let whole = whole.brief();
                Err(bad_input!(
                    "there is no {self} in {name} = {whole}; its entries count from {name}[0]"
                ))
            }
            Some(_) => Ok(()),
        }
    }
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parts = text.trim().split('[');
        let name = parts.next().unwrap_or_default();
        let index = |part: &str| part.strip_suffix(']')?.trim().parse().ok();
        match parts.map(index).collect() {
            Some(indices) => Ok(Self {
                name: name.into(),
                indices,
            }),
            None => Err(bad_input!(
                "`{text}`: name an entry like {name}[0], counting from 0"
            )),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name)?;
        self.indices
            .iter()
            .try_for_each(|index| write!(out, "[{index}]"))
    }
}

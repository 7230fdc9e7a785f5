//! Named values that keep their order.

use crate::Value;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use std::borrow::Cow;
use std::fmt;

/// The name of a model, parameter or metric. Literals cost no allocation.
pub type Name = Cow<'static, str>;

/// Named values in the order they were set: a model's inputs, or its metrics.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record(Vec<(Name, Value)>);

impl Record {
    /// A record with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    /// [`set`](Self::set), for chaining.
    #[must_use]
    pub fn with(mut self, name: impl Into<Name>, value: impl Into<Value>) -> Self {
        self.set(name, value);
        self
    }

    /// Sets a value, replacing any of the same name.
    pub fn set(&mut self, name: impl Into<Name>, value: impl Into<Value>) {
        let name = name.into();
        match self.0.iter_mut().find(|(held, _)| *held == name) {
            Some((_, held)) => *held = value.into(),
            None => self.0.push((name, value.into())),
        }
    }

    /// [`set`](Self::set) for a borrowed name, which is copied only if it is new.
    pub fn set_named(&mut self, name: &str, value: Value) {
        match self.0.iter_mut().find(|(held, _)| held == name) {
            Some((_, held)) => *held = value,
            None => self.0.push((name.to_owned().into(), value)),
        }
    }

    /// Adds an entry unless its value is empty. It is made once there is room for it, and so in
    /// place instead of being copied from the stack.
    #[inline(always)]
    pub(crate) fn push_with(&mut self, entry: impl FnOnce() -> (Name, Value)) {
        self.0.extend(std::iter::once_with(entry));
        if let Some((_, Value::Empty)) = self.0.last() {
            self.0.pop();
        }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, name: Name, value: Value) {
        self.0.push((name, value));
    }

    /// The value of that name.
    #[inline]
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter()
            .find(|(held, _)| same_name(held, name))
            .map(|(_, value)| value)
    }

    /// Takes a value out.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        let index = self.0.iter().position(|(held, _)| held == name)?;
        Some(self.0.remove(index).1)
    }

    /// Names and values, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> + Clone {
        self.0.iter().map(|(name, value)| (name.as_ref(), value))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (&str, &mut Value)> {
        self.0.iter_mut().map(|(name, value)| (&**name, value))
    }

    /// The names, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.iter().map(|(name, _)| name)
    }

    /// Whether the record holds nothing.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<N: Into<Name>> Extend<(N, Value)> for Record {
    fn extend<I: IntoIterator<Item = (N, Value)>>(&mut self, pairs: I) {
        pairs
            .into_iter()
            .for_each(|(name, value)| self.set(name, value));
    }
}

impl<N: Into<Name>> FromIterator<(N, Value)> for Record {
    fn from_iter<I: IntoIterator<Item = (N, Value)>>(pairs: I) -> Self {
        let mut record = Self::new();
        record.extend(pairs);
        record
    }
}

impl IntoIterator for Record {
    type Item = (Name, Value);
    type IntoIter = std::vec::IntoIter<(Name, Value)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

/// Reads a RON map `{"a": 1}` or a RON struct `(a: 1)`.
impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(RecordVisitor)
    }
}

struct RecordVisitor;

impl<'de> Visitor<'de> for RecordVisitor {
    type Value = Record;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("named values, such as (arrival_rate: 2.5, servers: 3)")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Record, E> {
        Ok(Record::new())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Record, A::Error> {
        let mut record = Record::with_capacity(16);
        while let Some(name) = map.next_key::<String>()? {
            if record.get(&name).is_some() {
                return Err(de::Error::custom(format!(
                    "{name} is given twice; keep one"
                )));
            }
            record.push(name.into(), map.next_value()?);
        }
        Ok(record)
    }
}

/// Names are compared some fifty times in one small evaluation, and are too short to repay a call
/// to `memcmp`.
#[inline(always)]
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    #[inline(always)]
    fn ends_match<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    a.len() == b.len()
        && match a.len() {
            4..8 => ends_match::<4>(a.as_bytes(), b.as_bytes()),
            8..=16 => ends_match::<8>(a.as_bytes(), b.as_bytes()),
            _ => a == b,
        }
}

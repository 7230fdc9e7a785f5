//! The values that parameters, metrics and table cells hold.

use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use std::borrow::Cow;
use std::fmt;

/// One parameter, metric or table cell.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// No value: an empty cell, or a parameter left out.
    #[default]
    Empty,
    /// True or false.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// A real number.
    Number(f64),
    /// A word or a sentence.
    Text(Cow<'static, str>),
    /// Several values in order.
    List(Vec<Value>),
}

impl Value {
    /// The value as a float, if it is either kind of number.
    #[inline]
    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Integer(whole) => Some(*whole as f64),
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// The text, if the value is text.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// A list's items. Any other value counts as a list of one.
    pub fn items(&self) -> &[Value] {
        match self {
            Self::List(items) => items,
            single => std::slice::from_ref(single),
        }
    }

    /// Every number in the value, at any depth.
    pub fn numbers(&self) -> Vec<f64> {
        match self {
            Self::List(items) => items.iter().flat_map(Self::numbers).collect(),
            single => single.as_number().into_iter().collect(),
        }
    }

    /// The value as an error message shows it, with long lists cut short.
    pub fn brief(&self) -> String {
        const SHOWN: usize = 8;
        match self {
            Self::List(items) => {
                let shown: Vec<String> = items.iter().take(SHOWN).map(Self::brief).collect();
                let rest = if items.len() > SHOWN {
                    format!(", … {} in all", items.len())
                } else {
                    String::new()
                };
                format!("[{}{rest}]", shown.join(", "))
            }
            Self::Text(text) => format!("{:?}", text.chars().take(80).collect::<String>()),
            Self::Empty => "()".into(),
            other => other.to_string(),
        }
    }
}

/// A number rounded to `digits` significant digits, with an exponent only when it is very large or
/// small.
pub fn short_number(number: f64, digits: usize) -> String {
    let decimals = digits.saturating_sub(1);
    let whole_digits_matter = (10f64.powi(digits as i32)..1e15).contains(&number.abs());
    let rounded = if whole_digits_matter {
        number.round()
    } else {
        format!("{number:.decimals$e}").parse().unwrap_or(number)
    };
    Value::Number(rounded).to_string()
}

/// Full precision: the text reads back as the same number.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Bool(flag) => write!(out, "{flag}"),
            Self::Integer(whole) => write!(out, "{whole}"),
            Self::Number(number) if *number == 0.0 => out.write_str("0"),
            Self::Number(number) if (1e-4..1e15).contains(&number.abs()) => write!(out, "{number}"),
            Self::Number(number) => write!(out, "{number:e}"),
            Self::Text(text) => out.write_str(text),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                write!(out, "[{}]", items.join(", "))
            }
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $convert:expr),* $(,)?) => {$(
        impl From<$source> for Value {
            #[inline]
            fn from(source: $source) -> Self {
                $convert(source)
            }
        }
    )*};
}

value_from! {
    bool => Value::Bool,
    f64 => Value::Number,
    i64 => Value::Integer,
    i32 => |whole: i32| Value::Integer(whole.into()),
    u64 => |whole: u64| i64::try_from(whole).map_or(Value::Number(whole as f64), Value::Integer),
    usize => |whole: usize| Value::from(whole as u64),
    &'static str => |text| Value::Text(Cow::Borrowed(text)),
    String => |text| Value::Text(Cow::Owned(text)),
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Bool(flag) => serializer.serialize_bool(*flag),
            Self::Integer(whole) => serializer.serialize_i64(*whole),
            Self::Number(number) => serializer.serialize_f64(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a number, a list, true, false or text in double quotes")
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<Value, E> {
        Ok(flag.into())
    }

    fn visit_i64<E: de::Error>(self, whole: i64) -> Result<Value, E> {
        Ok(whole.into())
    }

    fn visit_u64<E: de::Error>(self, whole: u64) -> Result<Value, E> {
        Ok(whole.into())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        Ok(text.to_owned().into())
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Empty)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        Value::deserialize(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = sequence.next_element()? {
            items.push(item);
        }
        Ok(Value::List(items))
    }
}

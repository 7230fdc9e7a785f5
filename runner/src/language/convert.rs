//! Between Rhai's values and waitlab's. This is the one place where integers and floats are
//! reconciled.

use super::memory;
use crate::failure::{Result, bad_input};
use rhai::{Array, Dynamic, Map};
use std::ops::{Range, RangeInclusive};
use waitlab_core::{Metrics, Record, Value};
use waitlab_study::Axis;

/// A range of whole numbers, not yet written out.
pub fn as_range(value: &Dynamic) -> Option<Axis> {
    if let Some(range) = value.read_lock::<Range<i64>>() {
        return Some(Axis::whole(range.start, range.end.into()));
    }
    let range = value.read_lock::<RangeInclusive<i64>>()?;
    Some(Axis::whole(*range.start(), i128::from(*range.end()) + 1))
}

pub fn to_value(value: &Dynamic) -> Result<Value> {
    nested_value(value, 0)
}

/// A value for a table, which holds no NaN.
pub fn to_cell(value: &Dynamic) -> Result<Value> {
    match to_value(value)? {
        Value::Number(number) if number.is_nan() => Err(bad_input!(
            "a cell is not a number, as 0.0 / 0.0 is not; give () for no value"
        )),
        cell => Ok(cell),
    }
}

fn nested_value(value: &Dynamic, depth: usize) -> Result<Value> {
    if depth > 8 {
        return Err(bad_input!(
            "lists are nested too deeply to be a parameter or a cell"
        ));
    }
    if let Ok(scalar) = value
        .as_float()
        .map(Value::from)
        .or(value.as_int().map(Value::from))
        .or(value.as_bool().map(Value::from))
    {
        return Ok(scalar);
    }
    if let Some(items) = value.read_lock::<Array>() {
        return items
            .iter()
            .map(|item| nested_value(item, depth + 1))
            .collect::<Result<_>>()
            .map(Value::List);
    }
    if let Some(range) = as_range(value) {
        memory::check_cells(range.count() as f64)?;
        return Ok(Value::List(
            (0..range.count()).map(|index| range.get(index)).collect(),
        ));
    }
    match value {
        _ if value.is_unit() => Ok(Value::Empty),
        _ if value.is_string() || value.is_char() => Ok(value.to_string().into()),
        _ => Err(bad_input!(
            "expected a number, a list or text, not {}",
            kind_of(value)
        )),
    }
}

pub fn kind_of(value: &Dynamic) -> String {
    if value.is_unit() {
        "()".into()
    } else {
        format!(
            "a value of type {}",
            value.type_name().rsplit("::").next().unwrap_or("?")
        )
    }
}

pub fn to_dynamic(value: &Value) -> Dynamic {
    match value {
        Value::Empty => Dynamic::UNIT,
        Value::Bool(flag) => (*flag).into(),
        Value::Integer(whole) => (*whole).into(),
        Value::Number(number) => (*number).into(),
        Value::Text(text) => text.as_ref().into(),
        Value::List(items) => items.iter().map(to_dynamic).collect::<Array>().into(),
    }
}

pub fn to_map(record: &Record) -> Map {
    record
        .iter()
        .map(|(name, value)| (name.into(), to_dynamic(value)))
        .collect()
}

/// The metrics, and `accuracy`.
pub fn metrics_map(metrics: &Metrics) -> Map {
    let mut map = to_map(&metrics.values);
    map.insert("accuracy".into(), metrics.accuracy.word().into());
    map
}

pub fn number(value: &Dynamic) -> Result<f64> {
    value
        .as_float()
        .or(value.as_int().map(|whole| whole as f64))
        .map_err(|_| bad_input!("expected a number, not {}", kind_of(value)))
}

/// One name, or an array of them.
pub fn names(value: &Dynamic) -> Result<Vec<String>> {
    let name = |item: &Value| {
        item.as_text()
            .map(String::from)
            .ok_or_else(|| bad_input!("expected a name in quotes, not {}", item.brief()))
    };
    to_value(value)?.items().iter().map(name).collect()
}

/// A map of options as a Rust struct, with `()` for one that is left out. It goes by way of JSON,
/// where an integer is accepted for a float.
pub fn options<T: serde::de::DeserializeOwned>(map: &Map) -> Result<T> {
    let mut given = map.clone();
    given.retain(|_, value| !value.is_unit());
    let json = serde_json::to_value(Dynamic::from_map(given))
        .map_err(|error| bad_input!("bad options: {error}"))?;
    serde_path_to_error::deserialize(json).map_err(|error| bad_input!("bad option {error}"))
}

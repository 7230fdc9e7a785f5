//! JSON as Python writes it: perhaps with NaN and Infinity, and one document after another.

use serde_json::{Deserializer, Value};
use waitlab_study::{Result, bad_input};

/// Each document, with a list of them taken apart.
pub fn parse(text: &str) -> Result<Vec<Value>> {
    let strict = strictly_json(text);
    let mut documents = Vec::new();
    for document in Deserializer::from_str(&strict).into_iter() {
        match document.map_err(|error| bad_input!("the JSON is broken or cut short: {error}"))? {
            Value::Array(items) => documents.extend(items),
            single => documents.push(single),
        }
    }
    Ok(documents)
}

/// With quotes around the words that stand for numbers.
fn strictly_json(text: &str) -> String {
    let mut strict = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(start) = rest.find(['"', 'N', 'I', '-']) {
        let (before, from) = rest.split_at(start);
        strict.push_str(before);
        let word = ["NaN", "Infinity", "-Infinity"]
            .into_iter()
            .find(|word| from.starts_with(word));
        let length = word.map_or_else(|| token_length(from), str::len);
        let quote = if word.is_some() { "\"" } else { "" };
        strict.extend([quote, &from[..length], quote]);
        rest = &from[length..];
    }
    strict + rest
}

/// Of the string that the text starts with, or else 1.
fn token_length(text: &str) -> usize {
    if !text.starts_with('"') {
        return 1;
    }
    let mut is_escaped = true;
    let closes = |byte: u8| {
        let closes = !is_escaped && byte == b'"';
        is_escaped = !is_escaped && byte == b'\\';
        closes
    };
    text.bytes()
        .position(closes)
        .map_or(text.len(), |end| end + 1)
}

/// A number, or text that is one, such as `"inf"`.
pub fn number(value: &Value) -> Option<f64> {
    let number = value
        .as_f64()
        .or_else(|| value.as_str()?.trim().parse().ok());
    number.filter(|number: &f64| !number.is_nan())
}

pub fn finite(value: &Value) -> Option<f64> {
    number(value).filter(|number| number.is_finite())
}

/// The first of these JSON pointers that leads to anything; else null.
pub fn first<'a>(document: &'a Value, pointers: &[&str]) -> &'a Value {
    let found = pointers
        .iter()
        .filter_map(|pointer| document.pointer(pointer));
    found
        .into_iter()
        .find(|value| !value.is_null())
        .unwrap_or(&Value::Null)
}

//! The RON that crosses the boundary on every call.
//!
//! A general RON reader takes several times as long as a small model does. So the commonest
//! messages, flat maps of numbers, are written and read directly, and anything else goes through
//! the `ron` crate.

use crate::{Accuracy, Metrics, Name, Record, Result, Value};
use ron::extensions::Extensions;
use serde::de::DeserializeOwned;
use std::fmt::Write;
use std::sync::LazyLock;

/// Reads any RON.
pub fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, ron::error::SpannedError> {
    static OPTIONS: LazyLock<ron::Options> =
        LazyLock::new(|| ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME));
    OPTIONS.from_bytes(bytes)
}

/// Appends a map. Declared names need no escaping.
pub fn write_map<'a>(entries: impl Iterator<Item = (&'a str, &'a Value)>, out: &mut String) {
    out.push('{');
    for (name, value) in entries {
        out.extend([if out.ends_with('{') { "\"" } else { ",\"" }, name, "\":"]);
        match value {
            Value::Number(number) if number.is_finite() => {
                out.push_str(zmij::Buffer::new().format_finite(*number))
            }
            Value::Integer(whole) => drop(write!(out, "{whole}")),
            // A failure leaves a gap, which the other side reports as malformed.
            other => drop(ron::ser::to_writer(&mut *out, other)),
        }
    }
    out.push('}');
}

/// A map as [`write_map`] writes it, if it holds only numbers and plain words, under `known` names.
fn read_flat_map<'a>(text: &str, known: impl Iterator<Item = &'a Name> + Clone) -> Option<Record> {
    let mut record = Record::with_capacity(16);
    for entry in text.strip_prefix('{')?.strip_suffix('}')?.split(',') {
        let (name, value) = entry.split_once(':')?;
        let name = name.strip_prefix('"')?.strip_suffix('"')?;
        let value = match value
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
        {
            Some(word)
                if word
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') =>
            {
                word.to_owned().into()
            }
            _ if !value.ends_with(|last: char| last.is_ascii_digit()) => return None,
            _ => value
                .parse()
                .map(Value::Integer)
                .or_else(|_| value.parse().map(Value::Number))
                .ok()?,
        };
        if record.get(name).is_some() {
            return None;
        }
        record.push(known.clone().find(|known| *known == name)?.clone(), value);
    }
    Some(record)
}

/// Reads a request to a model with those parameters.
pub fn read_request<'a>(
    bytes: &[u8],
    names: impl Iterator<Item = &'a Name> + Clone,
) -> Result<Record, ron::error::SpannedError> {
    str::from_utf8(bytes)
        .ok()
        .and_then(|text| read_flat_map(text, names))
        .map_or_else(|| parse(bytes), Ok)
}

/// Writes a reply. If that fails it is empty, and the host reports it as malformed.
pub fn write_reply(outcome: &Result<Metrics>) -> String {
    match outcome {
        Ok(metrics) if metrics.notes.is_empty() => {
            let mut out = String::with_capacity(512);
            out.extend(["Ok((accuracy:", metrics.accuracy.word(), ",values:"]);
            write_map(metrics.values.iter(), &mut out);
            out.push_str("))");
            out
        }
        _ => ron::to_string(outcome).unwrap_or_default(),
    }
}

/// Reads the reply of a model with those metrics.
pub fn read_reply<'a>(
    bytes: &[u8],
    names: impl Iterator<Item = &'a Name> + Clone,
) -> Result<Result<Metrics>, ron::error::SpannedError> {
    let flat = || {
        let (word, rest) = str::from_utf8(bytes)
            .ok()?
            .strip_prefix("Ok((accuracy:")?
            .split_once(',')?;
        let all = [
            Accuracy::Exact,
            Accuracy::Bound,
            Accuracy::Approximation,
            Accuracy::Simulated,
        ];
        let accuracy = all.into_iter().find(|accuracy| accuracy.word() == word)?;
        let values = read_flat_map(rest.strip_prefix("values:")?.strip_suffix("))")?, names)?;
        Some(Metrics {
            accuracy,
            values,
            notes: Vec::new(),
        })
    };
    flat().map_or_else(|| parse(bytes), |metrics| Ok(Ok(metrics)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_direct_path_agrees_with_the_ron_crate() {
        let values: [Value; 9] = [
            2.0.into(),
            2.into(),
            1e-300.into(),
            (-1e21).into(),
            (1.0 / 3.0).into(),
            "word".into(),
            "a,\"b\":1".into(),
            [1, 2].into(),
            true.into(),
        ];
        let names: [Name; 2] = ["a".into(), "b".into()];
        for value in values {
            let sent = Ok(Metrics::exact().with("a", 0.1).with("b", value));
            let text = write_reply(&sent);
            assert_eq!(
                parse::<Result<Metrics>>(text.as_bytes()).unwrap(),
                sent,
                "{text}"
            );
            assert_eq!(
                read_reply(text.as_bytes(), names.iter()).unwrap(),
                sent,
                "{text}"
            );
        }
    }
}

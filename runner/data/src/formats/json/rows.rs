//! The text of each row of a JSON file.

use super::document::rows_in;
use crate::input::text::{Text, cannot_read};
use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use std::fmt;
use std::io::{BufReader, Read};
use waitlab_study::{Error, Message, Result, bad_input};

/// An object around the rows is held whole, at several times its size.
const MAX_DOCUMENT_MIB: u64 = 256;

pub enum Rows {
    Lines(Text),
    List(Text),
    Held(Vec<String>),
}

fn not_json(error: serde_json::Error) -> Error {
    match error.is_io() {
        true => cannot_read(error),
        false => bad_input!("this is not valid JSON: {error}"),
    }
}

/// Whether the first of several lines is a whole value, or most are.
fn has_a_row_a_line(text: &Text) -> bool {
    // A line that is too long for a row is a whole document.
    let lines = text.first_lines(20).unwrap_or_default();
    let is_whole = |line: &String| {
        line.starts_with(['{', '[']) && serde_json::from_str::<IgnoredAny>(line).is_ok()
    };
    let whole = lines.iter().filter(|line| is_whole(line)).count();
    lines.len() > 1 && (is_whole(&lines[0]) || 2 * whole > lines.len())
}

impl Rows {
    /// `path` says where in an object the rows are.
    pub fn find(mut text: Text, path: Option<&str>, notes: &mut Vec<Message>) -> Result<Self> {
        let is_lines = has_a_row_a_line(&text);
        if !is_lines {
            text = text.with_any_line_length();
        }
        notes.extend(text.settle_encoding()?);
        let is_list = text.opening()?.starts_with('[');
        if let Some(path) = path.filter(|_| is_lines || is_list) {
            return Err(Error::bad_option(
                "sheet",
                path,
                "this JSON has only one list of rows",
            ));
        }
        match (is_lines, is_list) {
            (true, _) => Ok(Self::Lines(text)),
            (_, true) => Ok(Self::List(text)),
            _ => Self::hold(&text, path, notes),
        }
    }

    fn hold(text: &Text, path: Option<&str>, notes: &mut Vec<Message>) -> Result<Self> {
        let mut bytes = Vec::new();
        let mut reader = text.reader()?.take(MAX_DOCUMENT_MIB << 20);
        reader.read_to_end(&mut bytes).map_err(cannot_read)?;
        if reader.limit() == 0 {
            return Err(bad_input!(
                "a JSON object is read whole, up to {MAX_DOCUMENT_MIB} MiB; ",
                "save its rows as a list or as JSON Lines"
            ));
        }
        let values = serde_json::Deserializer::from_slice(&bytes).into_iter();
        let mut rows: Vec<Value> = values.collect::<Result<_, _>>().map_err(not_json)?;
        if rows.len() == 1 {
            rows = rows_in(rows.remove(0), path, notes)?;
        }
        Ok(Self::Held(rows.iter().map(Value::to_string).collect()))
    }

    /// Visits each row with its line or, where rows are not lines, its place from 1.
    pub fn visit(&self, visit: &mut dyn FnMut(u64, &str) -> Result<bool>) -> Result<()> {
        match self {
            Self::Lines(text) => text.lines(visit),
            Self::List(text) => {
                let mut reader =
                    serde_json::Deserializer::from_reader(BufReader::new(text.reader()?));
                let mut stop = None;
                let read = reader.deserialize_seq(Items {
                    visit,
                    stop: &mut stop,
                });
                stop.unwrap_or_else(|| read.and_then(|()| reader.end()).map_err(not_json))
            }
            Self::Held(rows) => {
                for (row, place) in rows.iter().zip(1..) {
                    if !visit(place, row)? {
                        break;
                    }
                }
                Ok(())
            }
        }
    }
}

/// Streams a list. Serde can stop early only by an error, so the true cause is kept in `stop`.
struct Items<'a> {
    visit: &'a mut dyn FnMut(u64, &str) -> Result<bool>,
    stop: &'a mut Option<Result<()>>,
}

impl<'de> Visitor<'de> for Items<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let mut place = 0;
        while let Some(row) = list.next_element::<Box<RawValue>>()? {
            place += 1;
            let outcome = (self.visit)(place, row.get());
            if outcome != Ok(true) {
                *self.stop = Some(outcome.map(drop));
                return Err(de::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}

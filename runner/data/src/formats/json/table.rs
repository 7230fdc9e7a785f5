//! JSON's rows under the names that any of them has.

use super::flatten::{Flattener, MAX_DEPTH};
use super::rows::Rows;
use crate::formats::records::{Format, Records, Visit};
use crate::input::text::Text;
use crate::row::Row;
use crate::skipped::Skipped;
use csv::ByteRecord;
use std::collections::HashMap;
use waitlab_study::{Message, Result, bad_input};

const MAX_COLUMNS: usize = 10_000;

/// If this many rows show every wanted name, the rest are not searched for more.
const SAMPLE_ROWS: u64 = 200;

pub struct Json {
    rows: Rows,
    names: Vec<String>,
    places: HashMap<String, usize>,
}

/// Hands over the row's cells, and says whether it was valid.
fn take_apart(line: u64, json: &str, take: impl FnMut(&str, &str)) -> Result<bool> {
    let mut flattener = Flattener::new(take);
    let mut is_valid = flattener.descend(json).is_ok();
    if !is_valid && !flattener.was_too_deep {
        // Python writes these, though JSON has no such words.
        let words = ["NaN", "-Infinity", "Infinity"];
        let mended = words
            .iter()
            .fold(json.to_owned(), |text, word| text.replace(word, "null"));
        is_valid = mended != json && flattener.restarted().descend(&mended).is_ok();
    }
    if flattener.was_too_deep {
        return Err(bad_input!(
            "row {line} is nested more than {MAX_DEPTH} deep"
        ));
    }
    Ok(is_valid)
}

impl Json {
    pub fn open(
        text: Text,
        path: Option<&str>,
        wanted: &[&str],
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        let rows = Rows::find(text, path, notes)?;
        let mut names = Vec::new();
        let mut places = HashMap::new();
        rows.visit(&mut |line, json| {
            take_apart(line, json, |name, _| {
                if !places.contains_key(name) {
                    places.insert(name.to_owned(), names.len());
                    names.push(name.to_owned());
                }
            })?;
            if names.len() > MAX_COLUMNS {
                return Err(bad_input!(
                    "by row {line} there are over {MAX_COLUMNS} columns; are the keys data?"
                ));
            }
            let has_all =
                || !wanted.is_empty() && wanted.iter().all(|name| places.contains_key(*name));
            Ok(line != SAMPLE_ROWS || !has_all())
        })?;
        Ok(Self {
            rows,
            names,
            places,
        })
    }

    /// Rows mostly keep one order, so the place after the last is tried first.
    fn place_of(&self, name: &str, likely: usize) -> Option<usize> {
        match self.names.get(likely) {
            Some(known) if known == name => Some(likely),
            _ => self.places.get(name).copied(),
        }
    }
}

impl Records for Json {
    fn format(&self) -> Format {
        Format::Json
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(self.names.clone())
    }

    fn visit(&self, skipped: &mut Skipped, visit: Visit) -> Result<()> {
        let mut cells = vec![String::new(); self.names.len()];
        let mut fields = ByteRecord::new();
        self.rows.visit(&mut |line, json| {
            cells.iter_mut().for_each(String::clear);
            let mut next = 0;
            let is_valid = take_apart(line, json, |name, text| {
                if let Some(place) = self.place_of(name, next) {
                    text.clone_into(&mut cells[place]);
                    next = place + 1;
                }
            })?;
            if !is_valid {
                skipped.add("a row that is no valid JSON object", line);
                return Ok(true);
            }
            fields.clear();
            fields.extend(&cells);
            visit(Row {
                line,
                fields: &fields,
            })
        })
    }
}

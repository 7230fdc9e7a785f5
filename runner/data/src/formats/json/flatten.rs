//! One JSON value as named cells. Numbers keep the digits that they were written with.

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::fmt;

pub const MAX_DEPTH: usize = 64;

/// A longer list inside a row stays one cell, of its text.
const MAX_ITEMS: usize = 8;

#[derive(Deserialize)]
struct Words<'a>(#[serde(borrow)] Cow<'a, str>);

pub struct Flattener<F> {
    path: String,
    depth: usize,
    /// Takes each cell's name and text.
    take: F,
    pub was_too_deep: bool,
}

impl<F: FnMut(&str, &str)> Flattener<F> {
    pub fn new(take: F) -> Self {
        Self {
            path: String::new(),
            depth: 0,
            take,
            was_too_deep: false,
        }
    }

    /// For another try after a failure.
    pub fn restarted(&mut self) -> &mut Self {
        self.path.clear();
        self.depth = 0;
        self
    }

    /// Takes apart an object or a list.
    pub fn descend(&mut self, json: &str) -> serde_json::Result<()> {
        if self.depth == MAX_DEPTH {
            self.was_too_deep = true;
            return Err(de::Error::custom("too deep"));
        }
        let mut reader = serde_json::Deserializer::from_str(json);
        self.depth += 1;
        reader.deserialize_any(&mut *self)?;
        self.depth -= 1;
        reader.end()
    }

    fn member(&mut self, name: &str, value: &RawValue) -> serde_json::Result<()> {
        let length = self.path.len();
        if length > 0 {
            self.path.push('.');
        }
        self.path.push_str(name);
        let json = value.get();
        match json.as_bytes()[0] {
            b'{' | b'[' => self.descend(json)?,
            b'"' => (self.take)(&self.path, &serde_json::from_str::<Words>(json)?.0),
            b'n' => (self.take)(&self.path, ""),
            _ => (self.take)(&self.path, json),
        }
        self.path.truncate(length);
        Ok(())
    }
}

impl<'de, F: FnMut(&str, &str)> Visitor<'de> for &mut Flattener<F> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some((Words(name), value)) = map.next_entry::<_, &RawValue>()? {
            self.member(&name, value).map_err(de::Error::custom)?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let mut items = Vec::<&RawValue>::new();
        while let Some(item) = list.next_element()? {
            items.push(item);
        }
        let is_the_row = self.depth == 1;
        if !is_the_row && items.len() > MAX_ITEMS {
            let texts: Vec<&str> = items.iter().map(|item| item.get()).collect();
            (self.take)(&self.path, &format!("[{}]", texts.join(",")));
            return Ok(());
        }
        for (index, item) in items.into_iter().enumerate() {
            let name = if is_the_row {
                format!("column_{}", index + 1)
            } else {
                index.to_string()
            };
            self.member(&name, item).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

//! What every command works with.

use crate::cli::Inputs;
use crate::failure::Result;
use crate::{expression, ron_file};
use std::sync::Arc;
use waitlab_core::{Record, Registry};
use waitlab_study::{Format, Place};

pub struct Context {
    pub registry: Arc<Registry>,
    pub format: Option<Format>,
    /// The command line, less the program.
    pub typed: Vec<String>,
}

impl Inputs {
    /// The files' parameters, and over them the ones typed.
    pub fn record(&self) -> Result<Record> {
        self.on_top_of(Record::new())
    }

    /// The same, starting from other values. An assignment may set one entry of a list.
    pub fn on_top_of(&self, mut record: Record) -> Result<Record> {
        for path in &self.params {
            record.extend(ron_file::read::<Record>(path)?);
        }
        let mut given = Vec::new();
        for (name, value) in expression::assignments(&self.values, expression::value)? {
            given.push((name.parse::<Place>()?, value));
        }
        given.sort_by_key(|(place, _)| place.indices.len());
        for (place, value) in given {
            place.set(&mut record, value)?;
        }
        Ok(record)
    }
}

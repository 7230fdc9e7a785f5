//! What every command works with.

use crate::cli::Inputs;
use crate::failure::Result;
use crate::{expression, ron_file};
use std::sync::Arc;
use waitlab_core::{Record, Registry};
use waitlab_study::Format;

pub struct Context {
    pub registry: Arc<Registry>,
    pub format: Option<Format>,
}

impl Inputs {
    /// The files' parameters, and over them the ones typed.
    pub fn record(&self) -> Result<Record> {
        let mut record = Record::new();
        for path in &self.params {
            record.extend(ron_file::read::<Record>(path)?);
        }
        record.extend(expression::assignments(&self.values, expression::value)?);
        Ok(record)
    }
}

//! What a fit gives.

use waitlab_core::{Record, Value};
use waitlab_study::{Message, Table};

/// What a fit gives.
#[derive(Clone, Debug)]
pub struct Fitted {
    /// The estimates that are single numbers.
    pub numbers: Record,
    /// The others. A table may be empty.
    pub sections: Vec<Section>,
    /// Where the data contradict the model's assumptions, or could not be read with certainty.
    pub warnings: Vec<Message>,
    /// The options that were filled in from the file, if any were.
    pub chosen: Option<Message>,
    /// The model that the parameters are for.
    pub model: &'static str,
    /// Its parameters.
    pub params: Record,
}

/// One of a fit's tables.
#[derive(Clone, Debug)]
pub struct Section {
    /// What programs call it.
    pub name: &'static str,
    /// What people read above it.
    pub caption: &'static str,
    /// Its rows.
    pub table: Table,
}

/// Ten digits, so that the order of the rows cannot show in the last ones.
pub fn tidy(number: f64) -> f64 {
    format!("{number:.9e}").parse().unwrap_or(number)
}

/// The same, as a whole number if it is one.
pub fn tidy_value(number: f64) -> Value {
    match tidy(number) {
        whole if whole.fract() == 0.0 && whole < 1e15 => Value::Integer(whole as i64),
        other => Value::Number(other),
    }
}

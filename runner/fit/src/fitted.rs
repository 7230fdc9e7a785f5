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

/// What a forecast or a backtest gives.
#[derive(Clone, Debug)]
pub struct Predicted {
    /// How far it can be trusted, in a few sentences.
    pub verdict: String,
    /// The results that are single values.
    pub numbers: Record,
    /// Its tables, the predictions first.
    pub sections: Vec<Section>,
    /// What could not be read with certainty, or had to be assumed.
    pub warnings: Vec<Message>,
    /// The options that were filled in from the file, if any were.
    pub chosen: Option<Message>,
    /// The parameters of `roster_sim` that follow from it, for any day and any agents.
    pub params: Record,
}

impl Predicted {
    /// The table of that name.
    pub fn table(&self, name: &str) -> Option<&Table> {
        let found = self.sections.iter().find(|section| section.name == name);
        found.map(|section| &section.table)
    }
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

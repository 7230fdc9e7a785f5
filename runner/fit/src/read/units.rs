//! What a bare number in a column of durations stands for.

use super::formula::Formula;
use crate::options::{FitOptions, seconds};
use waitlab_data::{Format, Kind, Sheet, words_of};
use waitlab_study::{Message, Result, message, option};

/// A unit, its length in seconds, and the words for it.
const UNITS: [(&str, f64, &[&str]); 7] = [
    ("ns", 1e-9, &["ns", "nanos", "nanoseconds"]),
    ("us", 1e-6, &["us", "µs", "usec", "micros", "microseconds"]),
    ("ms", 1e-3, &["ms", "msec", "millis", "milliseconds"]),
    ("s", 1.0, &["s", "sec", "secs", "seconds"]),
    ("min", 60.0, &["min", "mins", "minute", "minutes"]),
    ("h", 3600.0, &["h", "hr", "hrs", "hour", "hours"]),
    ("d", 86_400.0, &["days"]),
];

#[derive(Clone, Copy, PartialEq)]
pub struct Unit {
    pub name: &'static str,
    pub seconds: f64,
}

/// The unit that a column's name or its format gives it.
pub fn unit_of(sheet: &Sheet, place: usize) -> Option<Unit> {
    let mut words = words_of(sheet.full_name(place));
    let is_timer = ["elapsed", "latency", "connect"].contains(&words[0].as_str());
    if sheet.format() == Format::Jmeter && is_timer {
        words.push("ms".into());
    }
    if words.ends_with(&["hh", "mm"].map(String::from))
        || words.ends_with(&["h", "mm"].map(String::from))
    {
        words.push("h".into());
    }
    // A short one counts only at the end: `min_wait` is no wait in minutes.
    let counts = |(index, word): &(usize, &String)| {
        word.len() > 4 || (*index > 0 && index + 1 == words.len()) || *word == "hour"
    };
    let known = |(_, word): (usize, &String)| {
        UNITS
            .iter()
            .find(|(.., names)| names.contains(&word.as_str()))
    };
    let &(name, seconds, _) = words
        .iter()
        .enumerate()
        .rev()
        .filter(counts)
        .find_map(known)?;
    Some(Unit { name, seconds })
}

/// A duration in each row.
pub struct Duration {
    pub formula: Formula,
    /// In seconds.
    pub unit: f64,
    /// In a sum of columns whose names give them different units, those units.
    own_units: Vec<(usize, f64)>,
}

impl Duration {
    /// `own` names the option for this column's unit alone, and `given` is its value.
    pub fn new(
        formula: Formula,
        (own, given): (&'static str, Option<&String>),
        sheet: &Sheet,
        options: &FitOptions,
        doubts: &mut Vec<Message>,
    ) -> Result<Self> {
        let given = seconds(own, given)?;
        let shared = seconds("unit", options.unit.as_ref())?;
        let columns = formula.columns();
        let name = &sheet.names()[columns[0]];
        let units: Vec<_> = columns.iter().map(|&place| unit_of(sheet, place)).collect();
        let is_one_unit = units.iter().all(|unit| *unit == units[0]);
        let named = units[0].filter(|_| is_one_unit && formula.is_plain_sum());
        let is_in_cells = sheet
            .examples(columns[0])
            .all(|cell| Kind::of(cell) == Kind::Duration);
        let is_guess = !is_in_cells
            && !matches!(
                sheet.format(),
                Format::Jmeter | Format::Haproxy | Format::AccessLog
            );
        let mut own_units = Vec::new();
        match (given, shared, named) {
            (
                None,
                None,
                Some(Unit {
                    name: unit,
                    seconds,
                }),
            ) if seconds != 1.0 && is_guess => {
                doubts.push(message!(
                    "{name} was read in {unit}, by its name; ",
                    option(own),
                    " says otherwise"
                ));
            }
            (
                None,
                Some(shared),
                Some(Unit {
                    name: unit,
                    seconds,
                }),
            ) if seconds != shared => {
                doubts.push(message!(
                    "{name} seems to be in {unit}, but was read by ",
                    option("unit"),
                    "; give ",
                    option(own)
                ));
            }
            (None, None, None)
                if !formula.is_plain_sum()
                    && units.iter().flatten().any(|unit| unit.seconds != 1.0) =>
            {
                doubts.push(message!(
                    "arithmetic with a number drops the unit in a column's name, \
                        so the result was read as seconds; ",
                    option(own),
                    " says otherwise"
                ));
            }
            (None, None, None) if formula.is_plain_sum() && !is_one_unit => {
                let with_unit = columns
                    .iter()
                    .zip(&units)
                    .filter_map(|(&place, unit)| Some((place, (*unit)?.seconds)));
                own_units.extend(with_unit);
                doubts.push(message!(
                    "{name} and the columns beside it were each read in the unit of its name"
                ));
            }
            _ if name.to_lowercase().contains("m.ss") => {
                doubts.push(message!(
                    "{name} was read as a decimal number; for minutes and seconds, write a colon"
                ));
            }
            _ => {}
        }
        let unit = given
            .or(shared)
            .or(named.map(|unit| unit.seconds))
            .unwrap_or(1.0);
        Ok(Self {
            formula,
            unit,
            own_units,
        })
    }

    /// Of a bare number in that column.
    pub fn unit_at(&self, column: usize) -> f64 {
        let own = self.own_units.iter().find(|(place, _)| *place == column);
        own.map_or(self.unit, |(_, unit)| *unit)
    }
}

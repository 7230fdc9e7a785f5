//! What a column means to a reader. Its cells, and so its CSV and JSON, do not depend on this.

use crate::place::Place;
use waitlab_core::{Declaration, Unit};

/// How the name of an estimate's half-width ends.
pub(super) const HALF_WIDTH: &str = "_half_width";

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "each is its own name")]
pub enum TimeUnit {
    Microsecond,
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
}

impl TimeUnit {
    /// From the shortest to the longest.
    pub const ALL: [Self; 6] = [
        Self::Microsecond,
        Self::Millisecond,
        Self::Second,
        Self::Minute,
        Self::Hour,
        Self::Day,
    ];

    /// Its length.
    pub fn seconds(self) -> f64 {
        [1e-6, 1e-3, 1.0, 60.0, 3600.0, 86_400.0][self as usize]
    }

    /// Such as `min`.
    pub fn symbol(self) -> &'static str {
        ["µs", "ms", "s", "min", "h", "d"][self as usize]
    }

    /// Such as `minute`.
    pub fn word(self) -> &'static str {
        [
            "microsecond",
            "millisecond",
            "second",
            "minute",
            "hour",
            "day",
        ][self as usize]
    }

    /// The unit with that symbol or word.
    pub fn named(text: &str) -> Option<Self> {
        let singular = text.strip_suffix('s').unwrap_or(text);
        let is_named = |unit: &Self| unit.symbol() == text || unit.word() == singular;
        let in_ascii = (text == "us").then_some(Self::Microsecond);
        Self::ALL.into_iter().find(is_named).or(in_ascii)
    }
}

/// What a column's numbers measure.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// Nobody has said.
    #[default]
    Unknown,
    /// A number with no unit.
    Plain,
    /// A part of a whole, which reads as a percentage.
    Share,
    /// A length of time. A model does not know its unit.
    Time(Option<TimeUnit>),
    /// Events in each such unit.
    Rate(Option<TimeUnit>),
    /// A date and time, in seconds since 1970.
    Moment,
    /// A number of this unit.
    Other(String),
}

impl Quantity {
    /// From a unit as a user writes it: `%`, `min`, `/h`, `date`, or any other words.
    pub fn named(unit: &str) -> Self {
        let per = ["/", "per "]
            .iter()
            .find_map(|mark| unit.strip_prefix(mark));
        match (unit, TimeUnit::named(per.unwrap_or(unit))) {
            ("", _) => Self::Plain,
            ("%", _) => Self::Share,
            ("date", _) => Self::Moment,
            (_, Some(time)) if per.is_some() => Self::Rate(Some(time)),
            (_, Some(time)) => Self::Time(Some(time)),
            (_, None) => Self::Other(unit.into()),
        }
    }

    fn declared(unit: Unit) -> Self {
        match unit {
            Unit::Probability => Self::Share,
            Unit::Time => Self::Time(None),
            Unit::Rate => Self::Rate(None),
            Unit::Milliseconds => Self::Time(Some(TimeUnit::Millisecond)),
            Unit::Seconds => Self::Time(Some(TimeUnit::Second)),
            Unit::PerSecond => Self::Rate(Some(TimeUnit::Second)),
            _ => Self::Plain,
        }
    }
}

/// Which estimate a column is the half-width of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Pairing {
    /// That which its name says, if any.
    #[default]
    ByName,
    /// This one, whatever either has come to be called.
    With(String),
    /// None: its estimate was replaced, perhaps by one in another unit.
    Lost,
}

/// What a column means to a reader.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Style {
    /// What it is called, in place of its name.
    pub label: Option<String>,
    /// What its numbers measure.
    pub quantity: Quantity,
    /// How many decimals to show, in place of as many as its numbers need.
    pub decimals: Option<usize>,
    /// Whether it stays in view when the table is too wide to show at once.
    pub is_key: bool,
    pub(super) pairing: Pairing,
}

impl Style {
    /// With that label and quantity.
    pub fn new(label: &str, quantity: Quantity) -> Self {
        Self {
            label: Some(label.into()),
            quantity,
            ..Self::default()
        }
    }

    /// As the model declares that parameter or metric, or one entry of it.
    pub fn declared(model: &Declaration, column: &str) -> Option<Self> {
        let place: Place = column.parse().ok()?;
        if let Some(estimate) = place.name.strip_suffix(HALF_WIDTH) {
            let estimate = column.replacen(&place.name, estimate, 1);
            return Some(Self {
                quantity: Self::declared(model, &estimate)?.quantity,
                pairing: Pairing::With(estimate),
                ..Self::default()
            });
        }
        let (label, unit) = match model.metric(&place.name) {
            Ok(metric) => (&metric.label, metric.unit),
            Err(_) => {
                let parameter = model.parameter(&place.name).ok()?;
                (&parameter.label, parameter.unit)
            }
        };
        let entry = column.find('[').map_or("", |start| &column[start..]);
        Some(Self {
            label: label.as_ref().map(|label| format!("{label}{entry}")),
            quantity: Quantity::declared(unit),
            ..Self::default()
        })
    }

    /// Its label, or else the column's name as words.
    pub fn label_for(&self, name: &str) -> String {
        self.label.clone().unwrap_or_else(|| as_words(name))
    }
}

/// `service_scv` as "Service SCV". A short name may be a symbol, in which case matters.
fn as_words(name: &str) -> String {
    let words: Vec<&str> = name
        .split('_')
        .map(|word| if word == "scv" { "SCV" } else { word })
        .collect();
    let mut label = words.join(" ");
    let letters = label.bytes().take_while(u8::is_ascii_lowercase).count();
    if letters > 2 {
        label[..1].make_ascii_uppercase();
    }
    label
}

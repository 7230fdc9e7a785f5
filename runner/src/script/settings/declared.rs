//! One setting, and how the text given for it is read.

use crate::expression::{self, percentage};
use crate::failure::{Failure, Result, bad_input};
use crate::language::convert;
use rhai::Map;
use serde::Deserialize;
use waitlab_core::{Value, name_hint, short_number};

/// What a setting holds, or each entry of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Number,
    Whole,
    Share,
    /// In seconds.
    Time,
    Flag,
    Text,
    Any,
}

/// What a script may say of a setting besides its default.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    pub kind: Option<Kind>,
    pub at_least: Option<f64>,
    pub above: Option<f64>,
    pub at_most: Option<f64>,
    pub below: Option<f64>,
    pub one_of: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Declared {
    pub name: String,
    pub help: String,
    /// As the script wrote it, such as `30min`.
    pub default: Value,
    pub kind: Kind,
    pub is_list: bool,
    pub rules: Rules,
}

/// Such as `30min` or `0:01:30`, in seconds. A bare number or word is none, nor is `1:30`, which
/// may be minutes or hours.
pub fn duration(text: &str) -> Option<f64> {
    let is_counted = text.starts_with(|first: char| first.is_ascii_digit())
        && text.parse::<f64>().is_err()
        && text.matches(':').count() != 1;
    let positive = || waitlab_fit::seconds("", Some(&text.to_owned())).ok()?;
    is_counted.then(|| waitlab_data::time::duration(text, 3600.0).or_else(positive))?
}

impl Kind {
    fn of(default: &Value) -> Self {
        match default {
            Value::Integer(_) | Value::Number(_) => Self::Number,
            Value::Bool(_) => Self::Flag,
            Value::Text(text) if percentage(text).is_some() => Self::Share,
            // 08:00 is more often a time of day.
            Value::Text(text) if duration(text).is_some() && !text.contains(':') => Self::Time,
            Value::Text(_) => Self::Text,
            Value::List(items) => match items.first() {
                Some(Value::List(_)) | None => Self::Any,
                Some(first) => Self::of(first),
            },
            Value::Empty => Self::Any,
        }
    }
}

impl Declared {
    /// From the arguments of `setting`.
    pub fn new(name: &str, default: Value, help: &str, rules: &Map) -> Result<Self> {
        let mut rules: Rules = convert::options(rules)?;
        let kind = rules.kind.unwrap_or(Kind::of(&default));
        if kind == Kind::Time && default.numbers().iter().any(|number| number.is_normal()) {
            return Err(bad_input!(
                "write the default of {name} with its unit, such as \"30min\""
            ));
        }
        let is_within_one = default.items().iter().all(|item| {
            percentage(&item.to_string()).is_none_or(|share| (0.0..=1.0).contains(&share))
        });
        if (kind == Kind::Time || kind == Kind::Share && is_within_one) && rules.above.is_none() {
            rules.at_least.get_or_insert(0.0);
        }
        if kind == Kind::Share && is_within_one && rules.below.is_none() {
            rules.at_most.get_or_insert(1.0);
        }
        Ok(Self {
            name: name.into(),
            help: help.split_whitespace().collect::<Vec<_>>().join(" "),
            is_list: matches!(default, Value::List(_)),
            default,
            kind,
            rules,
        })
    }

    /// A number of its kind, as a user might write it.
    pub fn written(&self, number: f64) -> String {
        match self.kind {
            Kind::Share => short_number(100.0 * number, 12) + "%",
            Kind::Time if number != 0.0 => short_number(number, 12) + "s",
            _ => short_number(number, 12),
        }
    }

    /// In words, such as "a whole number from 1".
    pub fn accepts(&self) -> String {
        let rules = &self.rules;
        let mut words = String::from(if self.is_list { "a list, each " } else { "" });
        words += &match self.kind {
            _ if !rules.one_of.is_empty() => format!("one of {}", rules.one_of.join(", ")),
            Kind::Number => "a number".into(),
            Kind::Whole => "a whole number".into(),
            Kind::Share => "a share".into(),
            Kind::Time => "a time".into(),
            Kind::Flag => "true or false".into(),
            Kind::Text => "text".into(),
            Kind::Any => "any value".into(),
        };
        let limits = [
            ("from", rules.at_least),
            ("above", rules.above),
            ("up to", rules.at_most),
            (
                if rules.at_least.or(rules.above).is_some() {
                    "and below"
                } else {
                    "below"
                },
                rules.below,
            ),
        ];
        for (word, limit) in limits {
            words.extend(limit.map(|limit| format!(" {word} {}", self.written(limit))));
        }
        words
    }

    fn is_allowed(&self, number: f64) -> bool {
        let rules = &self.rules;
        !number.is_nan()
            && rules.at_least.is_none_or(|least| number >= least)
            && rules.above.is_none_or(|floor| number > floor)
            && rules.at_most.is_none_or(|most| number <= most)
            && rules.below.is_none_or(|ceiling| number < ceiling)
            && (self.kind != Kind::Whole || number.fract() == 0.0)
    }

    fn number(&self, text: &str) -> Result<Option<Value>> {
        let suffixed = match self.kind {
            Kind::Time => duration(text),
            Kind::Whole => None,
            _ => percentage(text),
        };
        expression::refuse_commas(&self.name, text)?;
        let value = suffixed
            .map(Value::from)
            .or_else(|| expression::value(&self.name, text).ok());
        Ok(value.filter(|value| {
            value
                .as_number()
                .is_some_and(|number| self.is_allowed(number))
        }))
    }

    fn entry(&self, text: &str) -> Result<Value> {
        let unquoted = text
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .unwrap_or(text);
        let choices = &self.rules.one_of;
        if !choices.is_empty() && choices.iter().all(|choice| choice != unquoted) {
            return Err(bad_input!(
                "{}",
                name_hint(unquoted, choices.iter().map(String::as_str))
            ));
        }
        let value = match self.kind {
            Kind::Text => Some(unquoted.to_owned().into()),
            Kind::Any => Some(expression::argument(&self.name, text)?),
            Kind::Flag => match text.to_lowercase().as_str() {
                "true" | "yes" => Some(true.into()),
                "false" | "no" => Some(false.into()),
                _ => None,
            },
            Kind::Whole => self
                .number(text)?
                .and_then(|whole| Some((whole.as_number()? as i64).into())),
            Kind::Number | Kind::Share | Kind::Time => self.number(text)?,
        };
        let example = match self.kind {
            Kind::Share => ", such as 30% or 0.3",
            Kind::Time => ", such as 20s, 30min or a number of seconds",
            _ => "",
        };
        value.ok_or_else(|| bad_input!("give {}{example}", self.accepts()))
    }

    /// The entries of `[a, b]` or of a range, or else the text as one entry.
    fn entries(&self, text: &str) -> Result<Vec<Value>> {
        let inside = text
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        let could_be_list = inside.is_some() || self.kind != Kind::Text;
        match (expression::value(&self.name, text), inside) {
            (Ok(Value::List(items)), _) if self.kind == Kind::Any => Ok(items),
            (Ok(Value::List(items)), _) if could_be_list => items
                .iter()
                .map(|item| self.entry(&item.to_string()))
                .collect(),
            // 30min is no expression.
            (_, Some(inside)) if !inside.contains(['"', ';']) && self.kind != Kind::Number => {
                inside
                    .split(',')
                    .map(|item| self.entry(item.trim()))
                    .collect()
            }
            (Err(failure), Some(_)) => Err(failure),
            _ => Ok(vec![self.entry(text)?]),
        }
    }

    /// The value of these texts, of which only a list takes more than one.
    pub fn read(&self, texts: &[String]) -> Result<Value> {
        let name = &self.name;
        let within = |text: &String| {
            let place = format!("--set {name}={text}");
            move |failure: Failure| failure.within(place)
        };
        match texts {
            _ if self.is_list => {
                let lists = texts
                    .iter()
                    .map(|text| self.entries(text).map_err(within(text)));
                Ok(Value::List(lists.collect::<Result<Vec<_>>>()?.concat()))
            }
            [text] => self.entry(text).map_err(within(text)),
            _ => Err(bad_input!("{name} is given twice; keep one")),
        }
    }

    /// Its default, read as if it had been given.
    pub fn read_default(&self) -> Result<Value> {
        let read = |item: &Value| match item {
            Value::Empty => Ok(Value::Empty),
            _ if self.kind == Kind::Any => Ok(item.clone()),
            Value::Number(number) if self.is_allowed(*number) && self.kind != Kind::Whole => {
                Ok(item.clone())
            }
            _ => self.entry(&item.to_string()),
        };
        let value = match &self.default {
            Value::List(items) => items
                .iter()
                .map(read)
                .collect::<Result<_>>()
                .map(Value::List),
            single => read(single),
        };
        value.map_err(|failure| failure.within(format!("the default of {}", self.name)))
    }
}

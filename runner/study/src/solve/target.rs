//! A condition on a metric, such as `service_level>=0.8`.

use super::trial::Reading;
use crate::bad_input;
use crate::error::{Error, Result};
use crate::place::Place;
use std::fmt;
use std::str::FromStr;
use waitlab_core::{Declaration, Metrics, Presence, Unit, Value};

/// How a metric must stand to its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `<=`
    AtMost,
    /// `<`
    Below,
    /// `>=`
    AtLeast,
    /// `>`
    Above,
}

impl Comparison {
    /// The signs of two characters come first, so that `<=` is not read as `<`.
    const ALL: [Self; 4] = [Self::AtMost, Self::AtLeast, Self::Below, Self::Above];

    fn sign(self) -> &'static str {
        match self {
            Self::AtMost => "<=",
            Self::Below => "<",
            Self::AtLeast => ">=",
            Self::Above => ">",
        }
    }

    fn is_ceiling(self) -> bool {
        matches!(self, Self::AtMost | Self::Below)
    }
}

/// A condition on a metric. It parses from `mean_wait<0.5` or `service_level>=80%`.
#[derive(Clone, Debug)]
pub struct Target {
    pub(super) metric: Place,
    comparison: Comparison,
    bound: f64,
    /// As messages show it.
    text: String,
}

impl Target {
    /// A target from its parts.
    pub fn new(metric: Place, comparison: Comparison, bound: f64) -> Self {
        let text = format!("{metric}{}{}", comparison.sign(), Value::from(bound));
        Self {
            metric,
            comparison,
            bound,
            text,
        }
    }

    /// Parses a target whose bound may be more than a plain number. `number` gets the metric's name
    /// and the bound's text, less any `%`.
    pub fn parse_with<E: From<Error>>(
        text: &str,
        number: impl FnOnce(&str, &str) -> Result<Option<f64>, E>,
    ) -> Result<Self, E> {
        let (metric, rest) = text.split_at(text.find(['<', '>']).unwrap_or(text.len()));
        let Some(comparison) = Comparison::ALL
            .into_iter()
            .find(|each| rest.starts_with(each.sign()))
        else {
            return Err(bad_input!(
                "the target `{text}` needs <=, >=, < or >, in quotes: 'mean_wait<=0.5'"
            )
            .into());
        };
        let metric: Place = metric.parse()?;
        let written = rest[1..].trim_start_matches('=').trim();
        let bound = match written.strip_suffix('%') {
            Some(percent) => number(&metric.name, percent.trim())?.map(|percent| percent / 100.0),
            None => number(&metric.name, written)?,
        };
        match bound.filter(|bound| bound.is_finite()) {
            Some(bound) => Ok(Self {
                metric,
                comparison,
                bound,
                text: text.trim().into(),
            }),
            None => {
                Err(bad_input!("in the target `{text}`, `{written}` is not a finite number").into())
            }
        }
    }

    /// Refuses a target that the model cannot be asked, given a test of which parameters are
    /// present.
    pub(super) fn check(
        &self,
        declaration: &Declaration,
        is_given: impl Fn(&str) -> bool,
    ) -> Result<()> {
        let name = &self.metric.name;
        let declared = declaration.metric(name)?;
        if !self.bound.is_finite() {
            return Err(bad_input!("the target `{self}` needs a finite bound"));
        }
        if let (false, Presence::With(needs)) = (declared.can_appear(is_given), &declared.presence)
        {
            return Err(bad_input!(
                "the target `{self}` needs the parameter ",
                needs.join(" or "),
                "; add it"
            ));
        }
        if declared.list == self.metric.indices.is_empty() {
            let form = match declared.list {
                true => "is a list; name an entry with [0]",
                false => "is one number; drop the brackets",
            };
            return Err(bad_input!("in the target `{self}`, {name} {form}"));
        }
        let is_simulated = declaration.parameter("seed").is_ok();
        if self.asks_for_perfection(declared.unit) && !is_simulated {
            let instead = if self.comparison.is_ceiling() {
                "0.000001"
            } else {
                "0.999999"
            };
            return Err(bad_input!(
                "a random queue meets the target `{self}` only by rounding; give a bound such as \
                 {instead}"
            ));
        }
        Ok(())
    }

    fn asks_for_perfection(&self, unit: Unit) -> bool {
        if self.comparison.is_ceiling() {
            self.bound == 0.0 && !self.metric.name.ends_with("wait_quantile")
        } else {
            self.bound == 1.0 && unit == Unit::Probability
        }
    }

    /// A metric within `rounding` of the bound, relatively, counts as equal to it.
    pub(super) fn read(&self, metrics: &Metrics, rounding: f64) -> Result<Reading> {
        let place = &self.metric;
        let value = metrics.get(&place.name)?;
        let Some(metric) = place.get(&metrics.values).and_then(Value::as_number) else {
            let entries = value.items().len();
            return Err(bad_input!(
                "there is no number {place}; the list has {entries} entries, counted from 0"
            ));
        };
        let half_width = place
            .half_width()
            .get(&metrics.values)
            .and_then(Value::as_number);
        let unit = if self.bound == 0.0 {
            1.0
        } else {
            self.bound.abs()
        };
        let excess = if self.comparison.is_ceiling() {
            metric - self.bound
        } else {
            self.bound - metric
        };
        let is_met = if excess.abs() <= rounding * self.bound.abs() {
            matches!(self.comparison, Comparison::AtMost | Comparison::AtLeast)
        } else {
            excess < 0.0
        };
        Ok(Reading {
            metric,
            miss: excess / unit,
            margin: half_width.unwrap_or(0.0) / unit,
            is_met,
        })
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_with(text, |_, number| Ok(number.parse().ok()))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

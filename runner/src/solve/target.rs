//! A condition on a metric, such as `service_level>=0.8`.

use crate::expression;
use crate::failure::{Result, bad_input};
use waitlab_core::{Declaration, Metrics, Presence, Unit};

/// A parameter or metric, or one entry of it: `counts[1]`.
pub struct Place {
    pub name: String,
    pub index: Option<usize>,
}

impl Place {
    pub fn parse(text: &str) -> Result<Self> {
        let Some((name, rest)) = text.trim().split_once('[') else {
            return Ok(Self { name: text.trim().into(), index: None });
        };
        let index = rest.strip_suffix(']').and_then(|index| index.trim().parse().ok());
        Ok(Self {
            name: name.into(),
            index: Some(index.ok_or_else(|| bad_input!("`{text}`: name an entry like {name}[0], counting from 0"))?),
        })
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}{}", self.name, self.index.map_or(String::new(), |index| format!("[{index}]")))
    }
}

pub struct Target {
    pub text: String,
    pub metric: Place,
    is_ceiling: bool,
    is_strict: bool,
    bound: f64,
}

impl Target {
    pub fn parse(text: &str, declaration: &Declaration, is_given: impl Fn(&str) -> bool) -> Result<Self> {
        let at = text
            .find(['<', '>'])
            .ok_or_else(|| bad_input!("the target `{text}` needs <=, >=, < or >, in quotes: 'mean_wait<=0.5'"))?;
        let (metric, rest) = (Place::parse(&text[..at])?, &text[at + 1..]);
        let declared = declaration.metric(&metric.name)?;
        if let (false, Presence::With(needs)) = (declared.can_appear(is_given), &declared.presence) {
            return Err(bad_input!("the target `{text}` needs the parameter {}; add it", needs.join(" or ")));
        }
        if declared.list != metric.index.is_some() {
            let form =
                if declared.list { "is a list; name an entry with [0]" } else { "is one number; drop the brackets" };
            return Err(bad_input!("in the target `{text}`, {} {form}", metric.name));
        }
        let written = rest.trim_start_matches('=').trim();
        let (number, scale) = written.strip_suffix('%').map_or((written, 1.0), |percent| (percent.trim(), 100.0));
        let bound = expression::value(&metric.name, number)?.as_number().filter(|bound| bound.is_finite());
        let bound =
            bound.ok_or_else(|| bad_input!("in the target `{text}`, `{written}` is not a finite number"))? / scale;
        let is_ceiling = text[at..].starts_with('<');
        let is_perfect = if is_ceiling {
            bound == 0.0 && metric.name != "wait_quantile"
        } else {
            bound == 1.0 && declared.unit == Unit::Probability
        };
        if is_perfect && declaration.parameter("seed").is_err() {
            let instead = if is_ceiling { "0.000001" } else { "0.999999" };
            return Err(bad_input!(
                "a random queue meets the target `{text}` only by rounding; give a bound such as {instead}"
            ));
        }
        Ok(Self { text: text.trim().into(), metric, is_ceiling, is_strict: !rest.starts_with('='), bound })
    }

    pub fn read(&self, metrics: &Metrics) -> Result<f64> {
        let items = metrics.get(&self.metric.name)?.items();
        let value = items.get(self.metric.index.unwrap_or(0)).and_then(|item| item.as_number());
        value.ok_or_else(|| {
            bad_input!("there is no number {}; the list has {} entries, counted from 0", self.metric, items.len())
        })
    }

    /// By how much the value is on the wrong side, relative to the bound.
    pub fn miss(&self, value: f64) -> f64 {
        (if self.is_ceiling { value - self.bound } else { self.bound - value })
            / if self.bound == 0.0 { 1.0 } else { self.bound.abs() }
    }

    /// A value within `rounding` of the bound, relatively, counts as equal to it.
    pub fn is_met(&self, value: f64, rounding: f64) -> bool {
        let is_equal = (value - self.bound).abs() <= rounding * self.bound.abs();
        if is_equal { !self.is_strict } else { self.miss(value) < 0.0 }
    }
}

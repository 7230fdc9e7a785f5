//! The values that a search scans.

use super::question::Question;
use crate::bad_input;
use crate::error::Result;
use waitlab_core::{Declaration, Parameter, Record, Unit};

/// Whole numbers are tried one by one this far from the lowest.
pub const ONE_BY_ONE: f64 = 64.0;

/// The ends of a search, and the steps between them.
pub struct Range {
    pub low: f64,
    pub high: f64,
    /// The least size that is worth telling from 0.
    tiny: f64,
    is_whole: bool,
}

/// A typical size for a parameter in that unit, from the greatest rate among the inputs.
fn natural_scale(declaration: &Declaration, inputs: &Record, unit: Unit) -> f64 {
    let is_rate = |name: &str| {
        declaration
            .parameter(name)
            .is_ok_and(|each| each.unit == Unit::Rate)
    };
    let rates = inputs
        .iter()
        .filter(|(name, _)| is_rate(name))
        .flat_map(|(_, value)| value.numbers());
    let rate = rates
        .filter(|rate| *rate > 0.0)
        .reduce(f64::max)
        .unwrap_or(1.0);
    match unit {
        Unit::Rate => rate,
        Unit::Time => rate.recip(),
        _ => 1.0,
    }
}

impl Range {
    pub fn new(declaration: &Declaration, inputs: &Record, question: &Question) -> Result<Self> {
        let parameter = declaration.parameter(&question.vary.name)?;
        let Parameter {
            at_least,
            above,
            at_most,
            below,
            unit,
            ..
        } = *parameter;
        let is_whole = parameter.is_whole();
        let scale = natural_scale(declaration, inputs, unit);
        let tiny = scale * 1e-12;
        let huge = if is_whole { 1e9 } else { scale * 1e12 };
        let lowest = at_least
            .or(above.map(|floor| (floor + tiny).next_up()))
            .unwrap_or(-huge);
        let highest = at_most.or(below.map(|ceiling| ceiling - 1e-12 * ceiling.abs()));
        let [mut low, mut high] = match question.between {
            Some([low, high]) => [low.max(lowest), high.min(highest.unwrap_or(f64::MAX))],
            None => [lowest, highest.unwrap_or(huge)],
        };
        if is_whole {
            low = low.ceil();
            high = high.floor();
        }
        if low > high
            || question
                .between
                .iter()
                .flatten()
                .any(|end| !end.is_finite())
        {
            let place = &question.vary;
            return Err(bad_input!(
                "there is nothing to try between {low} and {high}; {place} takes ",
                parameter.accepts()
            ));
        }
        Ok(Self {
            low,
            high,
            tiny,
            is_whole,
        })
    }

    /// In rising order, with both ends.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let rising = std::iter::successors(Some(self.low), |&value| Some(self.after(value)));
        rising
            .take_while(|value| *value < self.high)
            .chain([self.high])
    }

    fn after(&self, value: f64) -> f64 {
        if self.is_whole {
            let step = if value < self.low + ONE_BY_ONE {
                0.0
            } else {
                value.abs() / 4.0
            };
            (value + step + 1.0).floor()
        } else if value < -self.tiny {
            value / 2.0
        } else {
            let longest_step = (self.high - self.low) / 16.0;
            (2.0 * value)
                .max(self.tiny)
                .min(value + longest_step)
                .max(value.next_up())
        }
    }
}

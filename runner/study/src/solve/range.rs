//! The values that a search scans.

use super::question::Question;
use crate::bad_input;
use crate::error::{Error, Result};
use crate::place::Place;
use waitlab_core::{Declaration, Parameter, Record, Unit, Value};

/// Whole numbers are tried one by one this far from the lowest.
const ONE_BY_ONE: f64 = 64.0;

/// The ends of a search, and the steps between them.
pub struct Range {
    pub low: f64,
    high: f64,
    /// Beyond this the parameter dwarfs all the others, and metrics only tend to their limits.
    pub far: f64,
    /// The least size that is worth telling from 0.
    tiny: f64,
    is_whole: bool,
}

/// The sizes of the inputs that stay fixed.
struct Sizes {
    slowest: f64,
    fastest: f64,
    /// The product of the counts and of the lists' lengths: no more can be served at once, or held.
    places: f64,
}

impl Sizes {
    fn of(declaration: &Declaration, inputs: &Record, varied: &Place) -> Self {
        const OF_THE_RUN: [&str; 5] = ["seed", "customers", "replications", "warm_up", "states"];
        let mut rates = Vec::new();
        let mut places = 1.0;
        for (name, value) in inputs.iter() {
            let Ok(parameter) = declaration.parameter(name) else {
                continue;
            };
            let mut numbers = value.numbers();
            let own = varied
                .get(inputs)
                .filter(|_| name == varied.name)
                .map(Value::numbers);
            if let Some(place) = numbers
                .iter()
                .position(|number| own.as_ref().is_some_and(|own| own[..] == [*number]))
            {
                numbers.remove(place);
            }
            numbers.retain(|number| *number > 0.0 && number.is_finite());
            if parameter.unit == Unit::Rate {
                // Each entry of a list may be a server of its own.
                places *= numbers.len().max(1) as f64;
                rates.extend(numbers);
            } else if parameter.is_whole() && !OF_THE_RUN.contains(&name) {
                places *= numbers.iter().sum::<f64>().max(1.0);
            }
        }
        let slowest = rates.iter().copied().reduce(f64::min).unwrap_or(1.0);
        Self {
            slowest,
            fastest: rates.into_iter().reduce(f64::max).unwrap_or(1.0),
            places,
        }
    }

    fn typical(&self, unit: Unit) -> f64 {
        match unit {
            Unit::Rate => self.fastest,
            Unit::Time => self.fastest.recip(),
            _ => 1.0,
        }
    }

    fn far(&self, parameter: &Parameter) -> f64 {
        let offered = self.fastest / self.slowest;
        match parameter.unit {
            _ if parameter.is_whole() => 4.0 * ONE_BY_ONE + 4.0 * offered * self.places,
            Unit::Rate => 64.0 * self.fastest * self.places,
            Unit::Time => 1e4 * self.places / self.slowest,
            _ => f64::INFINITY,
        }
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
        if let Some([low, high]) = question
            .between
            .filter(|ends| ends.iter().any(|end| !end.is_finite()))
        {
            return Err(Error::bad_option(
                "between",
                format!("{low} {high}"),
                "give two finite ends",
            ));
        }
        let is_whole = question.is_whole(parameter);
        let sizes = Sizes::of(declaration, inputs, &question.vary);
        let scale = sizes.typical(unit);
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
        if low > high {
            let place = &question.vary;
            return Err(bad_input!(
                "there is nothing to try between {low} and {high}; {place} takes ",
                parameter.accepts()
            ));
        }
        Ok(Self {
            low,
            high,
            far: sizes.far(parameter),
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

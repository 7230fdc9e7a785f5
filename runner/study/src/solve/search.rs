//! Trying values, and bisecting between them.

use super::question::Question;
use crate::bad_input;
use crate::error::{Error, Result};
use crate::message;
use crate::message::setting;
use crate::observer::Observer;
use waitlab_core::Error as ModelError;
use waitlab_core::{Accuracy, Entry, Kind, Parameter, Record, Value};

/// How one target stands at one value.
#[derive(Clone, Copy)]
pub struct Reading {
    pub metric: f64,
    /// How far it is on the wrong side, relative to the bound.
    pub miss: f64,
    pub is_met: bool,
}

/// One value tried.
#[derive(Clone)]
pub struct Trial {
    pub value: f64,
    /// A reading for each target, or why there are no metrics.
    pub outcome: Result<Vec<Reading>, ModelError>,
}

impl Trial {
    pub fn readings(&self) -> &[Reading] {
        self.outcome.as_deref().unwrap_or_default()
    }

    pub fn succeeds(&self) -> bool {
        self.outcome.is_ok() && self.readings().iter().all(|reading| reading.is_met)
    }

    /// The greatest miss, which is infinite if there are no metrics.
    pub fn worst_miss(&self) -> f64 {
        self.readings()
            .iter()
            .map(|reading| reading.miss)
            .reduce(f64::max)
            .unwrap_or(f64::INFINITY)
    }

    fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Reading, &'a Reading)> {
        self.readings().iter().zip(other.readings())
    }

    /// Whether a target that `other` misses is missed by more here.
    fn is_worse_than(&self, other: &Self) -> bool {
        self.beside(other)
            .any(|(here, there)| there.miss > 0.0 && here.miss > there.miss)
    }

    pub fn is_level_with(&self, other: &Self) -> bool {
        self.beside(other)
            .all(|(here, there)| (here.miss - there.miss).abs() <= 1e-9 * here.miss.abs())
    }

    /// An answer can lie between two values only if each target is met at one of them, or just one
    /// of them evaluates.
    fn may_hide_an_answer(&self, other: &Self) -> bool {
        match (self.outcome.is_ok(), other.outcome.is_ok()) {
            (true, true) => self
                .beside(other)
                .all(|(here, there)| here.is_met || there.is_met),
            (here, there) => here != there,
        }
    }
}

/// A value that meets the targets.
pub struct Found {
    pub value: f64,
    /// The failure just beyond it, unless it is at the end of the range.
    pub beyond: Option<Trial>,
}

pub struct Search<'a> {
    pub entry: &'a Entry,
    pub question: &'a Question,
    pub parameter: &'a Parameter,
    pub inputs: Record,
    pub is_simulated: bool,
    /// The trial with metrics that came nearest.
    pub nearest: Option<Trial>,
    observer: &'a dyn Observer,
    trials: u64,
}

/// Refuses a place that is not one number.
fn check_place(question: &Question, parameter: &Parameter, inputs: &Record) -> Result<()> {
    let place = &question.vary;
    let name = &place.name;
    let entries = inputs.get(name).map_or(0, |value| value.items().len());
    match (&parameter.kind, place.index) {
        (Kind::Number | Kind::Integer, None) => Ok(()),
        (Kind::Numbers | Kind::Integers, None) if entries <= 1 => Ok(()),
        (Kind::Numbers | Kind::Integers, Some(index)) if index < entries => Ok(()),
        (Kind::Numbers | Kind::Integers, _) => Err(bad_input!(
            "cannot vary {place}: give the whole list {name}=[…] and name one entry, counting \
             from {name}[0]"
        )),
        _ => Err(bad_input!(
            "cannot vary {place}: {name} takes ",
            parameter.accepts()
        )),
    }
}

impl<'a> Search<'a> {
    pub fn new(
        entry: &'a Entry,
        inputs: Record,
        question: &'a Question,
        observer: &'a dyn Observer,
    ) -> Result<Self> {
        let declaration = entry.declaration();
        let varied = question.vary.name.as_str();
        let parameter = declaration.parameter(varied)?;
        check_place(question, parameter, &inputs)?;
        declaration.check_each(inputs.iter().filter(|(name, _)| *name != varied))?;
        if question.targets.is_empty() {
            let example = setting("targets", "'mean_wait<=0.5'");
            return Err(Error::needs(
                "targets",
                message!("there is no target; add one, such as ", example),
            ));
        }
        for target in &question.targets {
            target.check(declaration, |name| {
                name == varied || inputs.get(name).is_some()
            })?;
        }
        Ok(Self {
            entry,
            question,
            parameter,
            inputs,
            is_simulated: false,
            nearest: None,
            observer,
            trials: 0,
        })
    }

    pub fn typed(&self, value: f64) -> Value {
        if self.parameter.is_whole() {
            Value::Integer(value as i64)
        } else {
            Value::Number(value)
        }
    }

    pub fn set(&mut self, value: f64) {
        let place = &self.question.vary;
        let mut typed = self.typed(value);
        if let Some(index) = place.index {
            let mut items = self
                .inputs
                .get(&place.name)
                .map_or(Vec::new(), |list| list.items().to_vec());
            items[index] = typed;
            typed = Value::List(items);
        }
        self.inputs.set_named(&place.name, typed);
    }

    pub fn try_value(&mut self, value: f64) -> Result<Trial> {
        self.observer.reached(self.trials, None)?;
        self.trials += 1;
        self.set(value);
        let metrics = match self.entry.evaluate(&self.inputs) {
            Ok(metrics) => metrics,
            // No other value would mend these.
            Err(
                error @ (ModelError::Missing { .. }
                | ModelError::Unknown { .. }
                | ModelError::Failed { .. }),
            ) => {
                return Err(error.into());
            }
            Err(error) => {
                return Ok(Trial {
                    value,
                    outcome: Err(error),
                });
            }
        };
        self.is_simulated = metrics.accuracy == Accuracy::Simulated;
        // 900 on 1,000 servers is a utilization of 0.9, whichever way the last digit falls.
        let rounding = if self.parameter.is_whole() {
            1e-13
        } else {
            0.0
        };
        let mut readings = Vec::new();
        for target in &self.question.targets {
            let metric = target.read(&metrics)?;
            readings.push(Reading {
                metric,
                miss: target.miss(metric),
                is_met: target.is_met(metric, rounding),
            });
        }
        let values: Vec<f64> = readings.iter().map(|reading| reading.metric).collect();
        self.observer.detail(format_args!(
            "{} = {value} gives {values:?}",
            self.question.vary
        ));
        let trial = Trial {
            value,
            outcome: Ok(readings),
        };
        if self
            .nearest
            .as_ref()
            .is_none_or(|nearest| trial.worst_miss() < nearest.worst_miss() - 1e-13)
        {
            self.nearest = Some(trial.clone());
        }
        Ok(trial)
    }

    /// The value half way between two, unless they are as near as the search can tell.
    fn middle_of(&self, from: f64, to: f64) -> Option<f64> {
        let mut middle = from.midpoint(to);
        let mut resolution = if self.is_simulated { 1e-5 } else { 1e-13 };
        if self.parameter.is_whole() {
            middle = middle.floor();
            resolution = 0.0;
        }
        let gap = (to - from).abs();
        let is_resolved =
            middle == from || middle == to || gap <= resolution * middle.abs() || gap < 1e-49;
        (!is_resolved).then_some(middle)
    }

    /// Going from a failure towards `to`, the first value that succeeds.
    pub fn first_success(&mut self, from: &Trial, to: &Trial) -> Result<Option<Found>> {
        if !from.may_hide_an_answer(to) {
            return Ok(None);
        }
        let Some(middle) = self.middle_of(from.value, to.value) else {
            return Ok(to.succeeds().then(|| Found {
                value: to.value,
                beyond: Some(from.clone()),
            }));
        };
        let middle = self.try_value(middle)?;
        // Towards the edge of stability a simulation grows endless, and things only get worse.
        let is_hopeless = |edge: &Trial, inner: &Trial| {
            self.is_simulated && edge.outcome.is_err() && middle.is_worse_than(inner)
        };
        let skips_near_half = is_hopeless(from, to);
        let skips_far_half = is_hopeless(to, from);
        if !skips_near_half && let Some(found) = self.first_success(from, &middle)? {
            return Ok(Some(found));
        }
        if skips_far_half {
            Ok(None)
        } else {
            self.first_success(&middle, to)
        }
    }
}

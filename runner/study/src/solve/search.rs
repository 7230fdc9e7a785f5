//! Trying values, bisecting between them, and following a metric round a turn.

use super::question::Question;
use super::trial::Trial;
use crate::asked::ask_for;
use crate::bad_input;
use crate::error::{Error, Result};
use crate::message;
use crate::message::setting;
use crate::observer::Observer;
use waitlab_core::Error as ModelError;
use waitlab_core::{Accuracy, Entry, Kind, Parameter, Record, Value};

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
    if question.fractional && parameter.is_whole() && !parameter.fractions {
        return Err(Error::bad_option(
            "fractional",
            true,
            format!("{name} takes only whole numbers; leave it out"),
        ));
    }
    if !matches!(
        parameter.kind,
        Kind::Number | Kind::Integer | Kind::Numbers | Kind::Integers | Kind::Rows
    ) {
        return Err(bad_input!(
            "cannot vary {place}: {name} takes ",
            parameter.accepts()
        ));
    }
    place.check_entry_of(parameter, inputs)?;
    let is_one = matches!(parameter.kind, Kind::Number | Kind::Integer);
    if is_one
        || place
            .get(inputs)
            .is_none_or(|value| value.numbers().len() <= 1)
    {
        return Ok(());
    }
    Err(bad_input!(
        "cannot vary {place}: it is a list; name one entry, counting from {place}[0]"
    ))
}

/// Other inputs can rule out fractions, and a search would then end on a whole number as if by
/// chance.
fn check_takes_fractions(entry: &Entry, question: &Question, inputs: &Record) -> Result<()> {
    let mut trial = inputs.clone();
    if question.fractional
        && entry
            .declaration()
            .parameter(&question.vary.name)?
            .fractions
    {
        question.vary.set(&mut trial, 1.5.into())?;
        if let Err(ModelError::Invalid { remedy, .. }) = entry.evaluate(&trial)
            && remedy.contains("whole number")
        {
            return Err(Error::bad_option("fractional", true, remedy));
        }
    }
    Ok(())
}

impl<'a> Search<'a> {
    pub fn new(
        entry: &'a Entry,
        mut inputs: Record,
        question: &'a Question,
        observer: &'a dyn Observer,
    ) -> Result<Self> {
        let declaration = entry.declaration();
        let varied = question.vary.name.as_str();
        let parameter = declaration.parameter(varied)?;
        check_place(question, parameter, &inputs)?;
        check_takes_fractions(entry, question, &inputs)?;
        declaration.check_each(inputs.iter().filter(|(name, _)| *name != varied))?;
        if question.targets.is_empty() {
            let example = setting("targets", "'mean_wait<=0.5'");
            return Err(Error::needs(
                "targets",
                message!("there is no target; add one, such as ", example),
            ));
        }
        for target in &question.targets {
            ask_for(
                declaration.metric(&target.metric.name)?,
                declaration,
                &mut inputs,
            );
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

    pub fn is_whole(&self) -> bool {
        self.question.is_whole(self.parameter)
    }

    pub fn typed(&self, value: f64) -> Value {
        if self.is_whole() {
            Value::Integer(value as i64)
        } else {
            Value::Number(value)
        }
    }

    pub fn set(&mut self, value: f64) -> Result<()> {
        let typed = self.typed(value);
        self.question.vary.set(&mut self.inputs, typed)
    }

    pub fn try_value(&mut self, value: f64) -> Result<Trial> {
        self.observer.reached(self.trials, None)?;
        self.trials += 1;
        self.set(value)?;
        let metrics = match self.observer.step(self.entry, &self.inputs) {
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
        let rounding = if self.is_whole() { 1e-13 } else { 0.0 };
        let read = self
            .question
            .targets
            .iter()
            .map(|target| target.read(&metrics, rounding));
        let readings = read.collect::<Result<Vec<_>>>()?;
        let values: Vec<f64> = readings.iter().map(|reading| reading.metric).collect();
        self.observer.detail(format_args!(
            "{} = {value} gives {values:?}",
            self.question.vary
        ));
        let trial = Trial {
            value,
            outcome: Ok(readings),
        };
        if self.nearest.as_ref().is_none_or(|nearest| {
            trial.distance() < nearest.distance()
                && (self.is_simulated || trial.is_clearly_nearer_than(nearest))
        }) {
            self.nearest = Some(trial.clone());
        }
        Ok(trial)
    }

    /// The value half way between two, unless they are within that share of each other, or are
    /// neighbouring counts.
    fn middle_of(&self, from: f64, to: f64, resolution: f64) -> Option<f64> {
        let middle = from.midpoint(to);
        if self.is_whole() {
            return ((to - from).abs() > 1.0).then(|| middle.floor());
        }
        let gap = (to - from).abs();
        (gap > resolution * middle.abs() && gap >= 1e-49).then_some(middle)
    }

    /// How finely to bisect between two trials.
    fn resolution(&self, ends: [&Trial; 2]) -> f64 {
        // Where the model gives up there is no answer to refine, and each try is costly.
        if ends.iter().any(|end| end.is_out_of_reach()) {
            0.1
        } else if self.is_simulated {
            1e-5
        } else {
            1e-13
        }
    }

    /// Closes in on the best value between `from` and `to`, where `best` beats both. If that meets
    /// the targets, gives the first success in going there from `from`.
    pub fn around_turn(&mut self, from: &Trial, best: &Trial, to: &Trial) -> Result<Option<Found>> {
        let finest = if self.is_simulated { 1e-2 } else { 1e-8 };
        let least_gap = finest * (to.value - from.value).abs();
        let mut ends = [from.clone(), to.clone()];
        let mut best = best.clone();
        loop {
            let gaps = ends.each_ref().map(|end| (end.value - best.value).abs());
            let wider = usize::from(gaps[1] > gaps[0]);
            let resolution = self.resolution([&ends[wider], &best]).max(finest);
            let middle = self.middle_of(best.value, ends[wider].value, resolution);
            let Some(middle) = middle.filter(|_| self.is_whole() || gaps[wider] > least_gap) else {
                return Ok(None);
            };
            let probe = self.try_value(middle)?;
            if probe.succeeds() {
                return self.first_success(&ends[0], &probe);
            }
            if probe.distance() < best.distance() {
                ends[1 - wider] = std::mem::replace(&mut best, probe);
            } else {
                ends[wider] = probe;
            }
        }
    }

    /// Going from a failure towards `to`, the first value that succeeds.
    pub fn first_success(&mut self, from: &Trial, to: &Trial) -> Result<Option<Found>> {
        if !from.may_hide_an_answer(to) {
            return Ok(None);
        }
        let Some(middle) = self.middle_of(from.value, to.value, self.resolution([from, to])) else {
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

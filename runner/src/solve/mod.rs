//! The least or greatest value of one parameter that meets targets.
//!
//! The range is scanned upward on a coarse grid. Between two neighbours, an answer can hide only if each target is
//! met at one of them, or if just one of them evaluates; those gaps are bisected. So targets may pull in opposite
//! directions, provided each metric moves one way between neighbours.

mod target;

use crate::failure::{Failure, Result, bad_input};
use target::{Place, Target};
use waitlab_core::{Accuracy, Entry, Error, Kind, Metrics, Parameter, Record, Unit, Value, short_number};

/// Whole numbers are tried one by one this far from the lowest.
const ONE_BY_ONE: f64 = 64.0;

/// A simulation's cost grows with its size, so without `between` its whole numbers stop here.
const MAX_SIMULATED: f64 = 10_000.0;

/// A search for the greatest value ends after this many failures in a row beyond an answer.
const PATIENCE: usize = 6;

pub struct Question {
    /// A parameter, or one entry of one.
    pub vary: String,
    pub wants_least: bool,
    pub targets: Vec<String>,
    pub between: Option<[f64; 2]>,
}

pub struct Answer {
    pub value: Value,
    pub params: Record,
    pub metrics: Metrics,
}

/// One value tried.
#[derive(Clone)]
struct Trial {
    value: f64,
    /// Whether each target is met, or why there are no metrics.
    outcome: Result<Vec<bool>, Error>,
    /// How far each target is missed, if there are metrics.
    misses: Vec<f64>,
}

impl Trial {
    fn succeeds(&self) -> bool {
        self.outcome.as_ref().is_ok_and(|met| met.iter().all(|&met| met))
    }

    /// Whether a target that `other` misses is missed by more here.
    fn is_worse_than(&self, other: &Self) -> bool {
        self.misses.iter().zip(&other.misses).any(|(here, there)| *there > 0.0 && here > there)
    }

    fn is_level_with(&self, other: &Self) -> bool {
        self.misses.iter().zip(&other.misses).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs())
    }

    fn may_hide_an_answer(&self, other: &Self) -> bool {
        match (&self.outcome, &other.outcome) {
            (Ok(a), Ok(b)) => a.iter().zip(b).all(|(a, b)| *a || *b),
            (a, b) => a.is_ok() != b.is_ok(),
        }
    }
}

struct Search<'a> {
    entry: &'a Entry,
    inputs: Record,
    place: Place,
    parameter: &'a Parameter,
    targets: Vec<Target>,
    is_simulated: bool,
    /// The value that came nearest: its worst miss, itself, and the targets' metrics there.
    nearest: Option<(f64, f64, Vec<f64>)>,
}

pub fn solve(entry: &Entry, inputs: Record, question: &Question) -> Result<Answer> {
    let mut search = Search::new(entry, inputs, question)?;
    let grid = search.grid(question.between)?;
    let (mut previous, mut answer, mut failures) = (None::<Trial>, None, 0);
    // `level` counts the values in a row that changed nothing, once something has changed.
    let (mut first_error, mut level) = (None, None::<usize>);
    let is_capped = search.parameter.is_whole() && question.between.is_none();
    for &value in &grid {
        if (is_capped && search.is_simulated && value > MAX_SIMULATED)
            || (failures > PATIENCE && !(is_capped && value < grid[0] + ONE_BY_ONE))
        {
            break;
        }
        let trial = search.try_value(value)?;
        first_error = first_error.or(trial.outcome.clone().err());
        if let Some(previous) =
            previous.as_ref().filter(|previous| !previous.misses.is_empty() && !trial.misses.is_empty())
        {
            level = if trial.is_level_with(previous) { level.map(|count| count + 1) } else { Some(0) };
        }
        // More servers stop helping at some point, and ever larger models only take longer to say so.
        if is_capped
            && answer.is_none()
            && value > grid[0] + 8.0 * ONE_BY_ONE
            && level > Some(PATIENCE)
            && !trial.succeeds()
        {
            break;
        }
        let found = match &previous {
            Some(low) if question.wants_least => search.first_success(low, &trial)?,
            Some(low) if !trial.succeeds() => search.first_success(&trial, low)?,
            _ => trial.succeeds().then_some((value, None)),
        };
        failures = if found.is_none() && answer.is_some() { failures + 1 } else { 0 };
        (answer, previous) = (found.or(answer), Some(trial));
        if question.wants_least && answer.is_some() {
            break;
        }
    }
    let is_invalid = |trial: &Trial| matches!(trial.outcome, Err(Error::Invalid { .. }));
    if let Some(error @ Error::Invalid { .. }) =
        first_error.filter(|_| search.nearest.is_none() && previous.as_ref().is_some_and(is_invalid))
    {
        return Err(error.into());
    }
    let Some((value, beyond)) = answer else { return Err(search.impossible(grid[0], previous)) };
    // A limit in the millions bounds the work, and is no answer.
    let is_stated_end = |limit: Option<f64>| question.between.is_some() || (limit == Some(value) && value < 1e4);
    let limit = if question.wants_least { search.parameter.at_least } else { search.parameter.at_most };
    if beyond.is_none() && !is_stated_end(limit) {
        let (extreme, way) = if question.wants_least { ("least", "down") } else { ("greatest", "up") };
        let (place, value) = (&search.place, short_number(value, 6));
        return Err(bad_input!(
            "there is no {extreme} {place}: the targets are met all the way {way} to {value}; was the other of min and max meant?"
        ));
    }
    search.set(value);
    let mut metrics = entry.evaluate(&search.inputs)?;
    match beyond.map(|trial| trial.outcome) {
        None => metrics.note(format!("the targets are met at the very end of the range of {}", search.place)),
        Some(Err(error)) => {
            metrics.note(format!("the targets are still met here; just beyond, the model says: {error}"))
        }
        Some(Ok(_)) => {}
    }
    if search.is_simulated {
        metrics.note("the targets were compared with simulated estimates; see their half-widths");
    }
    Ok(Answer { value: search.typed(value), params: search.inputs, metrics })
}

impl<'a> Search<'a> {
    fn new(entry: &'a Entry, inputs: Record, question: &Question) -> Result<Self> {
        let (declaration, place) = (entry.declaration(), Place::parse(&question.vary)?);
        let parameter = declaration.parameter(&place.name)?;
        let entries = inputs.get(&place.name).map_or(0, |value| value.items().len());
        match (&parameter.kind, place.index) {
            (Kind::Number | Kind::Integer, None) => {}
            (Kind::Numbers | Kind::Integers, None) if entries <= 1 => {}
            (Kind::Numbers | Kind::Integers, Some(index)) if index < entries => {}
            (Kind::Numbers | Kind::Integers, _) => {
                let name = &place.name;
                return Err(bad_input!(
                    "cannot vary {place}: give the whole list {name}=[…] and name one entry, counting from {name}[0]"
                ));
            }
            _ => return Err(bad_input!("cannot vary {place}: {} takes {}", place.name, parameter.accepts())),
        }
        declaration.check_each(inputs.iter().filter(|(name, _)| *name != place.name))?;
        if question.targets.is_empty() {
            return Err(bad_input!("there is no target; add one, such as --where 'mean_wait<=0.5'"));
        }
        let is_given = |name: &str| name == place.name || inputs.get(name).is_some();
        let targets =
            question.targets.iter().map(|text| Target::parse(text, declaration, is_given)).collect::<Result<_>>()?;
        Ok(Self { entry, inputs, place, parameter, targets, is_simulated: false, nearest: None })
    }

    fn typed(&self, value: f64) -> Value {
        if self.parameter.is_whole() { Value::Integer(value as i64) } else { Value::Number(value) }
    }

    fn set(&mut self, value: f64) {
        let mut typed = self.typed(value);
        if let Some(index) = self.place.index {
            let mut items = self.inputs.get(&self.place.name).map_or(Vec::new(), |list| list.items().to_vec());
            items[index] = typed;
            typed = Value::List(items);
        }
        self.inputs.set_named(&self.place.name, typed);
    }

    /// The values to scan, in rising order.
    fn grid(&self, between: Option<[f64; 2]>) -> Result<Vec<f64>> {
        let Parameter { at_least, above, at_most, below, .. } = *self.parameter;
        let rates = self
            .inputs
            .iter()
            .filter(|(name, _)| self.entry.declaration().parameter(name).is_ok_and(|each| each.unit == Unit::Rate));
        let rate =
            rates.flat_map(|(_, value)| value.numbers()).filter(|rate| *rate > 0.0).reduce(f64::max).unwrap_or(1.0);
        let scale = match self.parameter.unit {
            Unit::Rate => rate,
            Unit::Time => rate.recip(),
            _ => 1.0,
        };
        let (tiny, huge) = (scale * 1e-12, if self.parameter.is_whole() { 1e9 } else { scale * 1e12 });
        let lowest = at_least.or(above.map(|floor| (floor + tiny).next_up())).unwrap_or(-huge);
        let highest = at_most.or(below.map(|ceiling| ceiling - 1e-12 * ceiling.abs())).unwrap_or(huge);
        let [mut low, mut high] = between.map_or([lowest, highest], |[low, high]| {
            [low.max(lowest), high.min(at_most.or(below.map(|_| highest)).unwrap_or(f64::MAX))]
        });
        if self.parameter.is_whole() {
            (low, high) = (low.ceil(), high.floor());
        }
        if low > high || between.is_some_and(|ends| ends.iter().any(|end| !end.is_finite())) {
            return Err(bad_input!(
                "there is nothing to try between {low} and {high}; {} takes {}",
                self.place,
                self.parameter.accepts()
            ));
        }
        let next = |&value: &f64| match self.parameter.is_whole() {
            true if value < low + ONE_BY_ONE => value + 1.0,
            true => (value + value.abs() / 4.0 + 1.0).floor(),
            false if value < -tiny => (value / 2.0).min(0.0),
            false => (2.0 * value).max(tiny).min(value + (high - low) / 16.0).max(value.next_up()),
        };
        Ok(std::iter::successors(Some(low), |value| Some(next(value)))
            .take_while(|value| *value < high)
            .chain([high])
            .collect())
    }

    fn try_value(&mut self, value: f64) -> Result<Trial> {
        self.set(value);
        let metrics = match self.entry.evaluate(&self.inputs) {
            Err(error @ (Error::Missing { .. } | Error::Unknown { .. } | Error::Failed { .. })) => {
                return Err(error.into());
            }
            Err(error) => return Ok(Trial { value, outcome: Err(error), misses: Vec::new() }),
            Ok(metrics) => metrics,
        };
        self.is_simulated = metrics.accuracy == Accuracy::Simulated;
        let values = self.targets.iter().map(|target| target.read(&metrics)).collect::<Result<Vec<_>>>()?;
        tracing::debug!("{} = {value} gives {values:?}", self.place);
        // 900 on 1,000 servers is a utilization of 0.9, whichever way the last digit falls.
        let rounding = if self.parameter.is_whole() { 1e-13 } else { 0.0 };
        let met = self.targets.iter().zip(&values).map(|(target, &value)| target.is_met(value, rounding)).collect();
        let misses: Vec<f64> = self.targets.iter().zip(&values).map(|(target, &value)| target.miss(value)).collect();
        let miss = misses.iter().copied().fold(f64::MIN, f64::max);
        if self.nearest.as_ref().is_none_or(|nearest| miss < nearest.0 - 1e-13) {
            self.nearest = Some((miss, value, values));
        }
        Ok(Trial { value, outcome: Ok(met), misses })
    }

    /// Going from a failure towards `to`, the first value that succeeds, and the failure just before it.
    fn first_success(&mut self, from: &Trial, to: &Trial) -> Result<Option<(f64, Option<Trial>)>> {
        if !from.may_hide_an_answer(to) {
            return Ok(None);
        }
        let middle = from.value.midpoint(to.value);
        let (middle, digits) = if self.parameter.is_whole() {
            (middle.floor(), 0.0)
        } else {
            (middle, if self.is_simulated { 1e-5 } else { 1e-13 })
        };
        let gap = (to.value - from.value).abs();
        if middle == from.value || middle == to.value || gap <= digits * middle.abs() || gap < 1e-49 {
            return Ok(to.succeeds().then(|| (to.value, Some(from.clone()))));
        }
        let middle = self.try_value(middle)?;
        // Towards the edge of stability a simulation grows endless, and things only get worse.
        if self.is_simulated
            && [(from, to), (to, from)].iter().any(|(edge, inner)| edge.outcome.is_err() && middle.is_worse_than(inner))
        {
            return if from.outcome.is_err() {
                self.first_success(&middle, to)
            } else {
                self.first_success(from, &middle)
            };
        }
        match self.first_success(from, &middle)? {
            None => self.first_success(&middle, to),
            found => Ok(found),
        }
    }

    fn impossible(&self, lowest: f64, last: Option<Trial>) -> Failure {
        let targets = self.targets.iter().map(|target| target.text.as_str()).collect::<Vec<_>>().join(" and ");
        let [lowest, highest] =
            [lowest, last.as_ref().map_or(lowest, |last| last.value)].map(|value| short_number(value, 6));
        let best = match (&self.nearest, last.map(|last| last.outcome)) {
            (Some((_, at, values)), _) => {
                let each = self
                    .targets
                    .iter()
                    .zip(values)
                    .map(|(target, &value)| format!("{} = {}", target.metric, short_number(value, 6)));
                format!(
                    "the best that can be reached is {}, at {} = {}",
                    each.collect::<Vec<_>>().join(", "),
                    self.place,
                    short_number(*at, 6)
                )
            }
            (None, Some(Err(error))) => format!("none even evaluates: {error}"),
            (None, _) => "none was tried".into(),
        };
        Error::Infeasible(format!("no {} from {lowest} to {highest} meets {targets}; {best}", self.place)).into()
    }
}

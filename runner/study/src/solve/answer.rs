//! From what a scan saw to an answer, or to why there is none.

use super::question::{Goal, Question};
use super::range::Range;
use super::scan::{first_answer, scan};
use super::search::{Found, Search};
use super::target::Target;
use super::trial::Trial;
use crate::bad_input;
use crate::error::{Error, Result};
use crate::observer::Observer;
use waitlab_core::Error as ModelError;
use waitlab_core::{Entry, Metrics, Record, Value, short_number};

/// The value that was asked for, and the model there.
#[derive(Clone, Debug)]
pub struct Answer {
    /// The least or greatest value.
    pub value: Value,
    /// The inputs, with that value among them.
    pub params: Record,
    /// The result there. Its notes say if the answer lies at an edge, or rests on simulation.
    pub metrics: Metrics,
}

/// The least or greatest value of one parameter that meets every target. The observer hears of each
/// value tried.
pub fn solve(
    entry: &Entry,
    inputs: Record,
    question: &Question,
    observer: &dyn Observer,
) -> Result<Answer> {
    let mut search = Search::new(entry, inputs, question, observer)?;
    let range = Range::new(entry.declaration(), &search.inputs, question)?;
    let trials = scan(&mut search, &range)?;
    match first_answer(&mut search, &trials)? {
        Some(found) => answer(search, found),
        None => Err(no_answer(&search, &trials)),
    }
}

fn answer(mut search: Search, found: Found) -> Result<Answer> {
    let place = &search.question.vary;
    check_is_an_end(&search, &found)?;
    search.set(found.value)?;
    let mut metrics = search.entry.evaluate(&search.inputs)?;
    // That one server is enough, or that one fewer could not keep up, is no cause for doubt.
    let is_fewest = search.question.goal == Goal::Least
        && matches!(search.typed(found.value), Value::Integer(_));
    match found.beyond.map(|trial| trial.outcome) {
        None if is_fewest && search.question.between.is_none() => {}
        Some(Err(waitlab_core::Error::Unstable { .. })) if is_fewest => {}
        None => metrics.note(format!(
            "the targets are met at the very end of the range of {place}"
        )),
        Some(Err(error)) => {
            metrics.note(format!(
                "the targets are still met here; just beyond, the model says: {error}"
            ));
        }
        Some(Ok(_)) => {}
    }
    if search.is_simulated {
        metrics.note("the targets were compared with simulated estimates; see their half-widths");
    }
    Ok(Answer {
        value: search.typed(found.value),
        params: search.inputs,
        metrics,
    })
}

/// Refuses a value at which only the search ended, and not the meeting of the targets.
fn check_is_an_end(search: &Search, found: &Found) -> Result<()> {
    let Question {
        vary,
        goal,
        between,
        ..
    } = search.question;
    let (limit, extreme, way) = match goal {
        Goal::Least => (search.parameter.at_least, "least", "down"),
        Goal::Greatest => (search.parameter.at_most, "greatest", "up"),
    };
    // A limit in the millions merely bounds work.
    let is_stated = between.is_some() || (limit == Some(found.value) && found.value < 1e4);
    let value = short_number(found.value, 6);
    match &found.beyond {
        None if !is_stated => Err(bad_input!(
            "there is no {extreme} {vary}: the targets are met all the way {way} to {value}, ",
            "and show no sign of failing further on; was the other of min and max meant?"
        )),
        Some(
            trial @ Trial {
                outcome: Err(error),
                ..
            },
        ) if trial.is_out_of_reach() => Err(bad_input!(
            "no {extreme} {vary} was found: the targets are still met at {value}, ",
            "and further on the model says: {error}"
        )),
        _ => Ok(()),
    }
}

fn no_answer(search: &Search, trials: &[Trial]) -> Error {
    let Question { vary, targets, .. } = search.question;
    let [lowest, highest] = [trials.first(), trials.last()]
        .map(|end| short_number(end.map_or(0.0, |end| end.value), 6));
    let mut errors = trials
        .iter()
        .filter_map(|trial| trial.outcome.clone().err());
    let first_error = errors.next();
    let last_error = errors.next_back().or(first_error.clone());
    let best = match (&search.nearest, first_error, last_error) {
        (Some(nearest), ..) => {
            let metrics = targets.iter().zip(nearest.readings());
            let each = metrics.map(|(target, reading)| {
                format!("{} = {}", target.metric, short_number(reading.metric, 6))
            });
            let each = each.collect::<Vec<_>>().join(", ");
            format!(
                "the best that can be reached is {each}, at {vary} = {}",
                short_number(nearest.value, 6)
            )
        }
        // The fault is in the other inputs.
        (None, Some(error @ ModelError::Invalid { .. }), Some(ModelError::Invalid { .. })) => {
            return error.into();
        }
        (None, _, Some(error)) => format!("none even evaluates: {error}"),
        (None, _, None) => "none was tried".into(),
    };
    let targets = targets
        .iter()
        .map(Target::to_string)
        .collect::<Vec<_>>()
        .join(" and ");

    ModelError::Infeasible(format!(
        "no {vary} from {lowest} to {highest} meets {targets}; {best}"
    ))
    .into()
}

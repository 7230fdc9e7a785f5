//! `eval` and `solve`.

use super::context::Context;
use crate::cli::{Inputs, Solve};
use crate::failure::Result;
use crate::terminal::{Progress, emit};
use crate::{expression, width};
use waitlab_core::{Entry, Metrics, Params, Record, Value, short_number};
use waitlab_study::{Format, Goal, Question, Table, json_object, rounded};

/// Longer lists are cut short in a table for people.
const MAX_LISTED: usize = 48;

pub fn eval(context: &Context, inputs: &Inputs) -> Result<()> {
    let entry = context.registry.get(&inputs.model)?;
    let inputs = inputs.record()?;
    let progress = Progress::of_shares();
    let started = std::time::Instant::now();
    let metrics = entry.evaluate_watched(&inputs, Some(&|share| progress.set_share(share)))?;
    drop(progress);
    tracing::info!(
        "evaluated {} in {:?}",
        entry.declaration().name,
        started.elapsed()
    );
    write_result(
        entry,
        &inputs,
        None,
        &metrics,
        context.format.unwrap_or_default(),
    )
}

pub fn solve(context: &Context, command: Solve) -> Result<()> {
    let entry = context.registry.get(&command.inputs.model)?;
    let inputs = command.inputs.record()?;
    let goal = if command.min.is_some() {
        Goal::Least
    } else {
        Goal::Greatest
    };
    let vary = command.min.or(command.max).unwrap_or_default();
    let targets = command.targets.iter().map(|text| expression::target(text));
    let question = Question {
        vary: vary.parse()?,
        goal,
        targets: targets.collect::<Result<_>>()?,
        between: command.between.try_into().ok(),
        fractional: command.fractional,
    };
    let answer = waitlab_study::solve(entry, inputs, &question, &Progress::of_trials())?;
    let format = context.format.unwrap_or_default();
    write_result(
        entry,
        &answer.params,
        Some((&vary, &answer.value)),
        &answer.metrics,
        format,
    )
}

fn write_result(
    entry: &Entry,
    inputs: &Record,
    answer: Option<(&str, &Value)>,
    metrics: &Metrics,
    format: Format,
) -> Result<()> {
    let model = &entry.declaration().name;
    let accuracy = metrics.accuracy.word();
    metrics
        .notes
        .iter()
        .for_each(|note| tracing::warn!("{note}"));
    match format {
        Format::Json => {
            let params = Params::check(entry.declaration(), inputs)?.to_record();
            let result = serde_json::json!({
                "model": model,
                "params": json_object(&params),
                "metrics": json_object(&metrics.values),
                "accuracy": accuracy,
                "notes": metrics.notes,
            });
            emit(format!("{result:#}\n"))
        }
        Format::Csv => {
            let is_appended = |name: &str| {
                entry
                    .declaration()
                    .metric(name)
                    .is_ok_and(|metric| metric.appended)
            };
            let (late, early): (Vec<_>, Vec<_>) = metrics
                .values
                .iter()
                .partition(|(name, _)| is_appended(name));
            let accuracy = Value::from(accuracy);
            let cells = answer
                .into_iter()
                .chain(early)
                .chain([("accuracy", &accuracy)])
                .chain(late);
            let row = cells.map(|(name, value)| (name.to_owned(), value.clone()));
            emit(Table::from_records([row.collect()]).render(format))
        }
        Format::Table | Format::Md => {
            let lead = answer.map_or(String::new(), |(name, value)| {
                format!(
                    "{name} = {}\n\n",
                    value
                        .as_number()
                        .map_or(value.to_string(), |number| short_number(number, 10))
                )
            });
            emit(format!(
                "{lead}{model}: {accuracy}\n\n{}",
                width::table(&metric_rows(metrics), format)
            ))
        }
    }
}

/// A row for each metric, with its half-width beside it.
fn metric_rows(metrics: &Metrics) -> Table {
    let shown = |value: &Value, digits: usize| match value {
        Value::List(items) if items.len() > MAX_LISTED => {
            let start = rounded(&Value::List(items[..6].to_vec()));
            format!(
                "{}, … {} in all; --format json gives them]",
                start.trim_end_matches(']'),
                items.len()
            )
        }
        Value::Number(number) => short_number(*number, digits),
        other => rounded(other),
    };
    let has_own_row = |name: &str| {
        name.strip_suffix("_half_width")
            .is_none_or(|of| metrics.values.get(of).is_none())
    };
    let mut rows = Vec::new();
    for (name, value) in metrics.values.iter().filter(|(name, _)| has_own_row(name)) {
        let row =
            |name: String, text: String| Record::new().with("metric", name).with("value", text);
        match metrics.values.get(&format!("{name}_half_width")) {
            Some(Value::List(half_widths)) => {
                let half_widths = half_widths
                    .iter()
                    .map(|each| shown(each, 2).into())
                    .collect();
                rows.extend([
                    row(name.into(), shown(value, 6)),
                    row(
                        String::new(),
                        format!("± {}", shown(&Value::List(half_widths), 2)),
                    ),
                ]);
            }
            Some(half_width) if half_width.as_number() != Some(0.0) => rows.push(row(
                name.into(),
                format!("{} ± {}", shown(value, 6), shown(half_width, 2)),
            )),
            _ => rows.push(row(name.into(), shown(value, 6))),
        }
    }
    Table::from_records(rows)
}

//! `eval` and `solve`.

use super::Context;
use crate::cli::{Inputs, Solve};
use crate::failure::Result;
use crate::solve::{self, Question};
use crate::table::Table;
use crate::table::format::{Format, rounded, to_json};
use crate::terminal::{Progress, emit};
use waitlab_core::{Entry, Metrics, Params, Record, Value, short_number};

/// Longer lists are cut short in a table for people.
const MAX_LISTED: usize = 48;

pub fn eval(context: &Context, inputs: &Inputs) -> Result<()> {
    let (entry, inputs) = (context.registry.get(&inputs.model)?, inputs.record()?);
    let (progress, started) = (Progress::of_shares(), std::time::Instant::now());
    let metrics = entry.evaluate_watched(&inputs, Some(&|share| progress.set_share(share)))?;
    drop(progress);
    tracing::info!("evaluated {} in {:?}", entry.declaration().name, started.elapsed());
    write_result(entry, &inputs, None, &metrics, context.format.unwrap_or_default())
}

pub fn solve(context: &Context, command: Solve) -> Result<()> {
    let (entry, wants_least) = (context.registry.get(&command.inputs.model)?, command.min.is_some());
    let vary = command.min.or(command.max).unwrap_or_default();
    let question = Question { vary, wants_least, targets: command.targets, between: command.between.try_into().ok() };
    let answer = solve::solve(entry, command.inputs.record()?, &question)?;
    write_result(
        entry,
        &answer.params,
        Some((&question.vary, &answer.value)),
        &answer.metrics,
        context.format.unwrap_or_default(),
    )
}

fn write_result(
    entry: &Entry,
    inputs: &Record,
    answer: Option<(&str, &Value)>,
    metrics: &Metrics,
    format: Format,
) -> Result<()> {
    let (model, accuracy) = (&entry.declaration().name, metrics.accuracy.word());
    metrics.notes.iter().for_each(|note| tracing::warn!("{note}"));
    match format {
        Format::Json => {
            let object = |record: &Record| {
                record.iter().map(|(name, value)| (name.to_owned(), to_json(value))).collect::<serde_json::Map<_, _>>()
            };
            let params = Params::check(entry.declaration(), inputs)?.to_record();
            let result = serde_json::json!({
                "model": model, "params": object(&params), "metrics": object(&metrics.values), "accuracy": accuracy, "notes": metrics.notes,
            });
            emit(format!("{result:#}\n"))
        }
        Format::Csv => {
            let row: Record = answer
                .into_iter()
                .chain(metrics.values.iter())
                .map(|(name, value)| (name.to_owned(), value.clone()))
                .collect();
            emit(Table::from_records([row.with("accuracy", accuracy)]).render(format))
        }
        Format::Table | Format::Md => {
            let lead = answer.map_or(String::new(), |(name, value)| {
                format!(
                    "{name} = {}\n\n",
                    value.as_number().map_or(value.to_string(), |number| short_number(number, 10))
                )
            });
            emit(format!("{lead}{model}: {accuracy}\n\n{}", metric_rows(metrics).render(format)))
        }
    }
}

/// A row for each metric, with its half-width beside it.
fn metric_rows(metrics: &Metrics) -> Table {
    let shown = |value: &Value, digits: usize| match value {
        Value::List(items) if items.len() > MAX_LISTED => {
            let start = rounded(&Value::List(items[..6].to_vec()));
            format!("{}, … {} in all; --format json gives them]", start.trim_end_matches(']'), items.len())
        }
        Value::Number(number) => short_number(*number, digits),
        other => rounded(other),
    };
    let has_own_row = |name: &str| name.strip_suffix("_half_width").is_none_or(|of| metrics.values.get(of).is_none());
    let mut rows = Vec::new();
    for (name, value) in metrics.values.iter().filter(|(name, _)| has_own_row(name)) {
        let row = |name: String, text: String| Record::new().with("metric", name).with("value", text);
        match metrics.values.get(&format!("{name}_half_width")) {
            Some(Value::List(half_widths)) => {
                let half_widths = half_widths.iter().map(|each| shown(each, 2).into()).collect();
                rows.extend([
                    row(name.into(), shown(value, 6)),
                    row(String::new(), format!("± {}", shown(&Value::List(half_widths), 2))),
                ]);
            }
            Some(half_width) if half_width.as_number() != Some(0.0) => {
                rows.push(row(name.into(), format!("{} ± {}", shown(value, 6), shown(half_width, 2))))
            }
            _ => rows.push(row(name.into(), shown(value, 6))),
        }
    }
    Table::from_records(rows)
}

//! `backtest`.

use super::context::Context;
use super::sections::{self, add_table, headline, start_report, tell_of_reading};
use crate::failure::Result;
use crate::terminal::{Progress, emit, remark};
use crate::{cli, width};
use waitlab_core::Value;
use waitlab_data::Source;
use waitlab_fit::{BacktestOptions, Predicted};
use waitlab_report::{Block, Plot, PlotKind, PlotOptions, Report, in_words, readable_text};
use waitlab_study::{Format, Quantity, Table, json_object};

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

pub fn backtest(context: &Context, command: cli::Backtest) -> Result<()> {
    command.report.check_for_rows()?;
    let own = BacktestOptions {
        train: command.train,
    };
    let log = Source::path(command.log);
    let predicted = waitlab_fit::backtest(
        &context.registry,
        &log,
        &command.flags.into(),
        &own,
        &Progress::of_calibration(),
    )?;
    let hours = predicted.table("by_hour").cloned().unwrap_or_default();
    tell_of_reading(&predicted);
    let printed = emit(match context.format.unwrap_or_default() {
        Format::Json => as_json(&predicted),
        Format::Csv => {
            remark(&predicted.verdict);
            hours.render(Format::Csv)
        }
        format => for_people(&predicted, &hours, format)?,
    });
    if command.report.out.is_some() {
        command.report.write(&report(&predicted, &context.typed)?)?;
    }
    printed
}

fn as_json(predicted: &Predicted) -> String {
    let mut all = sections::json(&predicted.numbers, &predicted.sections, &predicted.warnings);
    all["verdict"] = predicted.verdict.clone().into();
    all["params"] = json_object(&predicted.params);
    format!("{all:#}\n")
}

fn as_time(seconds: f64) -> String {
    in_words(seconds, &Quantity::named("s"))
}

/// The waits in order of time as two rows of bars, each the mean of as many hours as the width
/// needs.
fn sketch(hours: &Table) -> Result<String> {
    let together = hours
        .len()
        .div_ceil(width::of_prose().saturating_sub("predicted ".len()).max(1))
        .max(1);
    let means = |name: &str| -> Result<Vec<f64>> {
        let mean = |part: &[Value]| {
            part.iter().filter_map(Value::as_number).sum::<f64>() / part.len() as f64
        };
        Ok(hours.column(name)?.chunks(together).map(mean).collect())
    };
    let rows = [means("wait")?, means("predicted_wait")?];
    let most = rows.concat().into_iter().fold(0.0, f64::max);
    let bar = |wait: &f64| BARS[((wait / most * BARS.len() as f64) as usize).min(BARS.len() - 1)];
    let [seen, predicted] = rows.map(|row| row.iter().map(bar).collect::<String>());
    let key = format!(
        "Mean waits in order of time, {together} h to a bar, up to {}. Add --out DIR for the full \
         plot.",
        as_time(most)
    );
    Ok(format!(
        "seen      {seen}\npredicted {predicted}\n\n{}\n",
        width::prose(&key)
    ))
}

fn for_people(predicted: &Predicted, hours: &Table, format: Format) -> Result<String> {
    let methods = readable_text(&predicted.table("methods").cloned().unwrap_or_default());
    let [methods, fence] = match format {
        Format::Md => [methods.markdown(), "```\n".into()],
        _ => [methods.aligned(width::of_output()), String::new()],
    };
    let named = |name: &str| {
        predicted
            .numbers
            .get(name)
            .map(Value::to_string)
            .unwrap_or_default()
    };
    let caption = format!(
        "Mean errors in the {} hours from {}, over those that each method can answer:",
        named("tested_hours"),
        named("tested_from")
    );
    let [verdict, caption] = [&predicted.verdict, &caption].map(|text| width::prose(text));
    Ok(format!(
        "{verdict}\n\n{caption}\n\n{methods}\n{fence}{}{fence}",
        sketch(hours)?
    ))
}

/// A backtest's report. `command` has the words of what asked for it.
pub fn report(predicted: &Predicted, command: &[String]) -> Result<Report> {
    let hours = &predicted.table("by_hour").cloned().unwrap_or_default();
    let number = |name: &str| {
        predicted
            .numbers
            .get(name)
            .and_then(Value::as_number)
            .unwrap_or(0.0)
    };
    let share = |name: &str| in_words(number(name), &Quantity::Share);
    let mut report = start_report("How well the model predicts later days", predicted, command);
    report.headlines = vec![
        headline(
            "Error in an hour's wait",
            as_time(number("wait_error")),
            format!("the mean wait was {}", as_time(number("mean_wait"))),
        ),
        headline(
            "Error of a constant",
            as_time(number("constant_wait_error")),
            "the better of two".into(),
        ),
        headline(
            "Held by its 90% intervals",
            share("coverage"),
            format!("of {} hours", hours.len()),
        ),
    ];
    add_table(&mut report, predicted, "methods");
    let in_time = PlotOptions {
        y: ["predicted_wait", "wait"].into(),
        points: "wait".into(),
        band: ["wait_low", "wait_high"].into(),
        gaps: true,
        title: Some("Each hour's mean wait, with the model's 90% interval".into()),
        y_label: Some("Mean wait".into()),
        width: Some(760.0),
        ..PlotOptions::new("start", "wait")
    };
    let against = PlotOptions {
        kind: PlotKind::Points,
        title: Some("Seen against predicted".into()),
        y_label: Some("Wait that was seen".into()),
        ..PlotOptions::new("predicted_wait", "wait")
    };
    for options in [in_time, against] {
        report.add_plot(Plot::draw(hours, &options)?)?;
    }
    for (title, tables) in [
        ("Each hour", &["by_hour"][..]),
        ("Agents and data quality", &["agents", "skipped"]),
    ] {
        report.blocks.push(Block::Fold(title.into()));
        tables
            .iter()
            .for_each(|name| add_table(&mut report, predicted, name));
    }
    Ok(report)
}

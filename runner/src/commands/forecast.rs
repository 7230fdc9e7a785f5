//! `forecast`.

use super::context::Context;
use super::sections::{add_table, headline, start_report, tell_of_reading};
use crate::failure::Result;
use crate::terminal::{emit, remark};
use crate::{cli, width};
use waitlab_core::{Value, short_number};
use waitlab_data::Source;
use waitlab_fit::{ForecastOptions, Predicted};
use waitlab_report::{Block, Plot, PlotOptions, Report, in_words, workbook};
use waitlab_study::{Quantity, Unobserved};

pub fn forecast(context: &Context, command: cli::Forecast) -> Result<()> {
    let format = context.format.unwrap_or_default();
    command.report.check_for_rows()?;
    let own = ForecastOptions {
        ahead: command.ahead,
        closed: command.closed,
        level: command.level,
        test_days: command.test_days,
        as_given: None,
    };
    let predicted = waitlab_fit::forecast(
        &Source::path(command.log),
        &command.flags.into(),
        &own,
        &Unobserved,
    )?;
    let rows = predicted.table("by_interval").cloned().unwrap_or_default();
    let printed = emit(width::table(&rows, format));
    tell_of_reading(&predicted);
    remark(&predicted.verdict);
    if command.report.out.is_some() {
        command.report.write(&report(&predicted, &context.typed)?)?;
    }
    printed
}

/// A forecast's report. `command` has the words of what asked for it.
pub fn report(predicted: &Predicted, command: &[String]) -> Result<Report> {
    let rows = predicted.table("by_interval").cloned().unwrap_or_default();
    let number = |name: &str| predicted.numbers.get(name).and_then(Value::as_number);
    let share = |name: &str| {
        number(name).map_or("unknown".into(), |share| in_words(share, &Quantity::Share))
    };
    let whole = |name: &str| short_number(number(name).unwrap_or(0.0).round(), 9);
    let mut report = start_report("Forecast of arrivals", predicted, command);
    report.headlines = vec![
        headline(
            "Arrivals",
            whole("arrivals"),
            format!("in {} open days", whole("open_days")),
        ),
        headline("Error in an interval", share("error"), "a day ahead".into()),
        headline(
            "Held by low and high",
            share("coverage"),
            format!("on the last {} days", whole("tested_days")),
        ),
    ];
    let seen = predicted
        .table("recent")
        .cloned()
        .unwrap_or_default()
        .renamed("arrivals", "seen")?;
    let both = seen.stacked(&rows.clone().renamed("arrivals", "forecast")?);
    let options = PlotOptions {
        y: ["forecast", "seen"].into(),
        band: ["low", "high"].into(),
        title: Some("Arrivals in each interval".into()),
        x_label: Some("Time".into()),
        y_label: Some("Arrivals".into()),
        width: Some(760.0),
        gaps: true,
        ..PlotOptions::new("start", "forecast")
    };
    report.add_plot(Plot::draw(&both, &options)?)?;
    add_table(&mut report, predicted, "by_interval");
    report.blocks.push(Block::Fold("Data quality".into()));
    add_table(&mut report, predicted, "skipped");
    report.attach("forecast.xlsx", workbook(&[("Forecast".into(), rows)])?)?;
    Ok(report)
}

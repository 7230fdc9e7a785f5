//! Building the report.

use super::context::session;
use super::saving::warn_unless_saved;
use crate::failure::bad_input;
use crate::language::convert;
use crate::language::outcome::{Outcome, raise};
use rhai::plugin::*;
use rhai::{Array, Dynamic, Map};
use waitlab_core::short_number;
use waitlab_report::{Block, Headline, Plot, PlotOptions};
use waitlab_study::Table;

/// Line breaks and runs of spaces become one space.
fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn add_prose(context: &NativeCallContext, text: &str, heading_level: usize) -> Outcome<()> {
    let session = session(context)?;
    session.add(Block::Prose {
        text: text.into(),
        heading_level,
    });
    session.printer.say(text, heading_level).map_err(raise)
}

fn add_caution(context: &NativeCallContext, text: &str) -> Outcome<()> {
    let session = session(context)?;
    let text = on_one_line(text);
    if session.findings().report.cautions.contains(&text) {
        return Ok(());
    }
    session
        .printer
        .say(&format!("Caution: {text}"), 0)
        .map_err(raise)?;
    session.findings().report.cautions.push(text);
    Ok(())
}

#[export_module]
pub mod functions {
    /// Adds the report's title.
    #[rhai_fn(return_raw, volatile)]
    pub fn title(context: NativeCallContext, title: &str) -> Outcome<()> {
        add_prose(&context, title, 1)
    }

    /// Puts a figure, a number or text, in large type at the top of the report.
    #[rhai_fn(return_raw, volatile)]
    pub fn headline(context: NativeCallContext, label: &str, value: Dynamic) -> Outcome<()> {
        headline_with_note(context, label, value, "")
    }

    /// The same with a few words below it.
    #[rhai_fn(return_raw, volatile, name = "headline")]
    pub fn headline_with_note(
        context: NativeCallContext,
        label: &str,
        value: Dynamic,
        note: &str,
    ) -> Outcome<()> {
        let value = match value.as_float() {
            Ok(number) if number.is_nan() => {
                return Err(raise(bad_input!(
                    "{label} is not a number, as 0.0 / 0.0 is not"
                )));
            }
            Ok(number) => short_number(number, 4),
            Err(_) if value.is_unit() => "unknown".into(),
            Err(_) => on_one_line(&value.to_string()),
        };
        let headline = Headline {
            label: on_one_line(label),
            value,
            note: on_one_line(note),
        };
        let session = session(&context)?;
        session.printer.headline(&headline).map_err(raise)?;
        session.findings().report.headlines.push(headline);
        Ok(())
    }

    /// Adds a paragraph to the recommendation at the top of the report.
    #[rhai_fn(return_raw, volatile)]
    pub fn recommend(context: NativeCallContext, paragraph: &str) -> Outcome<()> {
        let session = session(&context)?;
        let paragraph = on_one_line(paragraph);
        session.printer.say(&paragraph, 0).map_err(raise)?;
        session.findings().report.recommendations.push(paragraph);
        Ok(())
    }

    /// Adds a reason for doubt. The report counts these at its top, and folds them away below.
    #[rhai_fn(return_raw, volatile)]
    pub fn caution(context: NativeCallContext, text: &str) -> Outcome<()> {
        add_caution(&context, text)
    }

    /// The same for each of several, such as the `warnings` of a fit.
    #[rhai_fn(return_raw, volatile, name = "caution")]
    pub fn cautions(context: NativeCallContext, texts: Array) -> Outcome<()> {
        texts
            .iter()
            .try_for_each(|text| add_caution(&context, &text.to_string()))
    }

    /// Starts a section that the report folds away at its end. It lasts until the next heading.
    #[rhai_fn(return_raw, volatile)]
    pub fn details(context: NativeCallContext, heading: &str) -> Outcome<()> {
        let session = session(&context)?;
        session.add(Block::Fold(heading.into()));
        session.printer.say(heading, 2).map_err(raise)
    }

    /// Starts a section.
    #[rhai_fn(return_raw, volatile)]
    pub fn heading(context: NativeCallContext, heading: &str) -> Outcome<()> {
        add_prose(&context, heading, 2)
    }

    /// Adds a paragraph of plain text. Line breaks and runs of spaces become one space.
    #[rhai_fn(return_raw, volatile)]
    pub fn text(context: NativeCallContext, paragraph: &str) -> Outcome<()> {
        add_prose(&context, &on_one_line(paragraph), 0)
    }

    /// Prints a table in the chosen `--format` and adds it to the report.
    #[rhai_fn(return_raw, volatile)]
    pub fn show(context: NativeCallContext, table: Table) -> Outcome<()> {
        session(&context)?.show(table, None).map_err(raise)
    }

    /// The same under a caption, which also names its CSV file.
    #[rhai_fn(return_raw, volatile, name = "show")]
    pub fn show_captioned(context: NativeCallContext, table: Table, caption: &str) -> Outcome<()> {
        session(&context)?
            .show(table, Some(caption.into()))
            .map_err(raise)
    }

    /// For a table, the same as `show`.
    #[rhai_fn(return_raw, volatile, pure)]
    pub fn print(context: NativeCallContext, table: &mut Table) -> Outcome<String> {
        let session = session(&context)?;
        let table = session.timed(table.clone());
        let text = session.printer.rendered(&table);
        session.add(Block::Table {
            caption: None,
            table,
        });
        Ok(text.trim_end_matches('\n').into())
    }

    /// Adds a plot to the report. Options: `x`, `y`, `by`, `kind` (line, points, steps, area, bars,
    /// histogram, heat), `stacked`, `gaps`, `bins`, `bin_width`, `value`, `points`, `band`,
    /// `log_x`, `log_y`, `x_range`, `y_range`, `x_lines`, `y_lines`, `title`, `x_label`, `y_label`,
    /// `legend`, `width`, `height`, `file`.
    #[rhai_fn(return_raw, volatile)]
    pub fn plot(context: NativeCallContext, table: Table, options: Map) -> Outcome<()> {
        let session = session(&context)?;
        let options: PlotOptions = convert::options(&options).map_err(raise)?;
        let plot = Plot::draw(&session.timed(table), &options).map_err(raise)?;
        session.findings().report.add_plot(plot).map_err(raise)?;
        if let Some(name) = &options.file {
            warn_unless_saved(&session, name);
        }
        Ok(())
    }
}

//! Building the report.

use super::context::{record, session};
use crate::failure::bad_input;
use crate::language::convert;
use crate::language::outcome::{Outcome, raise};
use crate::{files, ron_file};
use rhai::Map;
use rhai::plugin::*;
use waitlab_report::{Block, Plot};
use waitlab_study::{Format, Table};

/// Adds a file of the script's own to those that go under `--out`.
pub fn attach(context: &NativeCallContext, name: &str, contents: String) -> Outcome<()> {
    let session = session(context)?;
    session
        .findings()
        .report
        .attach(name, contents)
        .map_err(raise)?;
    if session.settings.out.is_none() {
        session.warn(format!("{name} is not saved, because there is no --out"));
    }
    Ok(())
}

pub fn add_prose(context: &NativeCallContext, text: &str, heading_level: usize) -> Outcome<()> {
    let session = session(context)?;
    session.findings().report.blocks.push(Block::Prose {
        text: text.into(),
        heading_level,
    });
    session.say(text, heading_level).map_err(raise)
}

#[export_module]
pub mod functions {
    /// Adds the report's title.
    #[rhai_fn(return_raw, volatile)]
    pub fn title(context: NativeCallContext, title: &str) -> Outcome<()> {
        add_prose(&context, title, 1)
    }

    /// Starts a section.
    #[rhai_fn(return_raw, volatile)]
    pub fn heading(context: NativeCallContext, heading: &str) -> Outcome<()> {
        add_prose(&context, heading, 2)
    }

    /// Adds a paragraph of plain text. Line breaks and runs of spaces become one space.
    #[rhai_fn(return_raw, volatile)]
    pub fn text(context: NativeCallContext, paragraph: &str) -> Outcome<()> {
        add_prose(
            &context,
            &paragraph.split_whitespace().collect::<Vec<_>>().join(" "),
            0,
        )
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
        Ok(session(&context)?
            .add_table(table.clone(), None)
            .trim_end_matches('\n')
            .into())
    }

    /// Adds a plot to the report. Options: `x`, `y`, `by`, `kind` (line, points, bars, heat),
    /// `value`, `points`, `band`, `log_x`, `log_y`, `x_lines`, `y_lines`, `title`, `x_label`,
    /// `y_label`.
    #[rhai_fn(return_raw, volatile)]
    pub fn plot(context: NativeCallContext, table: Table, options: Map) -> Outcome<()> {
        let options = convert::options(&options).map_err(raise)?;
        let plot = Plot::draw(&table, &options).map_err(raise)?;
        session(&context)?
            .findings()
            .report
            .blocks
            .push(Block::Plot(plot));
        Ok(())
    }

    /// Saves a table under `--out`: the name ends in .csv, .json, .md or .tex.
    #[rhai_fn(return_raw, volatile)]
    pub fn save(context: NativeCallContext, name: &str, table: Table) -> Outcome<()> {
        let contents = match Format::named_by(name) {
            Some(format) => table.render(format),
            None if files::ending(name) == "tex" => table.latex(),
            None => {
                return Err(raise(bad_input!(
                    "cannot save {name}: a table's name ends in .csv, .json, .md or .tex"
                )));
            }
        };
        attach(&context, name, contents)
    }

    /// Saves parameters under `--out` as a RON file that `--params` accepts.
    #[rhai_fn(return_raw, volatile, name = "save")]
    pub fn save_params(context: NativeCallContext, name: &str, params: Map) -> Outcome<()> {
        if files::ending(name) != "ron" {
            return Err(raise(bad_input!(
                "cannot save {name}: a map is saved as parameters, so its name ends in .ron"
            )));
        }
        attach(
            &context,
            name,
            ron_file::params_text(&record(&context, &params)?).map_err(raise)?,
        )
    }

    /// Saves text under `--out`.
    #[rhai_fn(return_raw, volatile, name = "save")]
    pub fn save_text(context: NativeCallContext, name: &str, contents: &str) -> Outcome<()> {
        attach(&context, name, contents.into())
    }
}

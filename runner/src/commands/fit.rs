//! `fit`.

use super::context::Context;
use super::sections;
use crate::cli;
use crate::failure::{Result, bad_input};
use crate::spelling::with_flags;
use crate::terminal::{self, Progress, emit, remark};
use crate::{files, ron_file, width};
use serde_json::json;
use waitlab_core::Record;
use waitlab_data::Source;
use waitlab_fit::{Fitted, Section};
use waitlab_study::{Format, Table, json_object, rounded};

pub fn fit(context: &Context, command: cli::Fit) -> Result<()> {
    let format = context.format.unwrap_or_default();
    let cli::Fit {
        logs,
        out,
        flags,
        benchmarks,
    } = command;
    if let Some(out) = out
        .as_ref()
        .filter(|out| out.is_file() && files::ending(out) != "ron")
    {
        let out = out.display();
        return Err(bad_input!(
            "--out {out} exists and is no .ron file, so it is not replaced; give another name"
        ));
    }
    let fitted = waitlab_fit::fit_files(
        &context.registry,
        &logs.iter().map(Source::path).collect::<Vec<_>>(),
        &flags.into(),
        &benchmarks.into(),
        &Progress::of_calibration(),
    )?;
    let model = fitted.model;
    if let Some(path) = &out {
        ron_file::write_fitted(path, model, &fitted.params)?;
    }
    if let Some(chosen) = &fitted.chosen {
        remark(&with_flags(chosen));
    }
    let printed = emit(match format {
        Format::Json => as_json(&fitted),
        Format::Csv => as_csv(&fitted),
        Format::Table | Format::Md => for_people(&fitted, format),
    });
    terminal::warn_of(&fitted.warnings);
    if let Some(path) = out.as_ref().map(|path| path.display()) {
        remark(&format!(
            "wrote {path}; use it with `waitlab eval {model} --params {path}`"
        ));
    }
    printed
}

fn as_json(fitted: &Fitted) -> String {
    let mut all = sections::json(&fitted.numbers, &fitted.sections, &fitted.warnings);
    all["model"] = json!(fitted.model);
    all["params"] = json_object(&fitted.params);
    if let Some(chosen) = &fitted.chosen {
        all["chosen"] = with_flags(chosen).into();
    }
    format!("{all:#}\n")
}

fn filled_sections(fitted: &Fitted) -> impl Iterator<Item = &Section> {
    fitted
        .sections
        .iter()
        .filter(|section| !section.table.is_empty())
}

fn as_csv(fitted: &Fitted) -> String {
    let mut text = Table::from_records([fitted.numbers.clone()]).render(Format::Csv);
    text.extend(
        filled_sections(fitted).map(|section| format!("\n{}", section.table.render(Format::Csv))),
    );
    text
}

fn for_people(fitted: &Fitted, format: Format) -> String {
    let row = |(name, value): (&str, _)| {
        Record::new()
            .with("quantity", name.to_owned())
            .with("value", rounded(value))
    };
    let mut text = width::table(&Table::from_records(fitted.numbers.iter().map(row)), format);
    for Section { caption, table, .. } in filled_sections(fitted) {
        text += &format!(
            "\n{}\n\n{}",
            width::prose(caption),
            width::table(table, format)
        );
    }
    text
}

//! `waitlab run SCRIPT --help`.

use super::declared::{Declared, Kind};
use super::survey::{Named, Survey};
use crate::width;
use waitlab_core::{Record, Value};
use waitlab_study::escape::printable;
use waitlab_study::{Format, Table};

const HOW_TO_SET: &str = "Change one with --set NAME=VALUE. A share is written 30% or 0.3, and a \
    time 20s, 30min or as a number of seconds.";
const OF_FIT: &str =
    "These say how to read the file, as the flags of `waitlab fit` do. Most files need none.";
const OTHERS: &str = "The script may read other settings too.";
const OF_RUN: &str = "Add --out DIR for a report. `waitlab run --help` lists the other options.";

fn row(name: &str, default: String, meaning: String) -> Record {
    Record::new()
        .with("setting", name.to_owned())
        .with("default", default)
        .with("meaning", meaning)
}

fn declared_row(declared: &Declared) -> Record {
    let is_plain =
        matches!(declared.kind, Kind::Text | Kind::Any) && declared.rules.one_of.is_empty();
    let accepts = if is_plain {
        String::new()
    } else {
        format!(" ({})", declared.accepts())
    };
    row(
        &declared.name,
        declared.default.to_string(),
        format!("{}{accepts}", declared.help),
    )
}

fn named_row(named: &Named) -> Record {
    let default = named
        .default
        .as_ref()
        .map_or("worked out".into(), Value::to_string);
    row(&named.name, default, named.help.clone())
}

/// The comment that a script opens with.
fn about(code: &str) -> String {
    let lines = code
        .trim_start()
        .lines()
        .map_while(|line| line.strip_prefix("//"));
    printable(
        &lines
            .map(|line| line.trim_start_matches(['/', '!']).trim())
            .collect::<Vec<_>>()
            .join(" "),
    )
}

pub fn help(code: &str, survey: &Survey, format: Format) -> String {
    let own = survey.declared.iter().map(declared_row);
    let own = Table::from_records(own.chain(survey.named.iter().map(named_row)));
    let of_fit = Table::from_records(survey.of_fit.iter().map(declared_row));
    if format.is_data() {
        return own.stacked(&of_fit).render(format);
    }
    let paragraph = |text: &str| width::prose(text) + "\n";
    let mut parts = Vec::from_iter(
        Some(about(code))
            .filter(|text| !text.is_empty())
            .map(|text| paragraph(&text)),
    );
    if !own.is_empty() {
        parts.extend([width::table(&own, format), paragraph(HOW_TO_SET)]);
    }
    if !of_fit.is_empty() {
        parts.extend([paragraph(OF_FIT), width::table(&of_fit, format)]);
    }
    match survey.names().next() {
        _ if survey.is_open => parts.push(paragraph(OTHERS)),
        None => parts.push(paragraph("The script has no settings.")),
        Some(_) => {}
    }
    parts.push(paragraph(OF_RUN));
    parts.join("\n")
}

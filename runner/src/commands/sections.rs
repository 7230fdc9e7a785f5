//! What `fit`, `forecast` and `backtest` share in showing their results.

use crate::spelling::with_flags;
use crate::terminal::{remark, warn_of};
use serde_json::Value as Json;
use waitlab_core::Record;
use waitlab_fit::{Predicted, Section};
use waitlab_report::{Block, Headline, Report};
use waitlab_study::{Message, json_object};

/// One object, with an array of rows for each table.
pub fn json(numbers: &Record, sections: &[Section], warnings: &[Message]) -> Json {
    let mut all = json_object(numbers);
    for Section { name, table, .. } in sections {
        all[name] = (0..table.len())
            .map(|row| json_object(&table.record(row)))
            .collect();
    }
    all["warnings"] = warnings.iter().map(with_flags).collect();
    all
}

/// Says on standard error how the file was read, and what is in doubt.
pub fn tell_of_reading(predicted: &Predicted) {
    if let Some(chosen) = &predicted.chosen {
        remark(&with_flags(chosen));
    }
    warn_of(&predicted.warnings);
}

pub fn headline(label: &str, value: String, note: String) -> Headline {
    Headline {
        label: label.into(),
        value,
        note,
    }
}

/// A report with its title, its verdict and its cautions.
pub fn start_report(title: &str, predicted: &Predicted, command: &[String]) -> Report {
    let mut report = Report::default();
    report.blocks.push(Block::Prose {
        text: title.into(),
        heading_level: 1,
    });
    report.recommendations.push(predicted.verdict.clone());
    report.cautions = predicted
        .chosen
        .iter()
        .chain(&predicted.warnings)
        .map(with_flags)
        .collect();
    report.command = command.to_vec();
    report
}

/// Adds that table, unless it is empty.
pub fn add_table(report: &mut Report, predicted: &Predicted, name: &str) {
    let found = predicted
        .sections
        .iter()
        .filter(|section| section.name == name && !section.table.is_empty());
    report.blocks.extend(found.map(|section| Block::Table {
        caption: Some(section.caption.into()),
        table: section.table.clone(),
    }));
}

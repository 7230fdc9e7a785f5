//! A printed table, judged cell by cell.

use super::cell::{Cell, Computed};
use super::figures::PrintedTable;
use super::verdict::Verdict;
use crate::failure::{Failure, Result};
use std::collections::BTreeSet;
use waitlab_core::{Record, Value};
use waitlab_study::Table;

struct Judged {
    row: Record,
    verdict: Verdict,
    /// How it departs from what was expected, if it does.
    surprise: Option<String>,
}

/// One printed table, judged.
pub struct Comparison {
    pub printed: PrintedTable,
    /// What the script found, for the test that disturbs it.
    #[cfg(test)]
    pub(super) results: Vec<Computed>,
    cells: Vec<Judged>,
    causes: Vec<String>,
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Comparison {
    /// `results` follows the order of the table's cells.
    pub fn new<'a>(table: &'a PrintedTable, results: &[Computed]) -> Result<Self> {
        let finding = |label, column| {
            table
                .findings
                .iter()
                .position(|finding| finding.covers(label, column))
        };
        let expected = |label, column| {
            finding(label, column).map_or(Verdict::Matches, |index| table.findings[index].verdict)
        };
        let mut cells = Vec::new();
        let mut failed_inputs = BTreeSet::new();
        for ((label, column, text), found) in table.cells().zip(results) {
            let cell = Cell::new(
                format!("{}, row {label}, column {column}", table.id),
                text,
                found,
            )?;
            if !cell.is_explained(expected(label, column)) {
                failed_inputs.extend(found.inferred.as_deref());
            }
            cells.push(cell);
        }
        let judge = |((label, column, _), cell): ((&'a Value, &'a str, _), &Cell)| {
            let inferred = cell.found.inferred.as_deref();
            let has_inputs = inferred.is_none_or(|input| !failed_inputs.contains(input));
            let expected = expected(label, column);
            let verdict = cell.verdict(expected, has_inputs);
            let surprise = cell.surprise(verdict, expected, table.off_by(label, column));
            let place = Record::new()
                .with("row", label.to_string())
                .with("column", column.to_owned());
            let row = cell
                .describe(place, verdict, surprise.is_none())
                .with("note", finding(label, column).map(|index| index + 1))
                .with("inferred", inferred.map(String::from));
            Judged {
                row,
                verdict,
                surprise,
            }
        };
        Ok(Self {
            printed: table.clone(),
            #[cfg(test)]
            results: results.into(),
            cells: table.cells().zip(&cells).map(judge).collect(),
            causes: table
                .findings
                .iter()
                .map(|finding| on_one_line(&finding.cause))
                .collect(),
        })
    }

    /// What the summary of a report says of it, if anything.
    pub fn headline(&self) -> Option<String> {
        Some(on_one_line(&self.printed.headline)).filter(|text| !text.is_empty())
    }

    #[cfg(test)]
    pub(super) fn verdicts(&self) -> impl Iterator<Item = Verdict> {
        self.cells.iter().map(|cell| cell.verdict)
    }

    /// Leaves out the columns that no cell uses.
    pub fn table(&self) -> Table {
        let is_used = |name: &str| {
            self.cells
                .iter()
                .any(|cell| cell.row.get(name) != Some(&Value::Empty))
        };
        Table::from_records(self.cells.iter().map(|cell| {
            cell.row
                .clone()
                .into_iter()
                .filter(|(name, _)| is_used(name))
                .collect()
        }))
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.causes
            .iter()
            .zip(1..)
            .map(|(cause, number)| format!("Note {number}. {cause}"))
    }

    /// Every cell with its note written out, after the columns of `lead`.
    pub fn rows(&self, lead: &Record) -> impl Iterator<Item = Record> {
        self.cells.iter().map(|cell| {
            let cause = cell
                .row
                .get("note")
                .and_then(Value::as_number)
                .map(|number| self.causes[number as usize - 1].clone());
            lead.clone()
                .with("table", self.printed.id.clone())
                .into_iter()
                .chain(cell.row.clone().with("note", cause))
                .collect()
        })
    }
}

/// How many cells have each verdict.
pub fn count_verdicts<'a>(comparisons: impl Iterator<Item = &'a Comparison> + Clone) -> Record {
    let count = |verdict| {
        comparisons
            .clone()
            .flat_map(|each| &each.cells)
            .filter(|cell| cell.verdict == verdict)
            .count()
    };
    Verdict::ALL
        .into_iter()
        .map(|verdict| (verdict.word(), count(verdict).into()))
        .collect()
}

/// Fails if any cell left its expected verdict, or any table was never compared.
pub fn check_expectations<'a>(
    comparisons: &[Comparison],
    uncompared: impl IntoIterator<Item = &'a String>,
) -> Result<()> {
    let surprises = comparisons
        .iter()
        .flat_map(|each| &each.cells)
        .filter_map(|cell| cell.surprise.clone());
    let faults: Vec<String> = surprises
        .chain(
            uncompared
                .into_iter()
                .map(|key| format!("{key} was never compared")),
        )
        .collect();
    if faults.is_empty() {
        Ok(())
    } else {
        Err(Failure::Other(format!(
            "the reproduction does not hold:\n  {}",
            faults.join("\n  ")
        )))
    }
}

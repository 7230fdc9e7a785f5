//! A source's printed figures, and what is expected of them.

use super::verdict::Verdict;
use crate::failure::{Result, bad_input};
use serde::Deserialize;
use waitlab_core::{Error, Value};
use waitlab_study::stored;

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Figures {
    #[serde(default = "stored::first_version")]
    version: u32,
    pub source: String,
    tables: Vec<PrintedTable>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PrintedTable {
    pub id: String,
    pub title: String,
    /// What matters most about it, for the summary of a report.
    #[serde(default)]
    pub headline: String,
    columns: Vec<String>,
    /// A label, and each cell as it was printed. Text keeps the number of digits, which sets the
    /// tolerance.
    pub(super) rows: Vec<(Value, Vec<String>)>,
    /// How far the computed values lie above the printed ones, laid out as they are.
    #[serde(default)]
    off_by: Vec<(Value, Vec<String>)>,
    /// Cells that no finding covers are expected to match.
    #[serde(default)]
    pub(super) findings: Vec<Finding>,
}

/// What is expected of some cells, and why. No rows, or no columns, means all of them.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Finding {
    #[serde(default)]
    rows: Vec<Value>,
    #[serde(default)]
    columns: Vec<String>,
    /// Single cells, in place of `rows` and `columns`.
    #[serde(default)]
    cells: Vec<(Value, String)>,
    pub verdict: Verdict,
    pub cause: String,
}

impl Finding {
    pub fn covers(&self, row: &Value, column: &str) -> bool {
        let is_row = |label: &Value| same_label(label, row);
        if !self.cells.is_empty() {
            return self
                .cells
                .iter()
                .any(|(label, name)| is_row(label) && name == column);
        }
        (self.rows.is_empty() || self.rows.iter().any(is_row))
            && (self.columns.is_empty() || self.columns.iter().any(|name| name == column))
    }
}

impl Figures {
    pub fn check(&self) -> Result<()> {
        stored::check_version(self.version)?;
        for (place, table) in self.tables.iter().enumerate() {
            let id = &table.id;
            let columns = table.columns.len();
            if self.tables[..place].iter().any(|other| other.id == *id) {
                return Err(bad_input!("two tables are called {id}; rename one"));
            }
            if let Some((label, cells)) = table
                .rows
                .iter()
                .chain(&table.off_by)
                .find(|(_, cells)| cells.len() != columns)
            {
                return Err(bad_input!(
                    "in {id}, row {label} has {} cells for {columns} columns; write \"\" for a \
                     blank",
                    cells.len()
                ));
            }
            table.check_off_by()?;
            if let Some(finding) = table.findings.iter().find(|finding| {
                !table
                    .cells()
                    .any(|(row, column, _)| finding.covers(row, column))
            }) {
                return Err(bad_input!(
                    "in {id}, the finding \"{}\" covers no cell; check its rows and columns",
                    finding.cause
                ));
            }
        }
        Ok(())
    }

    pub fn key(&self, table: &PrintedTable) -> String {
        format!("{} of {}", table.id, self.source)
    }

    pub fn table_keys(&self) -> impl Iterator<Item = String> {
        self.tables.iter().map(|table| self.key(table))
    }

    pub fn table(&self, id: &str) -> Result<&PrintedTable> {
        let ids = self.tables.iter().map(|table| table.id.as_str());
        self.tables
            .iter()
            .find(|table| table.id == id)
            .ok_or_else(|| Error::unknown("table", id, ids).into())
    }
}

fn same_label(one: &Value, other: &Value) -> bool {
    one.to_string() == other.to_string()
}

impl PrintedTable {
    fn check_off_by(&self) -> Result<()> {
        let id = &self.id;
        for (label, cells) in &self.off_by {
            if !self.rows.iter().any(|(known, _)| same_label(known, label)) {
                return Err(bad_input!(
                    "in {id}, off_by has a row {label}, and the table has not"
                ));
            }
            if self
                .off_by
                .iter()
                .filter(|(other, _)| same_label(other, label))
                .count()
                > 1
            {
                return Err(bad_input!("in {id}, off_by has row {label} twice"));
            }
            let is_number = |text: &str| text.parse().is_ok_and(f64::is_finite);
            if let Some(text) = cells
                .iter()
                .find(|text| !text.is_empty() && !is_number(text))
            {
                return Err(bad_input!(
                    "in {id}, off_by has {text:?}, which is not a number"
                ));
            }
        }
        Ok(())
    }

    /// The difference that is expected at a cell, if one is stated.
    pub fn off_by(&self, row: &Value, column: &str) -> Option<&str> {
        let (_, cells) = self
            .off_by
            .iter()
            .find(|(label, _)| same_label(label, row))?;
        let place = self.columns.iter().position(|name| name == column)?;
        Some(cells[place].as_str()).filter(|text| !text.is_empty())
    }

    /// The row label, column and text of each cell that is not blank.
    pub fn cells(&self) -> impl Iterator<Item = (&Value, &str, &str)> {
        let cells = self.rows.iter().flat_map(|(label, cells)| {
            self.columns
                .iter()
                .zip(cells)
                .map(move |(column, text)| (label, column.as_str(), text.trim()))
        });
        cells.filter(|(.., text)| !text.is_empty())
    }
}

//! Published figures, and the verdict on each when it is computed again.

use crate::failure::{Failure, Result, bad_input};
use serde::Deserialize;
use waitlab_core::{Error, Record, Value, short_number};
use waitlab_study::{Table, stored};

/// A printed formula counts as matching within this relative error.
const FORMULA_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Matches,
    Erratum,
    NotReproducible,
}

impl Verdict {
    const ALL: [Self; 3] = [Self::Matches, Self::Erratum, Self::NotReproducible];

    fn word(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::Erratum => "erratum",
            Self::NotReproducible => "not reproducible",
        }
    }
}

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
    id: String,
    pub title: String,
    columns: Vec<String>,
    /// A label, and each cell as it was printed. Text keeps the number of digits, which sets the
    /// tolerance.
    rows: Vec<(Value, Vec<String>)>,
    /// Cells that no finding covers are expected to match.
    #[serde(default)]
    findings: Vec<Finding>,
}

/// What is expected of some cells, and why. No rows, or no columns, means all of them.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Finding {
    #[serde(default)]
    rows: Vec<Value>,
    #[serde(default)]
    columns: Vec<String>,
    /// Single cells, in place of `rows` and `columns`.
    #[serde(default)]
    cells: Vec<(Value, String)>,
    verdict: Verdict,
    cause: String,
}

impl Finding {
    fn covers(&self, row: &Value, column: &str) -> bool {
        let is_row = |label: &Value| label.to_string() == row.to_string();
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
            if let Some((label, cells)) =
                table.rows.iter().find(|(_, cells)| cells.len() != columns)
            {
                return Err(bad_input!(
                    "in {id}, row {label} has {} cells for {columns} columns; write \"\" for a \
                     blank",
                    cells.len()
                ));
            }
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

    fn key(&self, table: &PrintedTable) -> String {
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

impl PrintedTable {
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

/// What a script found for one cell.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Computed {
    computed: Option<f64>,
    /// The error that the paper states for the printed value, beyond its rounding.
    error: f64,
    /// The printed value worked out again by making the same mistake.
    slip: Option<f64>,
    /// The value of a cell that is printed as a formula.
    printed: Option<f64>,
    /// An input had to be guessed, so a difference proves no erratum.
    assumed: bool,
    /// An input is unknown, so agreement proves nothing either.
    missing: bool,
}

impl Computed {
    pub fn plain(computed: f64) -> Self {
        Self {
            computed: Some(computed).filter(|value| value.is_finite()),
            ..Self::default()
        }
    }
}

struct Cell {
    row: Record,
    verdict: Verdict,
    /// How it departs from what was expected, if it does.
    surprise: Option<String>,
}

/// One printed table, judged.
pub struct Comparison {
    pub key: String,
    pub id: String,
    cells: Vec<Cell>,
    causes: Vec<String>,
}

/// The power of ten of a printed number's last digit.
fn last_place(text: &str) -> i32 {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    exponent.parse().unwrap_or(0)
        - digits
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len() as i32)
}

impl Comparison {
    /// `results` follows the order of the table's cells.
    pub fn new(figures: &Figures, table: &PrintedTable, results: &[Computed]) -> Result<Self> {
        let judge = |((label, column, text), result): ((&Value, &str, &str), &Computed)| {
            let place = format!("{}, row {label}, column {column}", table.id);
            let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
            let formula = || {
                bad_input!(
                    "{place}: \"{text}\" is not a number; use a point for decimals, or for a \
                     formula give its value as `printed`"
                )
            };
            let printed = number.or(result.printed).ok_or_else(formula)?;
            if result.computed.is_none() && !result.missing {
                return Err(bad_input!(
                    "{place}: there is no finite `computed` value; give one, or `missing: true`"
                ));
            }
            let rounding = if number.is_some() {
                0.500_001 * 10_f64.powi(last_place(text))
            } else {
                FORMULA_TOLERANCE * printed.abs()
            };
            let agrees = |value: Option<f64>| {
                value.is_some_and(|value| (value - printed).abs() <= rounding + result.error)
            };
            let verdict = match agrees(result.computed) {
                true if !result.missing => Verdict::Matches,
                _ if result.missing || result.assumed => Verdict::NotReproducible,
                _ => Verdict::Erratum,
            };
            let finding = table
                .findings
                .iter()
                .position(|finding| finding.covers(label, column));
            let expected = finding.map_or(Verdict::Matches, |index| table.findings[index].verdict);
            let slip = result.slip.filter(|_| verdict == Verdict::Erratum);

            // Two digits beyond the printed ones, and few enough to be the same on any machine.
            let size = printed
                .abs()
                .max(result.computed.unwrap_or(0.0).abs())
                .max(f64::MIN_POSITIVE)
                .log10()
                .floor() as i32;
            let decimals = if number.is_some() {
                (2 - last_place(text)).min(10 - size)
            } else {
                6 - size
            }
            .clamp(0, 20) as usize;
            let fixed = |value: f64| {
                format!(
                    "{:.decimals$}",
                    if value.abs() < 0.5 * 10_f64.powi(-(decimals as i32)) {
                        0.0
                    } else {
                        value
                    }
                )
            };
            let surprise = if verdict != expected {
                let computed = result
                    .computed
                    .map_or("nothing".into(), |value| short_number(value, 9));
                Some(format!(
                    "{place}: expected {}, found {} (printed {text}, computed {computed})",
                    expected.word(),
                    verdict.word()
                ))
            } else {
                slip.filter(|_| !agrees(slip))
                    .map(|slip| format!("{place}: the slip gives {slip}, not the printed {text}"))
            };
            let row = Record::new()
                .with("row", label.to_string())
                .with("column", column.to_owned())
                .with(
                    "printed",
                    if number.is_some() {
                        text.into()
                    } else {
                        format!("{text} = {}", fixed(printed))
                    },
                )
                .with("computed", result.computed.map(fixed))
                .with(
                    "difference",
                    result.computed.map(|value| fixed(value - printed)),
                )
                .with(
                    "verdict",
                    format!(
                        "{}{}",
                        verdict.word(),
                        if surprise.is_some() {
                            " (UNEXPECTED)"
                        } else {
                            ""
                        }
                    ),
                )
                .with("slip gives", slip.map(fixed))
                .with("note", finding.map(|index| index + 1));
            Ok(Cell {
                row,
                verdict,
                surprise,
            })
        };
        let cells = table
            .cells()
            .zip(results)
            .map(judge)
            .collect::<Result<_>>()?;
        let causes = table
            .findings
            .iter()
            .map(|finding| {
                finding
                    .cause
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
            })
            .collect();
        Ok(Self {
            key: figures.key(table),
            id: table.id.clone(),
            cells,
            causes,
        })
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
                .with("table", self.id.clone())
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

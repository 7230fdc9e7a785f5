//! The rows at the top of a file, from which its layout is told.

use super::names::same_name;
use crate::formats::records::Records;
use crate::kind::Kind;
use crate::skipped::Skipped;
use waitlab_study::Result;

const SAMPLE_ROWS: usize = 200;

/// A row that is not blank.
pub struct Sampled {
    pub line: u64,
    pub cells: Vec<String>,
    kinds: Vec<Kind>,
}

/// The first rows from that line on.
pub fn sample(records: &dyn Records, from_line: u64) -> Result<Vec<Sampled>> {
    let mut rows = Vec::new();
    let outcome = records.visit(&mut Skipped::default(), &mut |row| {
        let cells: Vec<String> = row.cells().map(String::from).collect();
        if row.line >= from_line && cells.iter().any(|cell| !cell.is_empty()) {
            let kinds = cells.iter().map(|cell| Kind::of(cell)).collect();
            rows.push(Sampled {
                line: row.line,
                cells,
                kinds,
            });
        }
        Ok(rows.len() < SAMPLE_ROWS)
    });
    // A fault further down is reported when the rows are read.
    match outcome {
        Err(error) if rows.is_empty() => Err(error),
        _ => Ok(rows),
    }
}

impl Sampled {
    pub fn cell(&self, place: usize) -> &str {
        self.cells.get(place).map_or("", String::as_str)
    }

    pub fn kind(&self, place: usize) -> Kind {
        self.kinds.get(place).copied().unwrap_or(Kind::Empty)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn has_values(&self) -> bool {
        self.kinds.iter().any(|kind| kind.is_value())
    }

    pub fn count_of(&self, wanted: &[&str]) -> usize {
        let is_here = |name: &str| self.cells.iter().any(|cell| same_name(cell, name));
        wanted.iter().filter(|name| is_here(name)).count()
    }

    /// Whether it has a run of years, as the header of a table with a column for each does.
    fn lists_years(&self) -> bool {
        let year = |cell: &String| {
            cell.parse::<u32>()
                .ok()
                .filter(|year| (1900..2100).contains(year))
        };
        let follows =
            |pair: &[String]| year(&pair[0]).is_some_and(|first| year(&pair[1]) == Some(first + 1));
        self.cells.windows(2).any(follows)
    }
}

/// Rows of data, and what each of their columns holds.
pub struct Body<'a> {
    rows: &'a [Sampled],
    pub kinds: Vec<Kind>,
}

impl<'a> Body<'a> {
    pub fn of(rows: &'a [Sampled]) -> Self {
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let kind = |place| Kind::of_most(rows.iter().map(|row| row.kind(place)));
        Self {
            rows,
            kinds: (0..width).map(kind).collect(),
        }
    }

    pub fn columns_of_values(&self) -> impl Iterator<Item = usize> {
        (0..self.kinds.len()).filter(|&place| self.kinds[place].is_value())
    }

    /// How many columns of values the row has something else in, which the data never have.
    pub fn labels_in(&self, row: &Sampled) -> usize {
        let is_label = |&place: &usize| {
            let recurs = self
                .rows
                .iter()
                .any(|other| other.cell(place) == row.cell(place));
            row.kind(place) != Kind::Empty
                && !row.kind(place).goes_with(self.kinds[place])
                && !recurs
        };
        self.columns_of_values().filter(is_label).count()
    }

    /// Whether a row above them is one of them.
    pub fn includes(&self, row: &Sampled) -> bool {
        if self.rows.is_empty() {
            return row.has_values();
        }
        let alike = || {
            self.columns_of_values()
                .filter(|&place| row.kind(place).goes_with(self.kinds[place]))
        };
        let has_moment = alike().any(|place| row.kind(place).is_moment());
        let labels = self.labels_in(row);
        let is_plain = labels == 0 && alike().count() > 0 && !row.lists_years();
        is_plain || (has_moment && labels <= alike().count())
    }
}

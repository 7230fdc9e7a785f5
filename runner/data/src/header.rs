//! Telling the header from a title above it.

use crate::names::same_name;
use crate::records::Records;

/// The header is looked for among this many rows.
const SAMPLE_ROWS: usize = 200;

/// The likeliest header of one way of reading a file.
pub struct Header {
    pub line: u64,
    pub names: Vec<String>,
    pub likelihood: Likelihood,
}

/// Greater is likelier. Each field counts only where those above it tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Likelihood {
    pub wanted_names: usize,
    pub has_several_fields: bool,
    rows_as_wide: usize,
    fields: usize,
}

/// A row that is not blank, near the top.
struct Candidate {
    line: u64,
    cells: Vec<String>,
}

impl Candidate {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn count_of(&self, wanted: &[&str]) -> usize {
        let is_here = |name: &str| self.cells.iter().any(|cell| same_name(cell, name));
        wanted.iter().filter(|name| is_here(name)).count()
    }

    /// A title has fewer cells than the rows below it. A header may lack one, over a column of row
    /// numbers.
    fn is_as_wide_as(&self, usual: usize) -> bool {
        let filled = self.filled();
        filled >= usual || (filled >= 2 && filled + 1 == usual && self.cells[0].is_empty())
    }

    fn is_comment(&self) -> bool {
        self.cells[0].starts_with("# ")
    }
}

fn sample(records: &Records, from_line: u64) -> Vec<Candidate> {
    let mut sample = Vec::new();
    // A fault further down is reported when the rows are read.
    let _ = records.visit(|row| {
        let candidate = Candidate {
            line: row.line,
            cells: row.cells().map(String::from).collect(),
        };
        if candidate.filled() > 0 && row.line >= from_line {
            sample.push(candidate);
        }
        Ok(sample.len() < SAMPLE_ROWS)
    });
    sample
}

/// The first row with the most wanted names, or failing any, the first that is as wide as most.
fn likeliest<'a>(sample: &'a [Candidate], wanted: &[&str]) -> Option<&'a Candidate> {
    let most_wanted = sample.iter().map(|row| row.count_of(wanted)).max()?;
    if most_wanted > 0 {
        return sample
            .iter()
            .find(|row| row.count_of(wanted) == most_wanted);
    }
    let mut widths: Vec<usize> = sample.iter().map(Candidate::filled).collect();
    widths.sort_unstable();
    let usual = widths[widths.len() / 2];
    sample
        .iter()
        .find(|row| row.is_as_wide_as(usual) && !row.is_comment())
        .or(sample.first())
}

impl Header {
    /// There is none only if there are no rows.
    pub fn find(records: &Records, wanted: &[&str], at_line: Option<u64>) -> Option<Self> {
        let sample = sample(records, at_line.unwrap_or(0));
        let row = if at_line.is_some() {
            sample.first()
        } else {
            likeliest(&sample, wanted)
        }?;
        let fields = row.cells.len();
        let likelihood = Likelihood {
            wanted_names: row.count_of(wanted),
            has_several_fields: fields > 1,
            rows_as_wide: sample
                .iter()
                .filter(|other| other.cells.len() == fields)
                .count(),
            fields,
        };
        Some(Self {
            line: row.line,
            names: row.cells.clone(),
            likelihood,
        })
    }
}

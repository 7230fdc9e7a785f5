//! Telling the header from a title above it and from the data below.

use super::sample::{Body, Sampled, sample};
pub use super::stacked::Heading;
use super::stacked::{extent, headings};
use crate::dialect::Dialect;
use crate::formats::records::Records;
use std::ops::Range;
use waitlab_study::Result;

/// The likeliest layout of one way of reading a file.
pub struct Header {
    /// The header's own rows. There may be none.
    pub rows: Vec<Sampled>,
    pub headings: Vec<Heading>,
    /// The first rows of data.
    pub body: Vec<Sampled>,
    /// No line before this is data.
    pub first_data_line: u64,
    pub likelihood: Likelihood,
}

/// Greater is likelier. Each field counts only where those above it tie.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Likelihood {
    pub wanted_names: usize,
    pub has_several_fields: bool,
    rows_as_wide: usize,
    fields: usize,
}

fn median(sizes: impl Iterator<Item = usize>) -> usize {
    let mut sizes: Vec<usize> = sizes.collect();
    sizes.sort_unstable();
    sizes.get(sizes.len() / 2).copied().unwrap_or(0)
}

/// A title has fewer cells than the rows below it. A header may lack one, over a column of row
/// numbers.
fn first_full_row(rows: &[Sampled]) -> usize {
    let usual = median(rows.iter().map(Sampled::filled));
    let is_full = |row: &Sampled| {
        let filled = row.filled();
        filled >= usual || (filled >= 2 && filled + 1 == usual && row.cell(0).is_empty())
    };
    rows.iter()
        .position(|row| is_full(row) && !row.cell(0).starts_with("# "))
        .unwrap_or(0)
}

/// The first row with the most wanted names, if any has one.
fn row_with_names(rows: &[Sampled], wanted: &[&str]) -> Option<usize> {
    let counts: Vec<usize> = rows.iter().map(|row| row.count_of(wanted)).collect();
    let most = counts.iter().max().filter(|most| **most > 0)?;
    counts.iter().position(|count| count == most)
}

/// The places of the header's rows. The range is empty if data come first.
fn locate(rows: &[Sampled], wanted: &[&str]) -> Range<usize> {
    if let Some(named) = row_with_names(rows, wanted) {
        return extent(rows, named);
    }
    let full = first_full_row(rows);
    if !Body::of(&rows[full + 1..]).includes(&rows[full]) {
        return extent(rows, full);
    }
    let body = Body::of(&rows[full..]);
    let first = rows[..full]
        .iter()
        .rposition(|row| !body.includes(row))
        .map_or(0, |above| above + 1);
    // A header may be narrower than its rows, but it labels their values.
    match first.checked_sub(1) {
        Some(above) if rows[above].filled() >= 2 && body.labels_in(&rows[above]) > 0 => {
            extent(rows, above)
        }
        _ => first..first,
    }
}

impl Header {
    /// There is none only if there are no rows.
    pub fn find(records: &dyn Records, wanted: &[&str], dialect: &Dialect) -> Result<Option<Self>> {
        let mut rows = sample(records, dialect.header_line.unwrap_or(0))?;
        if rows.is_empty() {
            return Ok(None);
        }
        if let Some(names) = records.names() {
            return Ok(Some(Self::given(names, rows)));
        }
        let span = match dialect.header_line {
            Some(_) => 0..1,
            None if dialect.no_header => 0..0,
            None => locate(&rows, wanted),
        };
        let body = rows.split_off(span.end);
        rows.drain(..span.start);
        Ok(Some(Self::of(rows, body, wanted)))
    }

    /// The last part of a dotted path names its column too.
    fn given(names: Vec<String>, body: Vec<Sampled>) -> Self {
        let heading = |name: String| Heading {
            aliases: name.rsplit('.').take(1).map(String::from).collect(),
            name,
        };
        Self {
            rows: Vec::new(),
            headings: names.into_iter().map(heading).collect(),
            body,
            first_data_line: 0,
            likelihood: Likelihood::default(),
        }
    }

    fn of(rows: Vec<Sampled>, body: Vec<Sampled>, wanted: &[&str]) -> Self {
        let (headings, first_data_line): (Vec<Heading>, _) = match rows.last() {
            Some(last) => (headings(&rows), last.line + 1),
            None => {
                let positions = 1..=median(body.iter().map(|row| row.cells.len()));
                let heading = |position| Heading::plain(format!("column_{position}"));
                (positions.map(heading).collect(), body[0].line)
            }
        };
        let fields = headings.len();
        let likelihood = Likelihood {
            wanted_names: rows
                .iter()
                .map(|row| row.count_of(wanted))
                .max()
                .unwrap_or(0),
            has_several_fields: fields > 1,
            rows_as_wide: rows
                .iter()
                .chain(&body)
                .filter(|row| row.cells.len() == fields)
                .count(),
            fields,
        };
        Self {
            rows,
            headings,
            body,
            first_data_line,
            likelihood,
        }
    }
}

//! A header of several rows: groups above the names, and units or statistics below.

use super::sample::{Body, Sampled};
use std::collections::BTreeSet;
use std::ops::Range;

const MAX_ROWS: usize = 4;

/// A column's name, and what else it may be called.
#[derive(Clone)]
pub struct Heading {
    pub name: String,
    pub aliases: Vec<String>,
}

impl Heading {
    pub fn plain(name: String) -> Self {
        Self {
            name,
            aliases: Vec::new(),
        }
    }
}

fn distinct(row: &Sampled) -> usize {
    row.cells
        .iter()
        .filter(|cell| !cell.is_empty())
        .collect::<BTreeSet<_>>()
        .len()
}

fn has_repeats(row: &Sampled) -> bool {
    distinct(row) < row.filled()
}

/// A group's name is repeated over its columns, or stands over the first with blanks after it.
fn has_groups(row: &Sampled) -> bool {
    let is_spaced = row
        .cells
        .windows(2)
        .any(|pair| pair[0].is_empty() && !pair[1].is_empty());
    has_repeats(row) || is_spaced
}

fn is_unit(cell: &str) -> bool {
    const UNITS: [&str; 12] = [
        "s", "sec", "secs", "seconds", "ms", "min", "mins", "minutes", "h", "hours", "%",
        "hh:mm:ss",
    ];
    cell.starts_with(['(', '[']) || UNITS.iter().any(|unit| cell.eq_ignore_ascii_case(unit))
}

fn lists_units(row: &Sampled) -> bool {
    2 * row.cells.iter().filter(|cell| is_unit(cell)).count() > row.filled()
}

fn touch(upper: &Sampled, lower: &Sampled) -> bool {
    upper.line + 1 == lower.line && upper.cells.len().abs_diff(lower.cells.len()) <= 1
}

/// Whether the first of the rows goes on with the header above it.
fn continues(upper: &Sampled, rows: &[Sampled]) -> bool {
    let [lower, _, ..] = rows else { return false };
    let body = Body::of(&rows[1..]);
    let labels = body.labels_in(lower);
    // One word in a column of numbers may be data, so there must be more to go on.
    let labels_all =
        labels >= 2 && labels == body.columns_of_values().count() && labels == lower.filled();
    let is_likely = labels_all || has_groups(upper) || lists_units(lower);
    touch(upper, lower) && !lower.has_values() && labels > 0 && is_likely
}

/// The places in the sample of the header that has that row.
pub fn extent(rows: &[Sampled], known: usize) -> Range<usize> {
    let mut span = known..known + 1;
    while span.len() < MAX_ROWS && continues(&rows[span.end - 1], &rows[span.end..]) {
        span.end += 1;
    }
    while span.len() < MAX_ROWS && span.start > 0 {
        let [upper, lower] = [&rows[span.start - 1], &rows[span.start]];
        let explains_lower = upper.filled() >= 2 && distinct(lower) < lower.cells.len();
        if !touch(upper, lower) || upper.has_values() || !(has_groups(upper) || explains_lower) {
            break;
        }
        span.start -= 1;
    }
    span
}

/// A column is named by the row with the most names. Where that is blank or repeats, all the rows
/// name it together.
pub fn headings(rows: &[Sampled]) -> Vec<Heading> {
    let main = (0..rows.len())
        .rev()
        .max_by_key(|&index| distinct(&rows[index]))
        .unwrap_or(0);
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let heading = |place: usize| {
        let own = rows[main].cell(place);
        let parts = parts_of(rows, place);
        let is_clear =
            !own.is_empty() && rows[main].cells.iter().filter(|cell| *cell == own).count() == 1;
        let joined = parts.join(" ");
        let name = if is_clear || rows.len() == 1 {
            own.into()
        } else {
            joined.clone()
        };
        let pairs = parts.windows(2).map(|pair| pair.join(" "));
        let aliases = pairs
            .chain(parts.iter().map(|&part| part.into()))
            .chain([joined])
            .collect();
        Heading { name, aliases }
    };
    (0..width).map(heading).collect()
}

/// What each row says of a column. A group reaches right over blanks, as far as names go on below.
fn parts_of(rows: &[Sampled], place: usize) -> Vec<&str> {
    let part = |(index, row): (usize, &Sampled)| {
        let has_name_below = rows[index + 1..]
            .iter()
            .any(|lower| !lower.cell(place).is_empty());
        let starts_group = |left: usize| {
            rows[..index]
                .iter()
                .any(|upper| !upper.cell(left).is_empty())
        };
        let mut source = place;
        while has_name_below && source > 0 && row.cell(source).is_empty() && !starts_group(source) {
            source -= 1;
        }
        source
    };
    let sources = rows.iter().enumerate().map(part);
    let mut parts: Vec<&str> = rows
        .iter()
        .zip(sources)
        .map(|(row, source)| row.cell(source))
        .collect();
    parts.retain(|part| !part.is_empty());
    parts.dedup();
    parts
}

//! A table as people read it.

use super::calendar::{Moments, written};
use super::notation::Notation;
use super::scaling::Scaling;
use std::collections::HashSet;
use waitlab_core::Value;
use waitlab_study::{Quantity, Style, Table, TextColumn, TextTable, distinct_labels, rounded};

/// A space as wide as a digit.
const FIGURE_SPACE: char = '\u{2007}';

/// A table as people read it: labels for names, and each estimate with its half-width.
pub struct Readable<'a>(pub Vec<ReadableColumn<'a>>);

pub struct ReadableColumn<'a> {
    pub name: &'a str,
    pub values: &'a [Value],
    pub text: TextColumn,
}

fn numbers_in<'a>(cells: impl IntoIterator<Item = &'a Value>) -> Vec<f64> {
    cells.into_iter().flat_map(Value::numbers).collect()
}

/// Writes the cells of one column.
struct Writer {
    notation: Notation,
    is_styled: bool,
    /// The length of the longest half-width, if there are any.
    spread_length: Option<usize>,
}

impl Writer {
    fn new(style: &Style, numbers: &[f64], half_widths: &[f64]) -> Self {
        let notation = Notation::choose(style, numbers, half_widths);
        let lengths = half_widths
            .iter()
            .map(|&each| notation.half_width(each).len());
        Self {
            spread_length: lengths.max(),
            is_styled: style.quantity != Quantity::Unknown,
            notation,
        }
    }

    fn cell(&self, cell: &Value, half_width: Option<&Value>) -> String {
        let number = match (cell, cell.as_number()) {
            (Value::Bool(flag), _) => return if *flag { "yes" } else { "no" }.into(),
            (Value::List(items), _) if self.is_styled || half_width.is_some() => {
                let entry = |(place, item)| {
                    self.cell(item, half_width.and_then(|each| each.items().get(place)))
                };
                let entries: Vec<String> = items.iter().enumerate().map(entry).collect();
                return format!("[{}]", entries.join(", "));
            }
            // A float could not hold all its digits.
            (Value::Integer(whole), _) if whole.unsigned_abs() >= 1 << 49 => whole.to_string(),
            (_, Some(number)) if number.is_finite() => self.notation.number(number),
            _ => return rounded(cell),
        };
        let suffix = &self.notation.scaling.suffix;
        let length = self.spread_length.unwrap_or(0);
        match half_width
            .and_then(Value::as_number)
            .map(|each| self.notation.half_width(each))
        {
            Some(spread) => format!(
                "{number} ± {}{spread}{suffix}",
                padding(length - spread.len())
            ),
            None => format!("{number}{suffix}"),
        }
    }
}

fn padding(length: usize) -> String {
    String::from(FIGURE_SPACE).repeat(length)
}

/// Lines up numbers that are held as text, as a paper's printed figures are, on their points.
fn line_up(cells: &mut [String]) {
    let tail = |cell: &String| cell.find(['.', 'e']).map_or(0, |point| cell.len() - point);
    let longest = cells.iter().map(tail).max().unwrap_or(0);
    for cell in cells.iter_mut().filter(|cell| !cell.is_empty()) {
        *cell += &padding(longest - tail(cell));
    }
}

fn text_of(name: &str, style: &Style, values: &[Value], half_widths: &[Value]) -> TextColumn {
    let writer = Writer::new(style, &numbers_in(values), &numbers_in(half_widths));
    let moments = (style.quantity == Quantity::Moment).then(|| Moments::of(values, style));
    let cell = |(row, value)| match moments.as_ref().and_then(Option::as_ref) {
        Some(moments) => moments
            .seconds
            .get(row)
            .copied()
            .flatten()
            .map_or(String::new(), |seconds| {
                moments.text(seconds, "%a %Y-%m-%d")
            }),
        None => writer.cell(value, half_widths.get(row)),
    };
    let mut cells: Vec<String> = values.iter().enumerate().map(cell).collect();
    let is_written_number = |cell: &Value| match cell {
        Value::Text(text) => text.parse::<f64>().is_ok(),
        other => *other == Value::Empty,
    };
    let are_written_numbers = values.iter().all(is_written_number);
    if are_written_numbers {
        line_up(&mut cells);
    }
    TextColumn {
        heading: writer.notation.scaling.heading(&style.label_for(name)),
        cells,
        is_numeric: are_written_numbers || values.iter().any(|cell| cell.as_number().is_some()),
        is_key: style.is_key,
    }
}

impl<'a> Readable<'a> {
    pub fn new(table: &'a Table) -> Self {
        let cells = |name: &str| table.column(name).unwrap_or_default();
        // A half-width that cannot stand beside its estimate keeps its own column.
        let half_width_of = |name: &'a String| {
            table.half_width_of(name).filter(|spread| {
                let fits = |(estimate, spread): (&Value, &Value)| {
                    let count = spread.items().len();
                    *spread == Value::Empty
                        || [estimate, spread]
                            .iter()
                            .all(|cell| cell.numbers().len() == count)
                };
                cells(name).iter().zip(cells(spread)).all(fits)
            })
        };
        let merged: Vec<&str> = table.names().iter().filter_map(half_width_of).collect();
        let column = |name: &'a String| {
            let half_widths = half_width_of(name).map_or(&[][..], cells);
            Some(ReadableColumn {
                name,
                values: cells(name),
                text: text_of(name, table.style(name).ok()?, cells(name), half_widths),
            })
        };
        let shown = table
            .names()
            .iter()
            .filter(|name| !merged.contains(&name.as_str()));
        Self(shown.filter_map(column).collect())
    }
}

/// A table with labels, units and rounded numbers, to lay out for a terminal, Markdown or LaTeX.
pub fn readable_text(table: &Table) -> TextTable {
    let plain = |ReadableColumn { mut text, .. }| {
        for cell in &mut text.cells {
            *cell = cell.replace(FIGURE_SPACE, " ");
        }
        text
    };
    TextTable(Readable::new(table).0.into_iter().map(plain).collect())
}

/// Texts that tell these values of a column apart, and how their numbers were scaled.
pub fn distinct_texts(values: &[&Value], style: &Style) -> (Vec<String>, Scaling) {
    let mut style = style.clone();
    style.is_key = true;
    let writer = Writer::new(&style, &numbers_in(values.iter().copied()), &[]);
    let texts = match Moments::of(values.iter().copied(), &style) {
        Some(moments) if moments.has_dates || style.quantity == Quantity::Moment => {
            let years = moments
                .seconds
                .iter()
                .flatten()
                .map(|&each| written(each, "%Y"));
            let is_one_year = years.collect::<HashSet<_>>().len() == 1;
            let date = if is_one_year && moments.has_times {
                "%-d %b"
            } else {
                "%Y-%m-%d"
            };
            let text = |seconds: &Option<f64>| {
                seconds.map_or(String::new(), |each| moments.text(each, date))
            };
            moments.seconds.iter().map(text).collect()
        }
        _ if writer.is_styled => values
            .iter()
            .map(|value| writer.cell(value, None))
            .collect(),
        _ => distinct_labels(values, 6),
    };
    (texts, writer.notation.scaling)
}

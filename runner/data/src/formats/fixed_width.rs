//! Columns whose widths a line of dashes shows, as `sacct` and SQL shells print them.

use super::records::{Format, Records, Visit};
use crate::input::text::Text;
use crate::row::Row;
use crate::skipped::Skipped;
use csv::ByteRecord;
use waitlab_study::Result;

pub struct FixedWidth {
    text: Text,
    ruler: String,
    /// Where each column after the first starts.
    starts: Vec<usize>,
}

impl FixedWidth {
    pub fn find(text: &Text, lines: &[String]) -> Option<Self> {
        let is_ruler = |line: &&String| {
            line.starts_with("--")
                && line.contains(" --")
                && line.bytes().all(|byte| b"- ".contains(&byte))
        };
        let ruler = lines.iter().take(10).skip(1).find(is_ruler)?;
        let starts = ruler
            .match_indices(" -")
            .map(|(space, _)| space + 1)
            .collect();
        Some(Self {
            text: text.clone(),
            ruler: ruler.clone(),
            starts,
        })
    }

    /// `place` finds a column's start in the line. There must be a space before each.
    fn split(&self, line: &str, place: impl Fn(usize) -> usize) -> Option<ByteRecord> {
        let mut cells = ByteRecord::new();
        let mut from = 0;
        for to in self
            .starts
            .iter()
            .map(|&start| place(start).min(line.len()))
        {
            let cell = line.get(from..to)?;
            if to < line.len() && !cell.ends_with(' ') {
                return None;
            }
            cells.push_field(cell.as_bytes());
            from = to;
        }
        cells.push_field(&line.as_bytes()[from..]);
        Some(cells)
    }
}

impl Records for FixedWidth {
    fn format(&self) -> Format {
        Format::FixedWidth
    }

    fn visit(&self, skipped: &mut Skipped, visit: Visit) -> Result<()> {
        self.text.lines(|line, text| {
            if text == self.ruler {
                return Ok(true);
            }
            // Programs in C pad by bytes, and others by letters.
            let by_letters = |start| {
                text.char_indices()
                    .nth(start)
                    .map_or(text.len(), |(at, _)| at)
            };
            match self
                .split(text, |start| start)
                .or_else(|| self.split(text, by_letters))
            {
                Some(fields) => visit(Row {
                    line,
                    fields: &fields,
                }),
                None => {
                    skipped.add("a line that does not keep to the columns", line);
                    Ok(true)
                }
            }
        })
    }
}

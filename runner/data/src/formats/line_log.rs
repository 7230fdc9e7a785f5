//! Logs with one event a line and no header.

use super::records::{Format, Records, Visit};
use crate::input::text::Text;
use crate::row::Row;
use crate::skipped::Skipped;
use csv::ByteRecord;
use waitlab_study::Result;

pub trait LineParser {
    fn format(&self) -> Format;

    /// What the user would give as `log_format`.
    fn form(&self) -> &str;

    fn names(&self) -> Vec<String>;

    /// Adds the line's cells to an empty record, if the line has this form.
    fn parse(&self, line: &str, cells: &mut ByteRecord) -> Option<()>;
}

pub fn share_parsed(parser: &impl LineParser, lines: &[String]) -> f64 {
    let is_parsed = |line: &&String| parser.parse(line, &mut ByteRecord::new()).is_some();
    lines.iter().filter(is_parsed).count() as f64 / lines.len().max(1) as f64
}

pub struct LineLog<P> {
    pub text: Text,
    pub parser: P,
}

impl<P: LineParser> Records for LineLog<P> {
    fn format(&self) -> Format {
        self.parser.format()
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(self.parser.names())
    }

    fn visit(&self, skipped: &mut Skipped, visit: Visit) -> Result<()> {
        let mut fields = ByteRecord::new();
        self.text.lines(|line, text| {
            fields.clear();
            if self.parser.parse(text, &mut fields).is_none() {
                skipped.add("a line that is no request in this log's format", line);
                return Ok(true);
            }
            visit(Row {
                line,
                fields: &fields,
            })
        })
    }
}

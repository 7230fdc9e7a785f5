//! Choosing among the ways of reading a file.

use super::state::Sheet;
use crate::dialect::Dialect;
use crate::formats::records::{Format, Records};
use crate::formats::{self, known};
use crate::input::source::Source;
use crate::kind::Kind;
use crate::layout::header::Header;
use crate::layout::sample::{Body, Sampled};
use crate::layout::totals::Totals;
use std::cmp::Reverse;
use waitlab_study::{Error, Message, Result, bad_input, message, option, setting};

impl Sheet {
    /// The `wanted` column names help to tell the header from a title above it.
    pub fn open(source: &Source, dialect: &Dialect, wanted: &[&str]) -> Result<Self> {
        dialect.check()?;
        let name = source.name();
        let found = Self::choose(&source.repeatable()?, dialect, wanted);
        found
            .map_err(|error| error.within(name))?
            .ok_or_else(|| bad_input!("{name} has no rows"))
    }

    fn choose(source: &Source, dialect: &Dialect, wanted: &[&str]) -> Result<Option<Self>> {
        // A position could be mistaken for a cell of data.
        let wanted: Vec<&str> = wanted
            .iter()
            .copied()
            .filter(|name| name.parse::<f64>().is_err())
            .collect();
        let mut notes = Vec::new();
        let mut sheets = Vec::new();
        let mut fault = None;
        for records in formats::candidates(source, dialect, &wanted, &mut notes)? {
            match Header::find(&*records, &wanted, dialect) {
                Ok(header) => {
                    sheets.extend(header.map(|header| Self::new(source, header, records)))
                }
                Err(error) => fault = Some(error),
            }
        }
        sheets.sort_by_key(|sheet| Reverse(sheet.header.likelihood));
        refuse_doubtful_sheets(&sheets, &wanted)?;
        let Some(mut sheet) = sheets.into_iter().next() else {
            return fault.map_or(Ok(None), Err);
        };
        sheet.notes = [notes, sheet.records.notes()].concat();
        sheet.recognise(dialect)?;
        if sheet.is_plain_table() && !dialect.keep_totals {
            sheet.totals = Some(Totals::new(&sheet.kinds, &sheet.header.body));
        }
        sheet.notes.extend(sheet.layout_note(dialect));
        Ok(Some(sheet))
    }

    fn new(source: &Source, header: Header, records: Box<dyn Records>) -> Self {
        let names: Vec<String> = header
            .headings
            .iter()
            .map(|heading| heading.name.clone())
            .collect();
        let mut kinds = Body::of(&header.body).kinds;
        kinds.resize(names.len(), Kind::Empty);
        Self {
            name: source.name().into(),
            format: records.format(),
            names,
            kinds,
            header,
            records,
            totals: None,
            notes: Vec::new(),
        }
    }

    /// Looks for a program that writes such a table.
    fn recognise(&mut self, dialect: &Dialect) -> Result<()> {
        let stated = dialect
            .stated_format()?
            .filter(|_| dialect.log_format.is_some());
        if !self.is_plain_table() || stated == Some(Format::Delimited) {
            return Ok(());
        }
        let mut found = known::by_names(&self.names);
        if self.header.rows.is_empty()
            && let Some((format, names)) = known::by_cells(&self.header.body[0].cells)
        {
            for (name, known) in self.names.iter_mut().zip(names) {
                *name = (*known).into();
            }
            found = Some(format);
        }
        if stated == Some(Format::CallRecords) && found != stated {
            let reason = "the fields are not in Asterisk's own order; leave it out, \
                and name the columns by position";
            return Err(Error::bad_option("log_format", "cdr", reason));
        }
        self.format = stated.or(found).unwrap_or(self.format);
        Ok(())
    }

    fn layout_note(&self, dialect: &Dialect) -> Option<Message> {
        match &self.header.rows[..] {
            [] if self.is_plain_table() && !dialect.no_header => {
                let line = self.header.first_data_line;
                Some(message!(
                    "line {line} looks like data, so the columns go by position; ",
                    setting("header_line", line),
                    " makes it the header"
                ))
            }
            [Sampled { line: first, .. }, .., Sampled { line: last, .. }] => Some(message!(
                "lines {first} to {last} were read as one header; ",
                option("header_line"),
                " names a single line"
            )),
            _ => None,
        }
    }
}

/// The sheets are in order of likelihood.
fn refuse_doubtful_sheets(sheets: &[Sheet], wanted: &[&str]) -> Result<()> {
    let Some(best) = sheets
        .first()
        .filter(|best| best.format == Format::Workbook)
    else {
        return Ok(());
    };
    let ours = best.header.likelihood;
    let is_as_likely = |sheet: &&Sheet| {
        let theirs = sheet.header.likelihood;
        ours.wanted_names == theirs.wanted_names
            && ours.has_several_fields == theirs.has_several_fields
    };
    let titles: Vec<&str> = sheets
        .iter()
        .filter(is_as_likely)
        .map(|sheet| sheet.records.title())
        .collect();
    if titles.len() < 2 || (ours.wanted_names == 0 && !wanted.is_empty()) {
        return Ok(());
    }
    let titles = titles.join(", ");
    let advice = message!(
        "more than one sheet could be meant ({titles}); choose with ",
        option("sheet")
    );
    Err(Error::needs("sheet", advice))
}

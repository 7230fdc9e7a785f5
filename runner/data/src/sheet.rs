//! A file as a header and rows, whatever its format.

use crate::dialect::Dialect;
use crate::header::Header;
use crate::names::same_name;
use crate::records::Records;
use crate::row::Row;
use crate::source::Source;
use std::cmp::Reverse;
use waitlab_study::{Error, Result, bad_input, message, option};

/// A file as a header and rows, whatever its format. Text is streamed, and a workbook is held
/// whole.
pub struct Sheet {
    name: String,
    header: Header,
    records: Records,
}

impl Sheet {
    /// The `wanted` column names help to tell the header from a title above it.
    pub fn open(source: &Source, dialect: &Dialect, wanted: &[&str]) -> Result<Self> {
        let name = source.name();
        let candidates = Records::candidates(&source.repeatable()?, dialect)
            .map_err(|error| error.within(name))?;
        let with_header = |records| {
            let header = Header::find(&records, wanted, dialect.header_line)?;
            Some(Self {
                name: name.into(),
                header,
                records,
            })
        };
        let mut sheets: Vec<Self> = candidates.into_iter().filter_map(with_header).collect();
        sheets.sort_by_key(|sheet| Reverse(sheet.header.likelihood));
        if let [first, second, ..] = &sheets[..]
            && first.could_be_confused_with(second, wanted)
        {
            let advice = message!(
                "more than one sheet could be meant; choose with ",
                option("sheet")
            );
            return Err(Error::needs("sheet", advice).within(name));
        }
        sheets
            .into_iter()
            .next()
            .ok_or_else(|| bad_input!("{name} has no rows"))
    }

    fn could_be_confused_with(&self, other: &Self, wanted: &[&str]) -> bool {
        let ours = self.header.likelihood;
        let theirs = other.header.likelihood;
        let is_alike = ours.wanted_names == theirs.wanted_names
            && ours.has_several_fields == theirs.has_several_fields;
        self.delimiter().is_none() && is_alike && (ours.wanted_names > 0 || wanted.is_empty())
    }

    /// The columns' names, as they are written.
    pub fn names(&self) -> &[String] {
        &self.header.names
    }

    /// What the fields are split at, unless it is a workbook.
    pub(crate) fn delimiter(&self) -> Option<u8> {
        self.records.delimiter()
    }

    /// A column's place. Case, spaces and punctuation do not matter unless they tell two columns
    /// apart.
    pub fn column(&self, name: &str) -> Result<usize> {
        let names = self.names();
        let exact: Vec<usize> = (0..names.len())
            .filter(|&place| names[place] == name)
            .collect();
        let alike: Vec<usize> = (0..names.len())
            .filter(|&place| same_name(&names[place], name))
            .collect();
        let error = match (&exact[..], &alike[..]) {
            ([place], _) | ([], [place]) => return Ok(*place),
            (_, []) => {
                waitlab_core::Error::unknown("column", name, names.iter().map(String::as_str))
                    .into()
            }
            _ => bad_input!("several columns are called {name}; rename all but one"),
        };
        Err(error.within(&self.name))
    }

    /// Visits each row below the header that is not blank, until `visit` says false. Returns how
    /// many repeats of the header were passed over, as joined files have.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<u64> {
        let names = self.names();
        // A delimiter at the end of the header does not make room for one more field.
        let named = names
            .iter()
            .rposition(|name| !name.is_empty())
            .map_or(names.len(), |last| last + 1);
        let mut repeats = 0;
        let outcome = self.records.visit(|row| {
            if row.line <= self.header.line || row.cells().all(|cell| cell.is_empty()) {
                return Ok(true);
            }
            if self.delimiter().is_some()
                && (named..row.fields.len()).any(|place| !row.get(place).is_empty())
            {
                return Err(self.too_many_fields(&row, named));
            }
            if names
                .iter()
                .enumerate()
                .all(|(place, name)| row.get(place) == *name)
            {
                repeats += 1;
                return Ok(true);
            }
            visit(&row)
        });
        outcome.map_err(|error| error.within(&self.name))?;
        Ok(repeats)
    }

    fn too_many_fields(&self, row: &Row, named: usize) -> Error {
        let line = row.line;
        let fields = row.fields.len();
        let header = self.header.line;
        bad_input!(
            "line {line} has {fields} fields and the header on line {header} has {named}; ",
            "put quotes around a field that holds the delimiter, or give ",
            option("delimiter"),
            " or ",
            option("header_line")
        )
    }
}

//! A file as a header and rows, whatever its format.

use super::Dialect;
use super::delimited::Delimited;
use super::workbook;
use crate::failure::{Failure, Result, bad_input};
use crate::files;
use csv::ByteRecord;
use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;
use waitlab_core::Error;

/// The header is looked for among this many rows.
const SAMPLE_ROWS: usize = 200;

pub struct Row<'a> {
    pub line: u64,
    fields: &'a ByteRecord,
}

impl<'a> Row<'a> {
    /// A cell without its padding; empty if the row is too short.
    #[inline]
    pub fn get(&self, place: usize) -> Cow<'a, str> {
        let is_padding = |letter: char| letter.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&letter);
        match files::decode_unmarked(self.fields.get(place).unwrap_or(b"")) {
            Cow::Borrowed(text) => unwrap_quotes(text.trim_matches(is_padding)).into(),
            Cow::Owned(text) => unwrap_quotes(text.trim_matches(is_padding)).to_owned().into(),
        }
    }

    fn filled(&self) -> usize {
        (0..self.fields.len()).filter(|&place| !self.get(place).is_empty()).count()
    }
}

/// Quotes after a padded delimiter, or in a spreadsheet's `="007"`, reach here as text.
#[inline]
fn unwrap_quotes(text: &str) -> &str {
    let inside = text.strip_suffix('"').and_then(|rest| rest.strip_prefix('"').or_else(|| rest.strip_prefix("=\"")));
    inside.filter(|inside| !inside.contains('"')).map_or(text, str::trim)
}

/// Lower case, with one `_` for each run of anything but letters and digits.
pub fn plain_name(name: &str) -> String {
    name.to_lowercase()
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

fn same_name(a: &str, b: &str) -> bool {
    let bare = |name| plain_name(name).replace('_', "");
    a == b || (!bare(a).is_empty() && bare(a) == bare(b))
}

enum Source {
    Text(Delimited),
    Cells(Vec<(u64, ByteRecord)>),
}

/// A source's likeliest header.
struct Header {
    /// Higher is likelier: the wanted names in it, whether it has several fields, and the rows that are as wide.
    fit: (usize, bool, usize),
    line: u64,
    names: Vec<String>,
}

impl Source {
    /// Stops when `visit` says false.
    fn visit(&self, mut visit: impl FnMut(Row) -> Result<bool>) -> Result<()> {
        match self {
            Self::Text(text) => text.visit(|line, fields| visit(Row { line, fields })),
            Self::Cells(rows) => rows
                .iter()
                .map(|(line, fields)| visit(Row { line: *line, fields }))
                .find(|more| !matches!(more, Ok(true)))
                .transpose()
                .map(drop),
        }
    }

    fn find_header(&self, wanted: &[&str], at_line: Option<u64>) -> Option<Header> {
        let mut sample: Vec<(u64, usize, Vec<String>)> = Vec::new();
        // A fault further down is reported when the rows are read.
        let _ = self.visit(|row| {
            if row.filled() > 0 && at_line.is_none_or(|line| row.line >= line) {
                sample.push((
                    row.line,
                    row.filled(),
                    (0..row.fields.len()).map(|place| row.get(place).into_owned()).collect(),
                ));
            }
            Ok(sample.len() < SAMPLE_ROWS)
        });
        let mut widths: Vec<usize> = sample.iter().map(|row| row.1).collect();
        widths.sort_unstable();
        let usual = *widths.get(widths.len() / 2)?;
        let found =
            |names: &[String]| wanted.iter().filter(|wanted| names.iter().any(|name| same_name(name, wanted))).count();
        let most_found = sample.iter().map(|row| found(&row.2)).max()?;
        // A title has fewer cells than the rows below it. A header may lack one, over a column of row numbers.
        let is_wide =
            |filled: usize, first: &str| filled >= usual || (filled >= 2 && filled + 1 == usual && first.is_empty());
        let is_header = |row: &&(u64, usize, Vec<String>)| {
            at_line.is_some()
                || if most_found > 0 {
                    found(&row.2) == most_found
                } else {
                    is_wide(row.1, &row.2[0]) && !row.2[0].starts_with("# ")
                }
        };
        let (line, _, names) = sample.iter().find(is_header).unwrap_or(&sample[0]);
        let as_wide = sample.iter().filter(|row| row.2.len() == names.len()).count();
        Some(Header {
            fit: (found(names), names.len() > 1, as_wide * 1000 + names.len()),
            line: *line,
            names: names.clone(),
        })
    }
}

pub struct Sheet {
    pub path: PathBuf,
    pub names: Vec<String>,
    header_line: u64,
    source: Source,
    /// A pipe can be read only once, so its contents are kept here.
    _copy: Option<NamedTempFile>,
}

impl Sheet {
    /// The `wanted` column names help to tell the header from a title above it.
    pub fn open(path: &Path, dialect: &Dialect, wanted: &[&str]) -> Result<Self> {
        let open = |path: &Path| std::fs::File::open(path);
        let copy = files::is_device(path).then(|| {
            NamedTempFile::new().and_then(|mut copy| std::io::copy(&mut open(path)?, &mut copy).map(|_| copy))
        });
        let copy = copy.transpose().map_err(Failure::reading(path))?;
        let (readable, mut start) = (copy.as_ref().map_or(path, NamedTempFile::path), Vec::new());
        open(readable).and_then(|file| file.take(512).read_to_end(&mut start)).map_err(Failure::reading(path))?;
        let is_workbook = workbook::is_workbook(&start);
        let sources: Vec<Source> = match is_workbook {
            true => workbook::sheets(readable, dialect.sheet.as_deref())
                .map(|sheets| sheets.into_iter().map(Source::Cells).collect()),
            false => Delimited::candidates(readable, &start, dialect)
                .map(|texts| texts.into_iter().map(Source::Text).collect()),
        }
        .map_err(|failure| failure.within(path.display()))?;
        let mut fits: Vec<_> = sources
            .into_iter()
            .filter_map(|source| Some((source.find_header(wanted, dialect.header_line)?, source)))
            .collect();
        fits.sort_by_key(|(header, _)| std::cmp::Reverse(header.fit));
        if let [(Header { fit: first, .. }, _), (Header { fit: second, .. }, _), ..] = fits[..]
            && is_workbook
            && (first.0, first.1) == (second.0, second.1)
            && (first.0 > 0 || wanted.is_empty())
        {
            return Err(bad_input!("{}: more than one sheet could be meant; choose with --sheet", path.display()));
        }
        let (Header { line: header_line, names, .. }, source) =
            fits.into_iter().next().ok_or_else(|| bad_input!("{} has no rows", path.display()))?;
        Ok(Self { path: path.into(), names, header_line, source, _copy: copy })
    }

    /// Whether fields are split at commas, and so whether a comma is likely to be a decimal mark.
    pub fn delimiter(&self) -> Option<u8> {
        if let Source::Text(text) = &self.source { Some(text.delimiter) } else { None }
    }

    /// A column's place. Case, spaces and punctuation do not matter unless they tell two columns apart.
    pub fn column(&self, name: &str) -> Result<usize> {
        let places = |is_it: &dyn Fn(&str) -> bool| {
            (0..self.names.len()).filter(|&place| is_it(&self.names[place])).collect::<Vec<_>>()
        };
        match (&places(&|each| each == name)[..], &places(&|each| same_name(each, name))[..]) {
            ([place], _) | ([], [place]) => Ok(*place),
            (_, []) => Err(Error::unknown("column", name, self.names.iter().map(String::as_str)).into()),
            _ => Err(bad_input!("several columns are called {name}; rename all but one")),
        }
        .map_err(|failure| failure.within(self.path.display()))
    }

    /// Visits each row below the header that is not blank, until `visit` says false. Returns how many repeats of the
    /// header were passed over, as joined files have.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<u64> {
        let (width, mut repeats) = (self.names.len(), 0);
        // A delimiter at the end of the header does not make room for one more field.
        let named = self.names.iter().rposition(|name| !name.is_empty()).map_or(width, |last| last + 1);
        let outcome = self.source.visit(|row| {
            if row.line <= self.header_line || (0..row.fields.len()).all(|place| row.get(place).is_empty()) {
                return Ok(true);
            }
            if self.delimiter().is_some() && (named..row.fields.len()).any(|place| !row.get(place).is_empty()) {
                return Err(bad_input!(
                    "line {} has {} fields and the header on line {} has {named}; put quotes around a field that holds the \
                     delimiter, or give --delimiter or --header-line",
                    row.line,
                    row.fields.len(),
                    self.header_line
                ));
            }
            if (0..width).all(|place| row.get(place) == self.names[place]) {
                repeats += 1;
                return Ok(true);
            }
            visit(&row)
        });
        let place = self.path.display().to_string();
        outcome
            .map(|()| repeats)
            .map_err(|failure| if failure.to_string().starts_with(&place) { failure } else { failure.within(place) })
    }
}

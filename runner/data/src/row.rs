//! One row's cells as text.

use crate::text::decode_unmarked;
use csv::ByteRecord;
use std::borrow::Cow;

/// One row of a file.
pub struct Row<'a> {
    /// Where it is in the file, counting from 1.
    pub line: u64,
    pub(crate) fields: &'a ByteRecord,
}

impl<'a> Row<'a> {
    /// A cell without its padding; empty if the row is too short.
    #[inline]
    pub fn get(&self, place: usize) -> Cow<'a, str> {
        match decode_unmarked(self.fields.get(place).unwrap_or(b"")) {
            Cow::Borrowed(text) => unpadded(text).into(),
            Cow::Owned(text) => unpadded(&text).to_owned().into(),
        }
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cow<'a, str>> {
        (0..self.fields.len()).map(|place| self.get(place))
    }
}

#[inline]
fn unpadded(text: &str) -> &str {
    let is_padding = |letter: char| {
        letter.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&letter)
    };
    let text = text.trim_matches(is_padding);
    // Quotes after a padded delimiter, or in a spreadsheet's `="007"`, reach here as text.
    let inside = text
        .strip_suffix('"')
        .and_then(|rest| rest.strip_prefix('"').or_else(|| rest.strip_prefix("=\"")));
    inside
        .filter(|inside| !inside.contains('"'))
        .map_or(text, str::trim)
}

/// Whether a cell is one of the usual ways of saying that there is no value.
pub fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 10] = [
        "", "-", "--", "na", "n/a", "#n/a", "null", "none", "nan", "\\n",
    ];
    text.len() <= 4 && WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

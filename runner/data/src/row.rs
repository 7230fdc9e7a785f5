//! One row's cells as text.

use crate::input::encoding::decode_unmarked;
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

    pub(crate) fn is_longer_than(&self, width: usize) -> bool {
        (width..self.fields.len()).any(|place| !self.get(place).is_empty())
    }

    pub(crate) fn repeats(&self, cells: &[String]) -> bool {
        cells
            .iter()
            .enumerate()
            .all(|(place, cell)| self.get(place) == *cell)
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
    (text.len() <= 4 && WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))) || is_error(text)
}

/// Whether a cell is a spreadsheet's error, in any language: `#REF!`, `#ЗНАЧ!`, `###` or `Err:502`.
pub(crate) fn is_error(text: &str) -> bool {
    let Some(name) = text.strip_prefix('#') else {
        return text
            .strip_prefix("Err:")
            .is_some_and(|code| code.parse::<u16>().is_ok());
    };
    let is_too_narrow = name.len() >= 2 && name.bytes().all(|byte| byte == b'#');
    let is_shouted =
        name.ends_with(['!', '?']) && name.len() > 2 && !name.contains(char::is_lowercase);
    is_too_narrow || is_shouted || ["N/A", "NV", "N/D", "N/B", "Н/Д"].contains(&name)
}

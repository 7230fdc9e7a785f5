//! Where a cell's date ends and its time of day begins.

use super::clock::time_of_day;
use super::date::{Readings, is_calendar_word};
use super::interval::interval;
use super::respell::respelled;

/// A text's date and its time of day, either of which may be empty.
pub fn split_date_and_time(text: &str) -> (&str, &str) {
    let Some(colon) = text.find(':') else {
        return without_colon(text).unwrap_or((text, ""));
    };
    let start = text[..colon]
        .trim_end_matches(|letter: char| letter.is_ascii_digit())
        .len();
    // Web servers put a colon after the year.
    if colon - start == 4 && start > 0 {
        return (&text[..colon], &text[colon + 1..]);
    }
    (
        text[..start].trim_end_matches(['T', ' ', ',', '_', '\u{a0}']),
        &text[start..],
    )
}

/// For a time such as `9.10`, `9am` or `9-10`.
fn without_colon(text: &str) -> Option<(&str, &str)> {
    if text.len() > 60 || Readings::of(text).is_date() {
        return None;
    }
    let starts = std::iter::once(0).chain(text.match_indices(' ').map(|(space, _)| space + 1));
    let mut splits =
        starts.map(|start| (text[..start].trim_end_matches([' ', ',']), &text[start..]));
    splits.find(|(_, time)| time_of_day(time).is_some() || interval(time).is_some())
}

/// What a written moment is made of.
pub struct Parts {
    pub has_date: bool,
    pub has_time: bool,
    pub is_interval: bool,
}

/// The parts of a text that can be a moment, judged by itself.
pub fn written_parts(text: &str) -> Option<Parts> {
    parts_as_written(text).or_else(|| parts_as_written(&respelled(text)?))
}

fn parts_as_written(text: &str) -> Option<Parts> {
    let (date, time) = split_date_and_time(text);
    let is_time = time_of_day(time).is_some();
    // Two bare numbers are more often an age or a score.
    let label = interval(time).filter(|label| label.has_half || time.contains(':'));
    let is_interval = label.is_some_and(|label| !is_time || label.length <= 3600.0);
    let mut words = date
        .split(|letter: char| !letter.is_alphabetic())
        .filter(|word| word.len() > 2);
    let is_date = Readings::of(date).is_date() && words.all(is_calendar_word);
    let is_valid = (date.is_empty() || is_date) && (time.is_empty() || is_time || is_interval);
    is_valid.then_some(Parts {
        has_date: !date.is_empty(),
        has_time: !time.is_empty(),
        is_interval,
    })
}

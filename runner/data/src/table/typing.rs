//! What a whole column of text should become.

use crate::kind::Kind;
use crate::layout::names::words_of;
use crate::number_text;
use crate::row::is_missing;
use crate::time::duration;
use waitlab_core::Value;

#[derive(Clone, Copy)]
pub enum Content {
    Numbers,
    Durations,
    Text,
}

/// Words in the names of columns that say how long.
const HOW_LONG: [&str; 22] = [
    "duration",
    "elapsed",
    "length",
    "talk",
    "wait",
    "hold",
    "wrap",
    "acw",
    "aht",
    "asa",
    "handle",
    "handling",
    "service",
    "delay",
    "ring",
    "avg",
    "average",
    "mean",
    "total",
    "cpu",
    "timelimit",
    "waiting",
];

/// And in those that say when.
const WHEN: [&str; 14] = [
    "start",
    "end",
    "begin",
    "arrival",
    "entry",
    "exit",
    "at",
    "date",
    "timestamp",
    "interval",
    "slot",
    "from",
    "to",
    "hour",
];

pub fn content_of(name: &str, cells: &[Value]) -> Content {
    let texts: Vec<&str> = cells
        .iter()
        .filter_map(Value::as_text)
        .filter(|text| !is_missing(text))
        .collect();
    let most = |is_so: &dyn Fn(&str) -> bool| {
        2 * texts.iter().filter(|text| is_so(text)).count() > texts.len()
    };
    let is_number =
        |text: &str| number_text::could_be(number_text::without_percent(text).unwrap_or(text));
    if !texts.iter().any(|text| is_code(text)) && most(&is_number) {
        Content::Numbers
    } else if most(&|text| duration(text, 60.0).is_some()) && says_how_long(name, &texts) {
        Content::Durations
    } else {
        Content::Text
    }
}

/// As a number, it would lose its leading zeros or its last digits.
fn is_code(text: &str) -> bool {
    let is_lossy = text.len() > 15 || (text.len() > 1 && text.starts_with('0'));
    is_lossy && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `0:02:00` may be a time of day too, which stays text.
fn says_how_long(name: &str, texts: &[&str]) -> bool {
    let words = words_of(name);
    let has_any = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
    if has_any(&WHEN) || words == ["time"] {
        return false;
    }
    // `8B` and `7d` name models and windows as often as they measure.
    let is_telling =
        |text: &&str| Kind::of(text) == Kind::Duration && text.contains([':', ' ', '.', 's']);
    if has_any(&HOW_LONG) || texts.iter().any(is_telling) {
        return true;
    }
    // Times of day are seldom all in the first hour, unless a log starts at midnight.
    let clocks = texts.iter().filter(|text| text.matches(':').count() == 2);
    let seconds: Vec<f64> = clocks
        .filter_map(|text| duration(text, 60.0))
        .filter(|seconds| *seconds > 0.0)
        .collect();
    let short = seconds.iter().filter(|seconds| **seconds < 3600.0).count();
    5 * short > 4 * seconds.len() && !seconds.is_sorted()
}

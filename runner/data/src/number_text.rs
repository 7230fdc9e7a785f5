//! One written number, with either decimal mark and any separators of thousands.

use crate::dialect::Decimal;

/// The number, if the text is one with that decimal mark. Thousands must come in threes.
pub fn read_with(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, separator) = if decimal == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let text = text.replace('−', "-");
    let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
    let groups: Vec<&str> = whole
        .split([separator, ' ', '\u{a0}', '\u{202f}', '\'', '’'])
        .collect();
    let first = groups[0].trim_start_matches(['+', '-']);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let plain = if fraction.is_empty() {
        groups.concat()
    } else {
        format!("{}.{fraction}", groups.concat())
    };
    plain
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && (groups.len() == 1 || is_grouped))
}

pub fn without_percent(text: &str) -> Option<&str> {
    text.strip_suffix('%').map(str::trim_end)
}

pub fn could_be(text: &str) -> bool {
    text.parse::<f64>().is_ok_and(f64::is_finite)
        || [Decimal::Point, Decimal::Comma]
            .iter()
            .any(|&decimal| read_with(text, decimal).is_some())
}

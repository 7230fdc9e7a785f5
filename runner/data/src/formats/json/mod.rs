//! JSON and JSON Lines. A nested value's column is its dotted path.

mod document;
mod flatten;
mod rows;
mod table;

pub use table::Json;

/// Whether a text that opens so is JSON. A comment may come before rows that are lines.
pub fn starts_so(opening: &str) -> bool {
    let lines = || {
        opening
            .lines()
            .filter(|line| !line.trim().is_empty())
            .take(20)
    };
    let rows = lines().filter(|line| line.starts_with("{\"") && line.trim_end().ends_with('}'));
    // A log's line may start with a bracket too.
    let mut marks = opening.chars().filter(|letter| !letter.is_whitespace());
    let first_two = [marks.next(), marks.next()];
    matches!(
        first_two,
        [Some('{'), Some('"' | '}')] | [Some('['), Some('{' | '[' | ']')]
    ) || 2 * rows.count() > lines().count()
}

//! Fitting prose and tables to the terminal.

use terminal_size::{Width, terminal_size_of};
use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};
use waitlab_study::{Format, Table};

/// Longer lines are hard to read, however wide the terminal.
const WIDEST_PROSE: usize = 100;
const NARROWEST: usize = 20;

fn of_stream(size: Option<(Width, terminal_size::Height)>) -> Option<usize> {
    let asked = std::env::var("COLUMNS")
        .ok()
        .and_then(|text| text.trim().parse().ok());
    let found = size.map(|(Width(columns), _)| columns.into());
    let width: usize = asked.filter(|width| *width > 0).or(found)?;
    Some(width.max(NARROWEST))
}

/// `COLUMNS`, or the width of the terminal that results go to. A pipe or a file has none.
pub fn of_output() -> Option<usize> {
    of_stream(terminal_size_of(std::io::stdout()))
}

/// Lines of at most that width, those after the first indented. A longer word, such as a path,
/// stays whole so that it can be copied.
pub fn filled(text: &str, width: usize, indent: &str) -> String {
    let options = Options::new(width)
        .subsequent_indent(indent)
        .word_splitter(WordSplitter::NoHyphenation)
        .break_words(false);
    textwrap::fill(text, options)
}

pub fn of_prose() -> usize {
    of_output().map_or(WIDEST_PROSE, |width| width.min(WIDEST_PROSE))
}

/// A paragraph for standard output.
pub fn prose(text: &str) -> String {
    filled(text, of_prose(), "")
}

/// A table for standard output.
pub fn table(table: &Table, format: Format) -> String {
    match format {
        Format::Table => table.text().aligned(of_output()),
        _ => table.render(format),
    }
}

/// A command for standard output, continued as a shell continues it.
pub fn command(words: &[String]) -> String {
    let room = of_output().unwrap_or(usize::MAX) - " \\".len();
    let mut lines = vec![String::from(" ")];
    for word in words {
        match lines.last_mut() {
            Some(line) if display_width(line) + 1 + display_width(word) <= room || line == " " => {
                *line += &format!(" {word}")
            }
            _ => lines.push(format!("    {word}")),
        }
    }
    lines.join(" \\\n")
}

/// A message for standard error, fitted only if that is a terminal. Lines of a script stay as they
/// are, so that a caret still points into them.
pub fn message(text: &str) -> String {
    // `COLUMNS` leaks into jobs and scripts, whose logs are searched a line at a time.
    let Some(width) = terminal_size_of(std::io::stderr()).and_then(|size| of_stream(Some(size)))
    else {
        return text.into();
    };
    let fitted = |line: &str| {
        let is_quoted = line
            .trim_start_matches(|letter: char| letter == ' ' || letter.is_ascii_digit())
            .starts_with('|');
        if is_quoted {
            line.into()
        } else {
            filled(line, width, "  ")
        }
    };
    text.split('\n').map(fitted).collect::<Vec<_>>().join("\n")
}

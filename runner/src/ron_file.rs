//! RON files: parameters, sweeps and published figures.

use crate::failure::{Failure, Result, bad_input};
use crate::files;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Display;
use std::path::Path;
use waitlab_core::Record;

/// `name:line:column`, the line itself, and a caret under the column.
pub fn point_at(name: impl Display, text: &str, line: usize, column: usize) -> String {
    let letters: Vec<char> = text
        .lines()
        .nth(line.saturating_sub(1))
        .unwrap_or("")
        .replace('\t', " ")
        .chars()
        .collect();
    let skipped = column.saturating_sub(80).min(letters.len());
    let shown: String = letters[skipped..].iter().take(160).collect();
    let margin = " ".repeat(line.to_string().len());
    let indent = " ".repeat(column.saturating_sub(skipped + 1));
    format!("{margin}--> {name}:{line}:{column}\n{line} | {shown}\n{margin} | {indent}^")
}

pub fn parse<T: DeserializeOwned>(name: impl Display, text: &str) -> Result<T> {
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|error| {
        let at = error.span.end;
        let line = text.lines().nth(at.line.saturating_sub(1)).unwrap_or("");
        let has_decimal_comma = line.split(':').skip(1).any(|value| {
            let after_digits = value
                .trim_start()
                .trim_start_matches(|letter: char| letter.is_ascii_digit());
            after_digits
                .strip_prefix(',')
                .is_some_and(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()))
        });
        let hint = if has_decimal_comma {
            "; a number has a decimal comma, so write it with a point"
        } else {
            ""
        };
        bad_input!(
            "{name} is not the RON expected: {}{hint}\n{}",
            error.code,
            point_at(&name, text, at.line, at.col)
        )
    })
}

pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    parse(path.display(), &files::read_text(path)?)
}

pub fn to_text(value: &impl Serialize) -> Result<String> {
    let style = ron::ser::PrettyConfig::new()
        .compact_arrays(true)
        .depth_limit(2)
        .new_line("\n");
    Ok(ron::ser::to_string_pretty(value, style)
        .map_err(|error| Failure::Other(error.to_string()))?
        + "\n")
}

/// A parameter file's text.
pub fn params_text(params: &Record) -> Result<String> {
    let line = |(name, value)| Ok(format!("    {name}: {},\n", to_text(value)?.trim_end()));
    Ok(format!(
        "(\n{})\n",
        params.iter().map(line).collect::<Result<String>>()?
    ))
}

/// Writes the parameters that a fit found for that model.
pub fn write_fitted(path: &Path, model: &str, params: &Record) -> Result<()> {
    let heading = format!("// For the model {model}. Fitted to a log by waitlab fit.\n");
    files::replace(path, &[heading, params_text(params)?].concat())
}

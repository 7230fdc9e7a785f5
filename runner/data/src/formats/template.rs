//! A log line's form, given as nginx's `log_format` or Apache's `LogFormat`.

use super::line_log::LineParser;
use super::records::Format;
use super::tokens::{quoted_length, unquoted};
use csv::ByteRecord;
use waitlab_study::{Error, Result};

struct Field {
    name: String,
    /// The fixed text that follows it.
    then: String,
}

pub struct Template {
    form: String,
    opening: String,
    fields: Vec<Field>,
}

/// The name of `$name` or `${name}`, and the text after it.
fn nginx_variable(text: &str) -> Option<(String, &str)> {
    let text = text.strip_prefix('$')?;
    let braced = text.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    let ends = |letter: char| !letter.is_ascii_alphanumeric() && letter != '_';
    let (name, rest) = braced.unwrap_or(text.split_at(text.find(ends).unwrap_or(text.len())));
    (!name.is_empty()).then(|| (name.into(), rest))
}

/// The same for `%h`, `%>s` or `%{Referer}i`.
fn apache_directive(text: &str) -> Option<(String, &str)> {
    let is_modifier = |letter: char| letter.is_ascii_digit() || "<>!,".contains(letter);
    let text = text.strip_prefix('%')?.trim_start_matches(is_modifier);
    let braced = text.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    let (argument, text) = braced.unwrap_or(("", text));
    let (letter, rest) = text.split_at_checked(1)?;
    let name = match (letter, argument) {
        ("h" | "a", _) => "client",
        ("l", _) => "ident",
        ("u", _) => "user",
        ("t", _) => "time",
        ("r", _) => "request",
        ("m", _) => "method",
        ("U", _) => "path",
        ("s", _) => "status",
        ("b" | "B" | "O", _) => "bytes",
        ("v" | "V", _) => "host",
        ("D", _) | ("T", "us") => "duration_us",
        ("T", "ms") => "duration_ms",
        ("T", _) => "duration_s",
        (other, "") => other,
        (_, named) => named,
    };
    Some((name.into(), rest))
}

impl Template {
    pub fn new(form: &str) -> Result<Self> {
        let mut template = Self {
            form: form.into(),
            opening: String::new(),
            fields: Vec::new(),
        };
        let plain = form.replace("\\\"", "\"").replace("\\t", "\t");
        let mut rest = plain.trim();
        while let Some(letter) = rest.chars().next() {
            if let Some((name, after)) = nginx_variable(rest).or_else(|| apache_directive(rest)) {
                template.add_field(name)?;
                rest = after;
            } else {
                let last = template.fields.last_mut();
                last.map_or(&mut template.opening, |field| &mut field.then)
                    .push(letter);
                rest = &rest[letter.len_utf8()..];
            }
        }
        Ok(template)
    }

    fn add_field(&mut self, name: String) -> Result<()> {
        if let Some(last) = self.fields.last().filter(|last| last.then.is_empty()) {
            let reason = format!("nothing separates {} from {name}", last.name);
            return Err(Error::bad_option("log_format", &self.form, reason));
        }
        self.fields.push(Field {
            name,
            then: String::new(),
        });
        Ok(())
    }
}

impl Field {
    /// The length of its value at the start of the text.
    fn length_in(&self, text: &str) -> Option<usize> {
        if self.then.is_empty() {
            return Some(text.len());
        }
        if self.then.starts_with('"') {
            return Some(quoted_length(text));
        }
        // A time has a space before its offset, and a list has one after each comma.
        let at_least = match self.name.as_str() {
            "time" if text.starts_with('[') => text.find(']')?,
            "time_local" => text.find(' ')? + 1,
            _ => 0,
        };
        let mut places = text[at_least..]
            .match_indices(&self.then)
            .map(|(at, _)| at + at_least);
        places.find(|&at| !(self.then == " " && text[..at].ends_with(',')))
    }
}

impl LineParser for Template {
    fn format(&self) -> Format {
        Format::AccessLog
    }

    fn form(&self) -> &str {
        &self.form
    }

    fn names(&self) -> Vec<String> {
        self.fields.iter().map(|field| field.name.clone()).collect()
    }

    fn parse(&self, line: &str, cells: &mut ByteRecord) -> Option<()> {
        let mut rest = line.strip_prefix(&self.opening)?;
        for field in &self.fields {
            let (value, after) = rest.split_at(field.length_in(rest)?);
            cells.push_field(unquoted(value).as_bytes());
            rest = after.strip_prefix(&field.then)?;
        }
        Some(())
    }
}

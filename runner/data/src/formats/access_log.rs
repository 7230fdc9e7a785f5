//! The common and combined log formats of Apache and nginx, with any fields after them.

use super::line_log::LineParser;
use super::records::{Format, owned};
use super::tokens::{is_stamp, unquoted, words};
use csv::ByteRecord;

const COMMON: [&str; 7] = [
    "client", "ident", "user", "time", "request", "status", "bytes",
];
const COMBINED: [&str; 2] = ["referer", "user_agent"];

pub struct AccessLog {
    is_combined: bool,
    /// How many bare words follow the common fields.
    unnamed: usize,
    /// The names of those written as `name=value`.
    keys: Vec<String>,
}

/// The common fields, and the words after them. Anything before the client is passed over.
fn split(line: &str) -> Option<([&str; 7], impl Iterator<Item = &str>)> {
    let mut rest = words(line);
    let mut common = [""; 7];
    while !is_stamp(common[3]) {
        common[..4].rotate_left(1);
        common[3] = rest.next()?;
    }
    for field in &mut common[4..] {
        *field = rest.next()?;
    }
    let [.., request, status, _] = common;
    let is_status = status.len() == 3 && status.bytes().all(|byte| byte.is_ascii_digit());
    (request.starts_with('"') && is_status).then_some((common, rest))
}

fn key_and_value(word: &str) -> Option<(&str, &str)> {
    let is_name = |key: &str| {
        key.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    word.split_once('=')
        .filter(|(key, _)| !key.is_empty() && is_name(key))
}

impl AccessLog {
    /// With the columns that those lines have.
    pub fn like(lines: &[String]) -> Self {
        let mut log = Self {
            is_combined: false,
            unnamed: 0,
            keys: Vec::new(),
        };
        for (_, rest) in lines.iter().filter_map(|line| split(line)) {
            let (named, bare): (Vec<_>, Vec<_>) =
                rest.partition(|word| key_and_value(word).is_some());
            log.unnamed = log.unnamed.max(bare.len());
            log.is_combined |=
                bare.len() >= 2 && bare[..2].iter().all(|word| word.starts_with('"'));
            for (key, _) in named.into_iter().filter_map(key_and_value) {
                if !log.keys.iter().any(|known| known == key) {
                    log.keys.push(key.into());
                }
            }
        }
        log
    }
}

impl LineParser for AccessLog {
    fn format(&self) -> Format {
        Format::AccessLog
    }

    fn form(&self) -> &str {
        "apache or nginx"
    }

    fn names(&self) -> Vec<String> {
        let mut names = owned(&COMMON);
        if self.is_combined {
            names.extend(owned(&COMBINED));
        }
        let places = names.len() + 1..=COMMON.len() + self.unnamed;
        names.extend(places.map(|place| format!("field_{place}")));
        names.extend(self.keys.iter().cloned());
        names.extend(owned(&["method", "path"]));
        names
    }

    fn parse(&self, line: &str, cells: &mut ByteRecord) -> Option<()> {
        let (common, rest) = split(line)?;
        let mut extra = vec![""; self.unnamed + self.keys.len()];
        let mut bare_places = 0..self.unnamed;
        for word in rest {
            let (place, value) = match key_and_value(word) {
                Some((key, value)) => {
                    let known = self.keys.iter().position(|known| known == key);
                    (known.map(|index| self.unnamed + index), value)
                }
                None => (bare_places.next(), word),
            };
            if let Some(place) = place {
                extra[place] = value;
            }
        }
        cells.extend(common.into_iter().chain(extra).map(unquoted));
        cells.extend(unquoted(common[4]).split(' ').chain([""]).take(2));
        Some(())
    }
}

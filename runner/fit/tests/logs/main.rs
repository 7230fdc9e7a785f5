//! Logs as people have them, and what a fit must make of each.

mod cases;
mod choosing;
mod dialects;
mod estimates;
mod formats;
mod formulas;
mod fuzz;
mod library;
mod times;

use waitlab_data::{Dialect, Source};
use waitlab_fit::{FitOptions, Fitted, fit};
use waitlab_study::{Result, Unobserved};
use waitlab_testkit::assert_close;

/// Options written as `arrival=time; service=talk`.
fn options(text: &str) -> FitOptions {
    let pairs = text.split("; ").filter_map(|pair| pair.split_once('='));
    let (of_form, of_fit): (Vec<_>, Vec<_>) =
        pairs.partition(|(name, _)| Dialect::OPTIONS.contains(name));
    let object = |pairs: Vec<(&str, &str)>| {
        let value = |text: &str| {
            text.parse::<bool>()
                .map_or(text.into(), serde_json::Value::from)
        };
        pairs
            .into_iter()
            .map(|(name, text)| (name, value(text)))
            .collect::<serde_json::Value>()
    };
    FitOptions {
        dialect: serde_json::from_value(object(of_form)).unwrap(),
        ..serde_json::from_value(object(of_fit)).unwrap()
    }
}

fn try_fit(file: impl AsRef<[u8]>, given: &str) -> Result<Fitted> {
    fit(
        &Source::bytes("log", file.as_ref()),
        &options(given),
        &Unobserved,
    )
}

#[track_caller]
fn found(file: impl AsRef<[u8]>, given: &str) -> Found {
    Found(try_fit(file, given).unwrap_or_else(|error| panic!("{error}")))
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, given: &str, phrase: &str) {
    let error = try_fit(file, given)
        .map(|fitted| fitted.numbers)
        .unwrap_err()
        .to_string();
    assert!(error.contains(phrase), "no {phrase:?} in: {error}");
}

/// A file with that header and a line for each of those rows.
fn file(header: &str, rows: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    rows.into_iter().fold(format!("{header}\n"), |text, row| {
        text + row.as_ref() + "\n"
    })
}

struct Found(Fitted);

impl Found {
    #[track_caller]
    fn is(&self, name: &str, expected: f64) -> &Self {
        let number = self.0.numbers.get(name).and_then(|value| value.as_number());
        let number = number.unwrap_or_else(|| panic!("no {name} in {:?}", self.0.numbers));
        assert_close(name, number, expected, 1e-6, 0.0);
        self
    }

    /// The warnings, the chosen options, and each cause of skipping as `ROWS from LINE: CAUSE`.
    fn said(&self) -> String {
        let skipped = &self.0.sections.last().unwrap().table;
        let cause = |row| {
            let cells: Vec<String> = skipped.cells(row).map(|cell| cell.to_string()).collect();
            format!("{} from {}: {}", cells[1], cells[2], cells[0])
        };
        let messages = self
            .0
            .chosen
            .iter()
            .chain(&self.0.warnings)
            .map(ToString::to_string);
        messages
            .chain((0..skipped.len()).map(cause))
            .collect::<Vec<_>>()
            .join("\n")
    }

    #[track_caller]
    fn says(&self, phrase: &str) -> &Self {
        assert!(
            self.said().contains(phrase),
            "no {phrase:?} in:\n{}",
            self.said()
        );
        self
    }

    #[track_caller]
    fn never_says(&self, phrase: &str) -> &Self {
        assert!(
            !self.said().contains(phrase),
            "{phrase:?} is in:\n{}",
            self.said()
        );
        self
    }

    fn column(&self, section: &str, name: &str) -> Vec<String> {
        let section = self
            .0
            .sections
            .iter()
            .find(|each| each.name == section)
            .unwrap();
        section
            .table
            .column(name)
            .unwrap()
            .iter()
            .map(ToString::to_string)
            .collect()
    }
}

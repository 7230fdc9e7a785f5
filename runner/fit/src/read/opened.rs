//! A file, with options that say what its columns hold.

use super::choose::choose;
use super::reading::Reading;
use crate::options::FitOptions;
use waitlab_data::{Sheet, Source};
use waitlab_study::{Error, Message, Result, bad_input, message, setting};

/// What ends the column's name in a test.
const TEST_MARKS: [char; 4] = ['=', '!', '<', '>'];

pub struct Opened {
    pub sheet: Sheet,
    /// The user's, and any that were filled in.
    pub options: FitOptions,
    chosen: Option<Message>,
    doubts: Vec<Message>,
}

impl Opened {
    pub fn new(source: &Source, options: &FitOptions) -> Result<Self> {
        let sheet = Sheet::open(source, &options.dialect, &wanted_names(options))?;
        let mut opened = Self {
            doubts: sheet.notes().to_vec(),
            sheet,
            options: options.clone(),
            chosen: None,
        };
        if options.arrival.is_none() && !options.is_for_curve() {
            if !opened.sheet.has_rows() {
                return Err(bad_input!(source.name(), " has no rows below its header"));
            }
            let choice =
                choose(&opened.sheet, options).map_err(|error| error.within(source.name()))?;
            opened.chosen = Some(choice.fill_in(&mut opened.options, &opened.sheet));
            opened.doubts.extend(choice.doubts);
        }
        opened.fall_back()?;
        Ok(opened)
    }

    /// Fills in what `otherwise` has for the options that are still open, and says so.
    fn fall_back(&mut self) -> Result<()> {
        let options = &mut self.options;
        for (name, text) in options.otherwise.clone() {
            let (name, value, is_replaced) = match name.as_str() {
                "date" => ("date", &mut options.date, false),
                "service" => ("service", &mut options.service, options.end.is_some()),
                "server" => ("server", &mut options.server, false),
                "wait" => ("wait", &mut options.wait, options.start.is_some()),
                "abandoned" => ("abandoned", &mut options.abandoned, false),
                _ => {
                    let remedy = "it takes date, service, server, wait and abandoned";
                    return Err(Error::bad_option("otherwise", name, remedy));
                }
            };
            let column = text.split(TEST_MARKS).next().unwrap_or_default();
            if value.is_none() && !is_replaced && self.sheet.column(column).is_ok() {
                let said = message!(
                    "nothing else was said, so this was taken: ",
                    setting(name, &text)
                );
                self.doubts.push(said);
                *value = Some(text);
            }
        }
        Ok(())
    }

    /// What is known before any row is read.
    pub fn reading(&self) -> Reading {
        Reading {
            chosen: self.chosen.clone(),
            warnings: self.doubts.clone(),
            ..Reading::default()
        }
    }
}

/// Every name that the options may hold, alone or in a formula or a test.
fn wanted_names(options: &FitOptions) -> Vec<&str> {
    let tests = options.filter.iter().chain(&options.abandoned);
    let comparisons = tests
        .flat_map(|test| test.split(" and "))
        .flat_map(|part| part.split(" or "));
    let tested = comparisons.filter_map(|part| part.split(TEST_MARKS).next());
    let mut names = Vec::new();
    for text in options.columns().chain(tested) {
        names.push(text.trim());
        names.extend(
            text.split(['+', ',', '-', '*', '/', '(', ')'])
                .map(str::trim),
        );
    }
    names.retain(|name| !name.is_empty());
    names.dedup();
    names
}

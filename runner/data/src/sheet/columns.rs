//! A sheet's columns, and finding one.

use super::state::Sheet;
use crate::kind::Kind;
use crate::layout::names::same_name;
use crate::row::is_missing;
use waitlab_study::{Result, bad_input};

impl Sheet {
    /// The columns' names, as they are written.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// What each column seems to hold, by its first rows.
    pub fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    /// A column's first cells that are not missing.
    pub fn examples(&self, place: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.header.body.iter().map(move |row| row.cell(place));
        cells.filter(|cell| !is_missing(cell))
    }

    /// All that the header says of a column, such as a unit below its name.
    pub fn full_name(&self, place: usize) -> &str {
        let is_stacked = self.header.rows.len() > 1;
        let joined = self.header.headings[place]
            .aliases
            .last()
            .filter(|_| is_stacked);
        joined.unwrap_or(&self.names[place])
    }

    /// A column's place, by its name or its position from 1. Case, spaces and punctuation do not
    /// matter unless they tell two columns apart.
    pub fn column(&self, name: &str) -> Result<usize> {
        let position = name
            .strip_prefix("column_")
            .unwrap_or(name)
            .parse::<usize>()
            .ok();
        let has_alias = |place: usize| {
            self.header.headings[place]
                .aliases
                .iter()
                .any(|alias| same_name(alias, name))
        };
        let tests: [&dyn Fn(usize) -> bool; 4] = [
            &|place| self.names[place] == name,
            &|place| same_name(&self.names[place], name),
            &|place| position == Some(place + 1),
            &has_alias,
        ];
        let matches = |test: &dyn Fn(usize) -> bool| {
            (0..self.names.len()).filter(|&place| test(place)).collect()
        };
        let found: Option<Vec<usize>> = tests
            .into_iter()
            .map(matches)
            .find(|places: &Vec<_>| !places.is_empty());
        let error = match (found.as_deref(), position) {
            (Some(&[place]), _) => return Ok(place),
            (Some(places), _) => {
                let positions: Vec<String> =
                    places.iter().map(|place| (place + 1).to_string()).collect();
                let positions = positions.join(" or ");
                bad_input!("several columns are called {name}; give a position: {positions}")
            }
            (None, Some(position)) => {
                let columns = self.names.len();
                bad_input!("there is no column {position}; they go from 1 to {columns}")
            }
            (None, None) => {
                waitlab_core::Error::unknown("column", name, self.names.iter().map(String::as_str))
                    .into()
            }
        };
        Err(error.within(&self.name))
    }
}

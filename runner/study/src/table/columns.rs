//! Named columns, and the ways of picking among them and their rows.

use super::column::Column;
use super::style::{HALF_WIDTH, Pairing, Quantity, Style, TimeUnit};
use crate::bad_input;
use crate::error::Result;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;
use waitlab_core::{Declaration, Record, Value};

/// Named columns of equal length. Copies share their columns. Asking for a row that is not there
/// panics, as with a slice.
#[derive(Clone, Debug, Default)]
pub struct Table {
    names: Vec<String>,
    columns: Vec<Column>,
    styles: Vec<Style>,
}

impl Table {
    /// Columns, each with its name.
    ///
    /// # Panics
    /// If their lengths differ.
    pub fn from_columns(columns: impl IntoIterator<Item = (String, impl Into<Column>)>) -> Self {
        let mut table = Self::default();
        for (name, cells) in columns {
            table.push(name, cells.into(), Style::default());
        }
        table
    }

    #[track_caller]
    pub(super) fn push(&mut self, name: String, cells: Column, style: Style) {
        self.check_length(&name, &cells);
        self.names.push(name);
        self.columns.push(cells);
        self.styles.push(style);
    }

    /// Each column's name, cells and style.
    pub(super) fn parts(&self) -> impl Iterator<Item = (&String, &Column, &Style)> {
        let part = |place| {
            (
                &self.names[place],
                &self.columns[place],
                &self.styles[place],
            )
        };
        (0..self.names.len()).map(part)
    }

    #[track_caller]
    fn check_length(&self, name: &str, cells: &Column) {
        let fits = self.columns.is_empty() || cells.len() == self.len();
        assert!(
            fits,
            "column {name} has {} cells for {} rows",
            cells.len(),
            self.len()
        );
    }

    /// Columns come in the order in which their names first appear.
    pub fn from_records(rows: impl IntoIterator<Item = Record>) -> Self {
        let mut columns: Vec<(String, Vec<Value>)> = Vec::new();
        for (index, row) in rows.into_iter().enumerate() {
            columns
                .iter_mut()
                .for_each(|(_, cells)| cells.push(Value::Empty));
            for (name, value) in row {
                let place = columns
                    .iter()
                    .position(|(held, _)| *held == name)
                    .unwrap_or_else(|| {
                        columns.push((name.into_owned(), vec![Value::Empty; index + 1]));
                        columns.len() - 1
                    });
                columns[place].1[index] = value;
            }
        }
        Self::from_columns(columns)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.columns.first().map_or(0, Column::len)
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The columns' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    fn place(&self, name: &str) -> Result<usize> {
        let unknown = || {
            waitlab_core::Error::unknown("column", name, self.names.iter().map(String::as_str))
                .into()
        };
        self.names
            .iter()
            .position(|held| held == name)
            .ok_or_else(unknown)
    }

    /// The column of that name, or an error that suggests one.
    pub fn column(&self, name: &str) -> Result<&[Value]> {
        Ok(self.held_column(name)?.as_slice())
    }

    /// The same as it is held, which for a long log takes less memory.
    pub fn held_column(&self, name: &str) -> Result<&Column> {
        Ok(&self.columns[self.place(name)?])
    }

    /// What that column means to a reader.
    pub fn style(&self, name: &str) -> Result<&Style> {
        Ok(&self.styles[self.place(name)?])
    }

    /// The same, to change it.
    pub fn style_mut(&mut self, name: &str) -> Result<&mut Style> {
        let place = self.place(name)?;
        Ok(&mut self.styles[place])
    }

    /// Gives each column the style that `style_of` has for its name, if any.
    pub fn styled(mut self, style_of: impl Fn(&str) -> Option<Style>) -> Self {
        for (name, style) in self.names.iter().zip(&mut self.styles) {
            *style = style_of(name).unwrap_or_else(|| style.clone());
        }
        self
    }

    /// With the model's labels and units on the columns named as its parameters and metrics.
    pub fn labelled_as(self, model: &Declaration) -> Self {
        self.styled(|name| Style::declared(model, name))
    }

    /// With that unit for the times and rates that have none.
    pub fn with_time_unit(mut self, unit: TimeUnit) -> Self {
        for style in &mut self.styles {
            if let Quantity::Time(own) | Quantity::Rate(own) = &mut style.quantity {
                own.get_or_insert(unit);
            }
        }
        self
    }

    /// The column that holds the half-widths of that one's estimates.
    pub fn half_width_of(&self, estimate: &str) -> Option<&str> {
        let is_its = |(name, _, style): &(&String, _, &Style)| match &style.pairing {
            Pairing::With(partner) => partner == estimate,
            Pairing::ByName => name.strip_suffix(HALF_WIDTH) == Some(estimate),
            Pairing::Lost => false,
        };
        self.parts().find(is_its).map(|(name, ..)| name.as_str())
    }

    /// Changes the pairing of the half-widths that go with that estimate.
    fn pair_again(&mut self, estimate: &str, pairing: &Pairing) {
        for style in &mut self.styles {
            if matches!(&style.pairing, Pairing::With(partner) if partner == estimate) {
                style.pairing = pairing.clone();
            }
        }
    }

    /// One row's cells.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = Cow<'_, Value>> + Clone {
        self.columns.iter().map(move |cells| cells.get(row))
    }

    /// One row's cells, by name.
    pub fn record(&self, row: usize) -> Record {
        self.names
            .iter()
            .cloned()
            .zip(self.cells(row).map(Cow::into_owned))
            .collect()
    }

    /// Whether each column holds numbers, which are set flush right.
    pub fn numeric_columns(&self) -> Vec<bool> {
        let is_numeric = |cell: &Value| {
            cell.as_number().is_some()
                || cell
                    .as_text()
                    .is_some_and(|text| text.parse::<f64>().is_ok())
        };
        self.columns
            .iter()
            .map(|cells| {
                cells
                    .iter()
                    .filter(|cell| **cell != Value::Empty)
                    .all(|cell| is_numeric(&cell))
            })
            .collect()
    }

    /// These rows, in this order.
    pub fn pick(&self, rows: &[usize]) -> Self {
        let picked = self.columns.iter().map(|cells| cells.pick(rows));
        Self {
            names: self.names.clone(),
            columns: picked.collect(),
            styles: self.styles.clone(),
        }
    }

    /// At most `most` rows: all of them, or the first and the last.
    pub fn abridged(&self, most: usize) -> Self {
        if self.len() <= most {
            return self.clone();
        }
        self.pick(
            &(0..most / 2)
                .chain(self.len() - most / 2..self.len())
                .collect::<Vec<_>>(),
        )
    }

    /// Only these columns, in this order.
    pub fn select(&self, names: &[String]) -> Result<Self> {
        let mut selected = Self::default();
        for name in names {
            let place = self.place(name)?;
            let style = self.styles[place].clone();
            selected.push(name.clone(), self.columns[place].clone(), style);
        }
        selected.with_distinct_names()
    }

    /// With one column renamed. It keeps its unit, and its new name becomes its label.
    pub fn renamed(mut self, from: &str, to: &str) -> Result<Self> {
        let place = self.place(from)?;
        self.names[place] = to.into();
        self.styles[place].label = None;
        if to.ends_with(HALF_WIDTH) {
            self.styles[place].pairing = Pairing::ByName;
        }
        self.pair_again(from, &Pairing::With(to.into()));
        self.with_distinct_names()
    }

    pub(super) fn with_distinct_names(self) -> Result<Self> {
        match self
            .names
            .iter()
            .enumerate()
            .find(|(place, name)| self.names[..*place].contains(name))
        {
            Some((_, name)) => Err(bad_input!(
                "the table would have two columns called {name}; rename one"
            )),
            None => Ok(self),
        }
    }

    /// Adds a column, or replaces the one of that name and forgets its label and unit.
    ///
    /// # Panics
    /// If its length is not that of the others.
    pub fn with_column(mut self, name: &str, cells: Vec<Value>) -> Self {
        let cells = Column::from(cells);
        let Ok(place) = self.place(name) else {
            self.push(name.into(), cells, Style::default());
            return self;
        };
        self.check_length(name, &cells);
        self.columns[place] = cells;
        self.styles[place] = Style::default();
        self.pair_again(name, &Pairing::Lost);
        self
    }

    /// A stable sort. Empty cells go last either way.
    pub fn sorted(&self, by: &[String], descending: bool) -> Result<Self> {
        let keys = by
            .iter()
            .map(|name| self.column(name))
            .collect::<Result<Vec<_>>>()?;
        let order = |a: &Value, b: &Value| match (*a == Value::Empty, *b == Value::Empty) {
            (false, false) if descending => compare(b, a),
            (false, false) => compare(a, b),
            (a, b) => a.cmp(&b),
        };
        let mut rows: Vec<usize> = (0..self.len()).collect();
        rows.sort_by(|&a, &b| {
            keys.iter()
                .map(|key| order(&key[a], &key[b]))
                .fold(Ordering::Equal, Ordering::then)
        });
        Ok(self.pick(&rows))
    }

    /// Each row's values in those columns as one text, in which 2 and 2.0 are the same.
    pub(super) fn keys(&self, by: &[String]) -> Result<impl Iterator<Item = String>> {
        let columns = by
            .iter()
            .map(|name| self.column(name))
            .collect::<Result<Vec<_>>>()?;
        Ok((0..self.len()).map(move |row| {
            columns
                .iter()
                .map(|cells| format!("{}\0", cells[row]))
                .collect()
        }))
    }

    /// The rows of each distinct key, in order of first appearance.
    pub fn groups(&self, by: &[String]) -> Result<Vec<Vec<usize>>> {
        let mut places = HashMap::new();
        let mut groups = Vec::<Vec<usize>>::new();
        for (row, key) in self.keys(by)?.enumerate() {
            let place = *places.entry(key).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(row);
        }
        Ok(groups)
    }
}

/// Numbers by size, then lists entry by entry, then everything else as text.
pub fn compare(a: &Value, b: &Value) -> Ordering {
    match (a.as_number(), b.as_number(), a, b) {
        (Some(a), Some(b), ..) => a.total_cmp(&b),
        (None, None, Value::List(a), Value::List(b)) => a
            .iter()
            .zip(b)
            .map(|(a, b)| compare(a, b))
            .find(|order| order.is_ne())
            .unwrap_or(a.len().cmp(&b.len())),
        (None, None, Value::List(_), _) | (Some(_), None, ..) => Ordering::Less,
        (None, None, _, Value::List(_)) | (None, Some(_), ..) => Ordering::Greater,
        (None, None, ..) => a.to_string().cmp(&b.to_string()),
    }
}

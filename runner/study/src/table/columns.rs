//! Named columns, and the ways of reshaping them.

use super::column::Column;
use crate::bad_input;
use crate::error::{Error, Result};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;
use waitlab_core::{Record, Value};

/// Named columns of equal length. Copies share their columns. Asking for a row that is not there
/// panics, as with a slice.
#[derive(Clone, Debug, Default)]
pub struct Table {
    names: Vec<String>,
    columns: Vec<Column>,
}

impl Table {
    /// Columns, each with its name.
    ///
    /// # Panics
    /// If their lengths differ.
    pub fn from_columns(columns: impl IntoIterator<Item = (String, impl Into<Column>)>) -> Self {
        let mut table = Self::default();
        for (name, cells) in columns {
            let cells = cells.into();
            table.check_length(&name, &cells);
            table.names.push(name);
            table.columns.push(cells);
        }
        table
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
        Self::from_columns(self.names.iter().cloned().zip(picked))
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
        let columns = names
            .iter()
            .map(|name| Ok(self.columns[self.place(name)?].clone()))
            .collect::<Result<_>>()?;
        Self {
            names: names.to_vec(),
            columns,
        }
        .with_distinct_names()
    }

    /// With one column renamed.
    pub fn renamed(mut self, from: &str, to: &str) -> Result<Self> {
        let place = self.place(from)?;
        self.names[place] = to.into();
        self.with_distinct_names()
    }

    fn with_distinct_names(self) -> Result<Self> {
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

    /// Adds a column, or replaces the one of that name.
    ///
    /// # Panics
    /// If its length is not that of the others.
    pub fn with_column(mut self, name: &str, cells: Vec<Value>) -> Self {
        let cells = Column::from(cells);
        self.check_length(name, &cells);
        match self.place(name) {
            Ok(place) => self.columns[place] = cells,
            Err(_) => {
                self.names.push(name.into());
                self.columns.push(cells);
            }
        }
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
    fn keys(&self, by: &[String]) -> Result<impl Iterator<Item = String>> {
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

    /// Keeps every row of this table, once for each match in `other` or with empty cells if there
    /// is none. A column of `other` whose name is taken gets the suffix. `check_size` is told the
    /// number of cells before they are made.
    pub fn joined<E: From<Error>>(
        &self,
        other: &Self,
        on: &[String],
        suffix: &str,
        check_size: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut matches: HashMap<String, Vec<Option<usize>>> = HashMap::new();
        other
            .keys(on)?
            .enumerate()
            .for_each(|(row, key)| matches.entry(key).or_default().push(Some(row)));
        let partners: Vec<&[Option<usize>]> = self
            .keys(on)?
            .map(|key| matches.get(&key).map_or(&[None][..], Vec::as_slice))
            .collect();
        check_size(
            partners.iter().map(|rows| rows.len()).sum::<usize>()
                * (self.names.len() + other.names.len()),
        )?;
        let left: Vec<usize> = partners
            .iter()
            .enumerate()
            .flat_map(|(row, rows)| std::iter::repeat_n(row, rows.len()))
            .collect();
        let mut joined = self.pick(&left);
        for (name, cells) in other
            .names
            .iter()
            .zip(&other.columns)
            .filter(|(name, _)| !on.contains(name))
        {
            joined.names.push(if self.names.contains(name) {
                format!("{name}{suffix}")
            } else {
                name.clone()
            });
            let right = partners
                .iter()
                .copied()
                .flatten()
                .map(|row| row.map_or(Value::Empty, |row| cells.get(row).into_owned()));
            joined.columns.push(right.collect::<Vec<_>>().into());
        }
        Ok(joined.with_distinct_names()?)
    }

    /// This table's rows and then the other's. A column that one of them lacks is empty there.
    pub fn stacked(&self, other: &Self) -> Self {
        let names = self
            .names
            .iter()
            .chain(other.names.iter().filter(|name| !self.names.contains(name)));
        let part = |table: &Self, name| {
            table
                .column(name)
                .map_or(vec![Value::Empty; table.len()], <[Value]>::to_vec)
        };
        Self::from_columns(
            names.map(|name| (name.clone(), [part(self, name), part(other, name)].concat())),
        )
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

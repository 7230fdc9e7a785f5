//! Between a long table, with a row for each measurement, and a wide one.

use super::columns::Table;
use super::format::distinct_labels;
use super::style::{Pairing, Style};
use crate::bad_input;
use crate::error::{Error, Result};
use std::slice::from_ref;
use waitlab_core::Value;

/// A table wider than this is taken for a mistake in the column to spread.
const MAX_COLUMNS: usize = 2000;

impl Table {
    /// One row for each distinct value of the columns `down`, and a column for each of `across`,
    /// both in order of first appearance. `cell` is given the rows that have both values; with none
    /// the cell is empty.
    pub fn pivoted_with<E: From<Error>>(
        &self,
        down: &[String],
        across: &str,
        mut cell: impl FnMut(&[usize]) -> Result<Value, E>,
    ) -> Result<Self, E> {
        let lines = self.groups(down)?;
        let spread = self.groups(from_ref(&across.into()))?;
        if spread.len() > MAX_COLUMNS {
            let count = spread.len();
            return Err(bad_input!(
                "{across} has {count} values, and a pivot has at most {MAX_COLUMNS} columns"
            )
            .into());
        }
        let mut line_of = vec![0; self.len()];
        for (line, rows) in lines.iter().enumerate() {
            rows.iter().for_each(|&row| line_of[row] = line);
        }
        let firsts: Vec<usize> = lines.iter().map(|rows| rows[0]).collect();
        let mut wide = self.select(down)?.pick(&firsts);
        let values = self.column(across)?;
        let heads: Vec<&Value> = spread.iter().map(|rows| &values[rows[0]]).collect();
        for (name, mut rows) in distinct_labels(&heads, 6).into_iter().zip(spread) {
            rows.sort_by_key(|&row| line_of[row]);
            let mut cells = vec![Value::Empty; lines.len()];
            for alike in rows.chunk_by(|&a, &b| line_of[a] == line_of[b]) {
                cells[line_of[alike[0]]] = cell(alike)?;
            }
            let name = if name.is_empty() { "none".into() } else { name };
            wide.push(name, cells.into(), Style::default());
        }
        Ok(wide.with_distinct_names()?)
    }

    /// The same with each cell taken from the column `value`, whose unit the new columns keep.
    pub fn pivoted(&self, down: &[String], across: &str, value: &str) -> Result<Self> {
        let values = self.column(value)?;
        let only = |rows: &[usize]| match rows {
            [row] => Ok(values[*row].clone()),
            _ => {
                let place = |name: &str| Ok(format!("{name} = {}", self.column(name)?[rows[0]]));
                let names = down.iter().map(String::as_str).chain([across]);
                let places = names.map(place).collect::<Result<Vec<_>>>()?;
                Err(bad_input!(
                    "several rows have ",
                    places.join(" and "),
                    "; say how to combine them, or summarize first"
                ))
            }
        };
        let style = self.unit_alone(value)?;
        let wide = self.pivoted_with(down, across, only)?;
        Ok(wide.styled(|name| down.iter().all(|key| key != name).then(|| style.clone())))
    }

    fn unit_alone(&self, name: &str) -> Result<Style> {
        Ok(Style {
            label: None,
            is_key: false,
            pairing: Pairing::ByName,
            ..self.style(name)?.clone()
        })
    }

    /// One row for each cell of the columns `gathered`: the other columns, that column's name under
    /// `name`, and the cell under `value`.
    pub fn unpivoted(&self, gathered: &[String], name: &str, value: &str) -> Result<Self> {
        let Some(first) = gathered.first() else {
            return Err(bad_input!("name at least one column to gather"));
        };
        let cells = self.select(gathered)?;
        let mut kept = self.names().to_vec();
        kept.retain(|name| !gathered.contains(name));
        let mut rows = Vec::new();
        let mut names = Vec::new();
        let mut values = Vec::new();
        for row in 0..self.len() {
            for (column, cell) in gathered.iter().zip(cells.cells(row)) {
                rows.push(row);
                names.push(Value::from(column.clone()));
                values.push(cell.into_owned());
            }
        }
        let mut style = self.unit_alone(first)?;
        if cells
            .parts()
            .any(|(.., each)| each.quantity != style.quantity)
        {
            style = Style::default();
        }
        let mut long = self.select(&kept)?.pick(&rows);
        long.push(name.into(), names.into(), Style::default());
        long.push(value.into(), values.into(), style);
        long.with_distinct_names()
    }
}

//! Two tables as one.

use super::column::Column;
use super::columns::Table;
use super::style::{Pairing, Quantity, Style};
use crate::bad_input;
use crate::error::{Error, Result};
use std::collections::HashMap;
use std::iter::repeat_n;
use waitlab_core::Value;

impl Table {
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
        for (row, key) in other.keys(on)?.enumerate() {
            matches.entry(key).or_default().push(Some(row));
        }
        let partners: Vec<&[Option<usize>]> = self
            .keys(on)?
            .map(|key| matches.get(&key).map_or(&[None][..], Vec::as_slice))
            .collect();
        let rows: usize = partners.iter().map(|rows| rows.len()).sum();
        check_size(rows * (self.names().len() + other.names().len()))?;

        let left = partners.iter().enumerate();
        let left: Vec<usize> = left
            .flat_map(|(row, rows)| repeat_n(row, rows.len()))
            .collect();
        let mut joined = self.pick(&left);
        let new_name = |name: &String| match self.names().contains(name) {
            true => format!("{name}{suffix}"),
            false => name.clone(),
        };
        for (name, cells, style) in other.parts().filter(|(name, ..)| !on.contains(name)) {
            let mut style = style.clone();
            if let Some(label) = style.label.as_mut().filter(|_| self.names().contains(name)) {
                *label += &suffix.replace('_', " ");
            }
            if let Pairing::With(estimate) = &mut style.pairing {
                *estimate = new_name(estimate);
            } else if let Some(estimate) = other.estimate_of(name) {
                style.pairing = Pairing::With(new_name(estimate));
            }
            style.is_key = false;
            let cell =
                |row: &Option<usize>| row.map_or(Value::Empty, |row| cells.get(row).into_owned());
            let right: Vec<Value> = partners.iter().copied().flatten().map(cell).collect();
            joined.push(new_name(name), right.into(), style);
        }
        Ok(joined.with_distinct_names()?)
    }

    fn estimate_of(&self, half_width: &str) -> Option<&String> {
        let has_it = |name: &&String| self.half_width_of(name) == Some(half_width);
        self.names().iter().find(has_it)
    }

    /// This table's rows and then the other's. A column that one of them lacks is empty there.
    /// Adding a few rows to a long table does not copy it.
    pub fn stacked(&self, other: &Self) -> Self {
        let added = other
            .names()
            .iter()
            .filter(|name| !self.names().contains(name));
        let mut stacked = Self::default();
        for name in self.names().iter().chain(added) {
            let (top, top_style) = self.part_or_blank(name);
            let (bottom, bottom_style) = other.part_or_blank(name);
            stacked.push(
                name.clone(),
                top.followed_by(&bottom),
                shared_style(top_style, bottom_style),
            );
        }
        stacked
    }

    /// Refuses two columns of one name whose times or rates are in different units.
    pub fn check_units_agree(&self, other: &Self) -> Result<()> {
        for (name, _, style) in self.parts() {
            if let Quantity::Time(Some(ours)) | Quantity::Rate(Some(ours)) = style.quantity
                && let Ok(Quantity::Time(Some(theirs)) | Quantity::Rate(Some(theirs))) =
                    other.style(name).map(|style| &style.quantity)
                && ours != *theirs
            {
                let [ours, theirs] = [ours.word(), theirs.word()];
                return Err(bad_input!(
                    "{name} goes by the {ours} in one table and by the {theirs} in the other; \
                     convert one"
                ));
            }
        }
        Ok(())
    }

    fn part_or_blank(&self, name: &str) -> (Column, Style) {
        match self.parts().find(|(held, ..)| *held == name) {
            Some((_, cells, style)) => (cells.clone(), style.clone()),
            None => (vec![Value::Empty; self.len()].into(), Style::default()),
        }
    }
}

/// Two units in one column leave it with none.
fn shared_style(top: Style, bottom: Style) -> Style {
    if top == Style::default() {
        bottom
    } else if [&top.quantity, &Quantity::Unknown].contains(&&bottom.quantity) {
        top
    } else {
        Style {
            quantity: Quantity::Unknown,
            ..top
        }
    }
}

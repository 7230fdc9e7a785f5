//! A sweep that has been checked against its model.

use super::columns::{self, Measure};
use super::grid::Grid;
use super::spec::Spec;
use crate::asked::ask_for;
use crate::bad_input;
use crate::error::Result;
use crate::place::Place;
use crate::stored::{self, Checksum};
use crate::table::{Style, Table};
use std::collections::BTreeSet;
use waitlab_core::{Declaration, Entry, Error, Record, Registry, Value};

/// A sweep that has been checked against its model.
pub struct Sweep<'a> {
    pub(super) spec: Spec,
    pub(super) entry: &'a Entry,
    pub(super) grid: Grid,
    /// What each axis sets, unless the points are listed.
    pub(super) places: Vec<Place>,
    metrics: Vec<String>,
    pub(super) measures: Vec<Measure>,
}

impl<'a> Sweep<'a> {
    /// Faults that every point would share are errors here. A bad value on an axis only marks its
    /// rows.
    pub fn new(registry: &'a Registry, mut spec: Spec) -> Result<Self> {
        stored::check_version(spec.version)?;
        let entry = registry.get(&spec.model)?;
        let declaration = entry.declaration();
        let grid = Grid::read(&spec.over)?;
        let parse = |names: &[String]| {
            names
                .iter()
                .map(|name| name.parse())
                .collect::<Result<Vec<Place>>>()
        };
        let varied = parse(&varied_names(&spec, &grid)?)?;
        for place in &varied {
            check_axis(declaration, place, &varied, &spec.params)?;
        }
        for place in varied.iter().filter(|place| place.indices.is_empty()) {
            spec.params.remove(&place.name);
        }
        let asked = parse(&spec.columns)?;
        for place in &asked {
            ask_for(
                declaration.metric(&place.name)?,
                declaration,
                &mut spec.params,
            );
        }
        declaration.check_each(spec.params.iter())?;
        let is_given = |name: &str| {
            varied.iter().any(|each| each.name == name) || is_fixed(declaration, &spec.params, name)
        };
        let mut required = declaration
            .parameters
            .iter()
            .filter(|each| !each.optional && each.default.is_none());
        if let Some(missing) = required.find(|each| !is_given(&each.name)) {
            let parameter = missing.name.to_string();
            return Err(Error::Missing {
                parameter,
                help: missing.help.to_string(),
            }
            .into());
        }
        let metrics = columns::choose(declaration, &asked, is_given, |name| {
            spec.over.get(name).is_some()
        })?;
        Ok(Self {
            measures: columns::arrange(declaration, &metrics),
            places: if spec.points.is_empty() {
                varied
            } else {
                Vec::new()
            },
            spec,
            entry,
            grid,
            metrics,
        })
    }

    /// The sweep as data, less any fixed value of a parameter that is varied.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Its model.
    pub fn entry(&self) -> &'a Entry {
        self.entry
    }

    /// Its axes.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// How many rows it has.
    pub fn points(&self) -> u64 {
        self.grid.points()
    }

    /// The metrics that get a column.
    pub fn metrics(&self) -> &[String] {
        &self.metrics
    }

    /// Gives columns to these metrics instead, as when finishing rows that an earlier release
    /// began.
    pub fn set_metrics(&mut self, metrics: Vec<String>) {
        self.measures = columns::arrange(self.entry.declaration(), &metrics);
        self.metrics = metrics;
    }

    /// The swept names, `status`, the metrics and `accuracy`; and then any metrics that the model
    /// has gained since its first release, and those that were asked for.
    pub fn columns(&self) -> Vec<String> {
        let measures = self.measures.iter().map(|measure| match measure {
            Measure::Metric(place) => place.to_string(),
            Measure::Accuracy => "accuracy".into(),
        });
        self.grid
            .names()
            .chain(["status"])
            .map(String::from)
            .chain(measures)
            .collect()
    }

    /// A table of its rows, with the model's labels and units, and its axes as keys.
    pub fn styled(&self, rows: Table) -> Table {
        rows.styled(|name| {
            let is_axis = self.grid.names().any(|axis| axis == name);
            // Where the points are listed, an axis only labels them, and may be in any unit.
            let is_declared = !is_axis || self.spec.points.is_empty();
            let declared = Style::declared(self.entry.declaration(), name);
            let mut style = declared.filter(|_| is_declared).unwrap_or_default();
            style.is_key = is_axis;
            Some(style)
        })
    }

    /// The same for two specs that give the same rows in the same way, whatever the order of their
    /// parameters.
    pub fn fingerprint(&self) -> String {
        let mut params: Vec<(&str, &Value)> = self.spec.params.iter().collect();
        params.sort_by_key(|&(name, _)| name);
        let mut text = format!("{}\n", self.spec.model);
        text += &line_of(params.into_iter());
        text += &line_of(self.grid.axes().map(|(name, axis)| (name, axis.to_value())));
        text.extend(self.spec.points.iter().map(|point| line_of(point.iter())));
        text.extend(self.spec.columns.iter().map(|name| format!("{name}\n")));
        Checksum::of(text)
    }
}

fn line_of<'a>(values: impl Iterator<Item = (&'a str, impl std::fmt::Display)>) -> String {
    values
        .map(|(name, value)| format!("{name}={value};"))
        .collect::<String>()
        + "\n"
}

/// The parameters that can differ from point to point.
fn varied_names(spec: &Spec, grid: &Grid) -> Result<Vec<String>> {
    if spec.points.is_empty() {
        return Ok(grid.names().map(String::from).collect());
    }
    let listed = spec.points.len() as u64;
    let points = grid.points();
    if listed != points {
        return Err(bad_input!(
            "the sweep lists {listed} points and its axes make {points}"
        ));
    }
    if let Some(name) = grid
        .names()
        .find(|name| ["status", "accuracy"].contains(name))
    {
        return Err(bad_input!(
            "an axis cannot be called {name}, which is a column of every sweep"
        ));
    }
    let names: BTreeSet<&str> = spec.points.iter().flat_map(Record::names).collect();
    Ok(names.into_iter().map(String::from).collect())
}

/// Refuses an axis that sets no parameter, or what another sets too.
fn check_axis(
    declaration: &Declaration,
    place: &Place,
    all: &[Place],
    fixed: &Record,
) -> Result<()> {
    let holds_it =
        |other: &&Place| other.name == place.name && place.indices.starts_with(&other.indices);
    if let Some(other) = all
        .iter()
        .filter(holds_it)
        .find(|other| !std::ptr::eq(*other, place))
    {
        return Err(bad_input!("{place} and {other} are both swept; keep one"));
    }
    place.check_entry_of(declaration.parameter(&place.name)?, fixed)
}

fn is_fixed(declaration: &Declaration, params: &Record, name: &str) -> bool {
    let declared = declaration.parameter(name).ok();
    declared
        .zip(params.get(name))
        .is_some_and(|(parameter, value)| !parameter.is_left_out(value))
}

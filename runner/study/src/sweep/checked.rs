//! A sweep that has been checked against its model.

use super::grid::Grid;
use super::spec::Spec;
use crate::bad_input;
use crate::error::Result;
use crate::stored::{self, Checksum};
use std::collections::BTreeSet;
use waitlab_core::{Declaration, Entry, Error, Metric, Record, Registry, Value};

/// A sweep that has been checked against its model.
pub struct Sweep<'a> {
    pub(super) spec: Spec,
    pub(super) entry: &'a Entry,
    pub(super) grid: Grid,
    pub(super) metrics: Vec<String>,
}

impl<'a> Sweep<'a> {
    /// Faults that every point would share are errors here. A bad value on an axis only marks its
    /// rows.
    pub fn new(registry: &'a Registry, mut spec: Spec) -> Result<Self> {
        stored::check_version(spec.version)?;
        let entry = registry.get(&spec.model)?;
        let declaration = entry.declaration();
        let grid = Grid::read(&spec.over)?;
        let varied = varied_names(&spec, &grid)?;
        for name in &varied {
            declaration.parameter(name)?;
            spec.params.remove(name);
        }
        declaration.check_each(spec.params.iter())?;
        let is_given = |name: &str| {
            varied.iter().any(|each| each == name) || is_fixed(declaration, &spec.params, name)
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
        let has_column = |metric: &&Metric| {
            !metric.list && spec.over.get(&metric.name).is_none() && metric.can_appear(is_given)
        };
        let metrics = declaration
            .metrics
            .iter()
            .filter(has_column)
            .map(|metric| metric.name.to_string())
            .collect();
        Ok(Self {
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
        self.metrics = metrics;
    }

    /// The swept names, `status`, the metrics and `accuracy`.
    pub fn columns(&self) -> Vec<String> {
        let metrics = self.metrics.iter().map(String::as_str);
        let names = self
            .grid
            .names()
            .chain(["status"])
            .chain(metrics)
            .chain(["accuracy"]);
        names.map(String::from).collect()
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

fn is_fixed(declaration: &Declaration, params: &Record, name: &str) -> bool {
    let declared = declaration.parameter(name).ok();
    declared
        .zip(params.get(name))
        .is_some_and(|(parameter, value)| !parameter.is_left_out(value))
}

//! Sweeps: one model at many points, in parallel, in a fixed order.

mod axis;
pub mod file;
pub mod merge;
mod rows;
mod shard;
pub mod slurm;

pub use axis::{Axis, Spacing};
pub use shard::Shard;

use crate::failure::{Result, bad_input};
use crate::{files, ron_file};
use serde::{Deserialize, Serialize};
use waitlab_core::{Entry, Error, Record, Registry, Value, within_limit};

const MAX_POINTS: f64 = 1e10;

/// A sweep as plain data, whether it came from flags, a file or a script.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spec {
    #[serde(default = "ron_file::first_version")]
    pub version: u32,
    pub model: String,
    /// The parameters that stay the same.
    #[serde(default)]
    pub params: Record,
    /// Each axis as a list, or as the text of an expression. The first varies slowest.
    pub over: Record,
    /// If present, the parameters of each point in turn. The axes then only label the rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<Record>,
}

/// A sweep that has been checked against its model.
pub struct Sweep<'a> {
    pub spec: Spec,
    entry: &'a Entry,
    axes: Vec<(String, Axis)>,
    /// The metrics that get a column.
    pub metrics: Vec<String>,
    pub points: u64,
}

/// Reads the axes, and counts their points.
pub fn read_axes(over: &Record) -> Result<(Vec<(String, Axis)>, u64)> {
    if over.is_empty() {
        return Err(bad_input!("a sweep needs something to vary; add an axis, such as --over arrival_rate=[1,2,3]"));
    }
    let axes =
        over.iter().map(|(name, value)| Ok((name.to_owned(), Axis::read(name, value)?))).collect::<Result<Vec<_>>>()?;
    let points = axes.iter().map(|(_, axis)| axis.len() as f64).product();
    within_limit("sweep points", points, MAX_POINTS, "use fewer values")?;
    Ok((axes, points as u64))
}

/// Each axis's value at a point.
pub fn coordinates(axes: &[(String, Axis)], point: u64) -> impl Iterator<Item = Value> {
    let mut stride: u64 = axes.iter().map(|(_, axis)| axis.len()).product();
    axes.iter().map(move |(_, axis)| {
        stride /= axis.len();
        axis.get(point / stride % axis.len())
    })
}

impl<'a> Sweep<'a> {
    /// Faults that every point would share are errors here. A bad value on an axis only marks its rows.
    pub fn new(registry: &'a Registry, mut spec: Spec) -> Result<Self> {
        ron_file::check_version(spec.version)?;
        let entry = registry.get(&spec.model)?;
        let (declaration, (axes, points)) = (entry.declaration(), read_axes(&spec.over)?);
        if !spec.points.is_empty() && spec.points.len() as u64 != points {
            return Err(bad_input!("the sweep lists {} points and its axes make {points}", spec.points.len()));
        }
        let mut varied: Vec<String> = spec
            .points
            .iter()
            .flat_map(Record::names)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .map(Into::into)
            .collect();
        if spec.points.is_empty() {
            varied = spec.over.names().map(Into::into).collect();
        } else if let Some(name) = spec.over.names().find(|name| ["status", "accuracy"].contains(name)) {
            return Err(bad_input!("an axis cannot be called {name}, which is a column of every sweep"));
        }
        for name in &varied {
            declaration.parameter(name)?;
            spec.params.remove(name);
        }
        declaration.check_each(spec.params.iter())?;
        let is_fixed = |name: &str| {
            spec.params
                .get(name)
                .is_some_and(|value| declaration.parameter(name).is_ok_and(|each| !each.is_left_out(value)))
        };
        let is_given = |name: &str| is_fixed(name) || varied.iter().any(|varied| varied == name);
        let mut required = declaration.parameters.iter().filter(|each| !each.optional && each.default.is_none());
        if let Some(missing) = required.find(|each| !is_given(&each.name)) {
            return Err(Error::Missing { parameter: missing.name.to_string(), help: missing.help.to_string() }.into());
        }
        let columns = declaration.metrics.iter().filter(|metric| !metric.list && spec.over.get(&metric.name).is_none());
        let metrics =
            columns.filter(|metric| metric.can_appear(is_given)).map(|metric| metric.name.to_string()).collect();
        Ok(Self { spec, entry, axes, metrics, points })
    }

    /// The swept names, `status`, the metrics and `accuracy`.
    pub fn columns(&self) -> Vec<String> {
        let swept = self.axes.iter().map(|(name, _)| name.clone());
        swept.chain(["status".into()]).chain(self.metrics.iter().cloned()).chain(["accuracy".into()]).collect()
    }

    /// The same for two specs that give the same rows in the same way, whatever the order of their parameters.
    pub fn fingerprint(&self) -> String {
        let mut params: Vec<(&str, &Value)> = self.spec.params.iter().collect();
        params.sort_by_key(|&(name, _)| name);
        let plain = |record: &mut dyn Iterator<Item = (&str, &Value)>| {
            record.map(|(name, value)| format!("{name}={value};")).collect::<String>() + "\n"
        };
        let axes: String = self.axes.iter().map(|(name, axis)| format!("{name}={};", axis.to_value())).collect();
        let points: String = self.spec.points.iter().map(|point| plain(&mut point.iter())).collect();
        files::fingerprint(&format!("{}\n{}{axes}\n{points}", self.spec.model, plain(&mut params.into_iter())))
    }
}

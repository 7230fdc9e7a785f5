//! A sweep as plain data.

use crate::stored;
use serde::{Deserialize, Serialize};
use waitlab_core::Record;

/// A sweep as plain data, in the form in which it is stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spec {
    /// The version of the format.
    #[serde(default = "stored::first_version")]
    pub version: u32,
    /// The model's name.
    pub model: String,
    /// The parameters that stay the same.
    #[serde(default)]
    pub params: Record,
    /// Each axis, as [`Axis::read`](crate::Axis::read) takes it. The first varies slowest.
    pub over: Record,
    /// If present, the parameters of each point in turn. The axes then only label the rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<Record>,
    /// Metrics to give columns to beyond the usual, such as `server_utilization[1]`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
}

impl Spec {
    /// The model at every combination of the axes' values.
    pub fn new(model: impl Into<String>, params: Record, over: Record) -> Self {
        Self {
            version: stored::FORMAT_VERSION,
            model: model.into(),
            params,
            over,
            points: Vec::new(),
            columns: Vec::new(),
        }
    }
}

//! What to plot, and how.

use serde::Deserialize;
use waitlab_core::Value;

/// A kind of plot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PlotKind {
    /// Points joined in order of x.
    #[default]
    #[serde(alias = "lines")]
    Line,
    /// Points alone.
    #[serde(alias = "scatter")]
    Points,
    /// A group of bars for each x.
    #[serde(alias = "bar")]
    Bars,
    /// A coloured cell for each x and y.
    #[serde(alias = "heatmap")]
    Heat,
}

/// What to plot, and how.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PlotOptions {
    /// The column that goes across.
    pub x: String,
    /// The column that goes up, or several.
    pub y: Value,
    /// The column whose values split the rows into series.
    pub by: Option<String>,
    /// The kind of plot.
    #[serde(default)]
    pub kind: PlotKind,
    /// The column of a heat map's colour.
    pub value: Option<String>,
    /// Those of `y` to draw as points in a line plot.
    #[serde(default)]
    pub points: Value,
    /// A column of half-widths, two columns of limits, or false. Left out, it is `<y>_half_width`
    /// if there is one.
    #[serde(default)]
    pub band: Value,
    /// Whether x is on a logarithmic scale.
    #[serde(default)]
    pub log_x: bool,
    /// Whether y is.
    #[serde(default)]
    pub log_y: bool,
    /// Upright reference lines: numbers, or `[number, label]` pairs.
    #[serde(default)]
    pub x_lines: Vec<Value>,
    /// Level ones.
    #[serde(default)]
    pub y_lines: Vec<Value>,
    /// In place of a title made from the labels.
    pub title: Option<String>,
    /// In place of the name of `x`.
    pub x_label: Option<String>,
    /// In place of the names of `y`.
    pub y_label: Option<String>,
}

impl PlotOptions {
    /// A line of one column against another.
    pub fn new(x: &str, y: &str) -> Self {
        Self {
            x: x.into(),
            y: y.to_owned().into(),
            ..Self::default()
        }
    }

    pub(super) fn y_names(&self) -> Vec<String> {
        self.y.items().iter().map(Value::to_string).collect()
    }

    pub(super) fn axis_labels(&self) -> [String; 2] {
        [
            self.x_label.clone().unwrap_or(self.x.clone()),
            self.y_label.clone().unwrap_or(self.y_names().join(", ")),
        ]
    }
}

//! What to plot, and how.

use serde::Deserialize;
use waitlab_core::Value;
use waitlab_study::{Error, Result, bad_input};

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
    /// A level that holds from each x to the next.
    #[serde(alias = "step")]
    Steps,
    /// Filled areas, one on another.
    #[serde(alias = "areas")]
    Area,
    /// How many values of x lie in each bin.
    Histogram,
}

/// What to plot, and how.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PlotOptions {
    /// The column that goes across.
    pub x: String,
    /// The column that goes up, or several.
    #[serde(default)]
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
    /// In place of a title made from the labels. Empty text leaves it out.
    pub title: Option<String>,
    /// In place of the label of `x`.
    pub x_label: Option<String>,
    /// In place of the labels of `y`.
    pub y_label: Option<String>,
    /// Whether each series stands on the last. Left out, only areas do.
    pub stacked: Option<bool>,
    /// Whether lines and steps break where x skips ahead, as it does over a closed night.
    #[serde(default)]
    pub gaps: bool,
    /// How many bins a histogram has.
    pub bins: Option<usize>,
    /// Or how wide they are.
    pub bin_width: Option<f64>,
    /// The two ends of the x axis. An empty one follows the data.
    pub x_range: Option<[Option<Value>; 2]>,
    /// Those of the y axis.
    pub y_range: Option<[Option<Value>; 2]>,
    /// The width of the whole picture, in pixels of 1/96 inch.
    pub width: Option<f64>,
    /// Its height.
    pub height: Option<f64>,
    /// `below`, `above`, `right`, or `none` or false. Left out, several series have one below.
    #[serde(default)]
    pub legend: Value,
    /// The name of its file, which may end in `.svg`, or in `.pdf` for both.
    pub file: Option<String>,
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
        let named = self.y.items().iter().filter(|name| **name != Value::Empty);
        named.map(Value::to_string).collect()
    }

    pub(super) fn is_stacked(&self) -> bool {
        self.stacked.unwrap_or(self.kind == PlotKind::Area)
    }

    /// Where the legend goes, if there is one.
    pub(super) fn legend_side(&self, series: usize) -> Result<Option<Side>> {
        Ok(match self.legend.to_string().as_str() {
            "" => (series > 1 || self.by.is_some()).then_some(Side::Below),
            "below" | "bottom" | "true" => Some(Side::Below),
            "above" | "top" => Some(Side::Above),
            "right" => Some(Side::Right),
            "none" | "false" => None,
            other => {
                return Err(Error::bad_option(
                    "legend",
                    other,
                    "give below, above, right or none",
                ));
            }
        })
    }

    /// Refuses options that this kind of plot would ignore.
    pub(super) fn check(&self) -> Result<()> {
        use PlotKind::*;
        let kind = self.kind;
        let has_bins = [self.bins.is_some(), self.bin_width.is_some()];
        let faults = [
            (
                kind == Histogram && !self.y_names().is_empty(),
                "a histogram counts the values of x, so it takes no y",
            ),
            (
                kind == Histogram && self.log_x,
                "a histogram's bins are of one width, so it takes no log_x; derive a column of \
                 logarithms",
            ),
            (
                kind != Histogram && self.y_names().is_empty(),
                "y names no column; give at least one",
            ),
            (
                (kind == Heat) != self.value.is_some(),
                "kind: \"heat\" and value, the column to colour by, go together",
            ),
            (
                kind != Histogram && has_bins.contains(&true),
                "bins and bin_width are for kind: \"histogram\"",
            ),
            (has_bins == [true; 2], "give either bins or bin_width"),
            (
                self.is_stacked() && matches!(kind, Line | Points | Heat),
                "only areas, bars, steps and histograms can be stacked",
            ),
            (
                self.is_stacked() && self.log_y,
                "on a log scale stacked parts would not add up; leave out log_y, or give stacked: \
                 false",
            ),
        ];
        match faults.iter().find(|(is_at_fault, _)| *is_at_fault) {
            Some((_, remedy)) => Err(bad_input!(*remedy)),
            None => Ok(()),
        }
    }
}

/// A side of the data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Above,
    Below,
    Right,
}

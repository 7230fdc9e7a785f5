//! Plots as SVG. They are drawn here rather than by a plotting crate because every mark must carry its values for
//! hovering, and the bytes must not depend on which fonts are installed.

mod canvas;
mod heat;
mod scale;
mod series;
mod xy;

use crate::failure::{Result, bad_input};
use crate::table::Table;
use serde::Deserialize;
use waitlab_core::Value;

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    #[default]
    #[serde(alias = "lines")]
    Line,
    #[serde(alias = "scatter")]
    Points,
    #[serde(alias = "bar")]
    Bars,
    #[serde(alias = "heatmap")]
    Heat,
}

/// What a script asks for.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PlotOptions {
    x: String,
    /// A column, or several.
    y: Value,
    /// The column whose values split the rows into series.
    by: Option<String>,
    #[serde(default)]
    kind: Kind,
    /// A heat map's colour.
    value: Option<String>,
    /// Those of `y` to draw as points in a line plot.
    #[serde(default)]
    points: Value,
    /// A column of half-widths, two columns of limits, or false. Left out, it is `<y>_half_width` if there is one.
    #[serde(default)]
    band: Value,
    #[serde(default)]
    log_x: bool,
    #[serde(default)]
    log_y: bool,
    /// Reference lines: numbers, or `[number, label]` pairs.
    #[serde(default)]
    x_lines: Vec<Value>,
    #[serde(default)]
    y_lines: Vec<Value>,
    title: Option<String>,
    x_label: Option<String>,
    y_label: Option<String>,
}

impl PlotOptions {
    fn y_names(&self) -> Vec<String> {
        self.y.items().iter().map(Value::to_string).collect()
    }

    fn axis_labels(&self) -> [String; 2] {
        [self.x_label.clone().unwrap_or(self.x.clone()), self.y_label.clone().unwrap_or(self.y_names().join(", "))]
    }
}

pub struct Plot {
    pub title: String,
    pub svg: String,
}

impl Plot {
    pub fn draw(table: &Table, options: &PlotOptions) -> Result<Self> {
        let (first, [x_label, y_label]) = (options.y_names().into_iter().next(), options.axis_labels());
        let first = first.ok_or_else(|| bad_input!("y names no column; give at least one"))?;
        let title = options.title.clone().unwrap_or_else(|| match &options.value {
            Some(value) => format!("{value} by {x_label} and {y_label}"),
            None => format!("{y_label} against {x_label}"),
        });
        let svg = match (options.kind, &options.value) {
            (Kind::Heat, Some(value)) => heat::draw(table, options, &first, value, &title)?,
            (Kind::Heat, None) | (_, Some(_)) => {
                return Err(bad_input!("kind: \"heat\" and value, the column to colour by, go together"));
            }
            _ => xy::draw(table, options, &title)?,
        };
        Ok(Self { title, svg })
    }
}

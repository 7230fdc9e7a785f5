//! A table drawn as its options ask.

use super::options::{PlotKind, PlotOptions};
use super::{heat, xy};
use waitlab_study::{Error, Result, Table, message};

/// A finished plot.
pub struct Plot {
    /// What stands above it.
    pub title: String,
    /// The whole picture.
    pub svg: String,
}

impl Plot {
    /// Draws a table's columns.
    pub fn draw(table: &Table, options: &PlotOptions) -> Result<Self> {
        let Some(first) = options.y_names().into_iter().next() else {
            return Err(Error::needs(
                "y",
                message!("y names no column; give at least one"),
            ));
        };
        let [x_label, y_label] = options.axis_labels();
        let title = options
            .title
            .clone()
            .unwrap_or_else(|| match &options.value {
                Some(value) => format!("{value} by {x_label} and {y_label}"),
                None => format!("{y_label} against {x_label}"),
            });
        let svg = match (options.kind, &options.value) {
            (PlotKind::Heat, Some(value)) => heat::draw(table, options, &first, value, &title)?,
            (PlotKind::Heat, None) | (_, Some(_)) => {
                let advice =
                    message!("kind: \"heat\" and value, the column to colour by, go together");
                return Err(Error::needs("value", advice));
            }
            _ => xy::draw(table, options, &title)?,
        };
        Ok(Self { title, svg })
    }
}

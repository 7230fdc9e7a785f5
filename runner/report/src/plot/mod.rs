//! Plots as SVG. They are drawn here rather than by a plotting crate because every mark must carry
//! its values for hovering, and the bytes must not depend on which fonts are installed.

mod canvas;
mod draw;
mod heat;
mod marks;
mod options;
mod scale;
mod series;
mod xy;

pub use draw::Plot;
pub use options::{PlotKind, PlotOptions};

//! Plots as SVG. They are drawn here rather than by a plotting crate because every mark must carry
//! its values for hovering, and the bytes must not depend on which fonts are installed.

mod arrange;
mod axis;
mod canvas;
mod draw;
mod heat;
mod histogram;
mod layout;
mod marks;
mod options;
mod pdf;
mod scale;
mod series;
mod time_scale;
mod xy;

pub use draw::Plot;
pub use options::{PlotKind, PlotOptions};

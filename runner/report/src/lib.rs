//! Tables and plots as pages. The same inputs always give the same bytes, and nothing here touches
//! a disk.
//!
//! ```
//! use waitlab_report::{Block, Plot, PlotOptions, Report};
//! use waitlab_study::Table;
//!
//! let column = |name: &str, values: [f64; 2]| (name.to_owned(), values.map(Into::into).to_vec());
//! let waits = Table::from_columns([column("load", [0.5, 0.9]), column("wait", [1.0, 9.0])]);
//! let mut report = Report::default();
//! report.blocks.push(Block::Plot(Plot::draw(&waits, &PlotOptions::new("load", "wait"))?));
//! assert!(report.html().contains("wait against load"));
//! # Ok::<(), waitlab_study::Error>(())
//! ```

mod files;
mod html;
mod markdown;
mod plot;
mod report;

pub use files::File;
pub use plot::{Plot, PlotKind, PlotOptions};
pub use report::{Block, Link, Report, is_plain_name};

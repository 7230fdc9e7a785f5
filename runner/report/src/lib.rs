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
//! assert!(report.html().contains("Wait against Load"));
//! # Ok::<(), waitlab_study::Error>(())
//! ```

mod files;
mod html;
mod html_table;
mod markdown;
mod outline;
mod plot;
mod reading;
mod report;
mod workbook;

pub use files::{Extras, File};
pub use plot::{Plot, PlotKind, PlotOptions};
pub use reading::{calendar, in_words, readable_text};
pub use report::{Block, Headline, Link, Report, Setting, is_plain_name};
pub use workbook::workbook;

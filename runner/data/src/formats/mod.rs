//! A reader for each format, and the choice among them.

mod access_log;
mod choose;
mod delimited;
mod fixed_width;
mod haproxy;
mod jmeter_xml;
mod json;
pub mod known;
mod line_log;
mod merges;
mod queue_log;
pub mod records;
mod template;
mod tokens;
mod workbook;
mod xml;

pub use choose::candidates;

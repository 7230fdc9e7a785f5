//! The flags of every command that writes a report.

use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct ReportOptions {
    /// Write the report into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Write each table as LaTeX too
    #[arg(long, requires = "out")]
    pub latex: bool,
    /// Write each plot as PDF too
    #[arg(long, requires = "out")]
    pub pdf: bool,
}

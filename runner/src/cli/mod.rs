//! The command line.

mod choices;
mod commands;
mod fit;

pub use commands::{Cli, Command, Inputs, ReportOptions, Run, Solve, Sweep};
pub use fit::{Fit, FitFlags};

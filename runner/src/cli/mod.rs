//! The command line.

mod benchmarks;
mod choices;
mod commands;
mod fit;
mod predict;
mod report;

pub use benchmarks::BenchmarkFlags;
pub use commands::{Cli, Command, Inputs, Run, Solve, Sweep};
pub use fit::{Fit, FitFlags};
pub use predict::{Backtest, Forecast};
pub use report::ReportOptions;

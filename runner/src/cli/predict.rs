//! The flags of `forecast` and `backtest`.

use super::fit::FitFlags;
use super::report::ReportOptions;
use clap::Args;
use std::path::PathBuf;

const OF_FIT: &str = "Reading the file, as for fit";

#[derive(Args)]
pub struct Forecast {
    /// A log with a row for each arrival, or a count for each interval; - for standard input
    pub log: PathBuf,
    /// The days to forecast after the last in the file [default: 7d]
    #[arg(long, value_name = "DAYS")]
    pub ahead: Option<String>,
    /// Days on which the centre is closed, such as 2026-12-25 or 2026-12-24..2026-12-26; repeatable
    #[arg(long, visible_alias = "holiday", value_name = "DATES")]
    pub closed: Vec<String>,
    /// The share of intervals that should lie from low to high [default: 90%]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub level: Option<f64>,
    /// How many of the last open days to measure the error on [default: 20]
    #[arg(long, value_name = "N")]
    pub test_days: Option<usize>,
    #[command(flatten)]
    pub report: ReportOptions,
    #[command(flatten, next_help_heading = OF_FIT)]
    pub flags: FitFlags,
}

#[derive(Args)]
pub struct Backtest {
    /// A log with each call's arrival, wait, length and agent; - for standard input
    pub log: PathBuf,
    /// The days to fit on, from the first date, such as 14d [default: half of them]
    #[arg(long, value_name = "DAYS")]
    pub train: Option<String>,
    #[command(flatten)]
    pub report: ReportOptions,
    #[command(flatten, next_help_heading = OF_FIT)]
    pub flags: FitFlags,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = crate::expression::percentage(text).or(text.parse().ok());
    share.ok_or("give a share, such as 90% or 0.9")
}

//! What each command does.

mod backtest;
mod context;
mod dispatch;
mod evaluate;
mod fit;
mod forecast;
mod out;
mod scripts;
mod sections;
mod sweep;

pub use backtest::report as backtest_report;
pub use dispatch::{main, run};
pub use forecast::report as forecast_report;

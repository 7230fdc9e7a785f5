//! A centre's log as `roster_sim`'s parameters, and the test of those on later days.

mod agents;
mod backtest;
mod baselines;
mod calibrate;
mod calls;
mod days;
mod fit;
mod patience;
mod pauses;
mod roster;
mod scores;
mod trained;

pub use backtest::{BacktestOptions, backtest};
pub use fit::fit;
pub use trained::MODEL;

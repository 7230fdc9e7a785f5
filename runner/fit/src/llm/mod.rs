//! From benchmarks of a language model's server to a replica's parameters, and from a trace to a
//! load.

mod answer;
mod calibrated;
mod doubts;
mod fit;
mod limits;
mod objective;
mod options;
mod read;
mod replay;
mod replica;
mod run;
mod search;
mod spread;
mod start;
mod trace;

pub use fit::fit_benchmarks;
pub use options::{BenchmarkOptions, is_asked_for};

//! From a log to a model's parameters, a [`forecast()`] or a [`backtest()`]. Rates are per second
//! and times in seconds.
//!
//! [`fit()`] does it in one call. Its two halves can be used apart: [`read_customers`] turns a
//! file's rows into [`Customer`]s, and a [`Sample`] of customers from anywhere gives the estimates.
//!
//! ```
//! use waitlab_data::Source;
//! use waitlab_fit::{FitOptions, fit};
//! use waitlab_study::Unobserved;
//!
//! let log = Source::bytes("log", "time,talk\n0,3\n10,5\n20,4\n".as_bytes());
//! let options = FitOptions {
//!     arrival: Some("time".into()),
//!     service: Some("talk".into()),
//!     ..FitOptions::default()
//! };
//! let fitted = fit(&log, &options, &Unobserved)?;
//! assert_eq!(fitted.params.get("arrival_rate"), Some(&0.1.into()));
//! assert_eq!(fitted.numbers.get("mean_service"), Some(&4.into()));
//! # Ok::<(), waitlab_study::Error>(())
//! ```

mod centre;
mod customer;
mod dates;
mod estimate;
mod fit;
mod fitted;
mod forecast;
mod llm;
mod minimize;
mod options;
mod patterns;
mod read;
mod styles;

pub use centre::{BacktestOptions, backtest};
pub use customer::Customer;
pub use estimate::{Sample, Settings};
pub use fit::{fit, fit_files, fit_with};
pub use fitted::{Fitted, Predicted, Section};
pub use forecast::{ForecastOptions, forecast};
pub use llm::{BenchmarkOptions, fit_benchmarks};
pub use options::{Clock, FitOptions, seconds};
pub use patterns::{Break, ShiftRules, shift_patterns};
pub use read::{Reading, read_customers, read_log};
pub use waitlab_data::Skipped;

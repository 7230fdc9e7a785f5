//! From a log to a model's parameters. Rates are per second and times in seconds.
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

mod customer;
mod estimate;
mod fit;
mod fitted;
mod options;
mod read;
mod styles;

pub use customer::Customer;
pub use estimate::{Sample, Settings};
pub use fit::fit;
pub use fitted::{Fitted, Section};
pub use options::{Clock, FitOptions, seconds};
pub use read::{Reading, read_customers, read_log};
pub use waitlab_data::Skipped;

//! Dated arrivals by interval, from a log or from counts.

mod answer;
mod errors;
mod history;
mod options;
mod outlook;
mod pattern;

pub use answer::forecast;
pub use options::ForecastOptions;

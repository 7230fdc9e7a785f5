//! From customers or measurements to estimates. Nothing here knows of files.

mod arrivals;
mod bursts;
mod calendar;
mod classes;
mod counts;
mod curve;
mod gaps;
mod opening;
mod params;
mod patience;
mod replay;
mod sample;
mod scalability;
mod servers;
mod settings;
mod spread;
mod teams;

pub use counts::{Slot, with_lengths};
pub use curve::fit_curve;
pub use sample::Sample;
pub use settings::Settings;

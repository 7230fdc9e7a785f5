//! When things happened: each row's arrival, and the times that follow it.

mod bare;
mod half_days;
mod midnight;
mod reader;
mod sparse_dates;
mod zones;

pub use reader::{Arrival, Times};

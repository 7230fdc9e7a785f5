//! Sweeps: one model at many points, in parallel, in a fixed order.

mod axis;
mod checked;
mod columns;
mod grid;
mod rows;
mod shard;
mod spec;

pub use axis::{Axis, Spacing};
pub use checked::Sweep;
pub use grid::Grid;
pub use shard::Shard;
pub use spec::Spec;

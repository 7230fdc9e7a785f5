//! Running sweeps: with a progress bar, into files that survive anything, in shards, and on Slurm.

mod file;
mod label;
pub mod local;
mod merge;
mod resume;
mod slurm;

pub use file::write_file;
pub use label::Label;
pub use merge::Parts;
pub use slurm::{Cluster, SlurmOptions};

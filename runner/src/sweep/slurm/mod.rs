//! A sweep as a Slurm job array. Slurm does the scheduling; this submits, watches, resubmits and
//! merges.

mod cluster;
mod commands;
mod folder;
mod jobs;
mod options;
mod task;
mod watch;

pub use cluster::Cluster;
pub use options::SlurmOptions;

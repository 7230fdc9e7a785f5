//! A sweep as a Slurm job array. Slurm does the scheduling; this submits, watches, resubmits and
//! merges.

mod cluster;
mod commands;

pub use cluster::{Cluster, SlurmOptions};

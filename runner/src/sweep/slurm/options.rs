//! How to use a cluster.

use waitlab_study::Shard;

/// How to use a cluster.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Slurm")]
pub struct SlurmOptions {
    /// Run each sweep as a job array of this many shards
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Shard::MOST))]
    pub slurm: Option<u64>,
    /// The partition to submit to
    #[arg(long, requires = "slurm")]
    partition: Option<String>,
    /// The time limit of each shard, as sbatch takes it
    #[arg(long, visible_alias = "time-limit", requires = "slurm")]
    time: Option<String>,
    /// How many times to resubmit a shard that fails
    #[arg(long, default_value_t = 3, requires = "slurm")]
    pub(super) retries: u32,
    /// A further option for sbatch, such as --sbatch=--cpus-per-task=8; repeatable
    #[arg(
        long,
        value_name = "OPTION",
        allow_hyphen_values = true,
        requires = "slurm"
    )]
    sbatch: Vec<String>,
}

impl SlurmOptions {
    pub(super) fn for_sbatch(&self) -> Vec<String> {
        let partition = self
            .partition
            .iter()
            .map(|name| format!("--partition={name}"));
        let time = self.time.iter().map(|limit| format!("--time={limit}"));
        partition
            .chain(time)
            .chain(self.sbatch.iter().cloned())
            .collect()
    }
}

//! One sweep on a cluster, from its shards to its rows.

use super::commands;
use super::folder::Folder;
use super::jobs::Jobs;
use super::options::SlurmOptions;
use super::watch::Watch;
use crate::failure::{Failure, Result};
use crate::sweep::merge::Parts;
use crate::terminal::Progress;
use std::path::Path;
use waitlab_core::Record;
use waitlab_study::{Format, Sweep, Table, Unobserved};

pub struct Cluster<'a> {
    pub options: &'a SlurmOptions,
    /// Where the working folder goes. The nodes must be able to reach it.
    pub place: &'a Path,
}

impl Cluster<'_> {
    /// Runs the shards and hands them to `finish`. The working folder is removed only on success,
    /// so the same command picks up whatever an earlier one left.
    pub fn run<T>(
        &self,
        sweep: &Sweep,
        format: Format,
        finish: impl FnOnce(&Parts) -> Result<T>,
    ) -> Result<T> {
        let shards = self.options.slurm.unwrap_or(1).min(sweep.points());
        let array_size = commands::max_array_size()?;
        let mut folder = Folder::open(self.place, sweep, format, shards)?;
        let jobs = Jobs::open(&folder, self.options.for_sbatch(), array_size)?;
        Watch::new(&mut folder, jobs, self.options.retries)
            .run(&Progress::of_points(sweep.points()))?;
        let parts = Parts::check(
            &(1..=shards)
                .map(|shard| folder.part(shard))
                .collect::<Vec<_>>(),
        )?;
        // No shard can tell this by itself. The points are tried again here for their cause.
        if parts.are_all_invalid()?
            && let Err(error) = sweep.check_any_is_valid(&Unobserved)
        {
            folder.remove()?;
            return Err(error.into());
        }
        for shard in 1..=shards {
            let log = folder.log(shard).unwrap_or_default();
            for warning in log
                .lines()
                .filter_map(|line| line.trim().strip_prefix("WARN "))
            {
                tracing::warn!("shard {shard}: {warning}");
            }
        }
        let result = finish(&parts)?;
        folder.remove()?;
        Ok(result)
    }

    /// The whole sweep in memory, with the same values as a local run.
    pub fn table(&self, sweep: &Sweep) -> Result<Table> {
        let mut text = Vec::new();
        self.run(sweep, Format::Json, |parts| {
            parts.copy(|bytes| {
                text.extend_from_slice(bytes);
                Ok(())
            })
        })?;
        let rows: Vec<serde_json::Map<String, serde_json::Value>> =
            serde_json::from_slice(&text)
                .map_err(|error| Failure::Other(format!("a shard's rows are not JSON: {error}")))?;
        let record = |(row, point): (serde_json::Map<_, _>, u64)| {
            let cells = row.into_iter().map(|(name, cell): (String, _)| {
                (name, serde_json::from_value(cell).unwrap_or_default())
            });
            // JSON has no infinity, so the swept values are taken from the axes.
            cells
                .chain(
                    sweep
                        .grid()
                        .names()
                        .map(String::from)
                        .zip(sweep.grid().at(point)),
                )
                .collect::<Record>()
        };
        Ok(sweep.styled(Table::from_records(rows.into_iter().zip(0..).map(record))))
    }
}

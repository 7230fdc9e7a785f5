//! The job arrays of one sweep. They are kept on disk, so that a later run can take them over.

use super::commands::{self, Array, Submission};
use super::folder::Folder;
use super::task::Task;
use crate::failure::Result;
use crate::{files, interrupt, ron_file, terminal};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use waitlab_study::stored;

#[derive(Default, Serialize, Deserialize)]
struct Stored {
    version: u32,
    arrays: Vec<Array>,
    /// The first shard of an array that sbatch was asked for, and never answered about.
    unanswered: Option<u64>,
}

pub struct Jobs {
    arrays: Vec<Array>,
    file: PathBuf,
    script: PathBuf,
    options: Vec<String>,
    /// Task numbers must stay below this.
    array_size: u64,
}

impl Jobs {
    /// With any that an earlier run left.
    pub fn open(folder: &Folder, options: Vec<String>, array_size: u64) -> Result<Self> {
        let file = folder.path.join("jobs.ron");
        let mut found = Stored::default();
        if file.exists() {
            found = ron_file::read(&file)?;
            stored::check_version(found.version)?;
        }
        let mut arrays = found.arrays;
        if let Some(first_shard) = found.unanswered {
            let mut strays = commands::arrays_of(&folder.script(), first_shard)?;
            strays.retain(|stray| arrays.iter().all(|known| known.job != stray.job));
            arrays.extend(strays);
        }
        let jobs = Self {
            arrays,
            file,
            script: folder.script(),
            options,
            array_size,
        };
        *interrupt::hold() = Some(jobs.cancellation());
        Ok(jobs)
    }

    pub fn numbers(&self) -> impl Iterator<Item = &str> {
        self.arrays.iter().map(|array| array.job.as_str())
    }

    /// How many of these shards, which are in order, can go into one array.
    pub fn fitting(&self, shards: &[u64]) -> usize {
        let group = |shard: u64| (shard - 1) / self.array_size;
        shards
            .iter()
            .take_while(|&&shard| group(shard) == group(shards[0]))
            .count()
    }

    pub fn submit(&mut self, shards: &[u64]) -> Result<Submission> {
        // Ctrl-C waits until the job's number is known, so that it can be cancelled.
        let mut on_interrupt = interrupt::hold();
        let first_shard = (shards[0] - 1) / self.array_size * self.array_size + 1;
        self.store(Some(first_shard))?;
        let submission = commands::submit(&self.script, first_shard, shards, &self.options)?;
        if let Submission::Accepted(array) = &submission {
            self.arrays.push(array.clone());
            *on_interrupt = Some(self.cancellation());
            let noun = if shards.len() == 1 { "shard" } else { "shards" };
            terminal::remark(&format!(
                "submitted {} {noun} as Slurm job {}",
                shards.len(),
                array.job
            ));
        }
        self.store(None)?;
        Ok(submission)
    }

    /// The tasks that Slurm still remembers, the latest submission last. An array that has ended is
    /// not asked about again.
    pub fn poll(&mut self) -> Result<Vec<Task>> {
        let listings = self
            .arrays
            .iter()
            .map(commands::tasks)
            .collect::<Result<Vec<_>>>()?;
        let mut is_active = listings
            .iter()
            .map(|tasks| tasks.iter().any(Task::is_active));
        self.arrays.retain(|_| is_active.next() == Some(true));
        if self.arrays.len() < listings.len() {
            *interrupt::hold() = Some(self.cancellation());
            self.store(None)?;
        }
        Ok(listings.into_iter().flatten().collect())
    }

    fn store(&self, unanswered: Option<u64>) -> Result<()> {
        let stored = Stored {
            version: stored::FORMAT_VERSION,
            arrays: self.arrays.clone(),
            unanswered,
        };
        files::replace(&self.file, &ron_file::to_text(&stored)?)
    }

    fn cancellation(&self) -> Box<dyn FnOnce() + Send> {
        let arrays = self.arrays.clone();
        Box::new(move || commands::cancel(&arrays))
    }

    pub fn cancel(&mut self) {
        commands::cancel(&std::mem::take(&mut self.arrays));
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        *interrupt::hold() = None;
    }
}

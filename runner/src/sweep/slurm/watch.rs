//! Seeing every shard through: submitted as the cluster allows, waited for, and resubmitted if it
//! fails.

use super::commands::Submission;
use super::folder::Folder;
use super::jobs::Jobs;
use super::task::Task;
use crate::failure::{Failure, Result, bad_input};
use crate::terminal::{self, Progress};
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

/// An NFS client may hide a new file for a minute, and then be asked a little late.
const FILE_LAG: Duration = Duration::from_secs(90);

/// A busy controller times out now and then.
const MAX_FAILED_POLLS: u32 = 20;

/// The state of a task that Slurm has forgotten.
const LOST: &str = "lost";

#[derive(PartialEq)]
enum Stage {
    ToSubmit,
    WithSlurm,
    /// Its task ended then, perhaps well, and its file has not shown yet.
    AwaitingFile(Instant),
    GivenUp,
}

/// A shard that is not finished.
struct Open {
    stage: Stage,
    failures: u32,
    /// What Slurm last said of it.
    state: String,
}

pub struct Watch<'a> {
    folder: &'a mut Folder,
    jobs: Jobs,
    retries: u32,
    open: BTreeMap<u64, Open>,
    /// The most tasks that the cluster has been seen to hold for us, once it has refused more.
    quota: Option<usize>,
    /// What the user has been told, so that it is said once.
    said: BTreeSet<String>,
}

impl<'a> Watch<'a> {
    pub fn new(folder: &'a mut Folder, jobs: Jobs, retries: u32) -> Self {
        let waiting = |shard| {
            (
                shard,
                Open {
                    stage: Stage::ToSubmit,
                    failures: 0,
                    state: LOST.into(),
                },
            )
        };
        let open = (1..=folder.shards)
            .filter(|&shard| !folder.is_finished(shard))
            .map(waiting)
            .collect();
        Self {
            folder,
            jobs,
            retries,
            open,
            quota: None,
            said: BTreeSet::new(),
        }
    }

    /// Returns when every shard is finished. Jobs that Slurm has accepted outlive any failure of
    /// ours.
    pub fn run(mut self, progress: &Progress) -> Result<()> {
        let outcome = self.reattach().and_then(|()| self.follow(progress));
        let running = self.jobs.numbers().collect::<Vec<_>>().join(", ");
        if outcome.is_err() && !running.is_empty() {
            terminal::remark(&format!(
                "Slurm job {running} goes on; the same command reattaches to it"
            ));
        }
        outcome
    }

    fn reattach(&mut self) -> Result<()> {
        let tasks = self.jobs.poll()?;
        for task in tasks
            .iter()
            .filter(|task| task.is_active() || task.state == "COMPLETED")
        {
            self.open
                .entry(task.shard)
                .and_modify(|open| open.stage = Stage::WithSlurm);
        }
        for job in self.jobs.numbers() {
            terminal::remark(&format!("reattached to Slurm job {job}"));
        }
        Ok(())
    }

    fn follow(&mut self, progress: &Progress) -> Result<()> {
        let mut pause = Duration::from_millis(300);
        let mut failed_polls = 0;
        while self.open.values().any(|open| open.stage != Stage::GivenUp) {
            self.submit_what_fits()?;
            // Asking less often as time goes on spares the controller.
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.1).min(Duration::from_secs(15));
            let tasks = match self.jobs.poll() {
                Ok(tasks) => tasks,
                Err(failure) if failed_polls < MAX_FAILED_POLLS => {
                    self.say_once(format!("{failure}; asking again"));
                    failed_polls += 1;
                    continue;
                }
                Err(failure) => return Err(failure),
            };
            failed_polls = 0;
            self.explain_pending(&tasks)?;
            progress.set_message(describe_tasks(&tasks));
            progress.set(self.folder.count_rows());
            self.take_in(tasks);
        }
        self.give_up_if_any_is_open()
    }

    fn at(&self, stage: Stage) -> Vec<u64> {
        self.open
            .iter()
            .filter(|(_, open)| open.stage == stage)
            .map(|(&shard, _)| shard)
            .collect()
    }

    fn say_once(&mut self, text: String) {
        if self.said.insert(text.clone()) {
            terminal::remark(&text);
        }
    }

    /// Each task of an array counts against a limit on submitted jobs, which only a refusal
    /// reveals.
    fn submit_what_fits(&mut self) -> Result<()> {
        let waiting = self.at(Stage::ToSubmit);
        let mut waiting = &waiting[..];
        let mut held = self.at(Stage::WithSlurm).len();
        let mut wave = self
            .quota
            .map_or(usize::MAX, |quota| quota.max(1).saturating_sub(held));
        while wave > 0 && !waiting.is_empty() {
            let (shards, rest) = waiting.split_at(self.jobs.fitting(waiting).min(wave));
            match self.jobs.submit(shards)? {
                Submission::Accepted(_) => {
                    for shard in shards {
                        self.open
                            .entry(*shard)
                            .and_modify(|open| open.stage = Stage::WithSlurm);
                    }
                    held += shards.len();
                    waiting = rest;
                }
                // With nothing else of ours there, a vague refusal of one task is about that task.
                Submission::Full {
                    refusal,
                    is_certain: false,
                } if held == 0 && shards.len() == 1 => return Err(refusal),
                Submission::Full { refusal, .. } => {
                    wave = shards.len() / 2;
                    self.quota = Some(held);
                    self.say_once(
                        "Slurm's limit on submitted jobs is reached; the rest follow as jobs end"
                            .into(),
                    );
                    if held == 0 && wave == 0 {
                        self.say_once(format!(
                            "not even one shard fits until your other jobs end: {refusal}"
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    fn explain_pending(&mut self, tasks: &[Task]) -> Result<()> {
        if let Some(Task { reason, .. }) = tasks.iter().find(|task| task.can_never_start()) {
            self.jobs.cancel();
            return Err(bad_input!(
                "Slurm will never start the job: {reason}; change --time, --partition or --sbatch"
            ));
        }
        for task in tasks
            .iter()
            .filter(|task| task.is_pending() && task.reason != "None")
        {
            self.say_once(format!("shards are pending: {}", task.reason));
        }
        Ok(())
    }

    fn take_in(&mut self, tasks: Vec<Task>) {
        let latest: BTreeMap<u64, Task> =
            tasks.into_iter().map(|task| (task.shard, task)).collect();
        let mut failed = Vec::new();
        self.open.retain(|&shard, open| {
            let task = latest.get(&shard);
            if open.stage == Stage::WithSlurm && !task.is_some_and(Task::is_active) {
                open.state = task.map_or(LOST.into(), |task| task.state.clone());
                open.stage = Stage::AwaitingFile(Instant::now());
            }
            let Stage::AwaitingFile(since) = open.stage else {
                return true;
            };
            if self.folder.is_finished(shard) {
                return false;
            }
            let may_have_ended_well = ["COMPLETED", LOST].contains(&open.state.as_str());
            if !may_have_ended_well || since.elapsed() > FILE_LAG {
                open.failures += 1;
                open.stage = if open.failures > self.retries {
                    Stage::GivenUp
                } else {
                    Stage::ToSubmit
                };
                failed.extend((open.stage == Stage::ToSubmit).then_some(shard));
            }
            true
        });
        if let Some(retry) = failed.iter().map(|shard| self.open[shard].failures).max() {
            tracing::warn!(
                "resubmitting {} (retry {retry} of {})",
                self.describe(&failed),
                self.retries
            );
        }
    }

    fn describe(&self, shards: &[u64]) -> String {
        let each = shards
            .iter()
            .take(10)
            .map(|shard| format!("shard {shard} ({})", self.open[shard].state));
        let rest = (shards.len() > 10).then(|| format!("and {} more", shards.len() - 10));
        each.chain(rest).collect::<Vec<_>>().join(", ")
    }

    fn give_up_if_any_is_open(&self) -> Result<()> {
        let shards = self.at(Stage::GivenUp);
        let Some(&first) = shards.first() else {
            return Ok(());
        };
        let log = self.folder.log(first).unwrap_or(
            "no log; it was cancelled early, or the nodes cannot reach the folder".into(),
        );
        Err(Failure::Other(format!(
            "gave up on {} after {} retries; finished rows and logs are kept in {}, and the same \
             command carries on from them\nshard {first}: {}",
            self.describe(&shards),
            self.retries,
            self.folder.path.display(),
            log.lines().last().unwrap_or("its log is empty")
        )))
    }
}

fn describe_tasks(tasks: &[Task]) -> String {
    let active = tasks.iter().filter(|task| task.is_active()).count();
    let pending: Vec<&Task> = tasks.iter().filter(|task| task.is_pending()).collect();
    let why = pending
        .first()
        .map_or(String::new(), |task| format!(": {}", task.reason));
    format!(
        "({} shards running, {} pending{why})",
        active - pending.len(),
        pending.len()
    )
}

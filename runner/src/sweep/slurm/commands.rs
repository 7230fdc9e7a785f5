//! Slurm's own commands.

use super::task::Task;
use crate::failure::{Failure, Result};
use crate::terminal;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};

/// A submitted job array. Task t runs shard `first_shard` + t.
#[derive(Clone, Serialize, Deserialize)]
pub struct Array {
    pub job: String,
    /// The option that names its cluster, if sbatch gave one.
    cluster: Option<String>,
    first_shard: u64,
}

pub enum Submission {
    Accepted(Array),
    /// The limit on submitted jobs has no room for so many. Some clusters use the same words for
    /// other limits.
    Full {
        refusal: Failure,
        is_certain: bool,
    },
}

fn run<S: AsRef<std::ffi::OsStr>>(
    program: &str,
    arguments: impl IntoIterator<Item = S>,
) -> Result<String> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null());
    // A user's default filters could hide the job from squeue or scancel.
    for (name, _) in std::env::vars_os().filter(|(name, _)| {
        name.to_str()
            .is_some_and(|name| name.starts_with("SQUEUE_") || name.starts_with("SCANCEL_"))
    }) {
        command.env_remove(name);
    }
    // Inside another allocation this would pass for the shards' own.
    command.env_remove("SLURM_CPUS_PER_TASK");
    // In a group of its own it is not killed by Ctrl-C half way through a submission.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    tracing::debug!("{command:?}");
    let output = command.output().map_err(|error| {
        Failure::Other(format!(
            "cannot run {program}: {error}; --slurm needs Slurm's commands on PATH"
        ))
    })?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(Failure::Other(format!(
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ))),
    }
}

/// The most tasks in one array; their numbers must also be below it.
pub fn max_array_size() -> Result<u64> {
    run("sbatch", ["--version"])?;
    let config = run("scontrol", ["show", "config"]).unwrap_or_default();
    let setting = |name: &str| {
        let after = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        after
            .split(|letter: char| !letter.is_ascii_digit())
            .next()?
            .parse::<u64>()
            .ok()
    };
    match setting("MaxArraySize")
        .unwrap_or(1001)
        .min(setting("max_array_tasks").unwrap_or(u64::MAX))
    {
        0 => Err(Failure::Other(
            "this cluster has job arrays turned off (MaxArraySize is 0); use --shard".into(),
        )),
        size => Ok(size),
    }
}

pub fn submit(
    script: &Path,
    first_shard: u64,
    shards: &[u64],
    options: &[String],
) -> Result<Submission> {
    let runs = shards.chunk_by(|a, b| a + 1 == *b).map(|run| {
        format!(
            "{}-{}",
            run[0] - first_shard,
            run[run.len() - 1] - first_shard
        )
    });
    // The script keeps its own log, because sbatch would read a % in the folder's name as a
    // pattern.
    let fixed = ["--parsable", "--job-name=waitlab", "--output=/dev/null"].map(String::from);
    let last = [
        format!("--array={}", runs.collect::<Vec<_>>().join(",")),
        script.display().to_string(),
        first_shard.to_string(),
    ];
    let reply = match run("sbatch", fixed.iter().chain(options).chain(&last)) {
        Ok(reply) => reply,
        Err(refusal) => return unless_full(refusal),
    };
    let mut fields = reply.lines().last().unwrap_or("").trim().split(';');
    let job = fields
        .next()
        .filter(|job| job.parse::<u64>().is_ok())
        .ok_or_else(|| Failure::Other(format!("sbatch gave no job number: {reply}")))?;
    Ok(Submission::Accepted(Array {
        job: job.into(),
        cluster: fields.next().map(|name| format!("--clusters={name}")),
        first_shard,
    }))
}

/// Slurm names the limit, as in QOSMaxSubmitJobPerUserLimit or AssocGrpSubmitJobsLimit, and then
/// adds a general line.
fn unless_full(refusal: Failure) -> Result<Submission> {
    let words = refusal.to_string();
    let is_certain = words.contains("SubmitJob");
    let names_another = words.contains("QOSM") || words.contains("Assoc");
    if is_certain || (words.contains("job submit limit") && !names_another) {
        return Ok(Submission::Full {
            refusal,
            is_certain,
        });
    }
    Err(refusal)
}

/// The arrays of that script which are pending or running, taken to start at `first_shard`.
pub fn arrays_of(script: &Path, first_shard: u64) -> Result<Vec<Array>> {
    let listing = run("squeue", ["--noheader", "--all", "--me", "--format=%F|%o"])?;
    let script = script.display().to_string();
    let ours = listing
        .lines()
        .filter_map(|line| line.trim().split_once('|'))
        .filter(|(_, command)| command.starts_with(&script));
    let jobs: BTreeSet<&str> = ours.map(|(job, _)| job).collect();
    Ok(jobs
        .into_iter()
        .map(|job| Array {
            job: job.into(),
            cluster: None,
            first_shard,
        })
        .collect())
}

/// The tasks that Slurm still remembers.
pub fn tasks(array: &Array) -> Result<Vec<Task>> {
    let arguments = [
        "--noheader",
        "--all",
        "--array",
        "--states=all",
        "--format=%K|%T|%r",
        "--jobs",
        &array.job,
    ];
    let listing = match run(
        "squeue",
        arguments.into_iter().chain(array.cluster.as_deref()),
    ) {
        // Slurm forgets a job some minutes after it ends.
        Err(failure) if failure.to_string().contains("Invalid job id") => String::new(),
        listing => listing?,
    };
    let task = |line: &str| {
        let [index, state, reason] = line.trim().splitn(3, '|').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Task {
            shard: array.first_shard + index.parse::<u64>().unwrap_or(0),
            state: state.into(),
            reason: reason.into(),
        })
    };
    Ok(listing.lines().filter_map(task).collect())
}

pub fn cancel(arrays: &[Array]) {
    for array in arrays {
        match run("scancel", array.cluster.iter().chain([&array.job])) {
            Ok(_) => terminal::remark(&format!(
                "cancelled Slurm job {}; the same command carries on from the finished rows",
                array.job
            )),
            Err(failure) => {
                terminal::remark(&format!("{failure}; cancel job {} yourself", array.job))
            }
        }
    }
}

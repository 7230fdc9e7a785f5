//! One sweep's submissions.

use super::commands::{self, Array, Task};
use crate::failure::{Failure, Result};
use crate::sweep::label::Label;
use crate::sweep::merge::Parts;
use crate::terminal::{self, Progress};
use crate::{files, interrupt, ron_file};
use std::collections::BTreeMap;
use std::fs;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::Duration;
use waitlab_core::Record;
use waitlab_study::{Format, Shard, Sweep, Table};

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
    retries: u32,
    /// A further option for sbatch, such as --sbatch=--cpus-per-task=8; repeatable
    #[arg(
        long,
        value_name = "OPTION",
        allow_hyphen_values = true,
        requires = "slurm"
    )]
    sbatch: Vec<String>,
}

/// One sweep's submissions.
pub struct Cluster<'a> {
    pub options: &'a SlurmOptions,
    /// Where the working folder goes. The nodes must be able to reach it.
    pub place: &'a Path,
}

impl Cluster<'_> {
    /// Runs the shards and hands them to `finish`. The working folder is named after the sweep and
    /// is removed only on success, so the same command picks up whatever an earlier one left.
    pub fn run<T>(
        &self,
        sweep: &Sweep,
        format: Format,
        finish: impl FnOnce(&Parts) -> Result<T>,
    ) -> Result<T> {
        let of = self.options.slurm.unwrap_or(1).min(sweep.points());
        let wanted = Label::new(sweep, Shard::WHOLE, format);
        let format_name = format!("{format:?}").to_lowercase();
        let name = format!("waitlab-shards-{}-{of}-{format_name}", &wanted.sweep[..12]);
        let folder =
            std::path::absolute(self.place.join(name)).map_err(Failure::writing(self.place))?;
        let array_size = commands::max_array_size()?;
        fs::create_dir_all(&folder).map_err(Failure::writing(&folder))?;
        files::replace(&folder.join("sweep.ron"), &ron_file::to_text(sweep.spec())?)?;
        files::replace(
            &folder.join("shard.sh"),
            &job_script(sweep, &folder, of, &format_name)?,
        )?;

        let part = |number: u64| folder.join(format!("part-{number}"));
        let is_open = |&number: &u64| {
            !Label {
                shard: Shard { number, of },
                ..wanted.clone()
            }
            .is_finished_in(&part(number))
        };
        let (mut open, mut states): (Vec<u64>, _) =
            ((1..=of).filter(is_open).collect(), BTreeMap::new());
        let mut rows = RowCounter {
            read: vec![(0, 0); of as usize],
            header_lines: wanted.header.lines().count() as u64,
        };
        for attempt in 0..=self.options.retries {
            if open.is_empty() {
                break;
            }
            if attempt > 0 {
                tracing::warn!(
                    "resubmitting {} (retry {attempt} of {})",
                    describe(&open, &states),
                    self.options.retries
                );
            }
            let progress = Progress::of_points(sweep.points());
            let watched = self.submit(&folder, &open, array_size).and_then(|arrays| {
                watch(&arrays, &mut states, |running, pending| {
                    progress.set_message(format!("({running} shards running, {pending} pending)"));
                    progress.set(rows.count(part));
                })
            });
            let cancel = interrupt::hold().take();
            watched.inspect_err(|_| cancel.into_iter().for_each(|cancel| cancel()))?;
            open.retain(is_open);
        }
        if let Some(first) = open.first() {
            let log = files::read_text(&folder.join(format!("part-{first}.log")))
                .unwrap_or("no log; can the nodes reach the folder?".into());
            return Err(Failure::Other(format!(
                "gave up on {} after {} retries; finished rows and logs are kept in {}, and the \
                 same command carries on from them\nshard {first}: {}",
                describe(&open, &states),
                self.options.retries,
                folder.display(),
                log.lines().last().unwrap_or("its log is empty")
            )));
        }
        for number in 1..=of {
            let log =
                files::read_text(&folder.join(format!("part-{number}.log"))).unwrap_or_default();
            log.lines()
                .filter_map(|line| line.trim().strip_prefix("WARN "))
                .for_each(|line| tracing::warn!("shard {number}: {line}"));
        }
        let result = finish(&Parts::check(&(1..=of).map(part).collect::<Vec<_>>())?)?;
        fs::remove_dir_all(&folder).map_err(Failure::writing(&folder))?;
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
        Ok(Table::from_records(rows.into_iter().zip(0..).map(record)))
    }

    /// Task numbers must stay below the cluster's MaxArraySize, so a long list goes as several
    /// arrays.
    fn submit(&self, folder: &Path, shards: &[u64], array_size: u64) -> Result<Vec<Array>> {
        let named = [
            ("--partition", &self.options.partition),
            ("--time", &self.options.time),
        ];
        let named = named
            .into_iter()
            .filter_map(|(flag, value)| Some(format!("{flag}={}", value.as_ref()?)));
        let options: Vec<String> = named.chain(self.options.sbatch.iter().cloned()).collect();
        let mut arrays = Vec::new();
        for group in shards.chunk_by(|a, b| (a - 1) / array_size == (b - 1) / array_size) {
            // Ctrl-C waits until the job's number is known, so that it can be cancelled.
            let mut on_interrupt = interrupt::hold();
            let array = commands::submit(
                &folder.join("shard.sh"),
                (group[0] - 1) / array_size * array_size + 1,
                group,
                &options,
            )?;
            terminal::remark(&format!(
                "submitted {} shards as Slurm job {}",
                group.len(),
                array.job
            ));
            arrays.push(array);
            let submitted = arrays.clone();
            *on_interrupt = Some(Box::new(move || commands::cancel(&submitted)));
        }
        Ok(arrays)
    }
}

fn job_script(sweep: &Sweep, folder: &Path, of: u64, format: &str) -> Result<String> {
    let quote = |path: &Path| {
        let quoted = path.to_str().and_then(|text| shlex::try_quote(text).ok());
        quoted.map(String::from).ok_or_else(|| {
            Failure::BadInput(format!("{} cannot go into a job script", path.display()))
        })
    };
    let program = std::env::current_exe()
        .map_err(|error| Failure::Other(format!("cannot find waitlab's own path: {error}")))?;
    let plugins = sweep
        .entry()
        .origin()
        .iter()
        .map(|origin| Ok(format!(" --plugin {}", quote(&origin.path)?)))
        .collect::<Result<String>>()?;
    Ok(format!(
        "#!/bin/sh\nshard=$(($1 + SLURM_ARRAY_TASK_ID))\nunset WAITLAB_PLUGIN_PATH\ncd {} || exit \
         1\nexec {} sweep sweep.ron --shard \"$shard/{of}\" --format {format} --out \
         \"part-$shard\" --resume --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\"{plugins} \
         >>\"part-$shard.log\" 2>&1\n",
        quote(folder)?,
        quote(&program)?
    ))
}

fn describe(shards: &[u64], states: &BTreeMap<u64, String>) -> String {
    let each = shards.iter().take(10).map(|number| {
        format!(
            "shard {number} ({})",
            states.get(number).map_or("lost", String::as_str)
        )
    });
    let rest = (shards.len() > 10).then(|| format!("and {} more", shards.len() - 10));
    each.chain(rest).collect::<Vec<_>>().join(", ")
}

/// Waits until no task is pending or running, asking less often as time goes on to spare the
/// controller.
fn watch(
    arrays: &[Array],
    states: &mut BTreeMap<u64, String>,
    mut show: impl FnMut(usize, usize),
) -> Result<()> {
    let mut pause = Duration::from_millis(300);
    let mut failures = 0;
    loop {
        std::thread::sleep(pause);
        pause = pause.mul_f64(1.1).min(Duration::from_secs(15));
        let tasks: Vec<Task> = match arrays
            .iter()
            .map(commands::tasks)
            .collect::<Result<Vec<_>>>()
        {
            Ok(tasks) => tasks.into_iter().flatten().collect(),
            // A busy controller times out now and then.
            Err(failure) if failures < 20 => {
                tracing::warn!("{failure}");
                failures += 1;
                continue;
            }
            Err(failure) => return Err(failure),
        };
        failures = 0;
        if let Some(stuck) = tasks.iter().find(|task| task.can_never_start()) {
            return Err(Failure::BadInput(format!(
                "Slurm will never start the job: {}; change --time or --partition",
                stuck.reason
            )));
        }
        let active = tasks.iter().filter(|task| task.is_active()).count();
        let pending = tasks.iter().filter(|task| task.state == "PENDING").count();
        states.extend(tasks.into_iter().map(|task| (task.shard, task.state)));
        show(active - pending, pending);
        if active == 0 {
            return Ok(());
        }
    }
}

/// Counts the rows in the shards' files, reading each byte once.
struct RowCounter {
    /// Bytes and lines seen of each.
    read: Vec<(u64, u64)>,
    header_lines: u64,
}

impl RowCounter {
    fn count(&mut self, part: impl Fn(u64) -> PathBuf) -> u64 {
        let mut buffer = vec![0; 1 << 20];
        for ((bytes, lines), number) in self.read.iter_mut().zip(1..) {
            let Ok(mut file) = fs::File::open(part(number))
                .and_then(|mut file| file.seek(SeekFrom::Start(*bytes)).map(|_| file))
            else {
                continue;
            };
            while let Ok(size @ 1..) = file.read(&mut buffer) {
                *bytes += size as u64;
                *lines += bytecount::count(&buffer[..size], b'\n') as u64;
            }
        }
        self.read
            .iter()
            .map(|(_, lines)| lines.saturating_sub(self.header_lines))
            .sum()
    }
}

//! The working folder of one sweep on a cluster. It is named after the sweep, so that the same
//! command finds it again.

use crate::failure::{Failure, Result, bad_input};
use crate::sweep::label::Label;
use crate::{files, ron_file};
use std::fs::{self, File, TryLockError};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use waitlab_study::{Format, Shard, Sweep};

pub struct Folder {
    pub path: PathBuf,
    pub shards: u64,
    whole: Label,
    /// How far each shard's file has been read in counting rows.
    counted: Vec<Counted>,
    lock: File,
}

#[derive(Clone, Copy, Default)]
struct Counted {
    bytes: u64,
    lines: u64,
}

fn format_name(format: Format) -> String {
    format!("{format:?}").to_lowercase()
}

/// Another build of a plugin gets another folder. One that has no checksum in its name is used if
/// its rows are this build's.
fn path_for(place: &Path, whole: &Label, shards: u64) -> PathBuf {
    let name = format!(
        "waitlab-shards-{}-{shards}-{}",
        &whole.sweep[..12],
        format_name(whole.format)
    );
    let plain = place.join(&name);
    let Some(checksum) = &whole.plugin else {
        return plain;
    };
    let mut labels =
        (1..=shards).filter_map(|shard| Label::read(&plain.join(format!("part-{shard}"))).ok());
    match plain.exists()
        && labels
            .next()
            .is_some_and(|label| label.plugin == whole.plugin)
    {
        true => plain,
        false => place.join(format!("{name}-{}", &checksum[..12])),
    }
}

fn quoted(path: &Path) -> Result<String> {
    let quoted = path.to_str().and_then(|text| shlex::try_quote(text).ok());
    quoted
        .map(String::from)
        .ok_or_else(|| bad_input!("{} cannot go into a job script", path.display()))
}

impl Folder {
    pub fn open(place: &Path, sweep: &Sweep, format: Format, shards: u64) -> Result<Self> {
        let whole = Label::new(sweep, Shard::WHOLE, format);
        let path = std::path::absolute(path_for(place, &whole, shards))
            .map_err(Failure::writing(place))?;
        let lock = fs::create_dir_all(&path).and_then(|()| File::create(path.join("lock")));
        let lock = lock.map_err(Failure::writing(&path))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Failure::Other(format!(
                "another waitlab is watching the jobs of {}",
                path.display()
            )));
        }
        let folder = Self {
            path,
            shards,
            whole,
            counted: vec![Counted::default(); shards as usize],
            lock,
        };
        files::replace(
            &folder.path.join("sweep.ron"),
            &ron_file::to_text(sweep.spec())?,
        )?;
        files::replace(&folder.script(), &folder.script_text(sweep)?)?;
        Ok(folder)
    }

    pub fn script(&self) -> PathBuf {
        self.path.join("shard.sh")
    }

    /// Slurm sets SLURM_CPUS_PER_TASK only on request, and SLURM_CPUS_ON_NODE always.
    fn script_text(&self, sweep: &Sweep) -> Result<String> {
        let lost = |error| Failure::Other(format!("cannot find waitlab's own path: {error}"));
        let program = quoted(&crate::host::program().map_err(lost)?)?;
        let plugin = match sweep.entry().origin() {
            Some(origin) => format!(" --plugin {}", quoted(&origin.path)?),
            None => String::new(),
        };
        let folder = quoted(&self.path)?;
        let shards = self.shards;
        let format = format_name(self.whole.format);
        Ok(format!(
            r#"#!/bin/sh
shard=$(($1 + SLURM_ARRAY_TASK_ID))
threads=${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}
unset WAITLAB_PLUGIN_PATH
cd {folder} || exit 1
exec {program} sweep sweep.ron --shard "$shard/{shards}" --format {format} \
  --out "part-$shard" --resume --jobs "$threads"{plugin} >>"part-$shard.log" 2>&1
"#
        ))
    }

    pub fn part(&self, shard: u64) -> PathBuf {
        self.path.join(format!("part-{shard}"))
    }

    pub fn log(&self, shard: u64) -> Result<String> {
        files::read_text(&files::with_suffix(&self.part(shard), ".log"))
    }

    pub fn is_finished(&self, number: u64) -> bool {
        let shard = Shard {
            number,
            of: self.shards,
        };
        Label {
            shard,
            ..self.whole.clone()
        }
        .is_finished_in(&self.part(number))
    }

    /// The rows in all the shards' files. Each byte is read once.
    pub fn count_rows(&mut self) -> u64 {
        let mut buffer = vec![0; 1 << 20];
        for shard in 1..=self.shards {
            let Ok(mut file) = File::open(self.part(shard)) else {
                continue;
            };
            let counted = &mut self.counted[shard as usize - 1];
            if file.seek(SeekFrom::Start(counted.bytes)).is_err() {
                continue;
            }
            while let Ok(size @ 1..) = file.read(&mut buffer) {
                counted.bytes += size as u64;
                counted.lines += bytecount::count(&buffer[..size], b'\n') as u64;
            }
        }
        let header_lines = self.whole.header.lines().count() as u64;
        self.counted
            .iter()
            .map(|counted| counted.lines.saturating_sub(header_lines))
            .sum()
    }

    pub fn remove(self) -> Result<()> {
        // NFS keeps a file that is still open, and with it the folder.
        drop(self.lock);
        fs::remove_dir_all(&self.path).map_err(Failure::writing(&self.path))
    }
}

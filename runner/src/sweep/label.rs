//! The label beside a results file, which says which sweep it is.

use crate::failure::{Result, bad_input};
use crate::{files, ron_file};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use waitlab_study::{Format, Shard, Sweep, stored};

pub const LABEL_SUFFIX: &str = ".sweep.ron";

/// What to say of simulated rows from several releases.
pub const OTHER_DIGITS: &str = "a seed's digits hold only within a release, so its rows differ \
    from this one's by sampling error, and all are equally sound";

/// What a results file holds.
#[derive(Clone, Serialize, Deserialize)]
pub struct Label {
    pub version: u32,
    /// The sweep's fingerprint.
    pub sweep: String,
    pub model: String,
    /// The build of the model's plugin, since another may give other numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plugin: Option<String>,
    /// The release that began a simulated sweep, since another may give other digits. The first
    /// release left it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub simulated_by: Option<String>,
    pub points: u64,
    pub shard: Shard,
    pub format: Format,
    /// Kept so that a later release, which may have more metrics, can finish the file as it was
    /// begun.
    pub metrics: Vec<String>,
    pub header: String,
    /// The SHA-256 of the file's first so many bytes, at lengths that double and at the end. They
    /// tie it to this label.
    pub digests: BTreeMap<u64, String>,
    pub finished: bool,
}

impl Label {
    pub fn new(sweep: &Sweep, shard: Shard, format: Format) -> Self {
        Self {
            version: stored::FORMAT_VERSION,
            sweep: sweep.fingerprint(),
            model: sweep.spec().model.clone(),
            plugin: sweep.entry().origin().map(|origin| origin.checksum.clone()),
            simulated_by: sweep
                .entry()
                .declaration()
                .parameter("seed")
                .ok()
                .map(|_| env!("CARGO_PKG_VERSION").into()),
            points: sweep.points(),
            shard,
            format,
            metrics: sweep.metrics().to_vec(),
            header: sweep.writer(format).header,
            digests: BTreeMap::new(),
            finished: false,
        }
    }

    pub fn path(results: &Path) -> PathBuf {
        files::with_suffix(results, LABEL_SUFFIX)
    }

    pub fn read(results: &Path) -> Result<Self> {
        let path = Self::path(results);
        if !path.exists() {
            let results = results.display();
            let path = path.display();
            return Err(bad_input!(
                "{results} has no label {path} beside it, so it cannot be told from another \
                 sweep's file"
            ));
        }
        let label: Self = ron_file::read(&path)?;
        stored::check_version(label.version).map_err(|failure| failure.within(path.display()))?;
        if label.shard.is_valid() {
            Ok(label)
        } else {
            Err(bad_input!(
                "{} is damaged: there is no shard {}",
                path.display(),
                label.shard
            ))
        }
    }

    pub fn write(&self, results: &Path) -> Result<()> {
        if files::is_device(results) {
            Ok(())
        } else {
            files::replace(&Self::path(results), &ron_file::to_text(self)?)
        }
    }

    /// How it differs from the label that was wanted, if it does.
    pub fn mismatch(&self, wanted: &Self) -> Option<String> {
        if self.sweep != wanted.sweep {
            Some(format!(
                "is from another sweep ({} at {} points, with other parameters or axes)",
                self.model, self.points
            ))
        } else if self.plugin != wanted.plugin {
            Some(format!(
                "was made by another build of the plugin for {}",
                self.model
            ))
        } else if self.shard != wanted.shard {
            Some(format!("holds shard {}, not {}", self.shard, wanted.shard))
        } else {
            (self.format != wanted.format)
                .then(|| format!("is in another format, {:?}", self.format))
        }
    }

    /// Whether this shard of this sweep is already finished in that file. Over NFS a label can show
    /// before all its rows.
    pub fn is_finished_in(&self, results: &Path) -> bool {
        let Ok(file) = File::open(results).and_then(|file| file.metadata()) else {
            return false;
        };
        Self::read(results).is_ok_and(|found| {
            let is_all_there = found.digests.keys().next_back() == Some(&file.len());
            found.finished && is_all_there && found.mismatch(self).is_none()
        })
    }
}

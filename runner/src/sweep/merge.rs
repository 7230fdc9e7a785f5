//! Joining the shards of a sweep.

use super::label::{LABEL_SUFFIX, Label, OTHER_DIGITS};
use crate::failure::{Failure, Result, bad_input};
use crate::{files, terminal};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use waitlab_study::stored::Checksum;
use waitlab_study::{Format, RowWriter, Shard};

/// Every shard of one sweep, finished and unchanged, in order.
pub struct Parts(Vec<(PathBuf, Label)>);

fn note_releases<'a>(parts: impl Iterator<Item = &'a (PathBuf, Label)> + Clone) {
    let newest = parts.clone().map(|(_, label)| &label.simulated_by).max();
    if let Some((path, _)) = parts
        .into_iter()
        .find(|(_, label)| Some(&label.simulated_by) != newest)
    {
        tracing::warn!("{} is from another release; {OTHER_DIGITS}", path.display());
    }
}

impl Parts {
    /// Names every part that is missing, foreign, doubled, unfinished or changed.
    pub fn check(paths: &[PathBuf]) -> Result<Self> {
        let mut faults = Vec::new();
        let mut parts = Vec::new();
        // A shell pattern such as part* matches the labels too.
        for path in paths
            .iter()
            .filter(|path| !path.to_string_lossy().ends_with(LABEL_SUFFIX))
        {
            match std::fs::metadata(path)
                .map_err(Failure::reading(path))
                .and_then(|_| Label::read(path))
            {
                Ok(label) => parts.push((path.clone(), label)),
                Err(failure) => faults.push(failure.to_string()),
            }
        }
        // The sweep that most of the parts belong to is taken as the one meant.
        let family = |label: &Label| (label.sweep.clone(), label.shard.of, label.header.clone());
        let mut sizes = BTreeMap::new();
        parts
            .iter()
            .for_each(|(_, label)| *sizes.entry(family(label)).or_insert(0) += 1);
        let meant = parts
            .iter()
            .rev()
            .map(|(_, label)| label)
            .max_by_key(|label| sizes[&family(label)])
            .cloned();
        let mut found: BTreeMap<u64, (PathBuf, Label)> = BTreeMap::new();
        for (path, label) in parts {
            let Some(meant) = &meant else { break };
            let name = path.display();
            let wanted = Label {
                shard: Shard {
                    of: meant.shard.of,
                    ..label.shard
                },
                ..meant.clone()
            };
            if let Some(mismatch) = label
                .mismatch(&wanted)
                .or((label.header != meant.header).then(|| "has other columns".into()))
            {
                faults.push(format!("{name} is foreign: it {mismatch}"));
            } else if let Some((other, _)) = found.get(&label.shard.number) {
                faults.push(format!(
                    "{name} and {} are both shard {}",
                    other.display(),
                    label.shard
                ));
            } else {
                match label
                    .digests
                    .values()
                    .next_back()
                    .filter(|_| label.finished)
                {
                    None => faults.push(format!(
                        "{name} (shard {}) is unfinished; run it again with --resume",
                        label.shard
                    )),
                    Some(digest) if *digest != digest_of(&path)? => faults.push(format!(
                        "{name} (shard {}) was cut or changed after it was written",
                        label.shard
                    )),
                    Some(_) => {}
                }
                found.insert(label.shard.number, (path, label));
            }
        }
        let of = meant.map_or(0, |label| label.shard.of);
        let missing: Vec<String> = (1..=of)
            .filter(|number| !found.contains_key(number))
            .map(|number| format!("{number}/{of}"))
            .collect();
        if !missing.is_empty() {
            let more = if missing.len() > 50 {
                format!(" and {} more", missing.len() - 50)
            } else {
                String::new()
            };
            faults.push(format!(
                "missing: shard {}{more}",
                missing[..missing.len().min(50)].join(", ")
            ));
        }
        if found.is_empty() && faults.is_empty() {
            faults.push("name the results files, not only their labels".into());
        }
        if faults.is_empty() {
            note_releases(found.values());
            Ok(Self(found.into_values().collect()))
        } else {
            Err(bad_input!("cannot merge:\n  {}", faults.join("\n  ")))
        }
    }

    pub fn label(&self) -> &Label {
        &self.0[0].1
    }

    pub fn are_all_invalid(&self) -> Result<bool> {
        let status = match self.label().format {
            Format::Json => r#""status":"invalid""#,
            Format::Md => "| invalid |",
            Format::Csv | Format::Table => ",invalid,",
        };
        for (path, label) in &self.0 {
            let lines = BufReader::new(File::open(path).map_err(Failure::reading(path))?).lines();
            let rows = label.shard.rows(label.points).count();
            for row in lines.skip(label.header.lines().count()).take(rows) {
                if !row.map_err(Failure::reading(path))?.contains(status) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Hands over the text of the whole sweep, as one run would have written it.
    pub fn copy(&self, mut write: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let writer = RowWriter::new(self.label().format, &[], &[]);
        let mut block = self.label().header.clone().into_bytes();
        for (path, label) in &self.0 {
            let mut reader = BufReader::with_capacity(
                1 << 20,
                File::open(path).map_err(Failure::reading(path))?,
            );
            reader
                .seek_relative(label.header.len() as i64)
                .map_err(Failure::reading(path))?;
            let rows = label.shard.rows(label.points);
            for point in rows.clone() {
                reader
                    .read_until(b'\n', &mut block)
                    .map_err(Failure::reading(path))?;
                block.truncate(
                    block
                        .len()
                        .saturating_sub(writer.row_end(point + 1 == rows.end).len()),
                );
                block.extend_from_slice(writer.row_end(point + 1 == label.points));
                if block.len() > 1 << 20 {
                    write(&block)?;
                    block.clear();
                }
            }
        }
        write(&[&block, writer.footer.as_bytes()].concat())
    }

    /// Writes the whole sweep to a file, or to standard output.
    pub fn write(&self, out: Option<&Path>) -> Result<()> {
        let Some(path) = out else {
            return self.copy(|bytes| terminal::emit(bytes));
        };
        if path.is_file() && self.are_all_invalid()? {
            return Err(bad_input!(
                "every point is invalid, so {} is not replaced",
                path.display()
            ));
        }
        let mut digest = Checksum::default();
        let mut length = 0;
        files::replace_with(path, |file| {
            self.copy(|bytes| {
                digest.add(bytes);
                length += bytes.len() as u64;
                file.write_all(bytes).map_err(Failure::writing(path))
            })
        })?;
        let digests = BTreeMap::from([(length, digest.hex())]);
        Label {
            shard: Shard::WHOLE,
            digests,
            ..self.label().clone()
        }
        .write(path)
    }
}

fn digest_of(path: &Path) -> Result<String> {
    let mut reader =
        BufReader::with_capacity(1 << 20, File::open(path).map_err(Failure::reading(path))?);
    let mut digest = Checksum::default();
    loop {
        let bytes = reader.fill_buf().map_err(Failure::reading(path))?;
        if bytes.is_empty() {
            return Ok(digest.hex());
        }
        digest.add(bytes);
        let read = bytes.len();
        reader.consume(read);
    }
}

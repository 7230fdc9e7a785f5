//! Where bytes come from. A file is read more than once, to check each guess about it.

use super::gzip;
use super::spool::Spool;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use waitlab_study::{Error, Result};

/// A file, or bytes in memory. Either may be packed with gzip.
#[derive(Clone)]
pub struct Source {
    name: String,
    content: Content,
}

#[derive(Clone)]
enum Content {
    File(PathBuf),
    StandardInput,
    Piped(Spool),
    Memory(Arc<[u8]>),
}

impl std::fmt::Debug for Source {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Source").field(&self.name()).finish()
    }
}

impl Source {
    /// A file, a named pipe, or `-` for standard input.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self {
                name: "standard input".into(),
                content: Content::StandardInput,
            };
        }
        Self {
            name: path.display().to_string(),
            content: Content::File(path.into()),
        }
    }

    /// Bytes in memory. Messages call them by that name.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self {
            name: name.into(),
            content: Content::Memory(bytes.into()),
        }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same bytes in a form that can be read again, which a pipe's cannot.
    pub(crate) fn repeatable(&self) -> Result<Self> {
        let spool = match &self.content {
            Content::StandardInput => Spool::of_standard_input(),
            Content::File(path) if !is_plain_file(path) => File::open(path).and_then(Spool::of),
            _ => return Ok(self.clone()),
        };
        Ok(Self {
            name: self.name.clone(),
            content: Content::Piped(spool.map_err(|error| self.unreadable(&error))?),
        })
    }

    pub(crate) fn open(&self) -> Result<Box<dyn Read>> {
        let opened = match &self.content {
            Content::File(path) => File::open(path).and_then(gzip::unpacked),
            Content::StandardInput => Spool::of_standard_input().and_then(gzip::unpacked),
            Content::Piped(spool) => gzip::unpacked(spool.clone()),
            Content::Memory(bytes) => gzip::unpacked(Cursor::new(bytes.clone())),
        };
        opened.map_err(|error| self.unreadable(&error))
    }

    /// All its bytes, unpacked.
    pub fn read_all(&self) -> Result<Vec<u8>> {
        self.repeatable()?.start(u64::MAX)
    }

    /// The first bytes, at most that many.
    pub(crate) fn start(&self, most: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open()?
            .take(most)
            .read_to_end(&mut bytes)
            .map_err(|error| self.unreadable(&error))?;
        Ok(bytes)
    }

    fn unreadable(&self, error: &io::Error) -> Error {
        Error::unreadable(&self.name, error)
    }
}

fn is_plain_file(path: &Path) -> bool {
    // Opening /dev/stdin again may carry on from where it was, even if it leads to a plain file.
    let is_descriptor = path.starts_with("/dev") && !path.starts_with("/dev/shm");
    !is_descriptor && fs::metadata(path).is_ok_and(|found| found.is_file())
}

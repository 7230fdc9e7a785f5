//! Where bytes come from. A file is read more than once, to check each guess about it.

use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::NamedTempFile;
use waitlab_study::{Error, Result};

/// A file, or bytes in memory.
#[derive(Clone)]
pub struct Source {
    name: String,
    content: Content,
}

#[derive(Clone)]
enum Content {
    File(PathBuf),
    /// What came through a pipe.
    Copy(Arc<NamedTempFile>),
    Memory(Arc<[u8]>),
}

impl Source {
    /// A file, or a named pipe.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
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
        let Content::File(path) = &self.content else {
            return Ok(self.clone());
        };
        // Opening /dev/stdin again may carry on from where it was, even if it leads to a plain
        // file.
        let is_descriptor = path.starts_with("/dev") && !path.starts_with("/dev/shm");
        if !is_descriptor && fs::metadata(path).is_ok_and(|found| found.is_file()) {
            return Ok(self.clone());
        }
        let mut pipe = self.open()?;
        let copy =
            NamedTempFile::new().and_then(|mut copy| io::copy(&mut pipe, &mut copy).map(|_| copy));
        let copy = copy.map_err(|error| self.unreadable(&error))?;
        Ok(Self {
            name: self.name.clone(),
            content: Content::Copy(Arc::new(copy)),
        })
    }

    pub(crate) fn open(&self) -> Result<Box<dyn Read>> {
        let path = match &self.content {
            Content::Memory(bytes) => return Ok(Box::new(Cursor::new(bytes.clone()))),
            Content::File(path) => path.as_path(),
            Content::Copy(copy) => copy.path(),
        };
        Ok(Box::new(
            File::open(path).map_err(|error| self.unreadable(&error))?,
        ))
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

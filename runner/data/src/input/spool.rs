//! What came through a pipe, kept on disk so that it can be read again.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

/// Each copy reads on from where it was made. The file has no name, so nothing is left behind.
#[derive(Clone)]
pub struct Spool {
    file: Arc<Mutex<File>>,
    position: u64,
}

impl Spool {
    pub fn of(mut pipe: impl Read) -> io::Result<Self> {
        let mut file = tempfile::tempfile()?;
        io::copy(&mut pipe, &mut file)?;
        Ok(Self {
            file: Arc::new(Mutex::new(file)),
            position: 0,
        })
    }

    /// Standard input comes only once, and a script may ask for it twice.
    pub fn of_standard_input() -> io::Result<Self> {
        static KEPT: Mutex<Option<Spool>> = Mutex::new(None);
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        match &*kept {
            Some(spool) => Ok(spool.clone()),
            None => Ok(kept.insert(Self::of(io::stdin().lock())?).clone()),
        }
    }
}

impl Read for Spool {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        let size = file.read(buffer)?;
        self.position += size as u64;
        Ok(size)
    }
}

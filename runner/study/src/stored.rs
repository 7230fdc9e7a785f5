//! What the stored formats share: a version, and checksums.

use crate::bad_input;
use crate::error::Result;
use sha2::{Digest, Sha256};

/// The newest version of every stored format.
pub const FORMAT_VERSION: u32 = 1;

/// The version of a file that gives none.
pub fn first_version() -> u32 {
    1
}

/// Refuses a version that this release does not know.
pub fn check_version(version: u32) -> Result<()> {
    if (1..=FORMAT_VERSION).contains(&version) {
        return Ok(());
    }
    let release = env!("CARGO_PKG_VERSION");
    Err(bad_input!(
        "format version {version} is not one that waitlab {release} knows; upgrade waitlab"
    ))
}

/// A SHA-256 that is taken piece by piece.
#[derive(Clone, Default)]
pub struct Checksum(Sha256);

impl Checksum {
    /// That of these bytes alone, in hexadecimal.
    pub fn of(bytes: impl AsRef<[u8]>) -> String {
        Self(Sha256::new_with_prefix(bytes)).hex()
    }

    /// Takes in more bytes.
    pub fn add(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.update(bytes);
    }

    /// That of the bytes so far, in hexadecimal.
    pub fn hex(&self) -> String {
        self.0
            .clone()
            .finalize()
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }
}

//! Unpacking gzip as it is read.

use flate2::bufread::MultiGzDecoder;
use std::io::{self, BufRead, BufReader, Read};

/// Real logs unpack to about 10 to 50 times their size, and one repeated byte to 1,000 times.
const MAX_EXPANSION: u64 = 500;

/// Up to this size, any expansion is harmless.
const HARMLESS: u64 = 64 << 20;

/// Refuses packed data that grow beyond reason.
pub fn check_expansion(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked > HARMLESS.max(packed.saturating_mul(MAX_EXPANSION)) {
        return Err(io::Error::other(format!(
            "it unpacks to over {MAX_EXPANSION} times its size; if that is right, unpack it first"
        )));
    }
    Ok(())
}

/// The bytes, unpacked if they are gzip.
pub fn unpacked(inner: impl Read + 'static) -> io::Result<Box<dyn Read>> {
    let mut packed = BufReader::with_capacity(1 << 16, inner.take(u64::MAX));
    if !packed.fill_buf()?.starts_with(b"\x1f\x8b") {
        return Ok(Box::new(packed));
    }
    Ok(Box::new(Unpacking {
        decoder: MultiGzDecoder::new(packed),
        size: 0,
    }))
}

struct Unpacking<R> {
    /// `Take` counts what has been read.
    decoder: MultiGzDecoder<BufReader<io::Take<R>>>,
    size: u64,
}

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged =
            |error| io::Error::other(format!("its gzip is damaged or cut short ({error})"));
        let size = self.decoder.read(buffer).map_err(damaged)?;
        self.size += size as u64;
        check_expansion(
            u64::MAX - self.decoder.get_ref().get_ref().limit(),
            self.size,
        )?;
        Ok(size)
    }
}

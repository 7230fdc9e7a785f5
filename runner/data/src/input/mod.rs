//! From a path, a pipe or bytes to text.

pub mod encoding;
pub mod gzip;
pub mod signature;
pub mod source;
mod spool;
pub mod text;

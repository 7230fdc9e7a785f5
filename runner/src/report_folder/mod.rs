//! A report's folder on disk.

mod draft;
mod ledger;

pub use draft::{check, write};

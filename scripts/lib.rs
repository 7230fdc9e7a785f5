//! The examples and reproductions that are built into waitlab.
//!
//! This folder is a crate because a package can hold only the files below its own manifest.

use include_dir::{Dir, include_dir};

/// The example scripts and their data.
pub static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

/// Each source's script and printed figures.
pub static PAPERS: Dir = include_dir!("$CARGO_MANIFEST_DIR/papers");

/// The scripts that make the example data and test the models on a log.
pub static TOOLS: Dir = include_dir!("$CARGO_MANIFEST_DIR/tools");

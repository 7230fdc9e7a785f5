//! The `waitlab` command: flags, Rhai, plugins, Slurm, files on disk and the terminal.
//!
//! A program can take the [`registry`] of built-in models from here, and [`load_plugins`] into it.
//! Sweeps, `solve`, files, fitting and reports are in `waitlab_study`, `waitlab_data`,
//! `waitlab_fit` and `waitlab_report`.

mod builtin;
mod cli;
mod commands;
pub mod embed;
mod embedded;
mod expression;
mod failure;
mod files;
mod host;
mod interrupt;
mod language;
mod model_pages;
mod plugin;
mod report_folder;
mod reproduce;
mod reproduction;
mod ron_file;
mod script;
mod spelling;
mod sweep;
mod terminal;
mod width;

pub use builtin::registry;
pub use commands::main;
pub use failure::Failure;
pub use language::memory::Counter as MemoryCounter;
pub use plugin::load_plugins;

/// This release's version number.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryPage;

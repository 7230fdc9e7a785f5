//! waitlab's commands, scripts, sweeps, data files and reports. It knows models only through the registry.

mod builtin;
mod cli;
mod commands;
mod data;
mod embedded;
mod expression;
mod failure;
mod files;
mod fit;
mod interrupt;
mod model_pages;
mod plugin;
mod report;
mod reproduction;
mod ron_file;
mod script;
mod solve;
mod sweep;
mod table;
mod terminal;

pub use builtin::registry;
pub use commands::main;
pub use failure::Failure;
pub use plugin::load_plugins;
pub use script::memory::Counter as MemoryCounter;

/// This release's version number.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

//! Rhai experiments.

mod api;
mod diagnostics;
mod engine;
mod importer;
mod key_order;
mod run;
mod session;
mod sources;

pub use engine::definitions;
pub use run::run;
pub use session::Settings;

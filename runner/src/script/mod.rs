//! Rhai experiments.

mod api;
mod diagnostics;
mod engine;
mod importer;
mod key_order;
mod peeks;
mod printer;
mod run;
mod session;
mod settings;
mod sources;

pub use api::models::question_of;
pub use engine::definitions;
pub use run::{help, run};
pub use session::Setup;

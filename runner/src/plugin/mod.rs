//! Models from shared libraries.

mod host;
mod load;
mod provider;
pub mod scaffold;

pub use load::{load_plugins, places_from_environment};

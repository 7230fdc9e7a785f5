//! The functions that scripts can call. Their doc comments become the editor definitions.

mod context;
pub mod data;
pub mod figures;
pub mod models;
pub mod reports;
pub mod tables;

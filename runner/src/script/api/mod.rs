//! The functions that scripts can call. Their doc comments become the editor definitions.

mod context;
pub mod data;
pub mod dates;
pub mod figures;
pub mod labels;
pub mod models;
pub mod reports;
pub mod reshape;
pub mod samples;
pub mod saving;
pub mod settings;
pub mod tables;

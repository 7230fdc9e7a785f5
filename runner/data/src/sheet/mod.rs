//! A file as a header and rows, whatever its format.

mod columns;
mod open;
mod rows;
mod state;

pub use state::Sheet;

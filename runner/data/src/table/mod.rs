//! A whole file as a table.

mod read;
mod typing;

pub use read::read_table;

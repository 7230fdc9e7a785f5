//! Benchmark files and traces, in each form that they come in.

mod contents;
mod documents;
mod file;
mod guidellm;
mod guidellm_table;
mod log;
mod requests;
mod summary;
mod table;
mod vllm;

pub use contents::Contents;
pub use file::read;

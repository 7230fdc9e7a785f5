//! What each command does.

mod context;
mod dispatch;
mod evaluate;
mod fit;
mod scripts;
mod sweep;

pub use dispatch::main;

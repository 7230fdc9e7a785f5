//! Rhai as waitlab speaks it, in scripts and on the command line alike.

mod arithmetic;
pub mod convert;
pub mod describe;
pub mod engine;
pub mod gaps;
pub mod memory;
pub mod numbers;
pub mod outcome;

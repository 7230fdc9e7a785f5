//! Distributions of mean 1, as exact models and twins both read them.
//!
//! They use `libm` rather than the system's functions, whose last digit can depend on the
//! processor.

mod form;
pub(crate) mod gamma;
mod law;
mod read;
mod split;

pub use form::Shape;
pub use split::Split;

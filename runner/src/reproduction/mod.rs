//! Published figures, and the verdict on each when it is computed again.

mod cell;
mod comparison;
mod figures;
#[cfg(test)]
mod perturbation;
mod verdict;

pub use cell::Computed;
pub use comparison::{Comparison, check_expectations, count_verdicts};
pub use figures::Figures;

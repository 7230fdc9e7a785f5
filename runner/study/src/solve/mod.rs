//! The least or greatest value of one parameter that meets targets.

mod answer;
mod question;
mod range;
mod scan;
mod search;
mod target;
mod trend;
mod trial;

pub use answer::{Answer, solve};
pub use question::{Goal, Question};
pub use target::{Comparison, Target};

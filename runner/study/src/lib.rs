//! Questions that take many evaluations of a model: a [`Sweep`] over a grid, and [`solve()`] for
//! the least or greatest value that meets targets. Results are [`Table`]s.
//!
//! This crate also has what waitlab's other libraries share: the [`Error`], a [`Message`] whose
//! options each front end spells its own way, and the [`Observer`] that hears of progress and can
//! cancel.
//!
//! ```
//! use waitlab_core::{Entry, Record};
//! use waitlab_study::{Question, Unobserved, solve};
//!
//! let mmc = Entry::new(Box::new(waitlab_classic::Mmc))?;
//! let queue = Record::new().with("arrival_rate", 10).with("service_rate", 1);
//! let question = Question::least("servers".parse()?, vec!["p_wait<=0.2".parse()?]);
//! assert_eq!(solve(&mmc, queue, &question, &Unobserved)?.value, 14.into());
//! # Ok::<(), waitlab_study::Error>(())
//! ```

mod asked;
mod error;
mod message;
mod observer;
mod place;
mod sample;
mod solve;
pub mod stored;
mod sweep;
mod table;

pub use error::{Error, Result};
pub use message::{Message, Spelling, Warned, option, setting};
pub use observer::{Observer, Progress, Unobserved};
pub use place::Place;
pub use sample::{Bins, Sorted, round_step};
pub use solve::{Answer, Comparison, Goal, Question, Target, solve};
pub use sweep::{Axis, Grid, Shard, Spacing, Spec, Sweep};
pub use table::format::{Format, RowWriter, distinct_labels, json_object, rounded, to_json};
pub use table::{Column, Quantity, Style, Table, TextColumn, TextTable, TimeUnit, compare, escape};

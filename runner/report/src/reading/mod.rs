//! Numbers as people read them: in handy units, to a sensible number of decimals.

pub mod calendar;
mod notation;
mod readable;
mod scaling;

pub use notation::Notation;
pub use readable::{Readable, ReadableColumn, distinct_texts, readable_text};
pub use scaling::{Scaling, in_words, magnitudes};

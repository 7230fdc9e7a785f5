//! Dates, times of day and durations, in the forms that logs have. Every result is in seconds.
//!
//! The forms are told apart here, since a format-driven parser would have to try dozens on each of
//! millions of rows; the calendar itself is jiff's.

mod alone;
mod clock;
mod date;
mod interval;
mod moment;
mod order;
mod respell;
mod split;
mod zone;

pub use alone::seconds_at;
pub use clock::{DAY, HOUR, NOON, duration};
pub use date::{SPREADSHEET_EPOCH, WEEKDAYS, weekday};
pub use moment::{Moment, MomentReader};
pub(crate) use split::written_parts;
pub use zone::Zone;

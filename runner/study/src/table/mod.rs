//! Tables: what sweeps give, scripts reshape and reports show.

mod column;
mod columns;
mod combine;
pub mod escape;
pub mod format;
mod growing;
mod pivot;
mod style;
mod text;

pub use column::Column;
pub use columns::{Table, compare};
pub(crate) use growing::Growing;
pub use style::{Quantity, Style, TimeUnit};
pub use text::{TextColumn, TextTable};

//! Tables as people save them. Decoding, finding the header and reading numbers and times all
//! happen here.
//!
//! [`read_table`] gives a whole file. A [`Sheet`] streams its rows instead, and a [`NumberReader`]
//! or a [`MomentReader`] reads their cells.
//!
//! ```
//! use waitlab_data::{Dialect, Source, read_table};
//! use waitlab_study::Unobserved;
//!
//! let text = "Fleet list\n\nServer;Rate\nAnn;2,5\nBob;1,5\n";
//! let export = Source::bytes("fleet.csv", text.as_bytes());
//! let table = read_table(&export, &Dialect::default(), &Unobserved)?.value;
//! assert_eq!(table.column("rate")?, [2.5.into(), 1.5.into()]);
//! # Ok::<(), waitlab_study::Error>(())
//! ```

mod dialect;
mod formats;
mod input;
mod kind;
mod layout;
mod number;
mod number_text;
mod odd_cells;
mod row;
mod sheet;
mod skipped;
mod table;
pub mod time;

pub use dialect::{DateOrder, Decimal, Dialect};
pub use formats::records::Format;
pub use input::encoding::decode;
pub use input::source::Source;
pub use kind::Kind;
pub use layout::names::words_of;
pub use number::NumberReader;
pub use odd_cells::OddCells;
pub use row::{Row, is_missing};
pub use sheet::Sheet;
pub use skipped::Skipped;
pub use table::read_table;
pub use time::{Moment, MomentReader};

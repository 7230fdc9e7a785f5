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

mod delimited;
mod dialect;
mod header;
mod names;
mod number;
mod records;
mod row;
mod sheet;
mod source;
mod table;
mod text;
pub mod time;
mod workbook;

pub use dialect::{DateOrder, Decimal, Dialect};
pub use number::NumberReader;
pub use row::{Row, is_missing};
pub use sheet::Sheet;
pub use source::Source;
pub use table::read_table;
pub use text::decode;
pub use time::{Moment, MomentReader};

//! The [`Model`] trait, the [`Registry`] that checks what goes into a model and what comes out, and
//! the numerics that several models share.
//!
//! ```
//! use waitlab_core::{Declaration, Metrics, Model, Params, Record, Registry, Result};
//! use waitlab_core::{stable_load, vocabulary};
//!
//! struct SingleServer;
//!
//! impl Model for SingleServer {
//!     fn declare(&self) -> Declaration {
//!         Declaration::new("mm1", "One exponential server")
//!             .parameters([vocabulary::arrival_rate(), vocabulary::service_rate()])
//!             .standard_metrics(&["load", "mean_response"])
//!             .example(Record::new().with("arrival_rate", 1.0).with("service_rate", 2.0))
//!     }
//!
//!     fn evaluate(&self, params: &Params) -> Result<Metrics> {
//!         let arrival_rate = params.number("arrival_rate")?;
//!         let service_rate = params.number("service_rate")?;
//!         let load = stable_load(arrival_rate, service_rate)?;
//!         let response = 1.0 / (service_rate - arrival_rate);
//!         Ok(Metrics::exact().with("load", load).with("mean_response", response))
//!     }
//! }
//!
//! let mut registry = Registry::new();
//! registry.register(Box::new(SingleServer))?;
//! let inputs = Record::new().with("arrival_rate", 3).with("service_rate", 5);
//! assert_eq!(registry.evaluate("mm1", &inputs)?.number("mean_response")?, 0.5);
//! # Ok::<(), waitlab_core::Error>(())
//! ```

mod batching;
pub mod conformance;
mod declaration;
mod error;
mod fleet;
pub mod math;
mod metrics;
mod parameter;
mod params;
pub mod plugin;
mod record;
mod registry;
mod room;
mod shape;
mod unit;
mod value;
pub mod vocabulary;

pub use batching::{BatchKind, Batching};
pub use declaration::{Declaration, Metric, Presence, SIMULATED};
pub use error::{Error, Result, name_hint, stable_load, within_limit};
pub use fleet::{Allocation, Fleet, Merged, counts_for, for_each_kind};
pub use metrics::{Accuracy, Metrics};
pub use parameter::{Kind, Parameter};
pub use params::{Params, Progress};
pub use record::{Name, Record};
pub use registry::{Entry, Origin, Registry};
pub use room::{Patience, Room};
pub use shape::{Shape, Split};
pub use unit::Unit;
pub use value::{Value, short_number};

/// Where this crate's source stood when it was compiled. New model crates depend on it from there.
#[doc(hidden)]
pub const SOURCE_FOLDER: &str = env!("CARGO_MANIFEST_DIR");

/// A queueing system: what it takes, what it gives, and how to get from one to the other.
///
/// Models do no I/O. Sweeps call `evaluate` from several threads at once.
pub trait Model: Send + Sync {
    /// Names the model and lists its parameters and metrics. Called once, at registration.
    fn declare(&self) -> Declaration;

    /// Computes the metrics. Each parameter already has its declared type and range, so only
    /// conditions that involve several of them are left to check.
    fn evaluate(&self, params: &Params) -> Result<Metrics>;
}

//! The model `llm_sim`.

mod batch;
mod declare;
mod draw;
mod experiment;
mod load;
mod metrics;
mod model;
mod notes;
mod pooled;
mod precision;
mod replica;
mod request;
mod router;
mod run;
mod saturation;
mod stretch;
mod tally;
mod traffic;

pub use declare::{open_load, seed, targets};
pub use experiment::{Experiment, Length};
pub use load::Load;
pub use model::LlmSim;
pub use notes::of_outcome as notes_on;
pub use pooled::Pooled;
pub use router::Routing;
pub use saturation::Capacities;

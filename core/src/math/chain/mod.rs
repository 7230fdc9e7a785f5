//! Queues that do not split into a loss system and a waiting room, solved as Markov chains.
//!
//! A model describes its [`Servers`]. [`QueueChain`] adds the arrivals, the capacity, the patience
//! and the population, and follows one customer for the law of the wait.

mod eliminate;
mod explore;
mod iterate;
mod passage;
mod queue;
mod servers;
mod sparse;
mod tagged;
mod transitions;
mod walk;

pub use explore::Stationary;
pub use passage::{Passage, Ticks};
pub use queue::QueueChain;
pub use servers::{GeometricTail, Servers, Start};
pub use sparse::WaitingChain;
pub use transitions::Transitions;

//! What a model says about its servers.

use std::hash::Hash;

/// A service that begins.
#[derive(Clone, Debug)]
pub struct Start<State> {
    /// The servers afterwards.
    pub servers: State,
    /// How many it takes from the front of the queue.
    pub taken: usize,
    /// The chance that it is this one.
    pub chance: f64,
    /// The kind of server, for the model's own accounts.
    pub kind: usize,
}

/// With room for everyone and nobody giving up: from some length on, the servers have one state,
/// and each length is likelier than the next by a fixed factor.
#[derive(Clone, Copy, Debug)]
pub struct GeometricTail {
    /// That length. It is at least [`Servers::most_taken`].
    pub from: usize,
    /// The logarithm of the factor.
    pub decay: f64,
}

/// The servers of a first-come first-served queue whose times are exponential, or made of phases
/// that are. At most one service begins after any one event.
pub trait Servers {
    /// What they are doing.
    type State: Clone + Eq + Hash;

    /// With nobody present.
    fn idle(&self) -> Self::State;

    /// How many customers they hold. Without a capacity or a population, any measure of how busy
    /// they are will do.
    fn in_service(&self, state: &Self::State) -> usize;

    /// Each change that they make of their own accord, with its rate.
    fn changes(&self, state: &Self::State, waiting: usize) -> Vec<(Self::State, f64)>;

    /// The ways in which a service begins; none if it does not.
    fn starts(&self, state: &Self::State, waiting: usize) -> Vec<Start<Self::State>>;

    /// The most customers that one service takes.
    fn most_taken(&self) -> usize {
        1
    }

    /// How many customers behind the first can make a difference to them.
    fn looks_behind(&self) -> usize {
        0
    }

    /// The tail of the queue at that arrival rate, if it is geometric.
    fn geometric_tail(&self, _arrival_rate: f64) -> crate::Result<Option<GeometricTail>> {
        Ok(None)
    }
}

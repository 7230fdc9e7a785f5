//! What the tests of waitlab's models share. Each model is held against something independent of
//! it: a brute-force [`Chain`], a closed form, or another solver.

mod basics;
mod chain;
mod coverage;
mod evaluated;
mod lab;
mod whole_queue;

pub use chain::{Chain, Fate, evolve, fate_by};
pub use evaluated::{Evaluated, assert_close};
pub use lab::Lab;
pub use waitlab_core::Record;
pub use whole_queue::{Server, WholeQueue};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Every value of `allocation`.
pub const RULES: [&str; 5] = ["fastest", "slowest", "random", "longest_idle", "listed"];

/// A record, written like `inputs!(servers = 3)`; `inputs!(..base, servers = 4)` starts from
/// another.
#[macro_export]
macro_rules! inputs {
    (..$base:expr $(, $name:ident = $value:expr)* $(,)?) => {
        $base.clone()$(.with(stringify!($name), $value))*
    };
    ($($name:ident = $value:expr),* $(,)?) => {
        $crate::Record::new()$(.with(stringify!($name), $value))*
    };
}

/// Property tests use a fixed seed, so that a failure repeats.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A `capacity` of that many or a few more, a `patience`, a `population`, or any mixture with at
/// least one of them, in a system that has no servers yet.
pub fn rooms(least_capacity: usize) -> impl Strategy<Value = WholeQueue> {
    let parts = (
        1..8_usize,
        0..6_usize,
        0.3..3.0,
        0..9_usize,
        0.2..2.0,
        0..RULES.len(),
    );
    parts.prop_map(move |(present, places, patience, sources, demand, rule)| {
        let population = (present & 4 > 0).then_some(least_capacity.min(3) + sources);
        WholeQueue {
            arrival_rate: if population.is_some() {
                demand / 2.0
            } else {
                2.0 * demand
            },
            servers: Vec::new(),
            rule: RULES[rule],
            capacity: (present & 1 > 0).then_some(least_capacity + places),
            patience: (present & 2 > 0).then_some(patience / 3.0),
            population,
            cut: 32,
        }
    })
}

/// Up to `most` service rates, spread up to a million times.
pub fn rates_strategy(most: usize) -> impl Strategy<Value = Vec<f64>> {
    let places = proptest::collection::vec(0.0..1.0, 1..=most);
    let spread = prop_oneof![Just(3.0_f64), Just(100.0), Just(1e6)];
    (places, spread)
        .prop_map(|(places, spread)| places.into_iter().map(|place| spread.powf(place)).collect())
}

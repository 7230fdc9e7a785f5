//! The models that a test can call.

use crate::evaluated::Evaluated;
use std::sync::OnceLock;
use waitlab_core::{Error, Metrics, Model, Record, Registry, Result};

/// The `models` function of a model crate.
type Models = fn() -> Vec<Box<dyn Model>>;

/// A registry for a `static`, filled on first use.
pub struct Lab {
    crates: &'static [Models],
    registry: OnceLock<Registry>,
}

impl Lab {
    /// The first crate is the one under test, and the others are there to compare with.
    pub const fn new(crates: &'static [Models]) -> Self {
        Self {
            crates,
            registry: OnceLock::new(),
        }
    }

    /// The models of every crate.
    pub fn registry(&self) -> &Registry {
        self.registry.get_or_init(|| {
            let mut registry = Registry::new();
            for model in self.crates.iter().flat_map(|models| models()) {
                registry.register(model).expect("the model registers");
            }
            registry
        })
    }

    pub(crate) fn under_test(&self) -> Vec<Box<dyn Model>> {
        self.crates[0]()
    }

    /// An evaluation that may fail.
    pub fn attempt(&self, model: &str, inputs: &Record) -> Result<Metrics> {
        self.registry().evaluate(model, inputs)
    }

    /// An evaluation that must succeed.
    #[track_caller]
    pub fn evaluate(&self, model: &str, inputs: &Record) -> Evaluated {
        match self.attempt(model, inputs) {
            Ok(metrics) => Evaluated(metrics),
            Err(error) => panic!("{model} {inputs:?}: {error}"),
        }
    }

    /// Asserts that an evaluation fails, and that its message has all these words.
    #[track_caller]
    pub fn assert_refused(&self, model: &str, inputs: &Record, words: &[&str]) {
        let message = self.refusal(model, inputs).to_string();
        assert!(
            words.iter().all(|word| message.contains(word)),
            "{model}: {message}"
        );
    }

    /// An evaluation that must fail.
    #[track_caller]
    pub fn refusal(&self, model: &str, inputs: &Record) -> Error {
        self.attempt(model, inputs)
            .expect_err("it should be refused")
    }
}

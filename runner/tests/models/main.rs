//! Each model against something independent of it: a brute-force chain, a closed form, or another solver.

mod batch;
mod chain;
mod classic;
mod concurrent;
mod planning;
mod pool;
mod simulation;
mod threshold;

use proptest::test_runner::{Config, RngSeed};
use std::sync::LazyLock;
use waitlab_core::{Error, Metrics, Record, Registry, Value, conformance};

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| waitlab::registry().unwrap());

const RULES: [&str; 5] = ["fastest", "slowest", "random", "longest_idle", "listed"];

/// A record, written like `inputs! { servers: 3 }`; `inputs! { ..base, servers: 4 }` starts from another.
macro_rules! inputs {
    (..$base:expr $(, $name:ident: $value:expr)* $(,)?) => { $base.clone()$(.with(stringify!($name), $value))* };
    ($($name:ident: $value:expr),* $(,)?) => { waitlab_core::Record::new()$(.with(stringify!($name), $value))* };
}
use inputs;

/// Property tests use a fixed seed, so that a failure repeats.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

struct Evaluated(Metrics);

#[track_caller]
fn evaluate(model: &str, inputs: &Record) -> Evaluated {
    match REGISTRY.evaluate(model, inputs) {
        Ok(metrics) => Evaluated(metrics),
        Err(error) => panic!("{model} {inputs:?}: {error}"),
    }
}

#[track_caller]
fn refusal(model: &str, inputs: &Record) -> Error {
    REGISTRY.evaluate(model, inputs).expect_err("it should be refused")
}

#[track_caller]
fn assert_close(what: &str, found: f64, expected: f64, relative: f64, absolute: f64) {
    assert!((found - expected).abs() <= relative * expected.abs() + absolute, "{what} is {found}, expected {expected}");
}

impl Evaluated {
    #[track_caller]
    fn get(&self, name: &str) -> f64 {
        self.0.number(name).unwrap()
    }

    #[track_caller]
    fn list(&self, name: &str) -> Vec<f64> {
        self.0.numbers(name).unwrap()
    }

    #[track_caller]
    fn is(&self, name: &str, expected: f64, relative: f64) -> &Self {
        assert_close(name, self.get(name), expected, relative, 1e-300);
        self
    }

    #[track_caller]
    fn lists(&self, name: &str, expected: &[f64], relative: f64, absolute: f64) -> &Self {
        assert_eq!(self.list(name).len(), expected.len(), "length of {name}");
        for (index, (found, expected)) in self.list(name).into_iter().zip(expected).enumerate() {
            assert_close(&format!("{name}[{index}]"), found, *expected, relative, absolute);
        }
        self
    }

    #[track_caller]
    fn agrees_with(&self, other: &Self, names: &[&str], relative: f64) {
        for name in names {
            self.lists(name, &other.list(name), relative, 1e-300);
        }
    }
}

#[test]
fn every_model_conforms() {
    REGISTRY.entries().iter().for_each(|entry| conformance::check(entry).unwrap());
}

#[test]
fn no_arrivals_is_an_empty_queue() {
    for entry in REGISTRY.entries().iter().filter(|entry| entry.declaration().name != "threshold_balance") {
        let model = entry.declaration();
        let demand = if model.name == "threshold_slotted" { "arrival_probability" } else { "arrival_rate" };
        let result = evaluate(&model.name, &model.example.clone().with(demand, 0));
        for name in ["mean_wait", "mean_wait_upper", "mean_in_queue", "mean_in_system", "p_wait", "utilization"] {
            assert!(
                result.0.number(name).is_ok_and(|value| value == 0.0) || result.0.get(name).is_err(),
                "{} {name}",
                model.name
            );
        }
    }
}

#[test]
fn overload_is_unstable_in_every_model() {
    for entry in REGISTRY.entries().iter().filter(|entry| entry.declaration().name != "pool_mix") {
        let model = entry.declaration();
        let (demand, value) =
            if model.name == "threshold_slotted" { ("arrival_probability", 0.9) } else { ("arrival_rate", 1e4) };
        let error = refusal(&model.name, &model.example.clone().with(demand, value));
        assert!(
            matches!(error, Error::Unstable { arrival_rate, .. } if arrival_rate == value),
            "{}: {error}",
            model.name
        );
    }
}

#[test]
fn every_parameter_refuses_nonsense_by_name() {
    for model in REGISTRY.entries().iter().map(|entry| entry.declaration()) {
        for parameter in &model.parameters {
            for nonsense in [Value::Number(f64::NAN), Value::Number(-2.5), Value::List(Vec::new())] {
                let error = refusal(&model.name, &model.example.clone().with(parameter.name.clone(), nonsense));
                assert!(
                    error.is_bad_input() && error.to_string().starts_with(&*parameter.name),
                    "{}: {error}",
                    model.name
                );
            }
        }
    }
}

/// Whatever the range allows must give an answer or a refusal, never a panic or an impossible number.
#[test]
fn extreme_values_never_break_an_exact_model() {
    let exact = REGISTRY.entries().iter().filter(|entry| !entry.declaration().name.ends_with("_sim"));
    for (entry, model) in exact.map(|entry| (entry, entry.declaration())) {
        for (name, value) in model.example.iter().filter(|(name, _)| !model.parameter(name).unwrap().is_whole()) {
            for factor in [1e-40, 1e-9, 1e9, 1e40] {
                let scaled: Vec<f64> = value.numbers().iter().map(|number| number * factor).collect();
                let value = if matches!(value, Value::List(_)) { scaled.into() } else { Value::from(scaled[0]) };
                // pool_mix would take long to build a million servers before refusing.
                if model.name == "pool_mix" && (name == "arrival_rate") == (factor > 1.0) {
                    continue;
                }
                if let Err(error) = entry.evaluate(&model.example.clone().with(name.to_owned(), value)) {
                    assert!(error.is_bad_input(), "{} with {name} × {factor}: {error}", model.name);
                }
            }
        }
    }
}

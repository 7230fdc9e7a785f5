//! What every model must do, whatever it models.

use crate::evaluated::assert_close;
use crate::lab::Lab;
use waitlab_core::{Accuracy, Declaration, Entry, Error, Value, conformance};

impl Lab {
    /// The checks that also suit a model with no steady state, such as one of a single day.
    pub fn check_declarations(&self) {
        for model in self.under_test() {
            let entry = Entry::new(model).expect("the declaration is sound");
            conformance::check(&entry).unwrap();
            nonsense_is_refused_by_name(&entry);
            extreme_values_break_nothing(&entry);
        }
    }

    /// Checks each model of the crate under test, starting from its own example.
    pub fn check_basics(&self) {
        self.check_declarations();
        for model in self.under_test() {
            let entry = Entry::new(model).expect("the declaration is sound");
            the_servers_do_the_work_that_arrives(&entry);
            no_arrivals_is_an_empty_queue(&entry);
            overload_is_unstable(&entry);
        }
    }
}

/// The parameter that sets demand, and a value of it that no example can keep up with.
fn overload(model: &Declaration) -> (&'static str, f64) {
    match model.parameter("arrival_probability") {
        Ok(_) => ("arrival_probability", 0.9),
        Err(_) => ("arrival_rate", 1e4),
    }
}

/// Whether the model buys as many servers as demand needs.
fn sizes_itself(model: &Declaration) -> bool {
    model.parameter("costs").is_ok()
}

/// The busy shares come from the servers' side of a model, and owe nothing to Little's law.
fn the_servers_do_the_work_that_arrives(entry: &Entry) {
    let model = entry.declaration();
    let metrics = entry.evaluate(&model.example).unwrap();
    let input = |name| model.example.get(name).map(Value::numbers);
    let Some(rates) = input("service_rates")
        .or(input("service_rate"))
        .or(input("service_probabilities"))
    else {
        return;
    };
    let counts = input("counts")
        .or(input("servers"))
        .unwrap_or(vec![1.0; rates.len()]);
    let alike = metrics
        .numbers("utilization")
        .ok()
        .filter(|_| rates.len() == 1);
    let Some(busy) = metrics.numbers("server_utilization").ok().or(alike) else {
        return;
    };
    let size = metrics.number("mean_batch_size").unwrap_or(1.0);
    let done: f64 = (0..rates.len())
        .map(|kind| rates[kind] * counts[kind] * busy[kind] * size)
        .sum();
    let lost: f64 = ["p_block", "p_abandon"]
        .iter()
        .flat_map(|name| metrics.number(name))
        .sum();
    let arriving = input(overload(model).0).unwrap()[0] * (1.0 - lost);
    let tolerance = if metrics.accuracy == Accuracy::Simulated {
        0.01
    } else {
        1e-9
    };
    assert_close(
        &format!("the work done in {}", model.name),
        done,
        arriving,
        tolerance,
        0.0,
    );
}

fn no_arrivals_is_an_empty_queue(entry: &Entry) {
    let model = entry.declaration();
    // With no arrivals there are no costs to balance.
    if model.name == "threshold_balance" {
        return;
    }
    let idle = model.example.clone().with(overload(model).0, 0);
    let metrics = entry.evaluate(&idle).unwrap();
    for name in [
        "mean_wait",
        "mean_wait_upper",
        "mean_in_queue",
        "mean_in_system",
        "p_wait",
        "utilization",
    ] {
        if let Ok(value) = metrics.get(name) {
            assert_eq!(value.as_number(), Some(0.0), "{} {name}", model.name);
        }
    }
}

fn overload_is_unstable(entry: &Entry) {
    let model = entry.declaration();
    if sizes_itself(model) {
        return;
    }
    let (demand, value) = overload(model);
    let error = entry
        .evaluate(&model.example.clone().with(demand, value))
        .unwrap_err();
    let is_unstable = matches!(error, Error::Unstable { arrival_rate, .. } if arrival_rate == value)
        || matches!(error, Error::Overloaded { .. });
    assert!(is_unstable, "{}: {error}", model.name);
}

fn nonsense_is_refused_by_name(entry: &Entry) {
    let model = entry.declaration();
    for parameter in &model.parameters {
        for nonsense in [
            Value::Number(f64::NAN),
            Value::Number(-2.5),
            Value::List(Vec::new()),
        ] {
            let inputs = model.example.clone().with(parameter.name.clone(), nonsense);
            let error = entry.evaluate(&inputs).unwrap_err();
            let is_named = error.to_string().starts_with(&*parameter.name);
            assert!(error.is_bad_input() && is_named, "{}: {error}", model.name);
        }
    }
}

fn scaled(value: &Value, factor: f64) -> Value {
    match value {
        Value::List(entries) => {
            Value::List(entries.iter().map(|entry| scaled(entry, factor)).collect())
        }
        _ => value
            .as_number()
            .map_or_else(|| value.clone(), |number| Value::from(number * factor)),
    }
}

/// Whatever the range allows must give an answer or a refusal, never a panic or an impossible
/// number.
fn extreme_values_break_nothing(entry: &Entry) {
    let model = entry.declaration();
    // A simulation of such values would take too long.
    if model.parameter("seed").is_ok() {
        return;
    }
    for (name, value) in model.example.iter() {
        if model.parameter(name).unwrap().is_whole() {
            continue;
        }
        for factor in [1e-40, 1e-9, 1e9, 1e40] {
            // It would build a million servers before refusing.
            if sizes_itself(model) && (name == "arrival_rate") == (factor > 1.0) {
                continue;
            }
            let scaled = scaled(value, factor);
            if let Err(error) = entry.evaluate(&model.example.clone().with(name.to_owned(), scaled))
            {
                assert!(
                    error.is_bad_input(),
                    "{} with {name} × {factor}: {error}",
                    model.name
                );
            }
        }
    }
}

//! `priority` and `network` beside LINE and Ciw, on the cases of
//! `benchmarks/classes_and_networks.py`.

use crate::timing::{Simulated, each_call};
use crate::workloads::stations;
use serde::Deserialize;
use waitlab_core::{Record, Registry};

#[derive(Deserialize)]
pub struct Answer {
    tool: String,
    case: String,
    seconds: f64,
    /// One for a solver, and eight runs for a simulator.
    values: Vec<f64>,
}

/// The model, its inputs, and the metric whose last entry is compared.
fn case(name: &str) -> (&'static str, Record, &'static str) {
    let priority = |rate: i32, count: i32| {
        let queue = Record::new()
            .with("arrival_rate", 2.1)
            .with("class_shares", [3.0 / 7.0, 4.0 / 7.0])
            .with("service_rates", [rate])
            .with("counts", [count]);
        ("priority", queue, "class_mean_wait")
    };
    match name {
        "priority, one server" => priority(3, 1),
        "priority, three servers" => priority(1, 3),
        "open network" => {
            let open = stations()
                .with("arrival_rate", 3.5)
                .with("service_rates", vec![[3], [2], [4]])
                .with("counts", vec![[2], [2], [1]]);
            ("network", open, "mean_wait")
        }
        _ => {
            let rates: Vec<[i32; 1]> = (10..30).map(|rate| [rate]).collect();
            let ring = Record::new()
                .with("population", 500)
                .with("think_time", 22)
                .with("service_rates", rates)
                .with("counts", vec![[2]; 20])
                .with("visits", [1; 20]);
            ("network", ring, "throughput")
        }
    }
}

pub fn compare(registry: &Registry, answers: &[Answer]) {
    println!(
        "\n| case | waitlab's µs | its answer | peer | its seconds | its answer \
         |\n|---|--:|--:|---|--:|--:|"
    );
    for Answer {
        tool,
        case: name,
        seconds,
        values,
    } in answers
    {
        let (model, inputs, metric) = case(name);
        let (our_seconds, metrics) = each_call(registry, model, &inputs, 100);
        let ours = metrics
            .numbers(metric)
            .ok()
            .and_then(|list| list.last().copied())
            .expect("it has the metric");
        let theirs = if let [solved] = values[..] {
            assert!(
                (solved / ours - 1.0).abs() < 1e-3,
                "{tool} gives {solved} for {name}, and not {ours}"
            );
            format!("{solved:.4}")
        } else {
            let simulated = Simulated::from_runs(0.0, values);
            simulated.assert_agrees(tool, ours, 0.0);
            simulated.to_string()
        };
        println!(
            "| {name} | {:.1} | {ours:.4} | {tool} | {seconds:.2} | {theirs} |",
            1e6 * our_seconds
        );
    }
}

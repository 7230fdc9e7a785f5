//! `shifts` beside pyworkforce, on the days of `benchmarks/shifts.py`.

use serde::Deserialize;
use std::time::Instant;
use waitlab_core::{Record, Registry};

#[derive(Deserialize)]
pub struct Day {
    name: String,
    params: Record,
    seconds: f64,
    cost: f64,
    is_proven: bool,
}

pub fn compare(registry: &Registry, days: &[Day]) {
    println!(
        "\n| peak | waitlab's seconds | its cost | gap | pyworkforce's seconds | its cost \
         |\n|---|--:|--:|--:|--:|--:|"
    );
    for day in days {
        let started = Instant::now();
        let found = registry
            .evaluate("shifts", &day.params)
            .expect("the day can be covered");
        let seconds = started.elapsed().as_secs_f64();
        let [cost, bound, gap] = ["cost", "cost_lower_bound", "gap"]
            .map(|name| found.number(name).expect("it has the metric"));
        assert!(
            bound <= day.cost && (!day.is_proven || day.cost <= cost),
            "pyworkforce gives {} for {}",
            day.cost,
            day.name
        );
        let proof = if day.is_proven { "" } else { ", not proven" };
        println!(
            "| {} | {seconds:.2} | {cost} | {:.2}% | {:.1} | {}{proof} |",
            day.name,
            100.0 * gap,
            day.seconds,
            day.cost
        );
    }
}

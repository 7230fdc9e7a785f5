//! The exact solvers through the registry, on one core: `cargo bench --bench exact`.

use criterion::Criterion;
use std::time::Duration;
use waitlab_core::Record;

/// Distinct rates from 1.55 down to 0.45, with demand that leaves about one arrival in three
/// waiting.
fn pool(servers: usize, allocation: &'static str) -> Record {
    let rates: Vec<f64> = (0..servers)
        .map(|server| 1.55 - 1.1 * server as f64 / (servers - 1) as f64)
        .collect();
    let demand = servers as f64 - 0.7 * (servers as f64).sqrt();
    Record::new()
        .with("arrival_rate", demand)
        .with("service_rates", rates)
        .with("allocation", allocation)
}

fn main() {
    let registry = waitlab::registry().expect("the built-in models register");
    let demand = |rate: f64| Record::new().with("arrival_rate", rate);
    let curve: Vec<f64> = (1..=64)
        .map(f64::from)
        .map(|k| k / (1.0 + 0.1 * k + 0.002 * k * k))
        .collect();
    let market = |costs: [f64; 4]| {
        demand(2500.0)
            .with("service_rates", [8, 5, 3, 1])
            .with("costs", costs)
            .with("max_mean_wait", 0.005)
    };
    let mut cases = vec![
        (
            "mmc",
            "12".into(),
            demand(10.8).with("service_rate", 1).with("servers", 12),
        ),
        (
            "mmc",
            "1000000".into(),
            demand(999_000.0)
                .with("service_rate", 1)
                .with("servers", 1_000_000),
        ),
        (
            "pool",
            "1000 with states".into(),
            pool(1000, "fastest").with("states", 1100),
        ),
        (
            "pool_phase",
            "8x2".into(),
            pool(8, "fastest").with("phases", 2),
        ),
        (
            "concurrent",
            "1000x64".into(),
            demand(3000.0)
                .with("rate_curves", vec![curve])
                .with("counts", [1000]),
        ),
        (
            "batch",
            "100x1000".into(),
            demand(9e4)
                .with("service_rate", 1)
                .with("servers", 100)
                .with("min_batch", 1000)
                .with("max_batch", 1000),
        ),
        (
            "pool_optimal",
            "10".into(),
            demand(30.0).with("service_rates", (1..=10).collect::<Vec<i32>>()),
        ),
        (
            "pool_mix",
            "middle kind cheapest".into(),
            market([9.0, 4.7, 3.0, 1.1]),
        ),
        (
            "pool_mix",
            "fastest kind cheapest".into(),
            market([7.0, 4.6, 2.9, 1.0]),
        ),
    ];
    let two_kinds = demand(40.0)
        .with("service_rates", [2, 1])
        .with("counts", [15, 15]);
    let three_kinds = demand(45.0)
        .with("service_rates", [4.0, 1.5, 0.4])
        .with("counts", [10, 10, 10]);
    cases.push((
        "pool_phase",
        "two kinds of 15".into(),
        two_kinds.with("phases", 2),
    ));
    cases.push(("pool_optimal", "three kinds of 10".into(), three_kinds));
    let classes = |inputs: Record| inputs.with("class_shares", [0.3, 0.3, 0.4]);
    cases.push((
        "priority",
        "100 fastest".into(),
        classes(pool(100, "fastest")),
    ));
    let skilled = classes(demand(290.0))
        .with("service_rates", [1.2, 1.0, 0.8])
        .with("counts", [100; 3])
        .with("skills", vec![[1, 0, 1], [0, 1, 1], [1, 1, 0]]);
    cases.push(("skills", "three kinds of 100".into(), skilled));
    let stations: Vec<[f64; 2]> = (0..100)
        .map(|station| [5.0 + 0.01 * f64::from(station), 2.0])
        .collect();
    let closed = Record::new()
        .with("population", 10_000)
        .with("think_time", 100)
        .with("service_rates", stations)
        .with("counts", vec![[4, 8]; 100])
        .with("visits", [1; 100])
        .with("allocation", "random");
    cases.push(("network", "100 stations and 10000 users".into(), closed));
    for shape in ["lognormal", "gamma"] {
        for servers in [100, 1_000_000] {
            let queue = demand(1.05 * f64::from(servers))
                .with("service_rate", 1)
                .with("servers", servers);
            let impatient = queue
                .with("patience", 1)
                .with("patience_distribution", shape)
                .with("patience_scv", 3);
            cases.push(("mmc", format!("{servers} with {shape} patience"), impatient));
        }
    }
    for rule in ["fastest", "slowest", "random"] {
        cases.extend(
            [12, 100, 10_000, 100_000]
                .map(|servers| ("pool", format!("{servers} {rule}"), pool(servers, rule))),
        );
    }
    let brief = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = brief.configure_from_args();
    for (model, size, inputs) in cases {
        criterion.bench_function(&format!("{model} {size}"), |bencher| {
            bencher.iter(|| {
                registry
                    .evaluate(model, &inputs)
                    .expect("the case evaluates")
            })
        });
    }
    criterion.final_summary();
}

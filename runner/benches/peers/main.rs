//! waitlab beside its peers on one queue, in one run. `benchmarks/compare` sets up the Python peers
//! and starts this.

mod event_list;

use serde::Deserialize;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;
use waitlab_core::{Metrics, Record, Registry};

const ARRIVAL_RATE: f64 = 10.8;

/// One simulator's result: independent runs' mean waits, or their mean and half-width.
struct Simulated {
    name: String,
    per_second: f64,
    wait: f64,
    half_width: f64,
}

#[derive(Deserialize)]
struct PythonRuns {
    name: String,
    per_second: f64,
    waits: Vec<f64>,
}

#[derive(Deserialize)]
struct PythonResults {
    simulators: Vec<PythonRuns>,
    exact_seconds: f64,
    exact_in_system: f64,
    mmc_seconds: f64,
    mmc_wait: f64,
}

impl Simulated {
    /// From eight runs, for which Student's factor is 2.365.
    fn from_runs(name: &str, per_second: f64, waits: &[f64]) -> Self {
        assert_eq!(waits.len(), 8);
        let wait = waits.iter().sum::<f64>() / 8.0;
        let variance = waits.iter().map(|each| (each - wait).powi(2)).sum::<f64>() / 7.0;
        Self {
            name: name.into(),
            per_second,
            wait,
            half_width: 2.365 * (variance / 8.0).sqrt(),
        }
    }
}

fn rates(servers: usize) -> Vec<f64> {
    (0..servers)
        .map(|server| 1.55 - 1.1 * server as f64 / (servers - 1) as f64)
        .collect()
}

/// The least of three timings, in seconds, and the result.
fn timed<T>(work: impl Fn() -> T) -> (f64, T) {
    let once = || {
        let started = Instant::now();
        let result = work();
        (started.elapsed().as_secs_f64(), result)
    };
    [once(), once()].into_iter().fold(
        once(),
        |best, next| if next.0 < best.0 { next } else { best },
    )
}

fn each_call(registry: &Registry, model: &str, inputs: &Record, calls: u32) -> (f64, Metrics) {
    let call = || {
        registry
            .evaluate(model, inputs)
            .expect("the case evaluates")
    };
    (
        timed(|| (0..calls).for_each(|_| drop(std::hint::black_box(call())))).0 / f64::from(calls),
        call(),
    )
}

/// The time includes the pilot runs and the warm-up; only measured customers are counted.
fn simulate(registry: &Registry, name: &str, inputs: &Record, threads: usize) -> Option<Simulated> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .expect("the threads start");
    let (seconds, metrics) = pool.install(|| timed(|| registry.evaluate("pool_sim", inputs)));
    let get = |name| metrics.as_ref().ok()?.number(name).ok();
    let per_second = get("customers")? * get("replications")? / seconds;
    Some(Simulated {
        name: name.into(),
        per_second,
        wait: get("mean_wait")?,
        half_width: get("mean_wait_half_width")?,
    })
}

fn python_peers() -> Option<PythonResults> {
    let python = std::env::var_os("PEERS_PYTHON")?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../benchmarks/peers.py");
    let output = Command::new(python)
        .arg(script)
        .stderr(std::process::Stdio::inherit())
        .output()
        .expect("Python starts");
    let text = String::from_utf8_lossy(&output.stdout);
    Some(
        serde_json::from_str(text.lines().last().unwrap_or(""))
            .expect("the peers' script ends with its results"),
    )
}

fn main() {
    let mut registry = waitlab::registry().expect("the built-in models register");
    let queue = Record::new()
        .with("arrival_rate", ARRIVAL_RATE)
        .with("service_rates", rates(12));
    let (exact_seconds, exact) = each_call(&registry, "pool", &queue, 10_000);
    let truth = exact.number("mean_wait").expect("pool gives a wait");

    let (seconds, waits) = timed(|| {
        (0..8)
            .map(|seed| event_list::mean_wait(ARRIVAL_RATE, &rates(12), 1_000_000, seed))
            .collect::<Vec<_>>()
    });
    let desque = Simulated::from_runs("desque", 8e6 / seconds, &waits);
    let baseline = desque.per_second;
    let long = queue.clone().with("customers", 2_000_000);
    let ours = [
        ("pool_sim", long.clone(), 1),
        ("pool_sim, two threads", long.clone(), 2),
        ("pool_sim, default length", queue.clone(), 1),
        (
            "pool_sim, engine=avx2",
            long.clone().with("engine", "avx2"),
            1,
        ),
        (
            "pool_sim, engine=portable",
            long.with("engine", "portable"),
            1,
        ),
        (
            "pool_sim, engine=events",
            queue
                .clone()
                .with("customers", 500_000)
                .with("engine", "events"),
            1,
        ),
    ];
    let mut rows: Vec<Simulated> = ours
        .iter()
        .filter_map(|(name, inputs, threads)| simulate(&registry, name, inputs, *threads))
        .collect();
    rows.push(desque);
    let python = python_peers();
    rows.extend(
        python
            .iter()
            .flat_map(|python| &python.simulators)
            .map(|runs| Simulated::from_runs(&runs.name, runs.per_second, &runs.waits)),
    );
    println!(
        "| simulator | million customers a second | × desque | mean wait (exact: {truth:.4}) \
         |\n|---|--:|--:|--:|"
    );
    for Simulated {
        name,
        per_second,
        wait,
        half_width,
    } in &rows
    {
        println!(
            "| {name} | {:.3} | {:.3} | {wait:.4} ± {half_width:.4} |",
            per_second / 1e6,
            per_second / baseline
        );
        assert!(
            (wait - truth).abs() <= (2.0 * half_width).min(0.15 * truth),
            "{name} disagrees with the exact wait"
        );
    }

    println!("\n| servers on the event list | ns a customer |\n|--:|--:|");
    for servers in [10, 100, 1000, 10_000] {
        let inputs = Record::new()
            .with("arrival_rate", servers as f64 - (servers as f64).sqrt())
            .with("service_rates", rates(servers));
        let inputs = inputs
            .with("engine", "events")
            .with("customers", 2_000_000)
            .with("replications", 2)
            .with("warm_up", 0);
        println!(
            "| {servers} | {:.0} |",
            1e9 / simulate(&registry, "", &inputs, 1)
                .expect("it simulates")
                .per_second
        );
    }

    let equal = Record::new()
        .with("arrival_rate", ARRIVAL_RATE)
        .with("service_rate", 1)
        .with("servers", 12);
    let (mmc_seconds, mmc) = each_call(&registry, "mmc", &equal, 300_000);
    println!(
        "\n| one exact evaluation, 12 servers | µs |\n|---|--:|\n| pool | {:.1} |\n| mmc | {:.3} |",
        1e6 * exact_seconds,
        1e6 * mmc_seconds
    );
    if let Some(python) = python {
        println!(
            "| LINE's Markov chain solver | {:.0} |\n| LINE's qsys_mmk | {:.3} |",
            1e6 * python.exact_seconds,
            1e6 * python.mmc_seconds
        );
        let agree = |theirs: f64, ours: waitlab_core::Result<f64>| {
            ours.is_ok_and(|ours| (theirs / ours - 1.0).abs() < 1e-4)
        };
        assert!(
            agree(python.exact_in_system, exact.number("mean_in_system"))
                && agree(python.mmc_wait, mmc.number("mean_wait")),
            "LINE disagrees"
        );
    }
    if let Some(plugin) = std::env::var_os("TEST_PLUGIN") {
        waitlab::load_plugins(&mut registry, &[PathBuf::from(plugin)])
            .expect("the test plugin loads");
        for model in ["ggc", "mmc"] {
            let [linked, loaded] = [model.into(), format!("loaded_{model}")]
                .map(|name| each_call(&registry, &name, &equal, 50_000).0);
            println!(
                "| added by the plugin boundary to {model} | {:.1} |",
                1e6 * (loaded - linked)
            );
        }
    }
}

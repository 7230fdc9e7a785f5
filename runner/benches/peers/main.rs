//! waitlab beside its peers, in one run. `benchmarks/compare` sets up the Python peers and starts
//! this. An argument keeps only the workloads whose names hold it, the `exact` models, or `shifts`.

mod classes_and_networks;
mod llm;
mod on_desque;
mod shifts;
mod timing;
mod workloads;

use serde::Deserialize;
use std::path::PathBuf;
use std::process::Command;
use timing::{Simulated, each_call};
use waitlab_core::{Record, Registry};
use workloads::{ARRIVAL_RATE, queue, rates};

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

/// What a script in `benchmarks/` prints last.
fn python_peers<T: serde::de::DeserializeOwned>(script: &str) -> Option<T> {
    let python = std::env::var_os("PEERS_PYTHON")?;
    let script = format!("{}/../benchmarks/{script}", env!("CARGO_MANIFEST_DIR"));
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

fn beside_desque(registry: &Registry, wanted: &str) {
    println!(
        "| work | waitlab | desque | ratio | waitlab's mean | desque's |\n|---|--:|--:|--:|--:|--:|"
    );
    for work in workloads::all()
        .into_iter()
        .filter(|work| work.name.contains(wanted))
    {
        let ours = Simulated::on_waitlab(registry, work.model, &work.inputs, work.metric, 1)
            .expect("it simulates");
        let theirs = Simulated::on_desque(&work.on_desque);
        let [our_speed, their_speed] = [&ours, &theirs].map(|run| run.per_second / 1e6);
        let ratio = our_speed / their_speed;
        println!(
            "| {} | {our_speed:.1} | {their_speed:.1} | {ratio:.1} | {ours} | {theirs} |",
            work.name
        );
        ours.assert_agrees(work.name, theirs.mean, theirs.half_width);
    }
}

fn other_simulators(registry: &Registry, python: Option<&PythonResults>) {
    let exact = registry
        .evaluate("pool", &queue())
        .and_then(|exact| exact.number("mean_wait"));
    let truth = exact.expect("pool gives a wait");
    println!(
        "\n| simulator | million customers a second | mean wait (exact: {truth:.4}) \
         |\n|---|--:|--:|"
    );
    let show = |name: &str, run: Simulated| {
        println!("| {name} | {:.3} | {run} |", run.per_second / 1e6);
        run.assert_agrees(name, truth, 0.0);
    };
    for (engine, threads) in [("auto", 2), ("avx2", 1), ("portable", 1), ("events", 1)] {
        let customers = if engine == "events" {
            300_000
        } else {
            1_000_000
        };
        let inputs = queue().with("customers", customers).with("engine", engine);
        if let Some(run) =
            Simulated::on_waitlab(registry, "pool_sim", &inputs, "mean_wait", threads)
        {
            show(&format!("`engine={engine}`, threads: {threads}"), run);
        }
    }
    for runs in python.iter().flat_map(|python| &python.simulators) {
        show(
            &runs.name,
            Simulated::from_runs(runs.per_second, &runs.waits),
        );
    }
}

fn by_size(registry: &Registry) {
    println!(
        "\n| distinct servers | ns a customer in the lanes | on the event list |\n|--:|--:|--:|"
    );
    for servers in [10, 100, 1000, 10_000] {
        let inputs = Record::new()
            .with("arrival_rate", servers as f64 - (servers as f64).sqrt())
            .with("service_rates", rates(servers))
            .with("customers", 300_000)
            .with("replications", 16)
            .with("warm_up", 0);
        let [lanes, events] = ["auto", "events"].map(|engine| {
            let inputs = inputs.clone().with("engine", engine);
            1e9 / Simulated::on_waitlab(registry, "pool_sim", &inputs, "mean_wait", 1)
                .expect("it simulates")
                .per_second
        });
        println!("| {servers} | {lanes:.0} | {events:.0} |");
    }
}

fn exact_models(mut registry: Registry, python: Option<&PythonResults>) {
    let (exact_seconds, exact) = each_call(&registry, "pool", &queue(), 10_000);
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
        let [linked, loaded] =
            ["ggc", "loaded_ggc"].map(|name| each_call(&registry, name, &equal, 50_000).0);
        println!(
            "| added to ggc by the plugin boundary | {:.1} |",
            1e6 * (loaded - linked)
        );
    }
}

fn beside_pyworkforce(registry: &Registry) {
    let days: Option<Vec<_>> = python_peers("shifts.py");
    shifts::compare(registry, &days.unwrap_or_default());
}

fn main() {
    let registry = waitlab::registry().expect("the built-in models register");
    match std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .as_deref()
    {
        Some("exact") => exact_models(registry, None),
        Some("shifts") => beside_pyworkforce(&registry),
        Some("llm") => llm::compare(&registry, python_peers("llm.py")),
        Some(wanted) => beside_desque(&registry, wanted),
        None => {
            beside_desque(&registry, "");
            let answers: Option<Vec<_>> = python_peers("classes_and_networks.py");
            classes_and_networks::compare(&registry, &answers.unwrap_or_default());
            beside_pyworkforce(&registry);
            llm::compare(&registry, python_peers("llm.py"));
            let python = python_peers("peers.py");
            other_simulators(&registry, python.as_ref());
            by_size(&registry);
            exact_models(registry, python.as_ref());
        }
    }
}

//! Far quantiles, rare events, large pools and heavy shapes: the interval holds, or a note says
//! that it may not.

use crate::LAB;
use waitlab_testkit::{Record, assert_close, inputs};

const SEEDS: usize = 40;

/// A twin, and an exact model of the same queue.
struct Pair {
    twin: &'static str,
    servers: Record,
    model: &'static str,
    same_servers: Record,
}

impl Pair {
    fn of(twin: &'static str, model: &'static str, servers: Record) -> Self {
        Self {
            twin,
            model,
            same_servers: servers.clone(),
            servers,
        }
    }

    /// Holds the twin against these metrics of the model. Both get `question`, and only the twin
    /// gets `options`. Gives the share of runs with a note.
    #[track_caller]
    fn check(&self, question: &Record, options: &Record, names: &[&'static str]) -> f64 {
        let joined = |parts: &[&Record]| {
            let mut all = Record::new();
            parts.iter().for_each(|part| all.extend((*part).clone()));
            all
        };
        let exact = LAB.evaluate(self.model, &joined(&[&self.same_servers, question]));
        let truth = names
            .iter()
            .map(|&name| (name, exact.get(name).into()))
            .collect();
        let inputs = joined(&[&inputs!(customers = 8000), &self.servers, question, options]);
        LAB.assert_covered_or_noted(self.twin, &inputs, &truth, SEEDS)
    }
}

fn three_servers(arrival_rate: f64) -> Pair {
    Pair::of(
        "pool_sim",
        "pool",
        inputs!(arrival_rate = arrival_rate, service_rates = [3, 2, 1]),
    )
}

/// Each twin at a load of 0.8, on a queue whose tail is known exactly.
fn every_twin() -> [Pair; 4] {
    let two = inputs!(arrival_rate = 3.2, service_rates = [3, 1]);
    let curve = inputs!(arrival_rate = 3.2, rate_curves = [1.6, 3.2, 4.0], limit = 3);
    [
        three_servers(4.8),
        Pair::of("concurrent_sim", "concurrent", curve),
        Pair {
            servers: inputs!(..two, threshold = 0),
            ..Pair::of("threshold_sim", "pool", two.clone())
        },
        Pair {
            servers: inputs!(..two, max_batch = 1),
            ..Pair::of("batch_sim", "pool", two)
        },
    ]
}

#[test]
fn quantiles_and_tails_are_covered_without_a_note_in_every_twin() {
    let question = inputs!(quantile = 0.95, wait_target = 2);
    for pair in every_twin() {
        let noted = pair.check(&question, &inputs!(), &["wait_quantile", "service_level"]);
        assert!(noted < 0.1, "{}: {noted} of the runs cry wolf", pair.twin);
    }
}

#[test]
fn far_quantiles_and_tails_are_covered_or_noted_in_every_twin() {
    let question = inputs!(quantile = 0.9999, wait_target = 12);
    for pair in every_twin() {
        pair.check(&question, &inputs!(), &["wait_quantile", "service_level"]);
    }
    let options = inputs!(customers = 50_000);
    three_servers(5.88).check(&inputs!(quantile = 0.999), &options, &["wait_quantile"]);
}

#[test]
fn rare_blocking_is_covered_or_noted() {
    let options = inputs!(customers = 4000);
    for capacity in [40, 50, 60] {
        three_servers(4.8).check(&inputs!(capacity = capacity), &options, &["p_block"]);
    }
}

#[test]
fn an_event_that_was_never_seen_has_a_bound_and_a_note() {
    let roomy = inputs!(
        arrival_rate = 1,
        service_rates = [2],
        capacity = 60,
        customers = 1000
    );
    let run = LAB.evaluate("pool_sim", &roomy);
    run.is("p_block", 0.0, 0.0)
        .is("p_block_half_width", 3.0 / 32_000.0, 1e-12);
    assert!(run.0.notes[0].starts_with("none of 32000 customers was turned away"));
    // Nobody can give up here, so that 0 is certain.
    run.is("p_abandon_half_width", 0.0, 0.0);
}

#[test]
fn sampling_does_not_fall_in_step_with_a_batch() {
    let eights = inputs!(
        arrival_rate = 2.4,
        service_rate = 1,
        servers = 8,
        min_batch = 8,
        max_batch = 8
    );
    let run = LAB.evaluate("batch_sim", &eights);
    assert_close("the quantile", run.get("wait_quantile"), 3.763, 0.01, 0.0);
}

/// Erlang's B holds for any shape of work, and a pool fills slowly when the work is heavy.
#[test]
fn a_large_pool_with_heavy_work_fills_before_it_is_measured() {
    let lossy = inputs!(
        arrival_rate = 980,
        service_rates = [1],
        counts = [1000],
        capacity = 1000
    );
    let heavy = inputs!(
        service_distribution = "lognormal",
        service_scv = 4,
        replications = 8
    );
    Pair::of("pool_sim", "pool", lossy.clone()).check(
        &inputs!(),
        &heavy,
        &["p_block", "utilization"],
    );

    let mut larger = inputs!(
        ..lossy,
        arrival_rate = 2900,
        counts = [3000],
        capacity = 3000
    );
    larger.extend(inputs!(..heavy, replications = 32));
    let run = LAB.evaluate("pool_sim", &larger);
    let margin = run.get("p_block_half_width").min(0.0006);
    assert_close("p_block", run.get("p_block"), 0.001368, 0.0, margin);
}

/// With so many servers that nobody queues, the number present is the offered load for any shape.
#[test]
fn large_systems_of_every_other_twin_fill_too() {
    let heavy = inputs!(
        arrival_rate = 300,
        service_distribution = "lognormal",
        service_scv = 4,
        customers = 2000,
        replications = 8
    );
    let straight: Vec<f64> = (1..=20).map(f64::from).collect();
    let systems = [
        (
            "batch_sim",
            inputs!(..heavy, service_rate = 1, servers = 500, max_batch = 1),
        ),
        (
            "concurrent_sim",
            inputs!(
                ..heavy,
                rate_curves = vec![straight],
                counts = [25],
                limit = 500,
                placement = "stay"
            ),
        ),
    ];
    for (twin, system) in systems {
        let mut covered = 0;
        for seed in 0..20 {
            let run = LAB.evaluate(twin, &inputs!(..system, seed = seed));
            let error = (run.get("mean_in_system") - 300.0).abs();
            covered += usize::from(error <= run.get("mean_in_system_half_width").min(20.0));
        }
        assert!(covered >= 16, "{twin}: {covered} of 20");
    }
}

/// Each twin, set up as one plain server, against the formula of Pollaczek and Khinchine.
#[test]
fn heavy_shapes_are_covered_or_noted_in_every_twin() {
    let servers = [
        ("pool_sim", inputs!(service_rates = [1])),
        (
            "threshold_sim",
            inputs!(
                service_rates = [1, 1],
                threshold = 1_000_000,
                warm_up = 2000
            ),
        ),
        (
            "batch_sim",
            inputs!(service_rate = 1, servers = 1, max_batch = 1),
        ),
        ("concurrent_sim", inputs!(rate_curves = [1], limit = 1)),
    ];
    for (twin, server) in servers {
        for (shape, scv) in [
            ("lognormal", 4.0),
            ("weibull", 6.0),
            ("hyperexponential", 20.0),
        ] {
            let system = inputs!(
                ..server,
                arrival_rate = 0.5,
                service_distribution = shape,
                service_scv = scv,
                customers = 5000
            );
            let truth = inputs!(mean_wait = (1.0 + scv) / 2.0);
            LAB.assert_covered_or_noted(twin, &system, &truth, SEEDS);
        }
    }
}

#[test]
fn clockwork_keeps_up_at_a_load_of_one() {
    let clockwork = inputs!(arrival_rate = 1, arrival_scv = 0, service_scv = 0);
    for (twin, server) in [
        ("pool_sim", inputs!(..clockwork, service_rates = [1])),
        (
            "batch_sim",
            inputs!(..clockwork, service_rate = 1, servers = 1, max_batch = 1),
        ),
        (
            "concurrent_sim",
            inputs!(..clockwork, rate_curves = [1], limit = 1),
        ),
    ] {
        LAB.evaluate(twin, &server)
            .is("mean_wait", 0.0, 0.0)
            .is("utilization", 1.0, 1e-9);
    }
}

#[test]
fn a_jam_or_a_very_slow_server_that_a_run_may_miss_is_noted() {
    let mut curve = vec![20.0; 8];
    curve.extend([0.2; 10]);
    curve.push(4.0);
    let dipping = inputs!(
        arrival_rate = 2,
        rate_curves = vec![curve],
        limit = 19,
        customers = 1000
    );
    let notes = LAB.evaluate("concurrent_sim", &dipping).0.notes.join("\n");
    assert!(
        notes.contains("with 9 in service the total rate dips"),
        "{notes}"
    );

    let snail = inputs!(
        arrival_rate = 45,
        service_rates = [50.0, 0.001],
        counts = [3, 1]
    );
    let options = inputs!(customers = 2000, replications = 8);
    let noted = Pair::of("pool_sim", "pool", snail).check(&inputs!(), &options, &["mean_response"]);
    assert_eq!(noted, 1.0);
}

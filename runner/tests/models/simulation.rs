use crate::*;

const SEEDS: usize = 200;

/// Over many seeds, the 95% intervals of every metric that both models give must hold the exact value about that
/// often. With 200 seeds, 87% is five standard errors short.
#[track_caller]
fn assert_coverage(model: &str, system: &Record, options: &Record) {
    let (twin, exact) = (format!("{model}_sim"), evaluate(model, system));
    let mut inputs = inputs! { ..system, customers: 4000, replications: 16 };
    inputs.extend(options.clone());
    let runs: Vec<Evaluated> = (0..SEEDS).map(|seed| evaluate(&twin, &inputs! { ..inputs, seed: seed })).collect();
    let mut rates = Vec::new();
    for (name, value) in exact.0.values.iter() {
        assert!(runs[0].0.get(name).is_ok(), "{twin} lacks {name}");
        let half_width = format!("{name}_half_width");
        for (index, truth) in value.numbers().into_iter().enumerate().filter(|_| runs[0].0.get(&half_width).is_ok()) {
            let holds =
                |run: &&Evaluated| (run.list(name)[index] - truth).abs() <= run.list(&half_width)[index] + 1e-12;
            let rate = runs.iter().filter(holds).count() as f64 / SEEDS as f64;
            assert!(rate >= 0.87, "{twin} {inputs:?}: {name}[{index}] is covered in {rate} of the runs");
            rates.extend((runs[0].list(&half_width)[index] > 0.0).then_some(rate));
        }
    }
    let overall = rates.iter().sum::<f64>() / rates.len() as f64;
    assert!((0.92..=0.98).contains(&overall), "{twin} {inputs:?}: coverage is {overall}");
}

fn fleet() -> Record {
    inputs! { arrival_rate: 6.4, service_rates: [1, 3, 2], counts: [1, 1, 2], wait_target: 0.3 }
}

#[test]
fn pool_intervals_cover_under_every_rule_on_both_paths() {
    for rule in RULES {
        assert_coverage("pool", &inputs! { ..fleet(), allocation: rule }, &inputs! {});
        let limited = inputs! { ..fleet(), arrival_rate: 9, allocation: rule, capacity: 9, patience: 1, states: 6 };
        assert_coverage("pool", &limited, &inputs! { customers: 1500 });
    }
    assert_coverage("pool", &inputs! { ..fleet(), arrival_rate: 9, patience: 1 }, &inputs! {});
}

#[test]
fn threshold_intervals_cover() {
    for (mode, threshold) in [("parallel", 0), ("parallel", 3), ("serial", 2)] {
        assert_coverage(
            "threshold",
            &inputs! { arrival_rate: 3, service_rates: [3.0, 1.2], mode: mode, threshold: threshold, states: 4 },
            &inputs! {},
        );
    }
}

#[test]
fn batch_intervals_cover() {
    for (least, most) in [(1, 6), (3, 6), (4, 4)] {
        assert_coverage(
            "batch",
            &inputs! { arrival_rate: 5, service_rate: 1, servers: 2, min_batch: least, max_batch: most },
            &inputs! {},
        );
    }
}

#[test]
fn concurrent_intervals_cover() {
    // The best split jumps between the servers, so customers must move.
    let curves = vec![vec![2.0, 1.5, 6.0], vec![3.0, 3.5]];
    assert_coverage(
        "concurrent",
        &inputs! { arrival_rate: 6, rate_curves: curves, limit: 4, wait_target: 0.2 },
        &inputs! { customers: 2000 },
    );
    let one_server = inputs! { arrival_rate: 2, rate_curves: [1.6, 3.2, 4.0, 3.6], limit: 4 };
    assert_coverage("concurrent", &one_server, &inputs! { placement: "stay", customers: 2000 });
}

/// Two half-widths are about four standard errors.
#[track_caller]
fn assert_estimates(result: &Evaluated, name: &str, truth: f64) {
    assert_close(name, result.get(name), truth, 0.0, 2.0 * result.get(&format!("{name}_half_width")));
    assert!(result.get(&format!("{name}_half_width")) < 0.05 * truth, "{name} is too uncertain to test");
}

#[test]
fn every_service_shape_meets_pollaczek_khinchine() {
    let shapes = [
        ("deterministic", 0.0),
        ("erlang", 0.25),
        ("gamma", 2.5),
        ("lognormal", 1.5),
        ("hyperexponential", 4.0),
        ("weibull", 0.4),
        ("weibull", 3.0),
        ("pareto", 0.05),
    ];
    let queue = inputs! { arrival_rate: 1.2, service_rates: [2], customers: 40_000 };
    for (shape, scv) in shapes {
        assert_estimates(
            &evaluate("pool_sim", &inputs! { ..queue, service_distribution: shape, service_scv: scv }),
            "mean_wait",
            0.375 * (1.0 + scv),
        );
    }
    assert_estimates(&evaluate("pool_sim", &inputs! { ..queue, service_samples: [10, 30] }), "mean_wait", 0.375 * 1.25);
}

#[test]
fn other_shapes_meet_their_own_closed_forms() {
    // D/M/1 waits σ / μ(1 − σ), where σ = exp(−μ(1 − σ)/λ).
    let root = (0..500).fold(0.0, |root: f64, _| (-(1.0 - root) / 0.7).exp());
    assert_estimates(
        &evaluate(
            "pool_sim",
            &inputs! { arrival_rate: 0.7, service_rates: [1], arrival_distribution: "deterministic" },
        ),
        "mean_wait",
        root / (1.0 - root),
    );
    // M/M/1 whose customers wait at most τ loses (1 − ρ)ρe / (1 − ρ²e), with e = exp(−μ(1 − ρ)τ).
    let decay = (-0.2_f64 * 2.0).exp();
    let impatient =
        inputs! { arrival_rate: 0.8, service_rates: [1], patience: 2, patience_distribution: "deterministic" };
    assert_estimates(&evaluate("pool_sim", &impatient), "p_abandon", 0.2 * 0.8 * decay / (1.0 - 0.64 * decay));
    // The response of M/M/1 is exponential.
    assert_estimates(
        &evaluate("pool_sim", &inputs! { arrival_rate: 0.5, service_rates: [1], quantile: 0.99 }),
        "response_quantile",
        2.0 * 100.0_f64.ln(),
    );
    // Processor sharing has the mean of M/M/1 whatever the shape.
    let shared =
        inputs! { arrival_rate: 0.5, rate_curves: vec![1.0; 60], limit: 60, service_scv: 3, customers: 20_000 };
    assert_estimates(&evaluate("concurrent_sim", &shared), "mean_response", 2.0);
    // Service time follows the server that is assigned.
    let erlang = inputs! { arrival_rate: 4, service_rates: [3.0, 2.0, 0.5], service_scv: 0.5 };
    assert_estimates(
        &evaluate("pool_sim", &erlang),
        "mean_response",
        evaluate("pool_phase", &erlang).get("mean_response"),
    );
}

#[test]
fn one_seed_gives_the_same_digits_on_every_instruction_set_and_thread_count() {
    for rule in RULES {
        let system = inputs! { ..fleet(), allocation: rule, patience: 2, customers: 3001, replications: 37, seed: 5 };
        let portable = evaluate("pool_sim", &inputs! { ..system, engine: "portable" });
        for engine in ["avx2", "avx512"] {
            match REGISTRY.evaluate("pool_sim", &inputs! { ..system, engine: engine }) {
                Ok(metrics) => assert_eq!(metrics, portable.0),
                Err(error) => assert!(error.to_string().contains("this processor lacks it")),
            }
        }
        let threads = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        assert_eq!(threads.install(|| evaluate("pool_sim", &system)).0, portable.0);
    }
}

#[test]
fn the_lanes_and_the_event_list_serve_the_same_customers_alike() {
    for rule in ["fastest", "slowest", "listed", "longest_idle"] {
        let system = inputs! { ..fleet(), allocation: rule, patience: 2, service_scv: 2, customers: 30_000, warm_up: 500, replications: 4 };
        let names = [
            "mean_wait",
            "mean_response",
            "p_wait",
            "p_abandon",
            "p_empty",
            "service_level",
            "wait_quantile",
            "response_quantile",
            "server_utilization",
        ];
        evaluate("pool_sim", &system).agrees_with(
            &evaluate("pool_sim", &inputs! { ..system, engine: "events" }),
            &names,
            1e-8,
        );
    }
}

#[test]
fn compared_policies_see_the_same_customers() {
    let arrivals = |rule| {
        evaluate("pool_sim", &inputs! { ..fleet(), allocation: rule, customers: 50, warm_up: 0, records: true })
            .list("record_arrival")
    };
    assert_eq!(arrivals("random"), arrivals("slowest"));
}

#[test]
fn a_replay_gives_what_can_be_worked_out_by_hand() {
    let replay = inputs! { arrival_times: [0, 1, 1, 2], work: [4, 3, 2, 2], records: true };
    evaluate("pool_sim", &inputs! { ..replay, service_rates: [1, 2] })
        .lists("record_wait", &[0.0, 0.0, 1.0, 1.0], 0.0, 0.0)
        .lists("record_departure", &[2.0, 4.0, 3.0, 4.0], 0.0, 0.0)
        .lists("record_server", &[1.0, 0.0, 1.0, 1.0], 0.0, 0.0)
        .lists("server_utilization", &[0.75, 1.0], 0.0, 0.0)
        .is("mean_wait_half_width", 0.0, 0.0);
    // Alone at speed 2 until time 1, then each at 1.5.
    let two = inputs! { arrival_times: [0, 1], work: [5, 6], records: true };
    evaluate("concurrent_sim", &inputs! { ..two, rate_curves: [2, 3], limit: 2 }).lists(
        "record_departure",
        &[3.0, 4.5],
        1e-15,
        0.0,
    );
    // The second takes the slow server; only if it may move does it finish on the fast one.
    let pair = inputs! { ..two, rate_curves: vec![vec![2], vec![1]], limit: 2 };
    evaluate("concurrent_sim", &pair).lists("record_departure", &[2.5, 4.75], 1e-15, 0.0);
    evaluate("concurrent_sim", &inputs! { ..pair, placement: "stay" }).lists(
        "record_departure",
        &[2.5, 7.0],
        1e-15,
        0.0,
    );
    // Helped at rate 4 while two are present.
    evaluate("threshold_sim", &inputs! { ..two, service_rates: [1, 3], mode: "serial", threshold: 0 }).lists(
        "record_departure",
        &[2.0, 8.0],
        1e-15,
        0.0,
    );
}

#[test]
fn a_timeout_starts_a_short_batch_and_an_infinite_one_never_does() {
    let replay = inputs! { arrival_times: [0, 1, 2, 10], work: [1, 1, 1, 1], service_rate: 1, servers: 1, min_batch: 3, max_batch: 3, time_per_item: 0.5, records: true };
    evaluate("batch_sim", &inputs! { ..replay, timeout: 1.5 })
        .lists("record_departure", &[3.5, 3.5, 5.0, 13.0], 0.0, 0.0)
        .is("p_unserved", 0.0, 0.0);
    let stranded = evaluate("batch_sim", &inputs! { ..replay, timeout: f64::INFINITY });
    assert_eq!(stranded.is("p_unserved", 0.25, 0.0).0.notes.len(), 1);
    let unequal = inputs! { arrival_times: [0, 0, 0, 0, 0], work: [1, 1, 1, 1, 1], service_rates: [1, 4], max_batch: [3, 1], records: true };
    evaluate("batch_sim", &unequal).lists("record_departure", &[0.25, 1.0, 1.0, 1.0, 0.5], 0.0, 0.0);
}

#[test]
fn staffing_changes_by_interval_and_may_be_zero() {
    let day = inputs! { arrival_times: [1, 8, 12], work: [2, 4, 5], service_rates: [1], interval_length: 10, staffing: [1, 0, 2], records: true };
    // The server stays past its shift until 12, and the last customer waits for the next shift.
    evaluate("pool_sim", &day)
        .lists("record_wait", &[0.0, 0.0, 8.0], 0.0, 0.0)
        .lists("interval_utilization", &[0.4, 1.0, 0.25], 1e-15, 0.0)
        .lists("interval_mean_wait", &[0.0, 8.0, 0.0], 0.0, 0.0)
        .is("utilization", 11.0 / 32.0, 1e-15);
    let mut chats = inputs! { ..day, rate_curves: [1], placement: "stay" };
    chats.remove("service_rates");
    evaluate("concurrent_sim", &chats).lists("record_wait", &[0.0, 0.0, 8.0], 0.0, 0.0).is(
        "utilization",
        11.0 / 32.0,
        1e-15,
    );
    evaluate("pool_sim", &inputs! { ..day, staffing: [0, 0, 0] }).is("p_unserved", 1.0, 0.0).is(
        "utilization",
        0.0,
        0.0,
    );

    let long = inputs! { arrival_rates: [1.0, 0.0, 2.4], staffing: [2, 0, 3], service_rates: [1], interval_length: 5000, allocation: "random" };
    let waits = evaluate("pool_sim", &long)
        .lists("interval_arrivals", &[5000.0, 0.0, 12_000.0], 0.01, 0.0)
        .list("interval_p_wait");
    assert_close(
        "the last interval",
        waits[2],
        evaluate("mmc", &inputs! { arrival_rate: 2.4, service_rate: 1, servers: 3 }).get("p_wait"),
        0.02,
        0.0,
    );
}

#[test]
fn precision_is_reached_or_the_result_says_that_it_was_not() {
    let tight = evaluate("pool_sim", &inputs! { ..fleet(), customers: 1000, precision: 0.01 });
    assert!(tight.is("precision_met", 1.0, 0.0).get("mean_wait_half_width") <= 0.01 * tight.get("mean_wait"));
    let short = evaluate("pool_sim", &inputs! { ..fleet(), customers: 1000, precision: 1e-5, max_customers: 1e6 });
    assert!(short.is("precision_met", 0.0, 0.0).0.notes[0].contains("precision was not reached"));
}

#[test]
fn warm_up_grows_with_the_load_and_can_be_set() {
    let warm_up = |demand: f64| {
        evaluate("pool_sim", &inputs! { arrival_rate: demand, service_rates: [1], customers: 2000 }).get("warm_up")
    };
    assert!(warm_up(0.5) < 2000.0 && warm_up(0.995) > 160_000.0, "{} {}", warm_up(0.5), warm_up(0.995));
    let hopeless = inputs! { arrival_rate: 0.99999, service_rates: [1], customers: 2000, max_customers: 1e6 };
    assert!(evaluate("pool_sim", &hopeless).0.notes[0].contains("had not settled"));
    evaluate("pool_sim", &inputs! { ..fleet(), warm_up: 7, customers: 100 }).is("warm_up", 7.0, 0.0);
}

#[test]
fn pilot_runs_choose_nearly_the_best_threshold_and_limit() {
    let pair = inputs! { arrival_rate: 8, service_rates: [10, 1] };
    let chosen = evaluate("threshold_sim", &inputs! { ..pair, customers: 1000 }).get("threshold");
    evaluate("threshold", &inputs! { ..pair, threshold: chosen }).is(
        "mean_response",
        evaluate("threshold", &pair).get("mean_response"),
        0.01,
    );
    let floor = inputs! { arrival_rate: 2, rate_curves: [1.6, 3.2, 4.0, 3.6, 2.1] };
    let names = ["limit", "best_limit_response", "best_limit_wait", "first_peak", "last_peak", "last_stable"];
    evaluate("concurrent_sim", &inputs! { ..floor, customers: 1000 }).agrees_with(
        &evaluate("concurrent", &floor),
        &names,
        0.0,
    );
}

#[test]
fn a_value_that_many_share_comes_back_as_the_quantile() {
    let fixed = inputs! { arrival_rate: 7, service_rates: [1], counts: [15], service_scv: 0, customers: 10_000 };
    assert!((evaluate("pool_sim", &fixed).list("response_quantile")[0] - 1.0).abs() < 1e-7);
    let hasty = inputs! { ..fixed, arrival_rate: 20, patience: 0.3, patience_scv: 0 };
    assert!((evaluate("pool_sim", &hasty).list("wait_quantile")[0] - 0.3).abs() < 1e-7);
}

#[test]
fn warm_up_fills_a_long_limited_queue() {
    for (model, system) in [
        ("pool", inputs! { arrival_rate: 1000, service_rates: [1, 2], patience: 5 }),
        ("pool", inputs! { arrival_rate: 0.995, service_rates: [1], capacity: 100_000 }),
        ("threshold", inputs! { arrival_rate: 1.01, service_rates: [1, 1], threshold: 1000 }),
    ] {
        let (exact, simulated) = (evaluate(model, &system), evaluate(&format!("{model}_sim"), &system));
        for name in ["mean_wait", "throughput"] {
            let allowed = 2.0 * simulated.list(&format!("{name}_half_width"))[0];
            assert!((simulated.list(name)[0] - exact.list(name)[0]).abs() <= allowed, "{system:?}: {name}");
        }
    }
}

#[test]
fn rounding_does_not_split_a_tie() {
    let clockwork = inputs! { arrival_rate: 3, arrival_scv: 0, service_scv: 0, customers: 5000 };
    let tight = evaluate("pool_sim", &inputs! { ..clockwork, service_rates: [1], counts: [3], capacity: 3 });
    assert_eq!(tight.list("p_block"), [0.0]);
    let spare = evaluate("pool_sim", &inputs! { ..clockwork, service_rates: [1.0, 0.5], counts: [3, 1] });
    assert_eq!(spare.list("server_utilization")[1], 0.0);
    let replay = inputs! { service_rates: [1], arrival_times: [0.1, 0.3], work: [0.2, 1.0], capacity: 1 };
    assert_eq!(evaluate("pool_sim", &replay).list("p_block"), [0.0]);
    let tenths = inputs! { service_rates: [100], interval_length: 0.1, arrival_times: [0.0, 0.1, 0.2, 0.3] };
    assert_eq!(evaluate("pool_sim", &tenths).list("interval_arrivals"), [1.0; 4]);
}

#[test]
fn a_schedule_has_its_rate_from_the_start_whatever_the_shape() {
    let schedule = inputs! { service_rates: [9], interval_length: 1, arrival_rates: [2, 2], replications: 20_000 };
    let named = ["gamma", "lognormal", "hyperexponential", "weibull", "pareto"];
    let shapes = named.map(|name| inputs! { arrival_distribution: name, arrival_scv: 4 });
    for shape in shapes.into_iter().chain([inputs! { arrival_scv: 0 }, inputs! { arrival_samples: [1, 1, 9] }]) {
        let mut inputs = schedule.clone();
        inputs.extend(shape);
        assert!((evaluate("pool_sim", &inputs).list("interval_arrivals")[0] - 2.0).abs() < 0.06, "{inputs:?}");
    }
}

#[test]
fn those_who_arrive_together_share_a_batch() {
    let server = inputs! { service_rate: 1, servers: 1, max_batch: 4 };
    let together = inputs! { ..server, arrival_times: [0, 0, 0, 0], work: [1, 1, 1, 1], timeout: 0 };
    assert_eq!(evaluate("batch_sim", &together).list("mean_batch_size"), [4.0]);
    let alone = inputs! { ..server, arrival_rate: 0, min_batch: 2, timeout: 3, time_per_item: 5 };
    assert_eq!(evaluate("batch_sim", &alone).list("mean_response"), [6.0]);
}

#[test]
fn the_idle_concurrent_server_goes_home_first() {
    let day = inputs! { interval_length: 10, staffing: [2, 1], arrival_times: [0, 1, 11], work: [2, 50, 1] };
    let shift = inputs! { ..day, rate_curves: vec![vec![1.0]], placement: "stay", records: true };
    assert_eq!(evaluate("concurrent_sim", &shift).list("record_wait"), [0.0, 0.0, 40.0]);
}

#[test]
fn the_best_limit_depends_on_the_shape_of_the_work() {
    let flat = inputs! { arrival_rate: 0.8, rate_curves: vec![vec![1.0, 1.01, 1.02, 1.03]], customers: 2000 };
    for (scv, best) in [(0, 1.0), (10, 4.0)] {
        assert_eq!(evaluate("concurrent_sim", &inputs! { ..flat, service_scv: scv }).list("limit"), [best]);
    }
}

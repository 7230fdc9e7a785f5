//! `llm_sim` against closed forms and exact queues, and `llm` against `llm_sim`.

use waitlab_core::Accuracy;
use waitlab_testkit::{Lab, Record, assert_close, inputs};

static LAB: Lab = Lab::new(&[waitlab_llm::models, waitlab_classic::models]);

fn h100() -> Record {
    inputs!(
        step_ms = 6.53,
        token_ms = 0.0237,
        kv_token_ms = 0.000_043_4,
        overhead_ms = 6.7,
        kv_cache_tokens = 420_000,
        input_tokens = 1000,
        output_tokens = 200,
    )
}

/// One request at a time, each taking 10 ms a token.
fn one_by_one() -> Record {
    inputs!(
        step_ms = 10,
        token_ms = 0,
        kv_token_ms = 0,
        max_num_seqs = 1,
        input_tokens = 5,
        output_tokens = 10
    )
}

fn mixed() -> Record {
    inputs!(
        ..h100(),
        step_ms = [6.5, 16.0],
        token_ms = [0.024, 0.08],
        kv_token_ms = [0.000_04, 0.000_14],
        kv_cache_tokens = [420_000, 41_000],
        counts = [2, 6],
        output_scv = 0.5,
        arrival_rate = 48,
        customers = 5000,
    )
}

#[test]
fn every_model_conforms() {
    LAB.check_declarations();
}

#[test]
fn a_lone_request_takes_the_sum_of_its_steps() {
    let ttft = 6.7 + 6.53 + 0.0237 * 1000.0;
    let itl = 6.53 + 0.0237 + 0.000_043_4 * 1100.0;
    let latency = ttft + 199.0 * itl;
    LAB.evaluate("llm_sim", &inputs!(..h100(), population = 1))
        .is("mean_ttft_ms", ttft, 1e-7)
        .is("ttft_quantile_ms", ttft, 1e-7)
        .is("mean_itl_ms", itl, 1e-7)
        .is("throughput", 1e3 / latency, 1e-7)
        .is("tokens_per_second", 200e3 / latency, 1e-7);
    // Arrivals years apart must not cost the clock its digits.
    LAB.evaluate("llm_sim", &inputs!(..h100(), arrival_rate = 1e-9))
        .is("mean_latency_ms", latency, 1e-7);
    let formula = LAB.evaluate("llm", &inputs!(..h100(), arrival_rate = 0));
    formula
        .is("mean_ttft_ms", ttft, 0.003)
        .is("mean_itl_ms", itl, 0.001);
    assert_eq!(formula.0.accuracy, Accuracy::Approximation);
}

#[test]
fn a_long_prompt_takes_a_step_for_each_chunk() {
    let chunked = inputs!(..h100(), max_num_batched_tokens = 300);
    let ttft = 6.7 + 4.0 * 6.53 + 23.7;
    LAB.evaluate("llm_sim", &inputs!(..chunked, population = 1))
        .is("mean_ttft_ms", ttft, 1e-7);
    LAB.evaluate("llm", &inputs!(..chunked, arrival_rate = 0))
        .is("mean_ttft_ms", ttft, 0.01);
}

#[test]
fn one_sequence_at_a_time_has_the_wait_of_pollaczek_and_khinchine() {
    let outputs = inputs!(..one_by_one(), output_tokens = [2, 6, 22], arrival_rate = 7);
    let second_moment = (400.0 + 3600.0 + 48_400.0) / 3.0;
    let wait = 0.007 * second_moment / (2.0 * 0.3);
    let covers = |seed: &u64| {
        let found = LAB.evaluate(
            "llm_sim",
            &inputs!(..outputs, seed = *seed, customers = 4000),
        );
        (found.get("mean_wait_ms") - wait).abs() <= found.get("mean_wait_ms_half_width")
    };
    let covered = (0..100).filter(covers).count();
    assert!((88..100).contains(&covered), "{covered}");
    LAB.evaluate("llm_sim", &outputs)
        .estimates("mean_ttft_ms", &[wait + 10.0])
        .estimates("max_arrival_rate", &[10.0])
        .estimates("server_utilization", &[0.7])
        .estimates("mean_running", &[0.7])
        .is("mean_itl_ms", 10.0, 1e-6);
}

#[test]
fn a_capacity_gives_erlangs_loss_and_clients_obey_littles_law() {
    let exact = LAB.evaluate(
        "mmc",
        &inputs!(
            arrival_rate = 30,
            service_rate = 10,
            servers = 4,
            capacity = 4
        ),
    );
    let fleet = inputs!(
        ..one_by_one(),
        counts = 4,
        balancer = "least_requests",
        capacity = 1,
        arrival_rate = 30
    );
    LAB.evaluate("llm_sim", &fleet)
        .estimates("p_block", &[exact.get("p_block")])
        .estimates("throughput", &[exact.get("throughput")]);
    let clients = LAB.evaluate(
        "llm_sim",
        &inputs!(..h100(), output_scv = 0.5, population = 40, think_time = 2),
    );
    clients.is(
        "throughput",
        40.0 / (2.0 + clients.get("mean_latency_ms") / 1e3),
        0.005,
    );
}

#[test]
fn quantiles_and_goodput_of_a_trace_are_counted_by_hand() {
    // TTFTs of 10, 110, 210 and 10 ms; the last request ends at 1.1 s.
    let trace = inputs!(
        ..one_by_one(),
        arrival_times = [50.0, 50.0, 50.0, 51.0],
        quantile = 0.75,
        ttft_target_ms = 110
    );
    LAB.evaluate("llm_sim", &trace)
        .is("ttft_quantile_ms", 110.0, 1e-9)
        .is("latency_quantile_ms", 200.0, 1e-9)
        .is("service_level", 0.75, 1e-12)
        .is("goodput", 3.0 / 1.1, 1e-9);
    LAB.evaluate("llm_sim", &inputs!(..trace, duration = 0.25))
        .is("throughput", 8.0, 1e-9)
        .is("p_unfinished", 1.0 / 3.0, 1e-9);
    LAB.evaluate("llm_sim", &inputs!(..trace, speed_up = 10, laps = 1))
        .is("mean_ttft_ms", 135.0, 1e-9);
    LAB.evaluate("llm_sim", &inputs!(..trace, interval_length = 1))
        .lists(
            "interval_arrivals",
            &[[0.0; 50].as_slice(), &[3.0, 1.0]].concat(),
            0.0,
            0.0,
        );
}

#[test]
fn a_trace_that_is_sped_up_lasts_long_enough_to_fill_the_fleet() {
    let arrivals: Vec<f64> = (0..120).map(f64::from).collect();
    let trace = inputs!(..h100(), arrival_times = arrivals, speed_up = 18);
    let steady = LAB.evaluate(
        "llm_sim",
        &inputs!(..h100(), arrival_rate = 18, arrival_scv = 0),
    );
    LAB.evaluate("llm_sim", &trace)
        .is("customers", 18.0 * 120.0, 0.0)
        .agrees_with(&steady, &["mean_itl_ms"], 0.04);
    let once = LAB.evaluate("llm_sim", &inputs!(..trace, laps = 1));
    assert!(once.0.notes.iter().any(|note| note.contains("raise laps")));
}

#[test]
fn a_small_budget_limits_the_formulas_capacity_as_it_does_the_twins() {
    let system = inputs!(..h100(), max_num_batched_tokens = 512, arrival_rate = 10);
    let formula = LAB.evaluate("llm", &system);
    formula.agrees_with(
        &LAB.evaluate("llm_sim", &system),
        &["max_arrival_rate"],
        0.01,
    );
    assert!(formula.0.notes[0].contains("max_num_batched_tokens"));
}

#[test]
fn lengths_have_the_mean_and_spread_that_were_asked_for() {
    for shape in ["uniform", "gamma", "lognormal"] {
        let inputs = inputs!(
            ..h100(),
            output_distribution = shape,
            output_scv = 0.25,
            population = 9,
            records = true
        );
        let outputs = LAB
            .evaluate("llm_sim", &inputs)
            .list("record_output_tokens");
        let moment = |power| {
            outputs
                .iter()
                .map(|tokens| (tokens / 200.0).powi(power))
                .sum::<f64>()
                / outputs.len() as f64
        };
        assert_close(shape, moment(1), 1.0, 0.01, 0.0);
        assert_close(shape, moment(2), 1.25, 0.025, 0.0);
    }
}

#[test]
fn the_formula_is_near_the_twin_up_to_seventy_per_cent() {
    for [input, output] in [[64, 64], [256, 1024], [1024, 256], [4096, 1024], [4096, 64]] {
        let system = inputs!(
            ..h100(),
            input_tokens = input,
            output_tokens = output,
            input_scv = 0.083,
            output_scv = 0.083
        );
        let capacity = LAB
            .evaluate("llm", &inputs!(..system, arrival_rate = 0))
            .get("max_arrival_rate");
        for load in [0.1, 0.4, 0.7] {
            let inputs = inputs!(..system, arrival_rate = load * capacity);
            let twin = LAB.evaluate("llm_sim", &inputs);
            let formula = LAB.evaluate("llm", &inputs);
            formula.agrees_with(&twin, &["mean_ttft_ms"], 0.05);
            // The formula knows nothing of the work that evictions waste.
            formula.agrees_with(
                &twin,
                &["max_arrival_rate"],
                if output > 256 { 0.2 } else { 0.05 },
            );
            formula.agrees_with(
                &twin,
                &["mean_itl_ms", "mean_latency_ms"],
                if input > 16 * output { 0.14 } else { 0.03 },
            );
        }
    }
    let fleet = mixed();
    let twin = LAB.evaluate("llm_sim", &inputs!(..fleet, arrival_rate = 30));
    let mut fleet = inputs!(..fleet, arrival_rate = 30);
    fleet.remove("customers");
    LAB.evaluate("llm", &fleet).agrees_with(
        &twin,
        &["mean_ttft_ms", "mean_itl_ms", "server_share"],
        0.1,
    );
}

#[test]
fn each_balancer_carries_a_mixed_fleet_or_names_the_kind_that_it_overloads() {
    for balancer in ["round_robin", "random"] {
        LAB.assert_refused(
            "llm_sim",
            &inputs!(..mixed(), balancer = balancer),
            &[balancer, "kind 1"],
        );
    }
    let pairs = LAB.evaluate(
        "llm_sim",
        &inputs!(..mixed(), balancer = "two_choices", arrival_rate = 10),
    );
    let slow = pairs.list("server_max_rate")[1];
    pairs.is("max_arrival_rate", 6.0 * slow * 56.0 / 30.0, 1e-9);
    for balancer in [
        "weighted_round_robin",
        "weighted_random",
        "least_requests",
        "least_work",
        "shortest_delay",
        "least_kv",
    ] {
        let found = LAB.evaluate("llm_sim", &inputs!(..mixed(), balancer = balancer));
        found.estimates("throughput", &[48.0]);
        assert!(found.list("server_share")[0] > 0.4, "{balancer}");
    }
    LAB.evaluate("llm_sim", &inputs!(..mixed(), weights = [9, 1]))
        .lists("server_share", &[0.75, 0.25], 0.002, 0.0);
}

#[test]
fn what_cannot_be_served_gets_a_clear_answer() {
    for model in ["llm", "llm_sim"] {
        let system = inputs!(..h100(), arrival_rate = 1);
        LAB.assert_refused(
            model,
            &inputs!(..system, kv_cache_tokens = 1199),
            &["kv_cache_tokens", "too large", "1200"],
        );
        LAB.assert_refused(
            model,
            &inputs!(..system, output_tokens = 0),
            &["output_tokens", "at least 1"],
        );
        LAB.assert_refused(
            model,
            &inputs!(..system, input_tokens = [5, 0]),
            &["input_tokens[1]"],
        );
        LAB.assert_refused(
            model,
            &inputs!(..system, arrival_rate = 100),
            &["overloaded", "add replicas"],
        );
        LAB.assert_refused(
            model,
            &inputs!(..system, step_ms = [1, 2], token_ms = [1, 2, 3]),
            &["step_ms", "3 kinds"],
        );
    }
    let has_note = |inputs: &Record, words: &str| {
        LAB.evaluate("llm_sim", inputs)
            .0
            .notes
            .iter()
            .any(|note| note.contains(words))
    };
    let giant = inputs!(
        ..h100(),
        arrival_times = [0, 1],
        input_tokens = [10, 900_000]
    );
    LAB.evaluate("llm_sim", &giant).is("p_too_large", 0.5, 0.0);
    assert!(has_note(&giant, "too large"));
    let flood = inputs!(..one_by_one(), arrival_rate = 20, queue_timeout_ms = 2000);
    LAB.evaluate("llm_sim", &flood)
        .estimates("p_abandon", &[0.5]);
    assert!(has_note(&flood, "overloaded"));
    let fitted = inputs!(
        ..h100(),
        arrival_rate = 15,
        fitted_max_input = 256,
        fitted_max_load = 0.3
    );
    assert!(
        has_note(&fitted, "input_tokens of 1000 lies outside") && has_note(&fitted, "only 30%")
    );
    assert!(!has_note(
        &inputs!(..fitted, arrival_rate = 1, input_tokens = 256),
        "outside"
    ));
}

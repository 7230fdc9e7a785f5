//! `llm_mix` against `llm_sim` on every fleet that could be cheaper.

use waitlab_testkit::{Lab, Record, inputs};

static LAB: Lab = Lab::new(&[waitlab_llm::models]);

const COSTS: [f64; 2] = [3.0, 0.55];

/// A trace, so that a rule with no chance in it gives each fleet one outcome.
fn question() -> Record {
    let uneven = |step: u32, least: u32, spread: u32| {
        (0..900)
            .map(|index| f64::from(least + index * step % spread))
            .collect::<Vec<_>>()
    };
    let arrivals: Vec<f64> = (0..900).map(|index| f64::from(index / 3) / 11.0).collect();
    inputs!(
        step_ms = [6.5, 16.0],
        token_ms = [0.024, 0.08],
        kv_token_ms = [0.000_04, 0.000_14],
        kv_cache_tokens = [420_000, 41_000],
        max_num_seqs = 128,
        arrival_times = arrivals,
        input_tokens = uneven(631, 50, 2000),
        output_tokens = uneven(97, 10, 300),
        ttft_target_ms = 450,
        itl_target_ms = 38,
        quantile = 0.9,
    )
}

fn meets(inputs: &Record) -> bool {
    let found = LAB.evaluate("llm_sim", inputs);
    found.get("load") < 1.0
        && found.get("ttft_quantile_ms") <= 450.0
        && found.get("itl_quantile_ms") <= 38.0
}

#[test]
fn no_cheaper_fleet_meets_the_targets() {
    let outputs: f64 = question()
        .get("output_tokens")
        .unwrap()
        .numbers()
        .iter()
        .sum();
    let offered_tokens = outputs / 900.0 * 899.0 / (299.0 / 11.0);
    for (balancer, available) in [
        ("weighted_round_robin", [9, 20]),
        ("shortest_delay", [1, 20]),
        ("least_kv", [9, 2]),
    ] {
        let question = inputs!(..question(), balancer = balancer);
        let mix = LAB.evaluate(
            "llm_mix",
            &inputs!(..question, costs = COSTS, available = available),
        );
        let fleets = (0..=available[0])
            .flat_map(|large| (0..=available[1]).map(move |small| [large, small]));
        let cost =
            |counts: &[i32; 2]| f64::from(counts[0]) * COSTS[0] + f64::from(counts[1]) * COSTS[1];
        let worth_trying =
            fleets.filter(|counts| cost(counts) > 0.0 && cost(counts) < mix.get("cost") + 1.0);
        let enough = worth_trying.filter(|counts| meets(&inputs!(..question, counts = *counts)));
        mix.is(
            "cost",
            enough
                .map(|counts| cost(&counts))
                .fold(f64::INFINITY, f64::min),
            1e-12,
        )
        .is("proven_cheapest", 1.0, 0.0)
        .is(
            "cost_per_million_tokens",
            mix.get("cost") / offered_tokens / 0.0036,
            1e-9,
        );
        let chosen = inputs!(..question, counts = mix.list("counts"));
        assert!(
            meets(&inputs!(..chosen, speed_up = 1.0 + mix.get("headroom"))),
            "{balancer}"
        );
        assert!(
            !meets(&inputs!(
                ..chosen,
                speed_up = 1.05 + 1.05 * mix.get("headroom")
            )),
            "{balancer}"
        );
    }
}

#[test]
fn the_twin_repeats_the_digits_of_a_steady_answer() {
    let mut question = inputs!(..question(), arrival_rate = 30);
    question.remove("arrival_times");
    let mix = LAB.evaluate("llm_mix", &inputs!(..question, costs = COSTS));
    let chosen = inputs!(..question, counts = mix.list("counts"));
    mix.agrees_with(
        &LAB.evaluate("llm_sim", &chosen),
        &["ttft_quantile_ms", "service_level"],
        0.0,
    );
    assert!(meets(&chosen));
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let mix = LAB.evaluate(
        "llm_mix",
        &inputs!(
            ..question(),
            costs = COSTS,
            speed_up = 4,
            itl_target_ms = 20,
            max_customers = 1
        ),
    );
    mix.is("proven_cheapest", 0.0, 0.0);
    assert!(mix.get("cost_lower_bound") < mix.get("cost"));
    assert!(mix.0.notes.iter().any(|note| note.contains("not proven")));
}

#[test]
fn targets_out_of_reach_are_refused_with_their_cause() {
    let market = inputs!(..question(), costs = COSTS);
    LAB.assert_refused(
        "llm_mix",
        &inputs!(..market, kv_cache_tokens = 1500),
        &["too large", "raise kv_cache_tokens"],
    );
    LAB.assert_refused(
        "llm_mix",
        &inputs!(..market, itl_target_ms = 5),
        &["nearly idle"],
    );
    LAB.assert_refused(
        "llm_mix",
        &inputs!(..market, available = [0, 2]),
        &["raise available", "the demand is"],
    );
    LAB.assert_refused(
        "llm_mix",
        &inputs!(..market, costs = 1),
        &["costs", "2 kinds"],
    );
    LAB.assert_refused(
        "llm_mix",
        &inputs!(..market, kv_cache_tokens = 20),
        &["too large"],
    );
}

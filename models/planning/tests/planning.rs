//! The planners against exhaustive search and value iteration.

use proptest::collection::vec;
use proptest::prelude::*;
use waitlab_core::{Error, Record};
use waitlab_testkit::{Lab, RULES, inputs, seeded};

static LAB: Lab = Lab::new(&[
    waitlab_planning::models,
    waitlab_classic::models,
    waitlab_pool::models,
    waitlab_threshold::models,
]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn pool_mix_finds_what_trying_every_mix_finds(
        kinds in vec((0.5..6.0_f64, 0.85..1.15_f64, 2..9_usize), 2..=4),
        rule in 0..5_usize,
        load in 0.2..0.7,
        target in 0..5_usize,
        capacity in proptest::option::of(3..24_usize),
        patience_scv in prop_oneof![Just(None), Just(None), Just(Some(0.0)), Just(Some(3.0))],
        strictness in 0.01..0.4,
    ) {
        let rates: Vec<f64> = kinds.iter().map(|kind| kind.0).collect();
        let costs: Vec<f64> = kinds
            .iter()
            .map(|kind| (100.0 * kind.0 * kind.1).round() / 100.0)
            .collect();
        let available: Vec<usize> = kinds
            .iter()
            .map(|kind| kind.2.min(if kinds.len() == 4 { 4 } else { 9 }))
            .collect();
        let demand = load
            * rates
                .iter()
                .zip(&available)
                .map(|(rate, &count)| rate * count as f64)
                .sum::<f64>();
        let queue = inputs!(
            arrival_rate = demand,
            service_rates = rates,
            allocation = RULES[rule],
            wait_target = 0.05,
            patience = (target == 2 || patience_scv.is_some()).then_some(0.5),
            patience_scv = patience_scv,
            capacity = capacity.or((target == 3).then_some(12))
        );
        let (name, metric, bound) = [
            ("max_mean_wait", "mean_wait", strictness),
            ("min_service_level", "service_level", 1.0 - strictness),
            ("max_p_abandon", "p_abandon", strictness),
            ("max_p_block", "p_block", strictness),
            ("max_wait_quantile", "wait_quantile", strictness),
        ][target];
        let meets = |inputs: &Record| {
            LAB.attempt("pool", inputs)
                .is_ok_and(|metrics| (metrics.number(metric).unwrap() <= bound) != (target == 1))
        };
        let mixes = available.iter().fold(vec![Vec::new()], |mixes, &most| {
            mixes
                .iter()
                .flat_map(|mix| (0..=most).map(move |count| [&mix[..], &[count]].concat()))
                .collect()
        });
        let cost = |mix: Vec<usize>| {
            mix.iter()
                .zip(&costs)
                .map(|(&count, cost)| count as f64 * cost)
                .sum::<f64>()
        };
        let cheapest = mixes
            .into_iter()
            .filter(|mix| meets(&inputs!(..queue, counts = mix.clone())))
            .map(cost)
            .reduce(f64::min);

        let market =
            inputs!(..queue, costs = costs.clone(), available = available).with(name, bound);
        let Some(cheapest) = cheapest else {
            prop_assert!(matches!(
                LAB.refusal("pool_mix", &market),
                Error::Infeasible(_)
            ));
            return Ok(());
        };
        let found = LAB.evaluate("pool_mix", &market);
        let at = |factor: f64| {
            inputs!(
                ..queue,
                counts = found.list("counts"),
                arrival_rate = demand * (1.0 + found.get("headroom")) * factor
            )
        };
        found.is("cost", cheapest, 1e-12);
        if found.0.get("headroom").is_ok() {
            prop_assert!(meets(&at(1.0 - 1e-7)) && !meets(&at(1.0 + 1e-7)));
        } else {
            prop_assert!(meets(&inputs!(
                ..queue,
                counts = found.list("counts"),
                arrival_rate = 1e5
            )));
        }
    }

    #[test]
    fn for_two_servers_the_best_rule_is_the_best_threshold(ratio in 1.0..30.0, load in 0.3..0.98) {
        let pair = inputs!(
            arrival_rate = load * (ratio + 1.0),
            service_rates = [1.0, ratio]
        );
        let rule = LAB.evaluate("pool_optimal", &pair);
        let threshold = LAB.evaluate("threshold", &pair);
        rule.is("mean_response", threshold.get("mean_response"), 1e-9)
            .lists(
                "switch_on",
                &[threshold.get("threshold") + 1.0, 1.0],
                0.0,
                0.0,
            );
    }
}

#[test]
fn a_large_mix_has_no_cheaper_neighbour() {
    let costs = [7.0, 4.6, 2.9, 1.0];
    let queue = inputs!(arrival_rate = 600, service_rates = [8, 5, 3, 1]);
    let found = LAB.evaluate(
        "pool_mix",
        &inputs!(..queue, costs = costs, max_mean_wait = 0.005),
    );
    assert!(
        found
            .is("cost_lower_bound", found.get("cost"), 0.0)
            .get("mean_wait")
            <= 0.005
    );
    for others in (0..6 * 6 * 20).map(|index| [index % 6, index / 6 % 6, index / 36].map(f64::from))
    {
        let left = found.get("cost")
            - 1e-6
            - others
                .iter()
                .zip(&costs[1..])
                .map(|(count, cost)| count * cost)
                .sum::<f64>();
        let mix = inputs!(
            ..queue,
            counts = [(left / 7.0).floor(), others[0], others[1], others[2]]
        );
        assert!(
            LAB.attempt("pool", &mix)
                .is_ok_and(|metrics| metrics.number("mean_wait").unwrap() > 0.005)
                || LAB.attempt("pool", &mix).is_err()
        );
    }
}

/// Relative value iteration in which any idle servers may start, on a queue cut at 60.
fn least_mean_number(demand: f64, rates: &[f64]) -> f64 {
    let sets = 1_usize << rates.len();
    let pace = demand + rates.iter().sum::<f64>();
    let mut values = vec![vec![0.0; sets]; 61];
    let mut gain = 0.0;
    for _ in 0..6000 {
        let mut next = values.clone();
        for (queue, busy) in
            (0..=60).flat_map(|queue| (0..sets).rev().map(move |busy| (queue, busy)))
        {
            let completions: f64 = rates
                .iter()
                .enumerate()
                .map(|(server, rate)| rate * values[queue][busy & !(1 << server)])
                .sum();
            let resting = (queue + busy.count_ones() as usize) as f64
                + (demand * values[(queue + 1).min(60)][busy] + completions) / pace;
            let starts = (0..rates.len()).filter(|server| queue > 0 && busy >> server & 1 == 0);
            next[queue][busy] = starts
                .map(|server| next[queue - 1][busy | 1 << server])
                .fold(resting, f64::min);
        }
        gain = next[0][0];
        values = next
            .into_iter()
            .map(|row| row.into_iter().map(|value| value - gain).collect())
            .collect();
    }
    gain
}

#[test]
fn the_best_rule_equals_value_iteration() {
    for (demand, rates) in [
        (5.0, vec![9.0, 2.6, 1.2, 0.6]),
        (3.0, vec![1.0, 4.0, 1.0]),
        (6.0, vec![0.7, 0.8, 5.0, 3.0]),
    ] {
        let fleet = inputs!(arrival_rate = demand, service_rates = rates.clone());
        let best = LAB.evaluate("pool_optimal", &fleet);
        let baseline = LAB.evaluate("pool", &fleet).get("mean_response");
        best.is("mean_in_system", least_mean_number(demand, &rates), 1e-8)
            .is("gain", 1.0 - best.get("mean_response") / baseline, 1e-10);
    }
}

#[test]
fn equal_servers_are_counted_together() {
    let queue = inputs!(arrival_rate = 27, service_rates = vec![1; 30]);
    LAB.evaluate("pool_optimal", &queue)
        .is("gain", 0.0, 0.0)
        .agrees_with(
            &LAB.evaluate(
                "mmc",
                &inputs!(arrival_rate = 27, service_rate = 1, servers = 30),
            ),
            &["mean_response"],
            1e-10,
        );
    let apart = LAB.evaluate(
        "pool_optimal",
        &inputs!(
            arrival_rate = 9,
            service_rates = [0.6, 0.6, 0.6, 5.0, 5.0, 1.5]
        ),
    );
    let together = inputs!(
        arrival_rate = 9,
        service_rates = [0.6, 5.0, 1.5],
        counts = [3, 2, 1]
    );
    LAB.evaluate("pool_optimal", &together)
        .is(
            "mean_in_system",
            least_mean_number(9.0, &[0.6, 0.6, 0.6, 5.0, 5.0, 1.5]),
            1e-7,
        )
        .agrees_with(
            &apart,
            &[
                "mean_wait",
                "switch_on",
                "switch_on_least",
                "switch_on_most",
            ],
            1e-10,
        );
    let large = inputs!(
        arrival_rate = 45,
        service_rates = [4.0, 1.5, 0.4],
        counts = [10, 10, 10]
    );
    assert!(LAB.evaluate("pool_optimal", &large).get("gain") > 0.01);
    let distinct = inputs!(
        arrival_rate = 9,
        service_rates = (1..=13).collect::<Vec<i32>>()
    );
    assert!(matches!(
        LAB.refusal("pool_optimal", &distinct),
        Error::TooLarge { .. }
    ));
}

#[test]
fn a_target_that_is_met_exactly_is_met() {
    let exactly = inputs!(
        arrival_rate = 0.9,
        service_rates = [1],
        costs = [1],
        max_mean_wait = 9
    );
    assert_eq!(LAB.evaluate("pool_mix", &exactly).list("counts"), [1.0]);
}

#[test]
fn the_best_rule_is_found_for_a_very_slow_spare() {
    let pair = inputs!(arrival_rate = 0.5, service_rates = [1.0, 1e-4]);
    let [found, expected] = ["pool_optimal", "threshold"]
        .map(|model| LAB.evaluate(model, &pair).list("mean_response")[0]);
    assert!((found - expected).abs() < 1e-8, "{found} is not {expected}");
}

#[test]
fn the_best_rule_keeps_its_digits_at_any_light_load() {
    for load in [0.05, 1e-3, 1e-6, 1e-12] {
        // With equal servers nobody is held back, and with two the best rule is a threshold.
        let fleets = [
            ("pool", inputs!(service_rates = [1], counts = [6])),
            ("threshold", inputs!(service_rates = [5, 1])),
        ];
        for (model, fleet) in fleets {
            let queue = inputs!(..fleet, arrival_rate = 6.0 * load);
            let best = LAB.evaluate("pool_optimal", &queue);
            let mut rule = queue.clone();
            if model == "threshold" {
                rule.set("threshold", best.list("switch_on")[1] - 1.0);
            }
            best.agrees_with(
                &LAB.evaluate(model, &rule),
                &["mean_wait", "server_utilization"],
                1e-9,
            );
        }
    }
}

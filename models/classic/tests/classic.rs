//! The equal-server models against their chains and textbook formulas.

use proptest::prelude::*;
use waitlab_core::Accuracy;
use waitlab_testkit::{Chain, Lab, fate_by, inputs, seeded};

static LAB: Lab = Lab::new(&[waitlab_classic::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn mmc_equals_its_chain(
        servers in 1..12_usize,
        places in 0..25_usize,
        load in 0.05..3.0,
        patience in proptest::option::of(0.05..20.0),
        population in proptest::option::of(1..30_usize),
        target in 0.0..3.0,
    ) {
        let rate = load * servers as f64 / population.unwrap_or(1) as f64;
        let abandon_rate = patience.map_or(0.0, f64::recip);
        let arriving =
            |present: usize| rate * population.map_or(1, |sources| sources - present) as f64;
        let chain = Chain::solve(0, |&present: &usize| {
            vec![
                (
                    present + 1,
                    if present < servers + places {
                        arriving(present)
                    } else {
                        0.0
                    },
                ),
                (
                    present.saturating_sub(1),
                    present.min(servers) as f64
                        + present.saturating_sub(servers) as f64 * abandon_rate,
                ),
            ]
        });
        let of_arrivals = |value: &dyn Fn(usize) -> f64| {
            chain.mean(|&present| arriving(present) * value(present))
                / chain.mean(|&present| arriving(present))
        };
        let fates = fate_by(target, places, servers as f64, abandon_rate);
        let result = LAB.evaluate(
            "mmc",
            &inputs!(
                arrival_rate = rate,
                service_rate = 1,
                servers = servers,
                capacity = servers + places,
                patience = patience,
                population = population,
                wait_target = target,
                states = 40
            ),
        );
        result
            .is(
                "mean_in_system",
                chain.mean(|&present| present as f64),
                1e-11,
            )
            .is(
                "mean_in_queue",
                chain.mean(|&present| present.saturating_sub(servers) as f64),
                1e-11,
            )
            .is(
                "p_block",
                of_arrivals(&|present| f64::from(present == servers + places)),
                1e-11,
            )
            .is(
                "p_wait",
                of_arrivals(&|present| f64::from((servers..servers + places).contains(&present))),
                1e-11,
            )
            .is(
                "service_level",
                of_arrivals(&|present| {
                    present.checked_sub(servers).map_or(1.0, |ahead| {
                        fates.get(ahead).map_or(0.0, |fate| fate.started)
                    })
                }),
                1e-10,
            )
            .lists(
                "distribution",
                &(0..40)
                    .map(|count| chain.share(|&present| present == count))
                    .collect::<Vec<_>>(),
                1e-11,
                0.0,
            );
    }
}

/// Erlang B by its textbook recursion, one server at a time.
fn erlang_b(offered: f64, servers: u32) -> f64 {
    (1..=servers).fold(1.0, |blocked, count| {
        offered * blocked / (f64::from(count) + offered * blocked)
    })
}

#[test]
fn erlang_b_and_c_hold_to_a_million_servers_and_load_0_999999() {
    for (servers, load) in [
        (1, 0.999999),
        (170, 0.9),
        (1_000_000, 0.999),
        (1_000_000, 0.999999),
    ] {
        let queue = inputs!(
            arrival_rate = load * f64::from(servers),
            service_rate = 1,
            servers = u64::from(servers)
        );
        let blocked = erlang_b(load * f64::from(servers), servers);
        LAB.evaluate("mmc", &inputs!(..queue, capacity = u64::from(servers)))
            .is("p_block", blocked, 1e-10);
        let waits = blocked / (1.0 - load + load * blocked);
        LAB.evaluate("mmc", &queue).is("p_wait", waits, 1e-9).is(
            "mean_in_queue",
            waits * load / (1.0 - load),
            1e-9,
        );
    }
}

#[test]
fn patience_equal_to_service_makes_the_number_present_poisson() {
    for (servers, demand) in [(1, 1.0), (10, 30.0), (1_000_000, 1e6), (1_000_000, 2e6)] {
        let queue = inputs!(
            arrival_rate = demand,
            service_rate = 1,
            servers = servers,
            patience = 1,
            wait_target = 0.1
        );
        LAB.evaluate("mmc", &queue)
            .is("mean_in_system", demand, 1e-11);
    }
}

#[test]
fn a_huge_capacity_is_exact_at_load_1_and_above() {
    let queue = inputs!(
        arrival_rate = 1,
        service_rate = 1,
        servers = 1,
        capacity = 1e9,
        wait_target = 5e8
    );
    LAB.evaluate("mmc", &queue)
        .is("mean_in_system", 5e8, 1e-12)
        .is("p_block", 1.0 / (1e9 + 1.0), 1e-12)
        .is("service_level", 0.5, 1e-8)
        .is("wait_quantile", 9.5e8, 1e-8);
    LAB.evaluate("mmc", &inputs!(..queue, arrival_rate = 2))
        .is("p_block", 0.5, 1e-12)
        .is("mean_in_system", 1e9 - 1.0, 1e-14);
    LAB.evaluate("mmc", &inputs!(..queue, arrival_rate = 0.9))
        .is("mean_in_system", 9.0, 1e-12)
        .is("wait_quantile", 10.0 * 18.0_f64.ln(), 1e-11);
}

#[test]
fn ggc_is_pollaczek_khinchine_for_one_server_and_says_when_it_is_exact() {
    let queue = inputs!(
        arrival_rate = 0.8,
        service_rate = 1,
        servers = 1,
        service_scv = 4
    );
    assert_eq!(
        LAB.evaluate("ggc", &queue)
            .is("mean_wait", 0.8 * 5.0 / (2.0 * 0.2), 1e-13)
            .0
            .accuracy,
        Accuracy::Exact
    );
    assert_eq!(
        LAB.evaluate("ggc", &inputs!(..queue, servers = 2))
            .0
            .accuracy,
        Accuracy::Approximation
    );
    assert_eq!(
        LAB.evaluate("ggc", &inputs!(..queue, arrival_scv = 0))
            .0
            .accuracy,
        Accuracy::Approximation
    );
}

#[test]
fn a_fraction_of_a_server_lies_between_the_whole_numbers() {
    let calls = inputs!(
        arrival_rate = 100.0 / 30.0,
        service_rate = 1.0 / 3.0,
        wait_target = 0.33
    );
    LAB.evaluate("mmc", &inputs!(..calls, servers = 13.1))
        .is("service_level", 0.80658, 1e-5);
    for (demand, patience) in [(0.01, None), (11.0, None), (900.0, Some(2.0))] {
        let queue = inputs!(
            arrival_rate = demand,
            service_rate = 1,
            patience = patience,
            wait_target = 0.1
        );
        LAB.evaluate("mmc", &inputs!(..queue, servers = 13.0 + 1e-11))
            .agrees_with(
                &LAB.evaluate("mmc", &inputs!(..queue, servers = 13)),
                &[
                    "utilization",
                    "p_empty",
                    "p_wait",
                    "mean_wait",
                    "service_level",
                ],
                1e-8,
            );
    }
    // Erlang's recursion holds between the whole numbers too.
    let blocking = |servers: f64| {
        let loss = inputs!(
            arrival_rate = 4,
            service_rate = 1,
            servers = servers,
            capacity = servers
        );
        LAB.evaluate("mmc", &loss).get("p_block")
    };
    assert!((blocking(3.5) - 4.0 * blocking(2.5) / (3.5 + 4.0 * blocking(2.5))).abs() < 1e-13);
    let within = |capacity: f64| {
        LAB.evaluate(
            "mmc",
            &inputs!(..calls, servers = 13.1, capacity = capacity),
        )
    };
    within(20.0).agrees_with(&within(19.1), &["p_block"], 0.0);
    for name in ["population", "states"] {
        let error = LAB.refusal("mmc", &inputs!(..calls, servers = 13.1).with(name, 20));
        assert!(
            error.is_bad_input() && error.to_string().contains(name),
            "{error}"
        );
    }
}

#[test]
fn infinitely_many_servers_hold_a_poisson_number() {
    let queue = inputs!(
        arrival_rate = 6,
        service_rate = 2,
        servers = f64::INFINITY,
        states = 3,
        quantile = 0.5
    );
    let empty = f64::exp(-3.0);
    LAB.evaluate("mmc", &queue)
        .is("mean_in_system", 3.0, 1e-14)
        .is("p_wait", 0.0, 0.0)
        .is("response_quantile", 2_f64.ln() / 2.0, 1e-13)
        .lists(
            "distribution",
            &[empty, 3.0 * empty, 4.5 * empty],
            1e-13,
            0.0,
        );
    LAB.evaluate("mmc", &inputs!(..queue, population = 4))
        .is("mean_in_system", 3.0, 1e-14);
    assert!(
        LAB.refusal("mmc", &inputs!(arrival_rate = 6, service_rate = 2))
            .to_string()
            .contains("servers")
    );
}

#[test]
fn the_service_level_of_ggc_is_exact_only_for_mmc() {
    let queue = inputs!(
        arrival_rate = 4,
        service_rate = 1,
        servers = 5,
        wait_target = 0.5,
        quantile = 0.9
    );
    let plain = LAB.evaluate("ggc", &queue);
    plain.agrees_with(
        &LAB.evaluate("mmc", &queue),
        &["service_level", "wait_quantile"],
        1e-12,
    );
    let variable = inputs!(..queue, service_scv = 3, wait_target = 1);
    LAB.evaluate("ggc", &variable)
        .is("service_level", plain.get("service_level"), 1e-12)
        .is("wait_quantile", 2.0 * plain.get("wait_quantile"), 1e-12);
    let one = LAB.evaluate("ggc", &inputs!(..variable, service_rate = 5, servers = 1));
    assert_eq!(
        [plain.0.accuracy.word(), one.0.accuracy.word()],
        ["exact", "approximation"]
    );
}

//! `pool` and `pool_phase` with a capacity, patience and population, against the whole chain.

use proptest::collection::vec;
use proptest::prelude::*;
use waitlab_core::Error;
use waitlab_testkit::{Lab, RULES, Server, WholeQueue, inputs, rooms, seeded};

static LAB: Lab = Lab::new(&[waitlab_pool::models, waitlab_classic::models]);

fn listed(rates: &[f64], counts: &[usize], phases: usize) -> Vec<Server> {
    let of_kind = |(&rate, &count)| {
        std::iter::repeat_n(
            Server {
                phases,
                ..Server::plain(rate)
            },
            count,
        )
    };
    rates.iter().zip(counts).flat_map(of_kind).collect()
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn pool_equals_the_whole_chain(
        room in rooms(4),
        rates in vec(0.3..3.0, 3),
        fewer_sources in 0..3_usize,
        quantile in 0.3..0.999,
    ) {
        let counts = [1, 2, 1];
        let population = room.population.map(|sources| sources - fewer_sources);
        let whole = WholeQueue {
            servers: listed(&rates, &counts, 1),
            population,
            ..room
        };
        let asked = inputs!(
            ..whole.inputs(0.3, quantile),
            service_rates = rates,
            counts = counts,
            allocation = whole.rule,
            states = 9
        );
        whole.assert_agrees(&LAB.evaluate("pool", &asked), &counts, 0.3, quantile);
    }

    #[test]
    fn pool_phase_equals_the_whole_chain(
        room in rooms(3),
        rates in vec(0.5..3.0, 2),
        quantile in 0.3..0.999,
    ) {
        let counts = [2, 1];
        let rule = if room.rule == "longest_idle" {
            "random"
        } else {
            room.rule
        };
        let whole = WholeQueue {
            servers: listed(&rates, &counts, 2),
            rule,
            ..room
        };
        let asked = inputs!(
            ..whole.inputs(0.3, quantile),
            service_rates = rates,
            counts = counts,
            allocation = rule,
            phases = 2
        );
        whole.assert_agrees(&LAB.evaluate("pool_phase", &asked), &counts, 0.3, quantile);
    }
}

#[test]
fn an_endless_queue_has_the_waits_of_the_whole_chain() {
    let rates = [2.0, 0.5];
    let counts = [1, 2];
    for (model, phases) in [("pool", None), ("pool_phase", Some(2))] {
        let servers = listed(&rates, &counts, phases.unwrap_or(1));
        let whole = WholeQueue {
            arrival_rate: 1.5,
            servers,
            rule: "slowest",
            cut: 48,
            ..WholeQueue::default()
        };
        let mut asked = inputs!(
            ..whole.inputs(0.4, 0.9),
            service_rates = rates,
            counts = counts,
            allocation = "slowest"
        );
        asked.extend(phases.map(|phases| ("phases", phases.into())));
        whole.assert_agrees(&LAB.evaluate(model, &asked), &counts, 0.4, 0.9);
    }
}

#[test]
fn a_population_at_nearly_equal_servers_gives_mmc_at_any_size() {
    let cases = [
        (20_000_usize, 70_000_usize, "random"),
        (900, 901, "longest_idle"),
        (900, 800, "random"),
        (60, 150, "fastest"),
    ];
    for (each, population, rule) in
        cases.map(|(servers, population, rule)| (servers / 3, population, rule))
    {
        let busy = 0.99 * population.min(3 * each) as f64;
        let arrival_rate = busy / (population as f64 - busy);
        let queue = inputs!(
            arrival_rate = arrival_rate,
            population = population,
            quantile = 0.99
        );
        let rates = [0.0, 1.0, 2.0].map(|step| 1.0 + step * f64::EPSILON);
        LAB.evaluate(
            "pool",
            &inputs!(
                ..queue,
                service_rates = rates,
                counts = [each; 3],
                allocation = rule
            ),
        )
        .agrees_with(
            &LAB.evaluate(
                "mmc",
                &inputs!(..queue, service_rate = 1, servers = 3 * each),
            ),
            &[
                "load",
                "utilization",
                "p_wait",
                "mean_wait",
                "wait_quantile",
                "response_quantile",
            ],
            1e-8,
        );
    }
}

#[test]
fn an_order_of_many_distinct_servers_with_a_population_points_to_the_twin() {
    let rates: Vec<i32> = (1..=30).collect();
    let error = LAB.refusal(
        "pool",
        &inputs!(arrival_rate = 5, population = 90, service_rates = rates),
    );
    assert!(
        matches!(error, Error::TooLarge { .. }) && error.to_string().contains("pool_sim"),
        "{error}"
    );
}

#[test]
fn many_rates_give_the_response_quantile_of_their_kinds() {
    let kinds = [40.0, 3.0, 0.7, 0.01];
    for rule in RULES {
        let queue = inputs!(
            arrival_rate = 1050,
            allocation = rule,
            quantile = 0.9,
            patience = 1
        );
        let each: Vec<f64> = kinds.iter().flat_map(|&rate| [rate; 25]).collect();
        LAB.evaluate("pool", &inputs!(..queue, service_rates = each))
            .agrees_with(
                &LAB.evaluate(
                    "pool",
                    &inputs!(..queue, service_rates = kinds, counts = [25; 4]),
                ),
                &["response_quantile"],
                1e-10,
            );
    }
}

#[test]
fn the_response_quantile_is_given_only_on_request() {
    let queue = inputs!(arrival_rate = 0.5, service_rates = [1]);
    assert!(
        LAB.evaluate("pool", &queue)
            .0
            .get("response_quantile")
            .is_err()
    );
    for (demand, spare) in [(0.5, 0.5), (0.0, 1.0)] {
        LAB.evaluate(
            "pool",
            &inputs!(..queue, arrival_rate = demand, quantile = 0.99),
        )
        .is("response_quantile", 100_f64.ln() / spare, 1e-12);
    }
}

//! `pool` against brute-force chains and closed forms.

use proptest::prelude::*;
use waitlab_testkit::{
    Chain, Fate, Lab, RULES, assert_close, fate_by, inputs, rates_strategy, seeded,
};

static LAB: Lab = Lab::new(&[waitlab_pool::models, waitlab_classic::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

/// The idle servers, the longest idle first, and the number waiting.
type State = (Vec<usize>, usize);

fn full_chain(
    demand: f64,
    rates: &[f64],
    rule: &str,
    places: usize,
    abandon_rate: f64,
) -> Chain<State> {
    Chain::solve(
        ((0..rates.len()).collect(), 0),
        |(idle, waiting): &State| {
            let mut moves = Vec::new();
            let by_rate = |a: &usize, b: &usize| rates[idle[*a]].total_cmp(&rates[idle[*b]]);
            let takers: Vec<usize> = match rule {
                "fastest" => (0..idle.len()).max_by(by_rate).into_iter().collect(),
                "slowest" => (0..idle.len()).min_by(by_rate).into_iter().collect(),
                "random" => (0..idle.len()).collect(),
                _ => (0..idle.len()).take(1).collect(),
            };
            for &place in &takers {
                moves.push((
                    ([&idle[..place], &idle[place + 1..]].concat(), 0),
                    demand / takers.len() as f64,
                ));
            }
            moves.extend(
                (idle.is_empty() && *waiting < places).then(|| ((Vec::new(), waiting + 1), demand)),
            );
            if *waiting > 0 {
                moves.push((
                    (Vec::new(), waiting - 1),
                    rates.iter().sum::<f64>() + *waiting as f64 * abandon_rate,
                ));
            }
            for server in (0..rates.len()).filter(|server| *waiting == 0 && !idle.contains(server))
            {
                let mut idle = [&idle[..], &[server]].concat();
                if rule != "longest_idle" {
                    idle.sort_unstable();
                }
                moves.push(((idle, 0), rates[server]));
            }
            moves
        },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn pool_equals_the_full_chain(
        mut rates in rates_strategy(7),
        rule in 0..5_usize,
        load in 0.02..2.5,
        places in 0..15_usize,
        patience in proptest::option::of(0.1..30.0),
        target in 0.0..8.0,
        quantile in 0.3..0.999,
    ) {
        // The order of idleness makes that chain factorial in size.
        rates.truncate(if RULES[rule] == "longest_idle" { 5 } else { 7 });
        let servers = rates.len();
        let capacity = rates.iter().sum::<f64>();
        let demand = load * capacity;
        let patience = patience.map(|mean: f64| mean / capacity);
        let target = target / capacity;
        let abandon_rate = patience.map_or(0.0, f64::recip);
        let chain = full_chain(demand, &rates, RULES[rule], places, abandon_rate);
        let result = LAB.evaluate(
            "pool",
            &inputs!(
                arrival_rate = demand,
                service_rates = rates.clone(),
                allocation = RULES[rule],
                capacity = servers + places,
                patience = patience,
                wait_target = target,
                quantile = quantile,
                states = servers + places + 2
            ),
        );
        let present = |(idle, waiting): &State| servers - idle.len() + waiting;
        let blocked = chain.share(|state| present(state) == servers + places);
        let in_queue = chain.mean(|state| state.1 as f64);
        let fate = |time: f64, idle_value: f64, pick: fn(&Fate) -> f64| {
            let fates = fate_by(time, places, capacity, abandon_rate);
            chain.mean(|(idle, ahead)| {
                if idle.is_empty() {
                    fates.get(*ahead).map_or(0.0, pick)
                } else {
                    idle_value
                }
            })
        };
        result
            .is("p_block", blocked, 1e-10)
            .is("p_abandon", in_queue * abandon_rate / demand, 1e-10)
            .is("mean_wait", in_queue / (demand * (1.0 - blocked)), 1e-10)
            .is(
                "mean_in_system",
                chain.mean(|state| present(state) as f64),
                1e-10,
            )
            .is(
                "service_level",
                fate(target, 1.0, |fate| fate.started),
                1e-10,
            )
            .lists(
                "server_utilization",
                &(0..servers)
                    .map(|server| chain.share(|state| !state.0.contains(&server)))
                    .collect::<Vec<_>>(),
                1e-10,
                0.0,
            )
            .lists(
                "distribution",
                &(0..servers + places + 2)
                    .map(|count| chain.share(|state| present(state) == count))
                    .collect::<Vec<_>>(),
                1e-10,
                1e-12,
            );
        let later = fate(result.get("wait_quantile"), 0.0, |fate| fate.waiting) / (1.0 - blocked);
        if result.get("wait_quantile") > 0.0 {
            assert_close(
                "the share beyond the quantile",
                later,
                1.0 - quantile,
                1e-9,
                0.0,
            );
        } else {
            prop_assert!(later <= 1.0 - quantile);
        }
    }
}

#[test]
fn large_pools_of_two_kinds_equal_the_chain_over_counts() {
    for (rates, counts, load) in [
        ([3.0, 1.0], [20, 25], 0.9),
        ([1.0, 200.0], [30, 15], 0.5),
        ([1e6, 1.0], [12, 40], 0.97),
        ([2.0, 1.0], [30, 30], 0.1),
    ] {
        let demand = load * (rates[0] * counts[0] as f64 + rates[1] * counts[1] as f64);
        for rule in ["listed", "random"] {
            let chain = Chain::solve([0, 0], |&[first, second]: &[usize; 2]| {
                let idle = [(counts[0] - first) as f64, (counts[1] - second) as f64];
                let to_first = if rule == "random" {
                    idle[0] / (idle[0] + idle[1]).max(1.0)
                } else {
                    idle[0].min(1.0)
                };
                vec![
                    ([first + 1, second], demand * to_first),
                    (
                        [first, second + 1],
                        demand * (1.0 - to_first) * idle[1].min(1.0),
                    ),
                    ([first.saturating_sub(1), second], rates[0] * first as f64),
                    ([first, second.saturating_sub(1)], rates[1] * second as f64),
                ]
            });
            let servers = counts[0] + counts[1];
            let fleet = inputs!(
                arrival_rate = demand,
                service_rates = rates,
                counts = counts,
                allocation = rule,
                capacity = servers
            );
            let shares: Vec<f64> = (0..=servers)
                .map(|count| chain.share(|state| state[0] + state[1] == count))
                .collect();
            LAB.evaluate("pool", &inputs!(..fleet, states = servers + 1))
                .is("p_block", shares[servers], 1e-10)
                .lists(
                    "server_utilization",
                    &[0, 1]
                        .map(|kind| chain.mean(|state| state[kind] as f64) / counts[kind] as f64),
                    1e-10,
                    0.0,
                )
                .lists("distribution", &shares, 1e-10, 2e-12);
            assert_close(
                "p_empty",
                LAB.evaluate("pool", &fleet).get("p_empty"),
                shares[0],
                1e-10,
                2e-12,
            );
        }
    }
}

#[test]
fn nearly_equal_servers_give_mmc_at_any_size() {
    for (servers, states) in [(400, Some(450)), (20_000, None)] {
        let queue = inputs!(
            arrival_rate = 0.99 * servers as f64,
            patience = 5,
            wait_target = 0.01,
            states = states
        );
        let equal = LAB.evaluate(
            "mmc",
            &inputs!(..queue, service_rate = 1, servers = servers),
        );
        // The last digit differs, so that no shortcut for equal rates applies.
        let rates: Vec<f64> = (0..servers)
            .map(|server| 1.0 + (server % 3) as f64 * f64::EPSILON)
            .collect();
        for rule in RULES {
            let unequal = LAB.evaluate(
                "pool",
                &inputs!(..queue, service_rates = rates.clone(), allocation = rule),
            );
            unequal.agrees_with(
                &equal,
                &[
                    "p_wait",
                    "mean_wait",
                    "p_abandon",
                    "service_level",
                    "wait_quantile",
                    "utilization",
                ],
                1e-9,
            );
            if states.is_some() {
                unequal.lists("distribution", &equal.list("distribution"), 1e-9, 2e-12);
            }
        }
    }
}

#[test]
fn two_servers_follow_the_closed_form_of_the_lecture_notes() {
    for (demand, fast, slow) in [(0.2, 0.5, 0.25), (7.0, 9.0, 0.1)] {
        let load = demand / (fast + slow);
        let a = fast * slow * (1.0 + 2.0 * load) / (demand * (demand + slow)) + 1.0 / (1.0 - load);
        let empty = 1.0
            / (1.0 + demand * (demand + slow) / (fast * slow * (1.0 + 2.0 * load) * (1.0 - load)));
        LAB.evaluate(
            "pool",
            &inputs!(arrival_rate = demand, service_rates = [slow, fast]),
        )
        .is(
            "mean_in_system",
            1.0 / (a * (1.0 - load) * (1.0 - load)),
            1e-13,
        )
        .is("p_empty", empty, 1e-12);
    }
    LAB.evaluate(
        "pool",
        &inputs!(arrival_rate = 0.2, service_rates = [0.5, 0.25]),
    )
    .is("mean_in_system", 486.0 / 913.0, 1e-14);
}

/// The notes' recursion for the loss probability, which works on whole lists of rates rather than
/// on a transform.
fn notes_loss(demand: f64, rates: &[f64]) -> f64 {
    let (last, before) = rates.split_last().unwrap();
    if before.is_empty() {
        return demand / (demand + last);
    }
    let ending_in =
        |count: usize, rate: f64| notes_loss(demand, &[&before[..count], &[rate]].concat());
    let product: f64 = (0..before.len())
        .map(|count| ending_in(count, *last) / ending_in(count, before[count] + last))
        .product();
    notes_loss(demand, before) / (1.0 + last / demand * product)
}

#[test]
fn the_loss_system_follows_the_recursion_of_the_lecture_notes() {
    let rates = [35.0, 22.0, 18.0, 10.0, 5.0];
    LAB.evaluate(
        "pool",
        &inputs!(arrival_rate = 73, service_rates = rates, capacity = 5),
    )
    .is("p_block", notes_loss(73.0, &rates), 1e-12);
}

#[test]
fn a_count_of_zero_leaves_a_kind_out() {
    let without = LAB.evaluate(
        "pool",
        &inputs!(arrival_rate = 4, service_rates = [3, 1], counts = [1, 2]),
    );
    let with = LAB.evaluate(
        "pool",
        &inputs!(
            arrival_rate = 4,
            service_rates = [3, 9, 1],
            counts = [1, 0, 2]
        ),
    );
    with.agrees_with(
        &without,
        &["mean_wait", "utilization", "harmonic_utilization"],
        1e-14,
    );
    assert_eq!(with.list("server_utilization")[1], 0.0);
}

#[test]
fn a_load_within_rounding_of_1_is_unstable() {
    let error = LAB.refusal(
        "pool",
        &inputs!(arrival_rate = 0.3, service_rates = [0.1, 0.2]),
    );
    assert!(
        error
            .to_string()
            .starts_with("unstable: the arrival rate 0.3 is not below the service capacity 0.3"),
        "{error}"
    );
}

#[test]
fn pool_approx_is_the_chain_of_equal_servers_scaled_by_the_variability() {
    let chain = Chain::solve(0, |&present: &usize| {
        vec![
            ((present + 1).min(300), 7.0),
            (present.saturating_sub(1), 2.25 * present.min(4) as f64),
        ]
    });
    let wait = chain.mean(|&present| present.saturating_sub(4) as f64) / 7.0;
    let fleet = inputs!(arrival_rate = 7, service_rates = [6, 1], counts = [1, 3]);
    LAB.evaluate("pool_approx", &fleet)
        .is("mean_wait", wait, 1e-12)
        .is("p_wait", chain.share(|&present| present >= 4), 1e-12)
        .is(
            "mean_in_system",
            chain.mean(|&present| present as f64),
            1e-12,
        );
    let variable = inputs!(..fleet, arrival_scv = 2, service_scv = 3);
    LAB.evaluate("pool_approx", &variable)
        .is("mean_wait", 2.5 * wait, 1e-12);
}

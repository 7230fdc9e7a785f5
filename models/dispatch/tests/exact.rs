//! `dispatch` against each server's chain, and its weights against a search.

use waitlab_testkit::{Chain, Lab, assert_close, inputs};

static LAB: Lab = Lab::new(&[waitlab_dispatch::models, waitlab_pool::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

/// The mean queue at a server that gets these turns of a cycle, and the share of all arrivals who
/// wait there for over half a unit of time.
fn at_one_server(arrival_rate: f64, rate: f64, turns: &[bool]) -> [f64; 2] {
    let chain = Chain::solve((0, 0), |&(turn, present): &(usize, usize)| {
        let arrived = (
            (turn + 1) % turns.len(),
            (present + usize::from(turns[turn])).min(70),
        );
        vec![
            (arrived, arrival_rate),
            ((turn, present.saturating_sub(1)), rate),
        ]
    });
    let services = 0.5 * rate;
    let exactly = |count: usize| {
        (1..=count).fold((-services).exp(), |term, next| {
            term * services / next as f64
        })
    };
    let late = |&(turn, present): &(usize, usize)| {
        f64::from(turns[turn]) * (0..present).map(exactly).sum::<f64>()
    };
    [
        chain.mean(|&(_, present)| present.saturating_sub(1) as f64),
        chain.mean(late),
    ]
}

#[test]
fn cycles_agree_with_each_servers_chain() {
    let rates = [3.0, 2.0];
    let cases = [
        (inputs!(balancer = "round_robin"), vec![0, 1]),
        (
            inputs!(balancer = "weighted_round_robin", weights = [3, 2]),
            vec![0, 1, 0, 1, 0],
        ),
    ];
    for (rule, cycle) in cases {
        for arrival_rate in [0.3, 2.8] {
            let [first, second] = [0, 1].map(|server| {
                let turns: Vec<bool> = cycle.iter().map(|&chosen| chosen == server).collect();
                at_one_server(arrival_rate, rates[server], &turns)
            });
            LAB.evaluate(
                "dispatch",
                &inputs!(
                    ..rule,
                    arrival_rate = arrival_rate,
                    service_rates = rates,
                    wait_target = 0.5
                ),
            )
            .is("mean_in_queue", first[0] + second[0], 1e-8)
            .is("service_level", 1.0 - first[1] - second[1], 1e-8);
        }
    }
}

#[test]
fn no_weights_beat_those_that_it_chooses() {
    for arrival_rate in [1.0, 5.0, 9.0] {
        let response = |share: f64| {
            let spares = [
                4.0 - arrival_rate * share / 2.0,
                1.0 - arrival_rate * (1.0 - share) / 3.0,
            ];
            if spares[0] > 0.0 && spares[1] > 0.0 {
                share / spares[0] + (1.0 - share) / spares[1]
            } else {
                f64::INFINITY
            }
        };
        let least = (0..=100_000)
            .map(|step| response(f64::from(step) / 1e5))
            .fold(f64::INFINITY, f64::min);
        let fleet = inputs!(
            arrival_rate = arrival_rate,
            service_rates = [4, 1],
            counts = [2, 3]
        );
        let found = LAB.evaluate("dispatch", &inputs!(..fleet, balancer = "weighted_random"));
        found.is("mean_response", least, 1e-7);
        let shared = LAB.evaluate("pool", &fleet).get("mean_response");
        assert_close(
            "ratio",
            found.get("response_ratio"),
            least / shared,
            1e-7,
            0.0,
        );
    }
}

#[test]
fn a_rule_that_ignores_speed_names_the_server_that_it_overloads() {
    for model in ["dispatch", "dispatch_sim"] {
        for balancer in ["random", "round_robin"] {
            let asked = inputs!(
                arrival_rate = 3,
                service_rates = [9, 1],
                balancer = balancer
            );
            LAB.assert_refused(model, &asked, &["unstable", "kind 1"]);
        }
    }
}

//! `network` against a whole chain, mean value analysis and `pool`.

use waitlab_core::Accuracy;
use waitlab_testkit::{Chain, Lab, assert_close, inputs};

static LAB: Lab = Lab::new(&[waitlab_network::models, waitlab_pool::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

const RATES: [[f64; 2]; 2] = [[3.0, 0.5], [2.0, 1.0]];
const ROUTING: [[f64; 2]; 2] = [[0.1, 0.6], [0.3, 0.0]];
const USERS: usize = 5;

/// Which of a station's servers are busy, and how many wait.
type Station = ([bool; 2], usize);

fn present((busy, waiting): Station) -> usize {
    waiting + usize::from(busy[0]) + usize::from(busy[1])
}

/// The states after an arrival, who takes an idle server at random.
fn joined(state: [Station; 2], station: usize, rate: f64) -> Vec<([Station; 2], f64)> {
    let idle: Vec<usize> = (0..2).filter(|&server| !state[station].0[server]).collect();
    let mut next = state;
    if idle.is_empty() {
        next[station].1 += 1;
        return vec![(next, rate)];
    }
    let taking = |&server: &usize| {
        let mut next = state;
        next[station].0[server] = true;
        (next, rate / idle.len() as f64)
    };
    idle.iter().map(taking).collect()
}

fn moves(&state: &[Station; 2]) -> Vec<([Station; 2], f64)> {
    let thinking = USERS - present(state[0]) - present(state[1]);
    let mut moves = if thinking > 0 {
        joined(state, 0, thinking as f64 / 2.0)
    } else {
        Vec::new()
    };
    for (station, server) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        if !state[station].0[server] {
            continue;
        }
        let mut left = state;
        match left[station].1.checked_sub(1) {
            Some(waiting) => left[station].1 = waiting,
            None => left[station].0[server] = false,
        }
        let rate = RATES[station][server];
        moves.push((left, rate * (1.0 - ROUTING[station].iter().sum::<f64>())));
        for (next, share) in ROUTING[station].into_iter().enumerate() {
            moves.extend(joined(left, next, rate * share));
        }
    }
    moves
}

#[test]
fn a_closed_network_of_unequal_servers_agrees_with_its_chain() {
    let chain = Chain::solve([([false; 2], 0); 2], moves);
    let held = [0, 1].map(|station| chain.mean(|state| present(state[station]) as f64));
    let waiting = chain.mean(|state| (state[0].1 + state[1].1) as f64);
    let asked = inputs!(
        population = USERS,
        think_time = 2,
        service_rates = RATES.to_vec(),
        routing = ROUTING.to_vec()
    );
    let found = LAB.evaluate("network", &inputs!(..asked, allocation = "random"));
    found
        .lists("station_mean_in_system", &held, 1e-11, 0.0)
        .is("mean_in_queue", waiting, 1e-11)
        .is(
            "throughput",
            (USERS as f64 - held[0] - held[1]) / 2.0,
            1e-11,
        );
    let accuracy = |rule: &'static str| {
        LAB.evaluate("network", &inputs!(..asked, allocation = rule))
            .0
            .accuracy
    };
    assert_eq!(
        [accuracy("random"), accuracy("fastest")],
        [Accuracy::Exact, Accuracy::Approximation]
    );
}

#[test]
fn a_hundred_stations_and_ten_thousand_users_agree_with_mean_value_analysis() {
    let rates: Vec<f64> = (0..100)
        .map(|station| 50.0 + f64::from((station + 93) % 100))
        .collect();
    let mut held = vec![0.0; 100];
    let mut flow = 0.0;
    for users in 1..=10_000 {
        let times: Vec<f64> = held
            .iter()
            .zip(&rates)
            .map(|(held, rate)| (1.0 + held) / rate)
            .collect();
        flow = f64::from(users) / (195.0 + times.iter().sum::<f64>());
        held = times.iter().map(|time| flow * time).collect();
    }
    let stations: Vec<[f64; 1]> = rates.iter().map(|&rate| [rate]).collect();
    let asked = inputs!(
        population = 10_000,
        think_time = 195,
        service_rates = stations,
        visits = vec![1; 100]
    );
    LAB.evaluate("network", &asked)
        .is("throughput", flow, 1e-9)
        .lists("station_mean_in_system", &held, 1e-8, 0.0)
        .is("bottleneck", 7.0, 0.0)
        .is("max_throughput", 50.0, 1e-12);
}

#[test]
fn an_open_network_is_each_pool_at_its_own_flow() {
    let asked = inputs!(
        arrival_rate = 2,
        service_rates = RATES.to_vec(),
        routing = ROUTING.to_vec(),
        allocation = "random"
    );
    let found = LAB.evaluate("network", &asked);
    let first = 2.0 / (1.0 - 0.1 - 0.6 * 0.3);
    for (station, flow) in [first, 0.6 * first].into_iter().enumerate() {
        let pool = LAB.evaluate(
            "pool",
            &inputs!(
                arrival_rate = flow,
                service_rates = RATES[station],
                allocation = "random"
            ),
        );
        assert_close(
            "response",
            found.list("station_mean_response")[station],
            pool.get("mean_response"),
            1e-10,
            0.0,
        );
    }
}

#[test]
fn routing_that_cannot_work_is_refused_by_name() {
    let asked = inputs!(arrival_rate = 1, service_rates = vec![[3.0], [1.5]]);
    for model in ["network", "network_sim"] {
        LAB.assert_refused(
            model,
            &inputs!(..asked, routing = vec![[0.0, 0.5], [0.0, 1.0]]),
            &["routing", "stations [1]", "never gets out"],
        );
        LAB.assert_refused(
            model,
            &inputs!(..asked, routing = vec![[0.6, 0.6], [0.0, 0.0]]),
            &["routing", "1.2"],
        );
        LAB.assert_refused(
            model,
            &inputs!(..asked, visits = [1, 2]),
            &["unstable", "station 1"],
        );
    }
}

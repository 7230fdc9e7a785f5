//! `network_sim` against `network` and closed forms.

use waitlab_testkit::{Lab, inputs};

static LAB: Lab = Lab::new(&[waitlab_network::models, waitlab_pool::models]);

mod coverage {
    use super::*;

    #[test]
    fn open_and_closed() {
        let stations = inputs!(
            service_rates = vec![vec![3.0, 1.0], vec![1.0], vec![2.0]],
            counts = vec![vec![1.0, 1.0], vec![f64::INFINITY], vec![1.0]],
            allocation = "longest_idle"
        );
        let routing = vec![[0.0, 0.5, 0.3], [0.0, 0.0, 0.4], [0.2, 0.0, 0.0]];
        LAB.assert_coverage(
            "network",
            &inputs!(..stations, arrival_rate = 2, routing = routing),
            &inputs!(),
        );
        let closed = inputs!(
            ..stations,
            population = 8,
            think_time = 2,
            visits = [1.5, 1.0, 0.6]
        );
        LAB.assert_coverage("network", &closed, &inputs!());
    }
}

#[test]
fn one_station_with_a_capacity_and_patience_is_a_pool() {
    let room = inputs!(arrival_rate = 4, capacity = 5, patience = 1);
    let pool = LAB.evaluate("pool", &inputs!(..room, service_rates = [2, 1]));
    let found = LAB.evaluate(
        "network_sim",
        &inputs!(..room, service_rates = vec![[2, 1]], customers = 30_000),
    );
    for name in ["p_block", "p_abandon"] {
        found
            .estimates(name, &[pool.get(name)])
            .estimates(&format!("station_{name}"), &[pool.get(name)]);
    }
}

#[test]
fn each_station_has_its_own_shape() {
    let asked = inputs!(
        arrival_rate = 1,
        service_rates = vec![[2], [2]],
        visits = [1, 1],
        station_scv = [1, 0],
        customers = 30_000
    );
    // The first passes on a Poisson stream, so the second is M/D/1.
    LAB.evaluate("network_sim", &asked)
        .estimates("station_mean_wait", &[0.5, 0.25]);
}

#[test]
fn blocking_holds_the_server_before() {
    let asked = inputs!(
        population = 6,
        service_rates = vec![[1], [1]],
        visits = [1, 1],
        capacity = [f64::INFINITY, 1.0],
        when_full = "block",
        customers = 30_000
    );
    // The second is idle, busy, or busy with the first blocked, a third of the time each.
    LAB.evaluate("network_sim", &asked)
        .estimates("throughput", &[2.0 / 3.0]);
}

#[test]
fn stations_that_block_each_other_for_good_are_named() {
    let asked = inputs!(
        arrival_rate = 1,
        service_rates = vec![[2], [2]],
        routing = vec![[0.0, 1.0], [0.5, 0.0]],
        capacity = 1,
        when_full = "block"
    );
    LAB.assert_refused("network_sim", &asked, &["when_full", "[0, 1]"]);
}

#[test]
fn retries_follow_the_retrial_queue() {
    let asked = inputs!(
        arrival_rate = 0.5,
        service_rates = vec![[1]],
        capacity = 1,
        retries = 1_000_000,
        retry_delay = 0.4,
        customers = 30_000
    );
    // Falin and Templeton, "Retrial Queues": the time in orbit is load × (service + delay) ÷ (1 −
    // load).
    LAB.evaluate("network_sim", &asked)
        .estimates("mean_response", &[1.0 + 1.4])
        .is("p_block", 0.0, 0.0);
}

#[test]
fn an_overload_that_blocking_causes_is_refused() {
    let asked = inputs!(
        arrival_rate = 1.5,
        service_rates = vec![[2], [2]],
        visits = [1, 1],
        capacity = [f64::INFINITY, 1.0],
        when_full = "block"
    );
    let load = LAB.refusal("network_sim", &asked).overload().unwrap();
    assert!((1.5 / load - 4.0 / 3.0).abs() < 0.02, "{load}");
}

#[test]
fn users_who_would_be_turned_away_for_ever_are_refused() {
    let asked = inputs!(population = 5, service_rates = vec![[2]], capacity = 2);
    LAB.assert_refused("network_sim", &asked, &["capacity", "think_time"]);
}

#[test]
fn patience_may_be_endless_at_some_stations() {
    let asked = inputs!(
        arrival_rate = 1,
        service_rates = vec![[3], [2]],
        visits = [1, 1],
        patience = [f64::INFINITY, 1.0],
        customers = 30_000
    );
    let second = LAB.evaluate(
        "pool",
        &inputs!(arrival_rate = 1, service_rates = [2], patience = 1),
    );
    LAB.evaluate("network_sim", &asked)
        .estimates("station_p_abandon", &[0.0, second.get("p_abandon")]);
}

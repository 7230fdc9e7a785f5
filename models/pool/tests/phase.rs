//! `pool_phase` against a chain over phases, and its special cases.

use waitlab_core::Error;
use waitlab_testkit::{Chain, Lab, assert_close, inputs};

static LAB: Lab = Lab::new(&[waitlab_pool::models, waitlab_classic::models]);

#[test]
fn pool_phase_with_one_phase_is_pool_and_with_one_server_is_pollaczek_khinchine() {
    for rule in ["fastest", "slowest", "random", "listed"] {
        let fleet = inputs!(
            arrival_rate = 10.99,
            service_rates = [2, 5, 1],
            counts = [2, 1, 2],
            allocation = rule
        );
        let names = [
            "mean_wait",
            "mean_in_system",
            "p_wait",
            "p_empty",
            "server_utilization",
        ];
        LAB.evaluate("pool_phase", &inputs!(..fleet, phases = 1))
            .agrees_with(&LAB.evaluate("pool", &fleet), &names, 1e-8);
    }
    for scv in [0.05, 0.3, 0.5, 0.77, 1.0, 6.0] {
        LAB.evaluate(
            "pool_phase",
            &inputs!(arrival_rate = 0.9, service_rates = [1], service_scv = scv),
        )
        .is("mean_wait", 4.5 * (1.0 + scv), 1e-10);
    }
}

#[test]
fn pool_phase_equals_a_chain_over_phases() {
    let demand = 3.0;
    let rates = [3.0, 2.0, 0.5];
    // Each server's phases left, and the number waiting.
    let chain = Chain::solve(([0; 3], 0), |&(left, waiting): &([usize; 3], usize)| {
        let with = |server: usize, phases: usize| {
            std::array::from_fn(|each| if each == server { phases } else { left[each] })
        };
        let arrival = left
            .iter()
            .position(|&phases| phases == 0)
            .map_or((left, (waiting + 1).min(70)), |server| (with(server, 2), 0));
        let step = |server: usize| {
            if left[server] == 1 && waiting > 0 {
                (with(server, 2), waiting - 1)
            } else {
                (with(server, left[server] - 1), waiting)
            }
        };
        (0..3)
            .filter(|&server| left[server] > 0)
            .map(|server| (step(server), 2.0 * rates[server]))
            .chain([(arrival, demand)])
            .collect()
    });
    LAB.evaluate(
        "pool_phase",
        &inputs!(arrival_rate = demand, service_rates = rates, phases = 2),
    )
    .is("mean_in_queue", chain.mean(|state| state.1 as f64), 1e-10)
    .lists(
        "server_utilization",
        &[0, 1, 2].map(|server| chain.share(|state| state.0[server] > 0)),
        1e-10,
        0.0,
    );
}

#[test]
fn equal_servers_are_counted_together() {
    let fleet = |rates: Vec<f64>, counts: Option<[usize; 2]>| {
        inputs!(
            arrival_rate = 7,
            service_rates = rates,
            counts = counts,
            phases = 2
        )
    };
    let together = LAB.evaluate("pool_phase", &fleet(vec![1.0, 5.0], Some([9, 0])));
    let exponential = LAB.evaluate(
        "mmc",
        &inputs!(arrival_rate = 7, service_rate = 1, servers = 9),
    );
    together.is("utilization", 7.0 / 9.0, 1e-10).is(
        "mean_wait",
        0.75 * exponential.get("mean_wait"),
        0.05,
    );
    let names = ["mean_wait", "p_wait", "p_empty"];
    LAB.evaluate("pool_phase", &fleet(vec![1.0; 2], Some([4, 5])))
        .agrees_with(&together, &names, 1e-9);
    let listed = LAB.evaluate("pool_phase", &fleet(vec![1.0; 9], None));
    listed.agrees_with(&together, &names, 1e-9);
    assert!(listed.0.notes[0].contains("counted together"));
    let distinct = fleet((1..=9).map(f64::from).collect(), None);
    assert!(matches!(
        LAB.refusal("pool_phase", &distinct),
        Error::TooLarge { .. }
    ));
}

#[test]
fn a_large_pool_of_one_phase_neither_overflows_nor_loses_digits() {
    let queue = inputs!(
        arrival_rate = 1950,
        service_rates = [1],
        counts = [2000],
        wait_target = 0.01,
        quantile = 0.99
    );
    LAB.evaluate("pool_phase", &inputs!(..queue, phases = 1))
        .agrees_with(
            &LAB.evaluate("pool", &queue),
            &["mean_wait", "service_level", "wait_quantile"],
            1e-9,
        );
}

#[test]
fn the_largest_scv_is_solved_to_the_load_that_the_page_promises() {
    for load in [0.9, 0.983, 0.999] {
        let one = inputs!(arrival_rate = load, service_rates = [1], service_scv = 1e4);
        LAB.evaluate("pool_phase", &one).is(
            "mean_wait",
            10_001.0 / 2.0 * load / (1.0 - load),
            1e-6,
        );
        let three = inputs!(..one, arrival_rate = 6.0 * load, service_rates = [3, 2, 1]);
        let busy = LAB
            .evaluate("pool_phase", &three)
            .list("server_utilization");
        assert_close(
            "completions",
            3.0 * busy[0] + 2.0 * busy[1] + busy[2],
            6.0 * load,
            1e-8,
            0.0,
        );
    }
    let too_near = inputs!(
        arrival_rate = 6.0 - 1e-10,
        service_rates = [3, 2, 1],
        service_scv = 1e4
    );
    assert!(LAB.refusal("pool_phase", &too_near).is_bad_input());
}

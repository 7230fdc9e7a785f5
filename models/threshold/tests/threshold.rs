//! The threshold queues against their chains.

use proptest::prelude::*;
use waitlab_core::Error;
use waitlab_testkit::{Chain, Lab, assert_close, inputs, seeded};

static LAB: Lab = Lab::new(&[waitlab_threshold::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

/// Customers waiting or on the fast server, and whether the slow one is busy.
type State = (usize, bool);

fn dispatch(threshold: usize, (line, slow): State) -> State {
    if !slow && line > threshold + 1 {
        (line - 1, true)
    } else {
        (line.min(threshold + 200), slow)
    }
}

fn present(state: &State) -> usize {
    state.0 + usize::from(state.1)
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn threshold_equals_its_chain(
        slow in 0.02..1.0,
        load in 0.05..0.85,
        threshold in 0..12_usize,
        at_fast_rate: bool,
    ) {
        let demand = if at_fast_rate && slow > 0.2 {
            1.0
        } else {
            load * (1.0 + slow)
        };
        let chain = Chain::solve((0, false), |&(line, busy): &State| {
            let moves = [
                ((line + 1, busy), demand),
                ((line.saturating_sub(1), busy), 1.0),
                ((line, false), slow * f64::from(busy)),
            ];
            moves
                .map(|(state, rate)| (dispatch(threshold, state), rate))
                .into()
        });
        let system = inputs!(arrival_rate = demand, threshold = threshold, states = 20);
        let shares = |share: &dyn Fn(usize) -> f64| (0..20).map(share).collect::<Vec<_>>();
        LAB.evaluate("threshold", &inputs!(..system, service_rates = [slow, 1.0]))
            .is(
                "mean_in_queue",
                chain.mean(|state| state.0.saturating_sub(1) as f64),
                1e-10,
            )
            .is(
                "p_wait",
                chain.share(|&(line, busy)| line > 0 && (busy || threshold > 0)),
                1e-10,
            )
            .lists(
                "server_utilization",
                &[
                    chain.share(|state| state.1),
                    chain.share(|state| state.0 > 0),
                ],
                1e-10,
                0.0,
            )
            .lists(
                "distribution",
                &shares(&|count| chain.share(|state| present(state) == count)),
                1e-9,
                0.0,
            );

        let rate = |count: usize| {
            if count < threshold + 2 {
                1.0
            } else {
                1.0 + slow
            }
        };
        let serial = Chain::solve(0, |&count: &usize| {
            vec![
                ((count + 1).min(220), demand),
                (count.saturating_sub(1), rate(count)),
            ]
        });
        LAB.evaluate(
            "threshold",
            &inputs!(..system, service_rates = [1.0, slow], mode = "serial"),
        )
        .is("mean_in_system", serial.mean(|&count| count as f64), 1e-10)
        .lists(
            "distribution",
            &shares(&|wanted| serial.share(|&count| count == wanted)),
            1e-10,
            0.0,
        );
    }

    #[test]
    fn the_slotted_queue_equals_its_chain(
        fast in 0.3..0.9,
        ratio in 0.05..1.0,
        load in 0.1..0.8,
        threshold in 0..6_usize,
    ) {
        let slow = fast * ratio;
        let arrival = f64::min(load * fast * (1.0 + ratio), 0.95);
        let chain = Chain::solve((0, false), |&(line, busy): &State| {
            let chance = |happens: bool, chance: f64| if happens { chance } else { 1.0 - chance };
            let outcome = |bits: usize| {
                let [arrives, fast_done, slow_done] = [1, 2, 4].map(|bit| bits & bit > 0);
                let odds = chance(arrives, arrival)
                    * chance(fast_done, fast * f64::from(line > 0))
                    * chance(slow_done, slow * f64::from(busy));
                (
                    dispatch(
                        threshold,
                        (
                            (line + usize::from(arrives)).saturating_sub(usize::from(fast_done)),
                            busy && !slow_done,
                        ),
                    ),
                    odds,
                )
            };
            (0..8).map(outcome).collect()
        });
        LAB.evaluate(
            "threshold_slotted",
            &inputs!(
                arrival_probability = arrival,
                service_probabilities = [fast, slow],
                threshold = threshold
            ),
        )
        .is(
            "mean_in_system",
            chain.mean(|state| present(state) as f64),
            1e-10,
        )
        .is(
            "mean_in_queue",
            chain.mean(|state| state.0.saturating_sub(1) as f64),
            1e-10,
        );
    }

    #[test]
    fn no_threshold_beats_the_best(ratio in 1.0..25.0, load in 0.2..0.98, wait_cost in 0.5..50.0) {
        let rates = inputs!(
            arrival_rate = load * (ratio + 1.0),
            service_rates = [ratio, 1.0]
        );
        let slotted = inputs!(
            arrival_probability = load * (ratio + 1.0) / 30.0,
            service_probabilities = [ratio / 30.0, 1.0 / 30.0]
        );
        for (model, system, metric) in [
            ("threshold", &rates, "mean_response"),
            ("threshold_slotted", &slotted, "mean_response"),
            (
                "cpu_scaling",
                &inputs!(..rates, wait_cost = wait_cost),
                "cost",
            ),
        ] {
            let best = LAB.evaluate(model, system).get(metric);
            for threshold in 0..40 {
                prop_assert!(
                    best <= LAB
                        .evaluate(model, &inputs!(..system, threshold = threshold))
                        .get(metric)
                        * (1.0 + 1e-11),
                    "{model} {threshold}"
                );
            }
        }
    }
}

#[test]
fn thresholds_in_the_thousands_hold_on_both_sides_of_the_fast_rate() {
    let system = inputs!(service_rates = [1.0, 0.5], threshold = 5000);
    LAB.evaluate("threshold", &inputs!(..system, arrival_rate = 0.9))
        .is("mean_in_system", 9.0, 1e-12);
    for demand in [1.0, 1.4] {
        let parallel = LAB.evaluate("threshold", &inputs!(..system, arrival_rate = demand));
        let busy = parallel.list("server_utilization");
        assert_close("completions", busy[0] + 0.5 * busy[1], demand, 1e-11, 0.0);
        let slotted = inputs!(
            arrival_probability = demand * 1e-7,
            service_probabilities = [1e-7, 0.5e-7],
            threshold = 5000
        );
        LAB.evaluate("threshold_slotted", &slotted).is(
            "mean_in_system",
            parallel.get("mean_in_system"),
            1e-6,
        );
    }
    // Uniform on 0..=5001, then a tail of ratio 2/3 and weight 2.
    let mean = (5001.0 * 5002.0 / 2.0 + 2.0 * 5004.0) / 5004.0;
    LAB.evaluate(
        "threshold",
        &inputs!(..system, arrival_rate = 1, mode = "serial"),
    )
    .is("mean_in_system", mean, 1e-11);
}

#[test]
fn one_slotted_server_has_the_known_mean() {
    LAB.evaluate(
        "threshold_slotted",
        &inputs!(
            arrival_probability = 0.3,
            service_probabilities = [0.5, 0.1],
            threshold = 200
        ),
    )
    .is("mean_in_system", 0.3 * 0.7 / 0.2, 1e-12);
}

#[test]
fn the_balancing_rate_equalizes_the_costs_of_the_queue_itself() {
    let costs = inputs!(
        arrival_rate = 10.2,
        service_rate = 9.2,
        threshold = 2,
        service_costs = [0.12, 0.125],
        wait_cost = 2.5
    );
    let slow = LAB.evaluate("threshold_balance", &costs).get("second_rate");
    let queue = LAB.evaluate(
        "threshold",
        &inputs!(
            arrival_rate = 10.2,
            service_rates = [9.2, slow],
            threshold = 2
        ),
    );
    let busy = queue.list("server_utilization");
    queue.is(
        "mean_response",
        (0.12 * 9.2 * busy[0] + 0.125 * slow * busy[1]) / 2.5,
        1e-11,
    );
    assert!(matches!(
        LAB.refusal("threshold_balance", &inputs!(..costs, wait_cost = 22.432)),
        Error::Infeasible(_)
    ));
}

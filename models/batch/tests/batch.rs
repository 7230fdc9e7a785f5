//! `batch` against its chain and closed forms.

use proptest::prelude::*;
use waitlab_testkit::{Chain, Lab, inputs, seeded};

static LAB: Lab = Lab::new(&[waitlab_batch::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn batch_equals_its_chain(
        servers in 1..6_usize,
        least in 1..6_usize,
        extra in 0..4_usize,
        load in 0.01..0.7,
    ) {
        let most = least + extra;
        let demand = load * (servers * (least + extra)) as f64;
        let settle = |busy: usize, waiting: usize| {
            if busy < servers && waiting >= least {
                (busy + 1, waiting.saturating_sub(most))
            } else {
                (busy, waiting)
            }
        };
        let chain = Chain::solve((0, 0), |&(busy, waiting): &(usize, usize)| {
            vec![
                (settle(busy, (waiting + 1).min(500)), demand),
                (settle(busy.saturating_sub(1), waiting), busy as f64),
            ]
        });
        LAB.evaluate(
            "batch",
            &inputs!(
                arrival_rate = demand,
                service_rate = 1,
                servers = servers,
                min_batch = least,
                max_batch = most
            ),
        )
        .is("mean_in_queue", chain.mean(|state| state.1 as f64), 1e-9)
        .is(
            "utilization",
            chain.mean(|state| state.0 as f64) / servers as f64,
            1e-9,
        )
        .is("p_empty", chain.share(|&state| state == (0, 0)), 1e-9)
        .is(
            "p_wait",
            chain.share(|&(busy, waiting)| busy == servers || waiting + 1 < least),
            1e-9,
        );
    }
}

#[test]
fn the_largest_systems_conserve_work() {
    for load in [1e-6, 0.01, 0.5, 0.999] {
        let queue = inputs!(
            arrival_rate = load * 1e5,
            service_rate = 1,
            servers = 100,
            min_batch = 1000,
            max_batch = 1000
        );
        let result = LAB.evaluate("batch", &queue);
        result
            .is("utilization", load, 1e-9)
            .is("mean_batch_size", 1000.0, 1e-9);
        assert!(result.get("mean_in_queue") >= 499.5 * (1.0 - 1e-9));
    }
}

#[test]
fn the_full_batch_formula_is_exact_with_the_erlang_queue_of_batches() {
    let size = 5;
    let load = 0.8;
    // E_b/M/1: the root of σ = (λ / (λ + μ(1 − σ)))^b gives the queue of batches.
    let demand = load * f64::from(size);
    let root = (0..2000).fold(0.0, |root: f64, _| {
        (demand / (demand + 1.0 - root)).powi(size)
    });
    let queue = inputs!(
        arrival_rate = demand,
        service_rate = 1,
        servers = 1,
        min_batch = size,
        max_batch = size
    );
    LAB.evaluate("batch", &queue).is(
        "mean_in_queue",
        5.0 * load * root / (1.0 - root) + 2.0,
        1e-11,
    );
    LAB.evaluate(
        "batch",
        &inputs!(..queue, method = "approx", service_scv = 0.5),
    )
    .is("mean_in_queue", 5.0 * 3.2 * (0.2 + 0.5) / 2.0 + 2.0, 1e-12);
}

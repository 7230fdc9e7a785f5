//! `concurrent` against its chain, and against trying every split and limit.

use proptest::collection::vec;
use proptest::prelude::*;
use waitlab_testkit::{Chain, Evaluated, Lab, inputs, seeded};

static LAB: Lab = Lab::new(&[waitlab_concurrent::models, waitlab_classic::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

/// The best total rate for each number of customers, by trying every split.
fn best_rates(curves: &[Vec<f64>]) -> Vec<f64> {
    let mut splits = vec![(0, 0.0)];
    for curve in curves {
        let shares = |&(customers, rate): &(usize, f64)| {
            [0.0]
                .iter()
                .chain(curve)
                .enumerate()
                .map(move |(own, more)| (customers + own, rate + more))
        };
        splits = splits.iter().flat_map(shares).collect();
    }
    let best = |count: usize| {
        splits
            .iter()
            .filter(|split| split.0 == count)
            .map(|split| split.1)
            .fold(0.0, f64::max)
    };
    (1..=curves.iter().map(Vec::len).sum()).map(best).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Whole rates make ties and several peaks common.
    #[test]
    fn the_best_limits_are_those_of_trying_every_one(
        curves in vec(vec((1..9).prop_map(f64::from), 1..5), 1..6),
        load in 0.1..0.95,
    ) {
        let rates = best_rates(&curves);
        let system = inputs!(
            arrival_rate = load * rates.iter().copied().fold(0.0, f64::max),
            rate_curves = curves.clone()
        );
        let best = LAB.evaluate("concurrent", &system);
        for (limit, rate) in (1_usize..).zip(&rates) {
            let Ok(limited) = LAB
                .attempt("concurrent", &inputs!(..system, limit = limit))
                .map(Evaluated)
            else {
                prop_assert!(*rate <= system.get("arrival_rate").unwrap().as_number().unwrap());
                continue;
            };
            let split = limited.is("total_rate", *rate, 1e-14).list("split");
            prop_assert_eq!(split.iter().sum::<f64>(), limit as f64);
            prop_assert_eq!(
                split
                    .iter()
                    .zip(&curves)
                    .filter(|pair| *pair.0 > 0.0)
                    .map(|(&own, curve)| curve[own as usize - 1])
                    .sum::<f64>(),
                *rate
            );
            prop_assert!(best.get("mean_response") <= limited.get("mean_response") * (1.0 + 1e-10));
            prop_assert!(best.get("least_mean_wait") <= limited.get("mean_wait") * (1.0 + 1e-10));
            prop_assert!(limit as f64 <= best.get("last_stable"));
        }
        // Theorem 1. Its N2 ≤ Ns needs a total rate that does not dip before its last peak.
        let [for_response, first, last, for_wait, stable] = [
            "best_limit_response",
            "first_peak",
            "last_peak",
            "best_limit_wait",
            "last_stable",
        ]
        .map(|name| best.get(name));
        prop_assert!(
            for_response <= first && first <= last && last <= stable && for_wait <= stable
        );
        prop_assert!(last <= for_wait || !rates[..last as usize].is_sorted());
    }
}

#[test]
fn theorem_1_fails_for_a_curve_that_dips() {
    LAB.evaluate(
        "concurrent",
        &inputs!(
            arrival_rate = 5,
            rate_curves = [9.9, 9.9, 9.9, 9.9, 9.9, 0.1, 10.0]
        ),
    )
    .is("best_limit_wait", 5.0, 0.0)
    .is("algorithm_1_limit", 7.0, 0.0);
}

#[test]
fn concurrent_equals_its_chain() {
    let curves = vec![vec![2.0, 1.0, 5.0], vec![3.0, 3.5]];
    let rates = best_rates(&curves);
    let chain = Chain::solve(0, |&present: &usize| {
        vec![
            ((present + 1).min(200), 4.0),
            (present.saturating_sub(1), rates[present.clamp(1, 4) - 1]),
        ]
    });
    LAB.evaluate(
        "concurrent",
        &inputs!(arrival_rate = 4, rate_curves = curves, limit = 4),
    )
    .is(
        "mean_in_system",
        chain.mean(|&present| present as f64),
        1e-12,
    )
    .is(
        "mean_in_queue",
        chain.mean(|&present| present.saturating_sub(4) as f64),
        1e-12,
    );
}

#[test]
fn a_thousand_linear_servers_are_mmc() {
    let curve: Vec<f64> = (1..=64).map(f64::from).collect();
    let shared = LAB.evaluate(
        "concurrent",
        &inputs!(
            arrival_rate = 63_900,
            rate_curves = vec![curve],
            counts = [1000]
        ),
    );
    let equal = LAB.evaluate(
        "mmc",
        &inputs!(arrival_rate = 63_900, service_rate = 1, servers = 64_000),
    );
    shared
        .is("limit", 64_000.0, 0.0)
        .agrees_with(&equal, &["mean_wait", "mean_in_system"], 1e-8);
}

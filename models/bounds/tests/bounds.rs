//! The bounds against the exact wait.

use proptest::prelude::*;
use waitlab_testkit::{Lab, RULES, inputs, rates_strategy, seeded};

static LAB: Lab = Lab::new(&[waitlab_bounds::models, waitlab_pool::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

fn in_order(low: f64, high: f64) -> bool {
    low <= high * (1.0 + 1e-9)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_bounds_hold_under_every_rule(rates in rates_strategy(40), load in 0.05..0.999) {
        let fleet = inputs!(
            arrival_rate = load * rates.iter().sum::<f64>(),
            service_rates = rates
        );
        let bounds = LAB.evaluate("pool_bounds", &fleet);
        let wait_under = |rule| {
            LAB.evaluate("pool", &inputs!(..fleet, allocation = rule))
                .get("mean_wait")
        };
        for wait in RULES.map(wait_under) {
            prop_assert!(in_order(bounds.get("mean_wait_lower"), wait));
            prop_assert!(in_order(wait, bounds.get("mean_wait_upper")));
            // pool_mix relies on fastest-first being the best rule and slowest-first the worst.
            prop_assert!(in_order(wait_under("fastest"), wait));
            prop_assert!(in_order(wait, wait_under("slowest")));
        }
    }
}

#[test]
fn the_gini_index_is_half_the_relative_mean_difference() {
    LAB.evaluate(
        "pool_bounds",
        &inputs!(arrival_rate = 1, service_rates = [1, 3]),
    )
    .is("gini", 0.25, 1e-15)
    .is("gini_normalized", 0.5, 1e-15);
    LAB.evaluate(
        "pool_bounds",
        &inputs!(arrival_rate = 1, service_rates = [4, 1], counts = [1, 2]),
    )
    .is("gini", 1.0 / 3.0, 1e-15);
}

#[test]
fn the_distribution_of_the_upper_bound_is_that_of_its_chain() {
    let totals = [0.0, 1.0, 3.0, 6.0];
    let chain = waitlab_testkit::Chain::solve(0_usize, |&present| {
        let up = (present < 200).then_some((present + 1, 4.5));
        let down = (present > 0).then(|| (present - 1, totals[present.min(3)]));
        up.into_iter().chain(down).collect()
    });
    let shares: Vec<f64> = (0..6)
        .map(|wanted| chain.share(|present| *present == wanted))
        .collect();
    LAB.evaluate(
        "pool_bounds",
        &inputs!(arrival_rate = 4.5, service_rates = [2, 3, 1], states = 6),
    )
    .lists("distribution_upper", &shares, 1e-10, 0.0)
    .is("p_empty_lower", shares[0], 1e-10);
}

#[test]
fn every_rule_has_a_service_level_between_the_bounds() {
    let queue = inputs!(
        arrival_rate = 5,
        service_rates = [4.0, 2.0, 0.5],
        wait_target = 0.2
    );
    let bounds = LAB.evaluate("pool_bounds", &queue);
    for rule in waitlab_testkit::RULES {
        let level = LAB
            .evaluate("pool", &inputs!(..queue, allocation = rule))
            .get("service_level");
        assert!(
            bounds.get("service_level_lower") < level && level < bounds.get("service_level_upper")
        );
    }
}

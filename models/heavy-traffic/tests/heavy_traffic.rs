//! The paper's formulas against the exact pool.

use proptest::prelude::*;
use waitlab_testkit::{Lab, RULES, inputs, rates_strategy, seeded};

static LAB: Lab = Lab::new(&[waitlab_heavy_traffic::models, waitlab_pool::models]);

#[test]
fn every_model_does_the_basics() {
    LAB.check_basics();
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_formulas_and_bounds_agree_with_pool(rates in rates_strategy(40), load in 0.05..0.999) {
        let fleet = inputs!(
            arrival_rate = load * rates.iter().sum::<f64>(),
            service_rates = rates
        );
        let limit = LAB.evaluate("heavy_traffic", &fleet);
        let under = |rule| LAB.evaluate("pool", &inputs!(..fleet, allocation = rule));
        for exact in RULES.map(under) {
            prop_assert!(exact.get("p_wait") <= limit.get("p_wait_upper") * (1.0 + 1e-9));
        }
        let random = under("random");
        prop_assert!(limit.get("p_wait_lower") <= random.get("p_wait") * (1.0 + 1e-9));
        limit.is("random_mean_response", random.get("mean_response"), 1e-10);
        limit.is("random_p_empty", random.get("p_empty"), 1e-10);
    }
}

#[test]
fn the_service_level_is_that_of_the_pool_near_saturation() {
    let queue = inputs!(
        arrival_rate = 5.9999,
        service_rates = [3, 2, 1],
        wait_target = 5000,
        quantile = 0.9
    );
    LAB.evaluate("heavy_traffic", &queue).agrees_with(
        &LAB.evaluate("pool", &queue),
        &["service_level", "wait_quantile"],
        1e-3,
    );
}

//! Warm-up, precision and pilot runs.

use crate::{LAB, fleet};
use waitlab_testkit::inputs;

#[test]
fn precision_is_reached_or_the_result_says_that_it_was_not() {
    let tight = LAB.evaluate(
        "pool_sim",
        &inputs!(..fleet(), customers = 1000, precision = 0.01),
    );
    assert!(
        tight
            .is("precision_met", 1.0, 0.0)
            .get("mean_wait_half_width")
            <= 0.01 * tight.get("mean_wait")
    );
    let short = LAB.evaluate(
        "pool_sim",
        &inputs!(
            ..fleet(),
            customers = 1000,
            precision = 1e-5,
            max_customers = 1e6
        ),
    );
    assert!(short.is("precision_met", 0.0, 0.0).0.notes[0].contains("precision was not reached"));
}

#[test]
fn warm_up_grows_with_the_load_and_can_be_set() {
    let warm_up = |demand: f64| {
        LAB.evaluate(
            "pool_sim",
            &inputs!(arrival_rate = demand, service_rates = [1], customers = 2000),
        )
        .get("warm_up")
    };
    assert!(
        warm_up(0.5) < 2000.0 && warm_up(0.995) > 160_000.0,
        "{} {}",
        warm_up(0.5),
        warm_up(0.995)
    );
    let hopeless = inputs!(
        arrival_rate = 0.99999,
        service_rates = [1],
        customers = 2000,
        max_customers = 1e6
    );
    assert!(LAB.evaluate("pool_sim", &hopeless).0.notes[0].contains("had not settled"));
    LAB.evaluate(
        "pool_sim",
        &inputs!(..fleet(), warm_up = 7, customers = 100),
    )
    .is("warm_up", 7.0, 0.0);
}

#[test]
fn warm_up_fills_a_long_limited_queue() {
    for (model, system) in [
        (
            "pool",
            inputs!(arrival_rate = 1000, service_rates = [1, 2], patience = 5),
        ),
        (
            "pool",
            inputs!(
                arrival_rate = 0.995,
                service_rates = [1],
                capacity = 100_000
            ),
        ),
        (
            "threshold",
            inputs!(
                arrival_rate = 1.01,
                service_rates = [1, 1],
                threshold = 1000
            ),
        ),
    ] {
        let exact = LAB.evaluate(model, &system);
        let simulated = LAB.evaluate(&format!("{model}_sim"), &system);
        for name in ["mean_wait", "throughput"] {
            let margin = simulated.get(&format!("{name}_half_width"));
            // Capped, or a useless run would pass.
            let allowed = (2.0 * margin).min(0.1 * exact.get(name));
            assert!(
                (simulated.list(name)[0] - exact.list(name)[0]).abs() <= allowed,
                "{system:?}: {name}"
            );
        }
    }
}

#[test]
fn pilot_runs_choose_nearly_the_best_threshold_and_limit() {
    let pair = inputs!(arrival_rate = 8, service_rates = [10, 1]);
    let chosen = LAB
        .evaluate("threshold_sim", &inputs!(..pair, customers = 1000))
        .get("threshold");
    LAB.evaluate("threshold", &inputs!(..pair, threshold = chosen))
        .is(
            "mean_response",
            LAB.evaluate("threshold", &pair).get("mean_response"),
            0.01,
        );
    let floor = inputs!(arrival_rate = 2, rate_curves = [1.6, 3.2, 4.0, 3.6, 2.1]);
    let names = [
        "limit",
        "best_limit_response",
        "best_limit_wait",
        "first_peak",
        "last_peak",
        "last_stable",
    ];
    LAB.evaluate("concurrent_sim", &inputs!(..floor, customers = 1000))
        .agrees_with(&LAB.evaluate("concurrent", &floor), &names, 0.0);
}

#[test]
fn the_best_limit_depends_on_the_shape_of_the_work() {
    let flat = inputs!(
        arrival_rate = 0.8,
        rate_curves = vec![vec![1.0, 1.01, 1.02, 1.03]],
        customers = 2000
    );
    for (scv, best) in [(0, 1.0), (10, 4.0)] {
        assert_eq!(
            LAB.evaluate("concurrent_sim", &inputs!(..flat, service_scv = scv))
                .list("limit"),
            [best]
        );
    }
}

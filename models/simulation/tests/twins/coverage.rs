//! Intervals hold the exact value as often as they claim.

use crate::{LAB, fleet};
use waitlab_testkit::{RULES, inputs};

#[test]
fn pool_intervals_cover_under_every_rule_on_both_paths() {
    for rule in RULES {
        LAB.assert_coverage("pool", &inputs!(..fleet(), allocation = rule), &inputs!());
        let limited = inputs!(
            ..fleet(),
            arrival_rate = 9,
            allocation = rule,
            capacity = 9,
            patience = 1,
            states = 6
        );
        LAB.assert_coverage("pool", &limited, &inputs!(customers = 1500));
    }
    LAB.assert_coverage(
        "pool",
        &inputs!(..fleet(), arrival_rate = 9, patience = 1),
        &inputs!(),
    );
}

#[test]
fn threshold_intervals_cover() {
    for (mode, threshold) in [("parallel", 0), ("parallel", 3), ("serial", 2)] {
        LAB.assert_coverage(
            "threshold",
            &inputs!(
                arrival_rate = 3,
                service_rates = [3.0, 1.2],
                mode = mode,
                threshold = threshold,
                states = 4
            ),
            &inputs!(),
        );
    }
}

#[test]
fn batch_intervals_cover() {
    for (least, most) in [(1, 6), (3, 6), (4, 4)] {
        LAB.assert_coverage(
            "batch",
            &inputs!(
                arrival_rate = 5,
                service_rate = 1,
                servers = 2,
                min_batch = least,
                max_batch = most
            ),
            &inputs!(),
        );
    }
}

#[test]
fn concurrent_intervals_cover() {
    // The best split jumps between the servers, so customers must move.
    let curves = vec![vec![2.0, 1.5, 6.0], vec![3.0, 3.5]];
    LAB.assert_coverage(
        "concurrent",
        &inputs!(
            arrival_rate = 6,
            rate_curves = curves,
            limit = 4,
            wait_target = 0.2
        ),
        &inputs!(customers = 2000),
    );
    let one_server = inputs!(
        arrival_rate = 2,
        rate_curves = [1.6, 3.2, 4.0, 3.6],
        limit = 4
    );
    LAB.assert_coverage(
        "concurrent",
        &one_server,
        &inputs!(placement = "stay", customers = 2000),
    );
}

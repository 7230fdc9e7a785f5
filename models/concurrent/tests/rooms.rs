//! `concurrent` with a capacity, patience and population.

use proptest::collection::vec;
use proptest::prelude::*;
use waitlab_testkit::{Chain, Lab, fate_by, inputs, rooms, seeded};

static LAB: Lab = Lab::new(&[waitlab_concurrent::models]);

#[test]
fn a_capacity_turns_customers_away() {
    let queue = inputs!(
        rate_curves = [[2.0, 3.0, 3.5]],
        limit = 3,
        capacity = 6,
        arrival_rate = 4
    );
    LAB.evaluate("concurrent", &queue)
        .is("p_block", 0.219_482, 3e-6);
    let error = LAB
        .refusal("concurrent", &inputs!(..queue, capacity = 2))
        .to_string();
    assert!(
        error.starts_with("capacity = 2") && error.contains("limit, 3"),
        "{error}"
    );
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_limit_equals_its_chain_and_the_best_is_found(
        room in rooms(5),
        curve in vec(0.5..4.0, 5),
    ) {
        let queue = inputs!(..room.inputs(0.4, 0.9), rate_curves = curve.clone());
        let abandon_rate = room.patience.map_or(0.0, f64::recip);
        let offered = |present: usize| {
            room.arrival_rate * room.population.map_or(1, |all| all - present) as f64
        };
        let admitted =
            |present: usize| offered(present) * f64::from(present < room.capacity.unwrap_or(60));
        let mut least = [f64::INFINITY; 2];
        for limit in 1..=5 {
            let waiting = |present: &usize| present.saturating_sub(limit) as f64;
            let chain = Chain::solve(0, |&present: &usize| {
                let leaving = curve[present.clamp(1, limit) - 1] + waiting(&present) * abandon_rate;
                vec![
                    (present + 1, admitted(present)),
                    (present.saturating_sub(1), leaving),
                ]
            });
            let fates = fate_by(0.4, 61, curve[limit - 1], abandon_rate);
            let in_time = |present: usize| {
                present
                    .checked_sub(limit)
                    .map_or(1.0, |ahead| fates[ahead].started)
            };
            let all = chain.mean(|&present| offered(present));
            let let_in = chain.mean(|&present| admitted(present));
            let times = [
                chain.mean(|&present| present as f64) / let_in,
                chain.mean(waiting) / let_in,
            ];
            LAB.evaluate("concurrent", &inputs!(..queue, limit = limit))
                .is("mean_response", times[0], 1e-9)
                .is("mean_wait", times[1], 1e-9)
                .is("load", all / curve[limit - 1], 1e-9)
                .is(
                    "throughput",
                    let_in - chain.mean(waiting) * abandon_rate,
                    1e-9,
                )
                .is(
                    "service_level",
                    chain.mean(|&present| admitted(present) * in_time(present)) / all,
                    1e-9,
                );
            least = [least[0].min(times[0]), least[1].min(times[1])];
        }
        LAB.evaluate("concurrent", &queue)
            .is("mean_response", least[0], 1e-9)
            .is("least_mean_wait", least[1], 1e-9);
    }
}

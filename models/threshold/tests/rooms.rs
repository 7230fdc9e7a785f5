//! `threshold` with a capacity, patience and population, and the law of its wait.

use proptest::prelude::*;
use waitlab_testkit::{
    Chain, Lab, Server, WholeQueue, assert_close, evolve, inputs, rooms, seeded,
};

static LAB: Lab = Lab::new(&[waitlab_threshold::models]);

fn assert_agrees(whole: WholeQueue, slow: f64, threshold: usize, quantile: f64) {
    let spare = Server {
        starts_at: threshold + 1,
        ..Server::plain(slow)
    };
    let whole = WholeQueue {
        servers: vec![spare, Server::plain(2.0)],
        rule: "fastest",
        ..whole
    };
    let asked = inputs!(
        ..whole.inputs(0.6, quantile),
        service_rates = [slow, 2.0],
        threshold = threshold,
        states = 12
    );
    whole.assert_agrees(&LAB.evaluate("threshold", &asked), &[1, 1], 0.6, quantile);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_bounded_queue_equals_the_whole_chain(
        room in rooms(2),
        slow in 0.1..1.9,
        threshold in 0..5_usize,
        quantile in 0.3..0.99,
    ) {
        assert_agrees(room, slow, threshold, quantile);
    }

    #[test]
    fn the_best_threshold_is_the_best_of_all(
        room in rooms(8),
        slow in 0.02..1.9,
        scale in 1.0..6.0,
    ) {
        let queue = inputs!(
            ..room.inputs(0.0, 0.5),
            service_rates = [2.0, slow],
            patience = room.patience.map(|mean| mean * scale)
        );
        let queue = inputs!(..queue, wait_target = None::<f64>, quantile = None::<f64>);
        let response = |threshold| {
            LAB.evaluate("threshold", &inputs!(..queue, threshold = threshold))
                .get("mean_response")
        };
        LAB.evaluate("threshold", &queue).is(
            "mean_response",
            (0..90).map(response).fold(f64::INFINITY, f64::min),
            1e-10,
        );
    }
}

#[test]
fn an_endless_queue_has_the_waits_of_the_whole_chain() {
    for (arrival_rate, threshold) in [(0.3, 20), (1.7, 0), (2.1, 4)] {
        assert_agrees(
            WholeQueue {
                arrival_rate,
                cut: 70,
                ..WholeQueue::default()
            },
            1.5,
            threshold,
            0.97,
        );
    }
}

#[test]
fn in_serial_mode_later_arrivals_shorten_the_wait() {
    let rate = |present: usize| if present < 4 { 1.0 } else { 3.0 };
    let chain = Chain::solve(0, |&present: &usize| {
        vec![
            ((present + 1).min(7), 2.0),
            (present.saturating_sub(1), rate(present)),
        ]
    });
    // Those ahead, the one in service included, and those behind.
    let joining = chain.states().iter().filter(|(present, _)| *present < 7);
    let later = evolve(
        joining.map(|&(ahead, share)| ((ahead, 0), share)).collect(),
        1.5,
        |&(ahead, behind)| {
            let present = ahead + 1 + behind;
            match ahead {
                0 => Vec::new(),
                _ => vec![
                    ((ahead - 1, behind), rate(present)),
                    ((ahead, behind + usize::from(present < 7)), 2.0),
                ],
            }
        },
    );
    let started = later
        .iter()
        .filter(|((ahead, _), _)| *ahead == 0)
        .map(|(_, share)| share);
    let queue = inputs!(
        arrival_rate = 2,
        service_rates = [1, 2],
        mode = "serial",
        threshold = 2,
        capacity = 7,
        wait_target = 1.5
    );
    let result = LAB.evaluate("threshold", &queue);
    assert_close(
        "service_level",
        result.get("service_level"),
        started.sum(),
        1e-10,
        0.0,
    );
    result
        .is("p_block", chain.share(|&present| present == 7), 1e-12)
        .lists(
            "server_utilization",
            &[1, 4].map(|least| chain.share(|&present| present >= least)),
            1e-12,
            0.0,
        );
}

#[test]
fn a_threshold_that_wins_by_driving_customers_away_says_so() {
    let queue = inputs!(arrival_rate = 3, service_rates = [2.0, 0.8], patience = 0.2);
    assert!(LAB.evaluate("threshold", &queue).0.notes[0].contains("counts those who give up"));
}

//! Unequal batch servers, and the planner's questions, against the whole chain.

use proptest::collection::vec;
use proptest::prelude::*;
use waitlab_testkit::{Lab, RULES, Server, WholeQueue, inputs, rooms, seeded};

static LAB: Lab = Lab::new(&[waitlab_batch::models]);

fn kinds() -> impl Strategy<Value = Server> {
    let per_item = prop_oneof![Just(0.0), Just(0.0), 0.01..0.3];
    (0.5..2.0, 1..3_usize, 0..2_usize, per_item).prop_map(
        |(rate, starts_at, extra, time_per_item)| Server {
            starts_at,
            takes: starts_at + extra,
            time_per_item,
            ..Server::plain(rate)
        },
    )
}

fn assert_agrees(whole: WholeQueue, kinds: &[Server], counts: &[usize], quantile: f64) {
    let listed = kinds
        .iter()
        .zip(counts)
        .flat_map(|(&kind, &count)| vec![kind; count]);
    let whole = WholeQueue {
        servers: listed.collect(),
        ..whole
    };
    let each = |part: fn(&Server) -> f64| kinds.iter().map(part).collect::<Vec<_>>();
    let asked = inputs!(
        ..whole.inputs(0.5, quantile),
        service_rates = each(|kind| kind.rate),
        counts = counts.to_vec(),
        allocation = whole.rule,
        min_batch = each(|kind| kind.starts_at as f64),
        max_batch = each(|kind| kind.takes as f64),
        time_per_item = each(|kind| kind.time_per_item)
    );
    whole.assert_agrees(&LAB.evaluate("batch", &asked), counts, 0.5, quantile);
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn a_bounded_queue_equals_the_whole_chain(
        room in rooms(3),
        kinds in vec(kinds(), 1..=2),
        quantile in 0.3..0.99,
    ) {
        assert_agrees(room, &kinds, &[2, 1][..kinds.len()], quantile);
    }

    #[test]
    fn an_endless_queue_equals_the_whole_chain(
        kinds in vec(kinds(), 1..=2),
        rule in 0..5_usize,
        demand in 0.1..0.4,
    ) {
        let counts = &[2, 1][..kinds.len()];
        let batch_rate = |(kind, &count): (&Server, &usize)| {
            count as f64 / (kind.rate.recip() + kind.takes as f64 * kind.time_per_item)
        };
        let arrival_rate = demand * kinds.iter().zip(counts).map(batch_rate).sum::<f64>();
        assert_agrees(
            WholeQueue {
                arrival_rate,
                rule: RULES[rule],
                cut: 32,
                ..WholeQueue::default()
            },
            &kinds,
            counts,
            0.9,
        );
    }
}

/// van Ommeren, Baer, Mishra and Roy, "Batch service systems with heterogeneous servers".
#[test]
fn the_published_mean_queue_is_reached() {
    let plant = inputs!(
        arrival_rate = 6,
        service_rates = [0.4, 0.2],
        counts = [4, 2],
        min_batch = [5, 1],
        max_batch = [5, 9]
    );
    LAB.evaluate("batch", &plant)
        .is("mean_in_queue", 2.506, 2e-4);
}

#[test]
fn two_kinds_that_are_alike_give_the_equal_servers_at_any_load() {
    for load in [0.01, 0.7, 0.9999] {
        let queue = inputs!(
            arrival_rate = load * 30.0 * 12.0,
            min_batch = 5,
            max_batch = 12
        );
        LAB.evaluate(
            "batch",
            &inputs!(..queue, service_rates = [1, 1], counts = [10, 20]),
        )
        .agrees_with(
            &LAB.evaluate("batch", &inputs!(..queue, service_rate = 1, servers = 30)),
            &[
                "utilization",
                "p_empty",
                "p_wait",
                "mean_wait",
                "mean_response",
                "mean_batch_size",
            ],
            1e-9,
        );
    }
}

#[test]
fn what_cannot_be_solved_is_refused_by_name() {
    let plant = inputs!(
        arrival_rate = 3,
        service_rate = 1,
        servers = 2,
        min_batch = 4,
        max_batch = 6
    );
    let cases = [
        (
            inputs!(..plant, capacity = 3),
            "capacity = 3: no batch could ever start",
        ),
        (
            inputs!(..plant, population = 2),
            "population = 2: no batch could ever start",
        ),
        (
            inputs!(..plant, patience = 1, method = "approx"),
            "patience = 1: method=approx has no formula",
        ),
        (
            inputs!(..plant, patience = 1, patience_scv = 2),
            "batch_sim simulates it",
        ),
        (inputs!(..plant, max_batch = [6, 7]), "one kind of server"),
    ];
    for (asked, cause) in cases {
        let error = LAB.refusal("batch", &asked).to_string();
        assert!(error.contains(cause), "{error}");
    }
}

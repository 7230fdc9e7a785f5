//! One seed gives the same customers and the same digits.

use crate::{LAB, fleet};
use waitlab_testkit::{RULES, Record, inputs};

const WITHOUT_CHANCE: [&str; 4] = ["fastest", "slowest", "listed", "longest_idle"];

/// Small and large, with and without patience and places to wait in.
fn pools() -> [Record; 6] {
    let shaped = inputs!(
        ..fleet(),
        patience = 2,
        service_scv = 2,
        arrival_distribution = "weibull",
        arrival_scv = 2
    );
    let large = inputs!(..fleet(), arrival_rate = 170, counts = [40, 20, 40]);
    [
        inputs!(
            ..shaped,
            patience_distribution = "lognormal",
            patience_scv = 3
        ),
        inputs!(..shaped, capacity = 7),
        inputs!(..fleet(), capacity = 4),
        inputs!(..fleet(), arrival_rate = 8.2, capacity = 90),
        inputs!(..large, patience = 0.3, capacity = 110),
        large,
    ]
}

#[test]
fn a_schedule_is_served_as_on_the_event_list() {
    let day = inputs!(
        service_rates = [0.2, 0.9],
        interval_length = 3,
        arrival_rates = [2, 7, 0, 9, 4, 1],
        service_scv = 3,
        wait_target = 0.5,
        replications = 70
    );
    let closing = [[4, 2], [1, 5], [0, 0], [6, 1], [2, 3], [0, 0]];
    let open = [[0, 0], [9, 5], [2, 1], [1, 0], [8, 3], [0, 1]];
    let days = [
        inputs!(..day, staffing = closing, patience = 2),
        inputs!(..day, staffing = open, arrival_scv = 2),
        inputs!(
            ..day,
            staffing = open.map(|counts| counts.map(|count| 9 * count)),
            arrival_rates = [9, 60, 0, 70, 30, 5]
        ),
        inputs!(..day, counts = [5, 3], patience = 0.5, patience_scv = 0),
    ];
    for (rule, day) in WITHOUT_CHANCE
        .into_iter()
        .flat_map(|rule| days.clone().map(|day| (rule, day)))
    {
        let system = inputs!(..day, allocation = rule);
        let on_the_list = LAB.evaluate("pool_sim", &inputs!(..system, engine = "events"));
        let found = LAB.evaluate("pool_sim", &system);
        // A busy share of 1 has a margin of its own, which the event list's rounding can miss.
        for name in on_the_list
            .0
            .values
            .names()
            .filter(|name| !name.ends_with("utilization_half_width"))
        {
            found.lists(name, &on_the_list.list(name), 1e-7, 1e-9);
        }
    }
}

#[test]
fn one_seed_gives_the_same_digits_on_every_instruction_set_and_thread_count() {
    let cases = RULES
        .into_iter()
        .flat_map(|rule| pools().map(|pool| (rule, pool)));
    for (rule, pool) in cases {
        let system = inputs!(
            ..pool,
            allocation = rule,
            customers = 3001,
            replications = 37,
            seed = 5
        );
        let portable = LAB.evaluate("pool_sim", &inputs!(..system, engine = "portable"));
        for engine in ["avx2", "avx512"] {
            match LAB.attempt("pool_sim", &inputs!(..system, engine = engine)) {
                Ok(metrics) => assert_eq!(metrics, portable.0),
                Err(error) => assert!(error.to_string().contains("this processor lacks it")),
            }
        }
        let threads = rayon::ThreadPoolBuilder::new()
            .num_threads(5)
            .build()
            .unwrap();
        assert_eq!(
            threads.install(|| LAB.evaluate("pool_sim", &system)).0,
            portable.0
        );
    }
}

#[test]
fn the_lanes_and_the_event_list_serve_the_same_customers_alike() {
    for (rule, pool) in WITHOUT_CHANCE
        .into_iter()
        .flat_map(|rule| pools().map(|pool| (rule, pool)))
    {
        let system = inputs!(
            ..pool,
            allocation = rule,
            customers = 30_000,
            warm_up = 500,
            replications = 4
        );
        let names = [
            "mean_wait",
            "mean_response",
            "p_wait",
            "p_abandon",
            "p_block",
            "p_empty",
            "service_level",
            "wait_quantile",
            "response_quantile",
            "server_utilization",
        ];
        LAB.evaluate("pool_sim", &system).agrees_with(
            &LAB.evaluate("pool_sim", &inputs!(..system, engine = "events")),
            &names,
            1e-8,
        );
    }
}

#[test]
fn compared_policies_see_the_same_customers() {
    let arrivals = |rule| {
        LAB.evaluate(
            "pool_sim",
            &inputs!(
                ..fleet(),
                allocation = rule,
                customers = 50,
                warm_up = 0,
                records = true
            ),
        )
        .list("record_arrival")
    };
    assert_eq!(arrivals("random"), arrivals("slowest"));
}

//! One seed gives the same customers and the same digits.

use crate::{LAB, fleet};
use waitlab_testkit::{RULES, inputs};

#[test]
fn one_seed_gives_the_same_digits_on_every_instruction_set_and_thread_count() {
    for rule in RULES {
        let system = inputs!(
            ..fleet(),
            allocation = rule,
            patience = 2,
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
    for rule in ["fastest", "slowest", "listed", "longest_idle"] {
        let system = inputs!(
            ..fleet(),
            allocation = rule,
            patience = 2,
            service_scv = 2,
            customers = 30_000,
            warm_up = 500,
            replications = 4
        );
        let names = [
            "mean_wait",
            "mean_response",
            "p_wait",
            "p_abandon",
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

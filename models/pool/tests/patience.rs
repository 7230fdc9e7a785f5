//! Patience of any shape, against chains, closed forms and another solver's figures.

use proptest::prelude::*;
use waitlab_testkit::{Chain, Lab, assert_close, inputs, rooms, seeded};

static LAB: Lab = Lab::new(&[waitlab_pool::models, waitlab_classic::models]);

const NAMES: [&str; 9] = [
    "utilization",
    "p_wait",
    "p_block",
    "p_abandon",
    "mean_wait",
    "mean_response",
    "service_level",
    "wait_quantile",
    "response_quantile",
];

proptest! {
    #![proptest_config(seeded(200))]

    /// These shapes go by the offered wait, and the exponential by a birth–death chain.
    #[test]
    fn a_shape_that_is_exponential_gives_erlang_a(
        servers in prop_oneof![1..6_usize, 50..3000_usize, Just(1_000_000)],
        load in prop_oneof![0.5..1.0, 0.99..1.01, 1.0..30.0],
        log_patience in -3.0..2.0_f64,
        places in proptest::option::of(prop_oneof![1..5_usize, 5..3000_usize]),
        sources in proptest::option::of(1..4000_usize),
        shape in prop_oneof![Just("gamma"), Just("weibull"), Just("hyperexponential")],
    ) {
        let patience = 10_f64.powf(log_patience);
        let queue = inputs!(
            arrival_rate = load * servers as f64 / sources.unwrap_or(1) as f64,
            service_rate = 1,
            servers = servers,
            capacity = places.map(|places| servers + places),
            population = sources.map(|sources| servers + sources),
            patience = patience,
            wait_target = patience / 3.0,
            quantile = 0.9,
            states = (servers < 3000).then_some(servers + 300)
        );
        let shaped = LAB.evaluate(
            "mmc",
            &inputs!(..queue, patience_distribution = shape, patience_scv = 1),
        );
        let plain = LAB.evaluate("mmc", &queue);
        for name in NAMES {
            let floor = if name == "service_level" || name == "p_block" {
                1e-100
            } else {
                1e-280
            };
            assert_close(
                name,
                shaped.get(name),
                plain.get(name),
                1e-7,
                floor + 1e-25 * f64::from(name == "service_level"),
            );
        }
        if servers < 3000 {
            shaped.lists("distribution", &plain.list("distribution"), 1e-9, 1e-12);
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn hyperexponential_patience_equals_the_chain_of_every_queue(
        room in rooms(1),
        scv in 1.5..40.0_f64,
    ) {
        let capacity = room.capacity.unwrap_or(5);
        let likely = (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
        let chances = [likely, 1.0 - likely];
        // One server of rate 1, and the kind of each customer who is present.
        let offered = |queue: &Vec<usize>| {
            room.arrival_rate * room.population.map_or(1, |all| all - queue.len()) as f64
        };
        let chain = Chain::solve(Vec::new(), |queue: &Vec<usize>| {
            let leave = |place: usize| {
                let rate = if place == 0 {
                    1.0
                } else {
                    2.0 * chances[queue[place]] / 0.7
                };
                ([&queue[..place], &queue[place + 1..]].concat(), rate)
            };
            let join = |kind: usize| {
                (
                    [&queue[..], &[kind]].concat(),
                    offered(queue) * chances[kind],
                )
            };
            (0..queue.len())
                .map(leave)
                .chain((0..2).filter(|_| queue.len() < capacity).map(join))
                .collect()
        });
        let asked = inputs!(
            arrival_rate = room.arrival_rate,
            service_rates = [1],
            capacity = capacity,
            population = room.population,
            patience = 0.7,
            patience_distribution = "hyperexponential",
            patience_scv = scv,
            states = capacity + 1
        );
        let shares: Vec<f64> = (0..=capacity)
            .map(|count| chain.share(|queue| queue.len() == count))
            .collect();
        let blocked = chain.mean(|queue| offered(queue) * f64::from(queue.len() == capacity));
        LAB.evaluate("pool", &asked)
            .lists("distribution", &shares, 1e-10, 1e-13)
            .is("p_block", blocked / chain.mean(offered), 1e-10)
            .is(
                "mean_in_system",
                chain.mean(|queue| queue.len() as f64),
                1e-10,
            );
    }
}

#[test]
fn fixed_patience_follows_its_closed_form_at_any_load() {
    for (load, patience) in [
        (0.8, 2.0),
        (0.2, 500.0),
        (3.0, 0.1),
        (1.0001, 1e4),
        (50.0, 1e8),
    ] {
        // M/M/1 loses (1 − ρ)ρ / (e − ρ²), where e = exp((1 − ρ)τ).
        let lost = (1.0 - load) * load / (f64::exp((1.0 - load) * patience) - load * load);
        let queue = inputs!(
            arrival_rate = load,
            service_rates = [1],
            patience = patience,
            quantile = 0.999
        );
        for shape in [
            inputs!(patience_scv = 0),
            inputs!(patience_samples = [7, 7]),
        ] {
            let mut asked = queue.clone();
            asked.extend(shape);
            let result = LAB.evaluate("pool", &asked);
            result.is("p_abandon", lost, 1e-9);
            assert_eq!(result.get("wait_quantile") == patience, lost > 0.001);
        }
    }
}

#[test]
fn in_deep_overload_the_offered_wait_is_where_the_patient_just_fill_the_servers() {
    // A tenth of Weibull patience of power 2 outlasts ln(10)² / 2 means.
    let offered_wait = 10_f64.ln().powi(2) / 2.0;
    let waited = 1.0 - 0.1 * (1.0 + 10_f64.ln());
    let queue = inputs!(
        arrival_rate = 1e7,
        service_rates = [1.5, 0.5],
        counts = [500_000, 500_000],
        allocation = "random",
        patience = 100,
        patience_distribution = "weibull",
        patience_scv = 5
    );
    LAB.evaluate("pool", &queue)
        .is("p_abandon", 0.9, 1e-12)
        .is("mean_wait", 100.0 * waited, 1e-7);
    let level = |factor: f64| {
        LAB.evaluate(
            "pool",
            &inputs!(..queue, wait_target = 100.0 * offered_wait * factor),
        )
        .get("service_level")
    };
    assert!(
        level(0.99) < 1e-12
            && (level(1.0) - 0.05).abs() < 1e-4
            && (level(1.01) - 0.1).abs() < 1e-12
    );
}

#[test]
fn other_shapes_agree_with_another_quadrature() {
    for (shape, scv, demand, abandoning, wait) in FIGURES {
        let queue = inputs!(
            arrival_rate = demand,
            service_rate = 1,
            servers = 10,
            patience = 0.6
        );
        LAB.evaluate(
            "mmc",
            &inputs!(..queue, patience_distribution = shape, patience_scv = scv),
        )
        .is("p_abandon", abandoning, 1e-9)
        .is("mean_wait", wait, 1e-9);
    }
}

/// From mpmath's quadrature of the closed-form density: shape, SCV, arrival rate, `p_abandon` and
/// `mean_wait`.
const FIGURES: [(&str, f64, f64, f64, f64); 9] = [
    ("gamma", 0.4, 9.0, 0.0803053892572, 0.0923518582236),
    ("gamma", 30.0, 14.0, 0.368731156693, 0.00814622706945),
    ("gamma", 10000.0, 8.0, 0.121621260044, 1.33980450245e-05),
    ("gamma", 5e-05, 11.0, 0.141303777005, 0.294990062537),
    ("lognormal", 3.0, 12.0, 0.234367198554, 0.109412778777),
    (
        "lognormal",
        0.0001,
        4.0,
        0.000144679299674,
        0.00137121955664,
    ),
    ("weibull", 20.0, 9.0, 0.144999615954, 0.0125518082507),
    ("weibull", 0.1, 30.0, 0.666666965024, 0.547713099767),
    ("pareto", 2.0, 11.0, 0.156144835362, 0.202728096191),
];

#[test]
fn samples_of_patience_are_a_mixture_that_may_hold_zeros() {
    // Half leave at once if they must wait, and the others as good as never.
    let chain = Chain::solve(0, |&present: &usize| {
        vec![
            ((present + 1).min(200), if present < 2 { 3.0 } else { 1.5 }),
            (present.saturating_sub(1), present.min(2) as f64),
        ]
    });
    let queue = inputs!(
        arrival_rate = 3,
        service_rate = 1,
        servers = 2,
        patience = 1e3,
        patience_samples = [9, 0, 0, 8]
    );
    LAB.evaluate("mmc", &queue)
        .is(
            "p_abandon",
            chain.share(|&present| present >= 2) / 2.0,
            1e-10,
        )
        .is(
            "mean_in_system",
            chain.mean(|&present| present as f64),
            1e-10,
        );
}

#[test]
fn exponential_patience_holds_in_any_overload() {
    let flooded = inputs!(
        arrival_rate = 1e6,
        service_rate = 1,
        servers = 100,
        patience = 1e8
    );
    LAB.evaluate("mmc", &flooded)
        .is("mean_wait", 1e8 * (1.0 - 1e-4), 1e-10);
    let endless = inputs!(
        ..flooded,
        arrival_rate = 50,
        patience = f64::INFINITY,
        patience_scv = 0
    );
    LAB.evaluate("mmc", &endless).is("p_abandon", 0.0, 0.0);
}

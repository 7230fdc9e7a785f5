//! A capacity, patience and population in every twin, against its exact model.

use crate::{LAB, fleet};
use waitlab_core::Record;
use waitlab_testkit::{RULES, assert_close, inputs};

/// One long run must hold every exact metric within five standard errors.
#[track_caller]
fn assert_agrees(model: &str, system: &Record) {
    let asked = inputs!(..system, wait_target = 0.4, quantile = 0.9);
    let exact = LAB.evaluate(model, &asked);
    let twin = LAB.evaluate(
        &format!("{model}_sim"),
        &inputs!(..asked, customers = 10_000),
    );
    for (name, value) in exact.0.values.iter() {
        let margins = twin.0.numbers(&format!("{name}_half_width"));
        for (index, truth) in value.numbers().into_iter().enumerate() {
            let margin = margins.as_ref().map_or(0.0, |margins| margins[index]);
            assert_close(
                &format!("{name} of {model} {system:?}"),
                twin.list(name)[index],
                truth,
                1e-9,
                2.5 * margin,
            );
        }
    }
}

fn with_each_room(system: &Record) -> [Record; 4] {
    [
        inputs!(..system, capacity = 8),
        inputs!(..system, patience = 0.8),
        inputs!(..system, population = 12, arrival_rate = 0.9),
        inputs!(
            ..system,
            population = 12,
            arrival_rate = 1.2,
            capacity = 8,
            patience = 1.5
        ),
    ]
}

fn plant() -> Record {
    inputs!(
        arrival_rate = 7,
        service_rates = [1.0, 0.7, 0.4],
        counts = [1, 2, 1],
        min_batch = [2, 2, 4],
        max_batch = [3, 2, 5]
    )
}

#[test]
fn every_twin_agrees_in_every_room() {
    let systems = [
        ("pool", inputs!(..fleet(), arrival_rate = 9)),
        (
            "concurrent",
            inputs!(
                arrival_rate = 7,
                rate_curves = vec![vec![2.0, 1.5, 6.0], vec![3.0, 3.5]],
                limit = 4
            ),
        ),
        (
            "threshold",
            inputs!(arrival_rate = 7, service_rates = [5, 1], threshold = 2),
        ),
        (
            "threshold",
            inputs!(
                arrival_rate = 7,
                service_rates = [4, 3],
                threshold = 2,
                mode = "serial"
            ),
        ),
        ("batch", inputs!(..plant(), time_per_item = [0.0, 0.1, 0.2])),
    ];
    for (model, system) in systems {
        for room in with_each_room(&system) {
            assert_agrees(model, &room);
        }
    }
}

#[test]
fn unequal_batch_servers_agree_under_every_rule() {
    for rule in RULES {
        assert_agrees(
            "batch",
            &inputs!(..plant(), arrival_rate = 4, allocation = rule),
        );
    }
}

#[test]
fn every_shape_of_patience_agrees() {
    let named = [
        ("deterministic", 0.0),
        ("gamma", 6.0),
        ("lognormal", 2.0),
        ("weibull", 0.3),
        ("pareto", 0.1),
    ];
    let shapes = named.map(|(name, scv)| inputs!(patience_distribution = name, patience_scv = scv));
    for shape in shapes
        .into_iter()
        .chain([inputs!(patience_samples = [0, 1, 1, 7, 20])])
    {
        for mut room in with_each_room(&inputs!(..fleet(), arrival_rate = 10, states = 9))
            .into_iter()
            .skip(1)
            .step_by(2)
        {
            room.extend(shape.clone());
            assert_agrees("pool", &room);
        }
    }
}

#[test]
fn the_intervals_of_a_population_cover() {
    let system = inputs!(
        ..fleet(),
        population = 9,
        arrival_rate = 1.3,
        quantile = 0.9
    );
    LAB.assert_coverage("pool", &system, &inputs!(customers = 1500));
}

#[test]
fn exponential_servers_do_not_feel_the_shape_of_the_thinking() {
    let machines = inputs!(
        arrival_rate = 0.2,
        population = 8,
        service_rates = [1],
        counts = [2]
    );
    let exact = LAB.evaluate("pool", &machines).get("mean_wait");
    for scv in [0, 4] {
        let twin = LAB.evaluate(
            "pool_sim",
            &inputs!(..machines, arrival_scv = scv, customers = 20_000),
        );
        assert_close(
            "mean_wait",
            twin.get("mean_wait"),
            exact,
            0.0,
            2.0 * twin.get("mean_wait_half_width"),
        );
    }
}

#[test]
fn a_population_follows_a_schedule() {
    // Each source alternates at the rates λ and 1, and so comes at λ / (1 + λ).
    let day = inputs!(
        service_rates = [1],
        counts = [5],
        population = 5,
        interval_length = 400,
        arrival_rates = [1, 0, 3]
    );
    LAB.evaluate("pool_sim", &day)
        .lists("interval_arrivals", &[1000.0, 0.0, 1500.0], 0.01, 0.0);
    let replay = inputs!(service_rates = [1], population = 5, arrival_times = [0, 1]);
    assert!(
        LAB.refusal("pool_sim", &replay)
            .to_string()
            .starts_with("population")
    );
}

#[test]
fn a_room_in_deep_overload_holds_no_more_than_fits() {
    let system = inputs!(arrival_rate = 1000, service_rates = [1, 2], capacity = 10);
    let present = LAB.evaluate("pool", &system).get("mean_in_system");
    LAB.evaluate(
        "pool_sim",
        &inputs!(..system, customers = 5000, warm_up = 50_000),
    )
    .is("mean_in_system", present, 2e-4);
}

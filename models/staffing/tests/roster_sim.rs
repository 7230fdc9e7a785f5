//! `roster_sim` against formulas, a chain, and the other simulator.

use waitlab_core::Record;
use waitlab_testkit::{Chain, Evaluated, Lab, assert_close, inputs};

static LAB: Lab = Lab::new(&[
    waitlab_staffing::models,
    waitlab_classic::models,
    waitlab_simulation::models,
]);

/// A day of two long intervals, of which the second is as good as steady.
fn long_day(arrival_rate: f64, more: Record) -> Evaluated {
    let mut day = inputs!(
        interval_length = 2000,
        arrival_rates = [arrival_rate; 3],
        service_rates = 1,
        wait_target = 0.3,
        replications = 200
    );
    day.extend(more);
    LAB.evaluate("roster_sim", &day)
}

#[track_caller]
fn assert_steady(day: &Evaluated, name: &str, exact: f64) {
    let half_width = day.list(&format!("interval_{name}_half_width"))[1];
    assert!(half_width < 0.04 * exact, "{name} ± {half_width}");
    assert_close(
        name,
        day.list(&format!("interval_{name}"))[1],
        exact,
        0.0,
        2.0 * half_width,
    );
}

#[test]
fn with_no_pauses_it_is_erlang_a() {
    let exact = LAB.evaluate(
        "mmc",
        &inputs!(
            arrival_rate = 2.8,
            service_rate = 1,
            servers = 3,
            patience = 2,
            wait_target = 0.3
        ),
    );
    let day = long_day(2.8, inputs!(counts = 3, patience = 2));
    for name in [
        "mean_wait",
        "p_wait",
        "p_abandon",
        "service_level",
        "utilization",
    ] {
        assert_steady(&day, name, exact.get(name));
    }
}

/// Two agents, as a chain on the numbers talking, pausing and waiting.
#[test]
fn pauses_that_a_queue_shortens_agree_with_a_chain() {
    let pause = 0.5 * 1.5 * (2.0_f64 / 4.0).powf(0.5);
    let chain = Chain::solve([0, 0, 0], |&[talking, pausing, waiting]: &[i32; 3]| {
        let arrive = if talking + pausing < 2 {
            [talking + 1, pausing, 0]
        } else {
            [talking, pausing, waiting + 1]
        };
        let resume = if waiting > 0 {
            [talking + 1, pausing - 1, waiting - 1]
        } else {
            [talking, pausing - 1, 0]
        };
        let speed = 1.0 + 3.0 * f64::from(waiting) / 2.0;
        let moves = [
            (arrive, if waiting < 40 { 1.4 } else { 0.0 }),
            ([talking - 1, pausing + 1, waiting], f64::from(talking)),
            (resume, f64::from(pausing) * speed / pause),
            ([talking, pausing, waiting - 1], f64::from(waiting) / 2.0),
        ];
        moves.into_iter().filter(|(_, rate)| *rate > 0.0).collect()
    });
    let pauses = inputs!(
        counts = 2,
        patience = 2,
        mean_pause = 0.5,
        pause_scale = 1.5,
        pause_growth = 0.5,
        usual_heads = 4,
        pause_hurry = 3
    );
    let day = long_day(1.4, pauses);
    assert_steady(&day, "mean_wait", chain.mean(|state| state[2].into()) / 1.4);
    assert_steady(
        &day,
        "utilization",
        chain.mean(|state| state[0].into()) / 2.0,
    );
}

/// One agent's talk and pause are one service of M/G/1, whose wait is Pollaczek and Khinchine's.
#[test]
fn a_histogram_of_pauses_and_callers_who_need_nobody() {
    let more = inputs!(
        pause_edges = [0, 1, 3],
        pause_shares = [0.75, 0.25],
        self_served = 0.1,
        leave_at_once = 0.3
    );
    let day = long_day(0.5, more);
    let mean = 0.75 * 0.5 + 0.25 * 2.0;
    let square = 0.75 / 3.0 + 0.25 * 13.0 / 3.0;
    let wait = 0.3 * (2.0 + 2.0 * mean + square) / (2.0 * (1.0 - 0.3 * (1.0 + mean)));
    assert_steady(&day, "mean_wait", 0.6 * wait);
    assert_steady(&day, "p_abandon", 0.3);
}

#[test]
fn a_day_of_shifts_agrees_with_pool_sim_in_each_way_of_writing_it() {
    let day = inputs!(
        interval_length = 5,
        arrival_rates = [3, 5, 2],
        service_rates = 1,
        patience = 1,
        replications = 4000
    );
    let peer = LAB.evaluate("pool_sim", &day.clone().with("staffing", [2, 5, 5]));
    let by_staffing = LAB.evaluate("roster_sim", &day.clone().with("staffing", [2, 5, 5]));
    let day = day.with("counts", [2, 3]);
    let by_patterns = LAB.evaluate(
        "roster_sim",
        &day.clone().with("patterns", [[1, 1, 1], [0, 1, 1]]),
    );
    let by_shifts = LAB.evaluate(
        "roster_sim",
        &day.with("shifts", vec![vec![0, 7, 7, 99], vec![5, 15]]),
    );
    for name in ["interval_mean_wait", "interval_p_abandon"] {
        by_staffing.lists(name, &peer.list(name), 0.05, 0.005);
        by_patterns.lists(name, &by_staffing.list(name), 1e-12, 0.0);
        by_shifts.lists(name, &by_staffing.list(name), 1e-12, 0.0);
    }
}

#[test]
fn an_agent_finishes_a_call_after_the_shift_and_takes_no_other() {
    let day = inputs!(
        interval_length = 1,
        arrival_counts = [3, 0, 0, 0],
        service_rates = 0.8,
        talk_factors = [2, 9, 9, 9],
        service_scv = 0,
        shifts = [1, 2],
        records = true
    );
    let found = LAB.evaluate("roster_sim", &day);
    let arrivals = found.list("record_arrival");
    found.lists("record_departure", &[3.5, 4.0, 4.0], 1e-12, 0.0);
    found.lists(
        "record_wait",
        &[1.0 - arrivals[0], 4.0 - arrivals[1], 4.0 - arrivals[2]],
        1e-12,
        0.0,
    );
    found
        .lists("interval_heads", &[0.0, 1.0, 1.0, 0.5], 1e-12, 0.0)
        .is("p_unserved", 2.0 / 3.0, 1e-12);
    assert!(found.0.notes[0].contains("still waiting"));
}

#[test]
fn other_days_fall_within_the_prediction_intervals_as_often_as_they_say() {
    let day = inputs!(
        interval_length = 10,
        arrival_rates = [4, 6, 4, 4],
        service_rates = 1,
        counts = 7,
        patience = 2,
        mean_pause = 0.3,
        arrival_sigma = 0.2,
        talk_sigma = 0.1,
        pause_sigma = 0.5,
        absence = 0.2,
        intervals_together = 2,
        prediction = 0.8,
        replications = 3000
    );
    let predicted = LAB.evaluate("roster_sim", &day);
    predicted
        .lists("interval_arrivals", &[100.0, 80.0], 0.02, 0.0)
        .lists("interval_heads", &[5.6, 5.6], 0.02, 0.0);
    let others = LAB.evaluate("roster_sim", &day.with("seed", 2).with("each_day", true));
    for (period, waits) in others
        .0
        .get("each_day_mean_wait")
        .unwrap()
        .items()
        .iter()
        .enumerate()
    {
        for (end, share) in [("low", 0.1), ("median", 0.5), ("high", 0.9)] {
            let limit = predicted.list(&format!("interval_mean_wait_{end}"))[period];
            let below = waits
                .numbers()
                .iter()
                .filter(|wait| **wait <= limit)
                .count() as f64
                / 3000.0;
            assert_close(end, below, share, 0.0, 0.035);
        }
    }
}

#[test]
fn what_would_be_ignored_or_misread_is_refused() {
    let day = inputs!(
        interval_length = 1,
        arrival_rates = [1, 1],
        service_rates = 1
    );
    for (more, phrase) in [
        (inputs!(arrival_counts = [1, 1]), "either"),
        (inputs!(shifts = [2, 1]), "rising order"),
        (inputs!(shifts = [0, 1], staffing = [1, 1]), "only one"),
        (inputs!(staffing = [1, 1, 1]), "each of the 2 intervals"),
        (inputs!(pause_hurry = 2), "no pauses"),
        (inputs!(mean_pause = 1, pause_growth = 1), "usual_heads"),
        (
            inputs!(pause_edges = [0, 1, 2], pause_shares = [0.5, 0.4]),
            "add up to 1",
        ),
        (
            inputs!(self_served = 0.6, leave_at_once = 0.6),
            "more than all",
        ),
    ] {
        let mut inputs = day.clone();
        inputs.extend(more);
        LAB.assert_refused("roster_sim", &inputs, &[phrase]);
    }
}

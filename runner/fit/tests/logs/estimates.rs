//! Estimates from means, from blanks and from bursts.

use crate::*;

#[test]
fn counts_may_be_fractions_and_weight_their_means() {
    let rows = ["14:00,1.5,0.5,100,10", "14:30,0,0,,", "15:00,5,1,300,30"];
    let given = "arrival=start; count=answered+lost; service=aht; wait=asa";
    let fitted = found(file("start,answered,lost,aht,asa", rows), given);
    fitted
        .is("arrivals", 8.0)
        .is("mean_service", 250.0)
        .is("mean_wait", 25.0)
        .never_says(" from ");
    assert_eq!(fitted.0.numbers.get("service_scv"), None);
    assert_eq!(fitted.0.params.get("counts"), Some(&vec![1].into()));
}

#[test]
fn those_who_gave_up_are_weighted_by_their_count() {
    let rows = ["14:00,ok,9", "14:00,lost,1", "14:30,ok,6", "14:30,lost,4"];
    found(
        file("start,outcome,calls", rows),
        "arrival=start; count=calls; abandoned=outcome=lost",
    )
    .is("p_abandon", 0.25);
}

#[test]
fn patience_is_unknown_or_mended_where_waits_are_blank() {
    let given = "arrival=t; wait=wait; abandoned=lost";
    let log = |waits: [&str; 3]| {
        let lost = waits
            .iter()
            .zip(1..)
            .map(|(wait, time)| format!("{time},{wait},1"));
        file("t,wait,lost\n0,30,0", lost)
    };
    found(log(["10", "30", ""]), given)
        .is("patience", 30.0)
        .says("1 of the 3 who gave up have no wait");
    for waits in [["10", "", ""], ["0", "0", "0"]] {
        let fitted = found(log(waits), given);
        assert_eq!(
            fitted.says("patience is unknown").0.numbers.get("patience"),
            None
        );
    }
    found(log([""; 3]), "arrival=t; abandoned=lost")
        .is("p_abandon", 0.75)
        .says("patience is unknown");
}

#[test]
fn any_two_of_concurrency_throughput_and_latency_give_the_curve() {
    let row = |users: f64| {
        let rate = 10.0 * users / (1.0 + 0.1 * (users - 1.0) + 0.01 * users * (users - 1.0));
        format!("{users},{rate},{}", 1000.0 * users / rate)
    };
    let bench = file("users,rate,latency_ms", [1.0, 2.0, 4.0, 8.0, 16.0].map(row));
    for given in [
        "throughput=rate; latency=latency_ms",
        "concurrency=users; latency=latency_ms",
    ] {
        found(&bench, given)
            .is("alpha", 0.1)
            .is("beta", 0.01)
            .is("gamma", 10.0);
    }
    assert_refused(&bench, "latency=latency_ms", "needs two of");
}

/// Exponential gaps, from a generator that owes nothing to waitlab.
fn gaps(seed: u64) -> impl Iterator<Item = f64> {
    let next = |state: &u64| {
        Some(
            state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1),
        )
    };
    let states = std::iter::successors(Some(seed), next).skip(2);
    states.map(|state| -(((state >> 11) + 1) as f64 / 2_f64.powi(53)).ln())
}

fn trace(seed: u64, gap: impl Fn(f64, f64) -> f64) -> String {
    let mut time = 0.0;
    let row = |draw| {
        time += gap(time, draw);
        format!("{time:.4},4")
    };
    file("t,work", gaps(seed).take(5000).map(row))
}

#[test]
fn only_a_rate_that_swings_is_called_bursty() {
    for seed in 0..20 {
        found(trace(seed, |_, draw| draw), "").never_says("bursts");
        // Independent gaps with an SCV of 5.
        found(trace(seed, |_, draw| draw * draw / 2.0), "").never_says("bursts");
        let swinging = |time: f64, draw: f64| {
            if time % 200.0 < 100.0 {
                draw / 3.0
            } else {
                draw
            }
        };
        found(trace(seed, swinging), "").says("bursts");
    }
}

#[test]
fn a_replay_gives_each_server_its_own_times_back() {
    let rows = (0..80).map(|row| {
        format!(
            "{},{},{}",
            1000 + 100 * row,
            [10, 50][row % 2],
            ["Ann", "Bob"][row % 2]
        )
    });
    let log = file("t,talk,agent\n500,,Ann", rows);
    let fitted = found(log, "replay=true");
    let numbers = |name| fitted.0.params.get(name).unwrap().numbers();
    assert_eq!(numbers("service_rates"), [0.1, 0.02]);
    assert_eq!(numbers("arrival_times")[..3], [0.0, 500.0, 600.0]);
    assert_eq!(numbers("work"), [1.0; 81]);
    fitted.says("mean work for the 1 that");
    assert_refused("t\n1\n2\n", "replay=true", "a replay needs service");
}

#[test]
fn a_group_that_sums_the_others_is_not_added_to_them() {
    for whole in ["Total", "All queues"] {
        let rows = |time| {
            [("A", 14), ("B", 4), (whole, 18)]
                .map(|(queue, calls)| format!("{time},{queue},{calls}"))
        };
        let log = file(
            "time,queue,calls",
            ["14:00", "14:30"].into_iter().flat_map(rows),
        );
        found(&log, "arrival=time; count=calls")
            .is("arrivals", 36.0)
            .says("2 from 4: a Total row");
        found(&log, "arrival=time; count=calls; keep_totals=true").is("arrivals", 72.0);
    }
}

#[test]
fn placeholders_and_rounded_services_are_told_of() {
    let rows = [
        "14:00,2025-05-12 14:02",
        "14:05,2025-05-12 14:05",
        "14:09,9999-12-31 00:00",
    ];
    found(
        file("from,to", rows.map(|row| format!("2025-05-12 {row}"))),
        "arrival=from; start=from; end=to",
    )
    .is("mean_service", 120.0)
    .says("33% of the rows have a service time of 0");
}

#[test]
fn mild_bursts_are_told_of_and_leave_the_parameters_steady() {
    let swinging = |time: f64, draw: f64| {
        if time % 200.0 < 100.0 {
            draw / 1.6
        } else {
            draw
        }
    };
    let fitted = found(trace(1, swinging), "model=pool_sim");
    assert!(
        fitted
            .says("replay shows them")
            .0
            .params
            .get("arrival_rate")
            .is_some()
    );
}

//! Replays and schedules that can be worked out by hand.

use crate::LAB;
use waitlab_testkit::{Record, assert_close, inputs};

#[test]
fn a_replay_gives_what_can_be_worked_out_by_hand() {
    let replay = inputs!(
        arrival_times = [0, 1, 1, 2],
        work = [4, 3, 2, 2],
        records = true
    );
    LAB.evaluate("pool_sim", &inputs!(..replay, service_rates = [1, 2]))
        .lists("record_wait", &[0.0, 0.0, 1.0, 1.0], 0.0, 0.0)
        .lists("record_departure", &[2.0, 4.0, 3.0, 4.0], 0.0, 0.0)
        .lists("record_server", &[1.0, 0.0, 1.0, 1.0], 0.0, 0.0)
        .lists("server_utilization", &[0.75, 1.0], 0.0, 0.0)
        .is("mean_wait_half_width", 0.0, 0.0);
    // Alone at speed 2 until time 1, then each at 1.5.
    let two = inputs!(arrival_times = [0, 1], work = [5, 6], records = true);
    LAB.evaluate(
        "concurrent_sim",
        &inputs!(..two, rate_curves = [2, 3], limit = 2),
    )
    .lists("record_departure", &[3.0, 4.5], 1e-15, 0.0);
    // The second takes the slow server; only if it may move does it finish on the fast one.
    let pair = inputs!(..two, rate_curves = vec![vec![2], vec![1]], limit = 2);
    LAB.evaluate("concurrent_sim", &pair)
        .lists("record_departure", &[2.5, 4.75], 1e-15, 0.0);
    LAB.evaluate("concurrent_sim", &inputs!(..pair, placement = "stay"))
        .lists("record_departure", &[2.5, 7.0], 1e-15, 0.0);
    // Helped at rate 4 while two are present.
    LAB.evaluate(
        "threshold_sim",
        &inputs!(
            ..two,
            service_rates = [1, 3],
            mode = "serial",
            threshold = 0
        ),
    )
    .lists("record_departure", &[2.0, 8.0], 1e-15, 0.0);
}

#[test]
fn a_timeout_starts_a_short_batch_and_an_infinite_one_never_does() {
    let replay = inputs!(
        arrival_times = [0, 1, 2, 10],
        work = [1, 1, 1, 1],
        service_rate = 1,
        servers = 1,
        min_batch = 3,
        max_batch = 3,
        time_per_item = 0.5,
        records = true
    );
    LAB.evaluate("batch_sim", &inputs!(..replay, timeout = 1.5))
        .lists("record_departure", &[3.5, 3.5, 5.0, 13.0], 0.0, 0.0)
        .is("p_unserved", 0.0, 0.0);
    let stranded = LAB.evaluate("batch_sim", &inputs!(..replay, timeout = f64::INFINITY));
    assert_eq!(stranded.is("p_unserved", 0.25, 0.0).0.notes.len(), 1);
    let unequal = inputs!(
        arrival_times = [0, 0, 0, 0, 0],
        work = [1, 1, 1, 1, 1],
        service_rates = [1, 4],
        max_batch = [3, 1],
        records = true
    );
    LAB.evaluate("batch_sim", &unequal).lists(
        "record_departure",
        &[0.25, 1.0, 1.0, 1.0, 0.5],
        0.0,
        0.0,
    );
}

#[test]
fn staffing_changes_by_interval_and_may_be_zero() {
    let day = inputs!(
        arrival_times = [1, 8, 12],
        work = [2, 4, 5],
        service_rates = [1],
        interval_length = 10,
        staffing = [1, 0, 2],
        records = true
    );
    // The server stays past its shift until 12, and the last customer waits for the next shift.
    LAB.evaluate("pool_sim", &day)
        .lists("record_wait", &[0.0, 0.0, 8.0], 0.0, 0.0)
        .lists("interval_utilization", &[0.4, 1.0, 0.25], 1e-15, 0.0)
        .lists("interval_mean_wait", &[0.0, 8.0, 0.0], 0.0, 0.0)
        .is("utilization", 11.0 / 32.0, 1e-15);
    let mut chats = inputs!(..day, rate_curves = [1], placement = "stay");
    chats.remove("service_rates");
    LAB.evaluate("concurrent_sim", &chats)
        .lists("record_wait", &[0.0, 0.0, 8.0], 0.0, 0.0)
        .is("utilization", 11.0 / 32.0, 1e-15);
    LAB.evaluate("pool_sim", &inputs!(..day, staffing = [0, 0, 0]))
        .is("p_unserved", 1.0, 0.0)
        .is("utilization", 0.0, 0.0);

    let long = inputs!(
        arrival_rates = [1.0, 0.0, 2.4],
        staffing = [2, 0, 3],
        service_rates = [1],
        interval_length = 5000,
        allocation = "random"
    );
    let waits = LAB
        .evaluate("pool_sim", &long)
        .lists("interval_arrivals", &[5000.0, 0.0, 12_000.0], 0.01, 0.0)
        .list("interval_p_wait");
    assert_close(
        "the last interval",
        waits[2],
        LAB.evaluate(
            "mmc",
            &inputs!(arrival_rate = 2.4, service_rate = 1, servers = 3),
        )
        .get("p_wait"),
        0.02,
        0.0,
    );
}

#[test]
fn rounding_does_not_split_a_tie() {
    let clockwork = inputs!(
        arrival_rate = 3,
        arrival_scv = 0,
        service_scv = 0,
        customers = 5000
    );
    let tight = LAB.evaluate(
        "pool_sim",
        &inputs!(..clockwork, service_rates = [1], counts = [3], capacity = 3),
    );
    assert_eq!(tight.list("p_block"), [0.0]);
    let spare = LAB.evaluate(
        "pool_sim",
        &inputs!(..clockwork, service_rates = [1.0, 0.5], counts = [3, 1]),
    );
    assert_eq!(spare.list("server_utilization")[1], 0.0);
    let replay = inputs!(
        service_rates = [1],
        arrival_times = [0.1, 0.3],
        work = [0.2, 1.0],
        capacity = 1
    );
    assert_eq!(LAB.evaluate("pool_sim", &replay).list("p_block"), [0.0]);
    let tenths = inputs!(
        service_rates = [100],
        interval_length = 0.1,
        arrival_times = [0.0, 0.1, 0.2, 0.3]
    );
    assert_eq!(
        LAB.evaluate("pool_sim", &tenths).list("interval_arrivals"),
        [1.0; 4]
    );
}

#[test]
fn those_who_arrive_together_share_a_batch() {
    let server = inputs!(service_rate = 1, servers = 1, max_batch = 4);
    let together = inputs!(
        ..server,
        arrival_times = [0, 0, 0, 0],
        work = [1, 1, 1, 1],
        timeout = 0
    );
    assert_eq!(
        LAB.evaluate("batch_sim", &together).list("mean_batch_size"),
        [4.0]
    );
    let alone = inputs!(
        ..server,
        arrival_rate = 0,
        min_batch = 2,
        timeout = 3,
        time_per_item = 5
    );
    assert_eq!(
        LAB.evaluate("batch_sim", &alone).list("mean_response"),
        [6.0]
    );
}

#[test]
fn the_idle_concurrent_server_goes_home_first() {
    let day = inputs!(
        interval_length = 10,
        staffing = [2, 1],
        arrival_times = [0, 1, 11],
        work = [2, 50, 1]
    );
    let shift = inputs!(
        ..day,
        rate_curves = vec![vec![1.0]],
        placement = "stay",
        records = true
    );
    assert_eq!(
        LAB.evaluate("concurrent_sim", &shift).list("record_wait"),
        [0.0, 0.0, 40.0]
    );
}

/// One server of rate 1, as each twin that can be one writes it.
fn lone_servers() -> [(&'static str, Record); 4] {
    [
        ("pool_sim", inputs!(service_rates = [1])),
        (
            "batch_sim",
            inputs!(service_rate = 1, servers = 1, max_batch = 1),
        ),
        ("concurrent_sim", inputs!(rate_curves = [1], limit = 1)),
        (
            "threshold_sim",
            inputs!(service_rates = [1, 1], mode = "serial", threshold = 99),
        ),
    ]
}

#[test]
fn a_replay_does_not_depend_on_where_its_clock_starts() {
    for (twin, server) in lone_servers() {
        let replay = |start: f64| {
            let times = [start, start + 10.0, start + 20.0];
            LAB.evaluate(
                twin,
                &inputs!(..server, arrival_times = times, work = [9, 12, 9]),
            )
        };
        let names = [
            "load",
            "utilization",
            "throughput",
            "mean_in_system",
            "mean_wait",
            "p_empty",
        ];
        replay(1.8e9)
            .is("start_time", 1.8e9, 0.0)
            .is("throughput", 3.0 / 31.0, 1e-12)
            .agrees_with(&replay(0.0), &names, 1e-12);
    }
    let hourly = inputs!(
        service_rates = [1],
        arrival_times = [1.8e9 + 600.0, 1.8e9 + 4000.0],
        work = [900, 1800],
        interval_length = 3600
    );
    LAB.evaluate("pool_sim", &hourly)
        .is("start_time", 1.8e9, 0.0)
        .lists("interval_utilization", &[0.25, 0.5], 1e-12, 0.0);
}

#[test]
fn the_load_of_a_replay_counts_its_work() {
    for (twin, server) in &lone_servers()[..3] {
        let replay = inputs!(..server, arrival_times = [0, 10, 20], work = [9, 9, 9]);
        LAB.evaluate(twin, &replay).is("load", 0.9, 1e-12);
    }
}

#[test]
fn servers_that_finish_together_are_chosen_by_the_rule() {
    let replay = inputs!(
        arrival_times = [0, 0, 1, 1],
        work = [4, 1, 4, 4],
        records = true
    );
    let last_departures = |twin, servers: Record| {
        let mut inputs = replay.clone();
        inputs.extend(servers);
        LAB.evaluate(twin, &inputs).list("record_departure")[2..].to_vec()
    };
    assert_eq!(
        last_departures("pool_sim", inputs!(service_rates = [1, 4])),
        [2.0, 5.0]
    );
    let batches = inputs!(service_rates = [1, 4], max_batch = 1);
    assert_eq!(last_departures("batch_sim", batches), [2.0, 5.0]);

    let queued = inputs!(..replay, service_rates = [1, 4], work = [4, 2, 4, 4]);
    LAB.evaluate("pool_sim", &queued)
        .lists("record_departure", &[1.0, 2.0, 2.0, 3.0], 0.0, 0.0);
}

#[test]
fn the_quantile_of_a_replay_is_one_of_its_waits() {
    for (twin, server) in lone_servers() {
        let replay = inputs!(
            ..server,
            arrival_times = [0, 0, 0, 0],
            work = [100.0, 0.1, 0.8, 1.0],
            quantile = 0.75
        );
        LAB.evaluate(twin, &replay)
            .is("wait_quantile", 100.1, 1e-14);
    }
}

#[test]
fn a_wait_of_microseconds_survives_a_clock_that_counts_from_1970() {
    for (start, unit) in [(1.7e9, 1e-6), (1.7e15, 1.0)] {
        let replay = inputs!(
            service_rates = [1],
            arrival_times = [start, start + 1000.0 * unit, start + 2006.0 * unit],
            work = [1003.0 * unit; 3],
            records = true
        );
        LAB.evaluate("pool_sim", &replay)
            .lists("record_wait", &[0.0, 3.0 * unit, 0.0], 1e-9, 0.0)
            .is("p_wait", 1.0 / 3.0, 1e-12)
            .lists(
                "record_arrival",
                &replay.get("arrival_times").unwrap().numbers(),
                1e-15,
                0.0,
            );
    }
}

#[test]
fn averages_over_mostly_empty_intervals_are_noted() {
    let replay = inputs!(
        service_rates = [1],
        arrival_times = [0, 10, 20],
        work = [9, 9, 9]
    );
    let hourly = LAB.evaluate("pool_sim", &inputs!(..replay, interval_length = 100));
    assert!(hourly.is("utilization", 0.27, 1e-12).0.notes[0].contains("arrivals span 20%"));
}

#[test]
fn a_long_replay_gets_a_limit_that_carries_it_through_an_overload() {
    // All but one short stretch is calm, and in calm it is best to serve one at a time.
    let gap = |index: usize| {
        if (100..700).contains(&index) {
            0.1
        } else {
            f64::from(index.is_multiple_of(2)) * 5.0
        }
    };
    let mut now = 0.0;
    let times: Vec<f64> = (0..40_000)
        .map(|index| {
            now += gap(index);
            now
        })
        .collect();
    let replay = inputs!(
        rate_curves = [1.0, 1.1, 1.5, 2.0, 1.0],
        arrival_times = times,
        work = vec![1.0; 40_000]
    );
    let response = |limit: usize| {
        LAB.evaluate("concurrent_sim", &inputs!(..replay, limit = limit))
            .get("mean_response")
    };
    let least = (1..=5).map(response).fold(f64::INFINITY, f64::min);
    LAB.evaluate("concurrent_sim", &replay)
        .is("limit", 4.0, 0.0)
        .is("mean_response", least, 1e-12);
}

#[test]
fn a_few_huge_jobs_in_a_long_replay_decide_its_limit() {
    // One place would keep everyone behind each huge job.
    let work: Vec<f64> = (0..40_000)
        .map(|index| if index % 10_000 == 50 { 300.0 } else { 1.0 })
        .collect();
    let times: Vec<f64> = (0..40_000)
        .map(|index| f64::from(index / 2) * 6.0)
        .collect();
    let replay = inputs!(
        rate_curves = [1.0, 0.99, 0.98, 1.01],
        arrival_times = times,
        work = work
    );
    let response = |limit: usize| {
        LAB.evaluate("concurrent_sim", &inputs!(..replay, limit = limit))
            .get("mean_response")
    };
    let least = (1..=4).map(response).fold(f64::INFINITY, f64::min);
    LAB.evaluate("concurrent_sim", &replay)
        .is("mean_response", least, 1e-12);
}

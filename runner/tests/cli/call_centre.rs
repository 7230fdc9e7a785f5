//! The example that planners run on their own logs.

use crate::*;

fn case(name: &str) -> String {
    fs::read_to_string(checkout().join("runner/fit/tests/cases").join(name)).unwrap()
}

fn plan(log: &str, settings: &str) -> Ran {
    let script = checkout().join("scripts/examples/call_centre.rhai");
    Desk::new().write("log.csv", log).run(&format!(
        "run '{}' --set log=log.csv {settings}",
        script.display()
    ))
}

/// 14 or 15 calls an hour of 245 s are about one agent's work. By Erlang C two agents answer 68% in
/// 20 s, and three 92%.
#[test]
fn callers_who_hung_up_with_no_wait_are_counted_and_their_patience_is_unknown() {
    for settings in ["", "--set abandoned=outcome=lost"] {
        let printed = plan(&case("no_waits.csv"), settings).ok();
        assert_in_order(
            &printed,
            &[
                "Hung up in the log: 25%",
                "patience is unknown",
                "10:00 5 3 15.0 91.9%",
            ],
        );
        assert!(!printed.contains("Hang up"));
    }
    let printed = plan(&case("no_waits.csv"), "--set patience=2min").ok();
    assert_in_order(&printed, &["hold on for 120 s", "Hang up"]);
}

#[test]
fn a_log_that_marks_nobody_is_not_taken_to_say_that_nobody_hung_up() {
    let unmarked = case("no_waits.csv").replace("lost", "other");
    for (log, settings) in [
        (unmarked.replace("outcome", "note"), ""),
        (unmarked, "--set service=talk"),
    ] {
        let printed = plan(&log, settings).ok();
        assert_in_order(
            &printed,
            &["Hung up in the log: unknown", "does not show who hung up"],
        );
        assert!(!printed.contains("expect"));
    }
}

#[test]
fn the_order_of_dates_is_asked_for_as_a_setting() {
    plan(&case("day_first.csv"), "").says(2, &["--set date_order=dmy"]);
    let printed = plan(&case("day_first.csv"), "--set date_order=dmy").ok();
    assert_in_order(
        &printed,
        &["Hung up in the log: 5%", "Roster", "08:00", "17:00"],
    );
    assert!(!printed.contains("unstaffed"));
}

#[test]
fn a_stray_call_staffs_no_hour() {
    for (name, stray, settings) in [
        (
            "day_first.csv",
            "04/03/2026,03:10:00,0.0,served,100.0,senior_1\n",
            "--set date_order=dmy",
        ),
        (
            "day_first.csv",
            "04/03/2026,18:05:00,0.0,served,100.0,senior_1\n",
            "--set date_order=dmy --set interval=30min",
        ),
        (
            "no_waits.csv",
            "2025-05-12,23:10:00,agent0,answered,10,150\n",
            "",
        ),
    ] {
        let hour = &stray[11..14];
        let printed = plan(&(case(name) + stray), settings).ok();
        assert!(
            !printed.lines().any(|line| line.starts_with(hour)),
            "{printed}"
        );
        assert_in_order(&printed, &[&format!("Leave {hour}00 unstaffed: only 1 of")]);
    }
}

#[test]
fn naming_one_column_keeps_the_usual_names_of_the_others() {
    let log =
        fs::read_to_string(checkout().join("scripts/examples/data/generated_calls.csv")).unwrap();
    let printed = plan(
        &log.replacen("time", "rang", 1),
        "--set arrival=rang --set shrinkage=0.3 --set interval=3600",
    )
    .ok();
    assert_in_order(
        &printed,
        &[
            "5.57%",
            "Roster 15 agents at the 11:00 peak and 109",
            "--set date=date",
        ],
    );
}

/// A week and a day with so many calls in each hour of each day, from a Monday.
fn regular_log(calls: impl Fn(u32, u32) -> u32) -> String {
    let mut log = String::from("date,time,talk\n");
    for (day, hour) in (0..8).flat_map(|day| (0..24).map(move |hour| (day, hour))) {
        let count = calls(day, hour);
        for second in (0..count).map(|call| (3600 * call + 1800) / count) {
            log += &format!(
                "2026-03-0{},{hour}:{:02}:{:02},100\n",
                day + 2,
                second / 60,
                second % 60
            );
        }
    }
    log
}

#[test]
fn a_quiet_hour_with_steady_calls_is_staffed_beside_a_great_peak() {
    let log = regular_log(|_, hour| match hour {
        7 => 15,
        8 | 9 => 1000,
        _ => 0,
    });
    let printed = plan(&log, "--set staff_strays=true").ok();
    let starts = printed
        .lines()
        .filter_map(|line| line.split_once(":00 "))
        .map(|(hour, _)| hour);
    assert_eq!(
        starts.filter(|hour| hour.len() == 2).collect::<Vec<_>>(),
        ["07", "08", "09"]
    );
}

#[test]
fn the_recommendation_says_when_the_days_are_unlike() {
    let log = regular_log(|day, hour| {
        u32::from((9..17).contains(&hour)) * if day % 7 == 0 { 90 } else { 50 }
    });
    assert_in_order(
        &plan(&log, "").ok(),
        &["Roster", "too few for the busiest: mon has", "The plan"],
    );
}

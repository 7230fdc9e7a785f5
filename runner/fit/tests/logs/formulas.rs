//! Units, arithmetic on columns, and tests of rows.

use crate::*;

const CALLS: &str = "t,talk,wrap-up,Hold (s),input,path\n\
    0,60,10,1,1000,/api/a\n\
    10,0:02:00,20,2,3000,/API/b\n\
    20,180,30,3,2000,/home\n";

#[test]
fn a_duration_may_be_arithmetic_on_columns() {
    let cases = [
        ("talk+wrap-up", 140.0),
        ("talk - wrap-up - Hold (s)", 98.0),
        ("0.0002*input+2.5e-2*talk", 3.4),
        ("(talk+wrap_up)/2", 70.0),
        ("-column_3+2*talk", 220.0),
        ("3", 20.0),
    ];
    for (formula, mean) in cases {
        found(CALLS, &format!("arrival=1; service={formula}")).is("mean_service", mean);
    }
    // A written duration keeps its own unit.
    found(CALLS, "arrival=t; service=talk+wrap-up; service_unit=min").is("mean_service", 6040.0);
    let stamps = "from,to\n2025-05-12 23:59:00,2025-05-13 00:01:00\n\
     2025-05-13 00:00:00,2025-05-13 00:01:00\n";
    found(stamps, "arrival=from; service=to-from").is("mean_service", 90.0);
}

#[test]
fn a_bad_formula_is_refused_with_its_cause() {
    let cases = [
        ("talk+wrapp", "wrapp"),
        ("talk*", "is missing"),
        ("(talk+input", "not closed"),
        ("2+3", "uses no column"),
        ("9", "from 1 to 6"),
        ("talk/0", "no row has a usable service"),
    ];
    for (formula, phrase) in cases {
        assert_refused(CALLS, &format!("arrival=t; service={formula}"), phrase);
    }
}

#[test]
fn an_arrival_may_be_an_end_less_a_duration() {
    let ends = "done,took_ms\n2025-05-12 09:00:10,10000\n2025-05-12 09:00:21,1000\n";
    found(ends, "arrival=done-took_ms").is("open_time", 20.0);
}

#[test]
fn a_unit_in_a_name_is_used_and_said() {
    let tickets = "t,wait_ms,Solve (hours),min_talk\n0,500,2,7\n10,1500,4,7\n";
    found(tickets, "arrival=t; wait=wait_ms; service=Solve (hours)")
        .is("mean_wait", 1.0)
        .is("mean_service", 10_800.0)
        .says("wait_ms was read in ms");
    found(tickets, "arrival=t; service=min_talk").is("mean_service", 7.0);
    found(tickets, "arrival=t; time_unit=s; wait=wait_ms; unit=min")
        .is("mean_wait", 60_000.0)
        .says("seems to be in ms");
}

#[test]
fn a_test_takes_wildcards_and_arithmetic() {
    let mean = |filter: &str, mean| {
        found(CALLS, &format!("arrival=t; service=input; filter={filter}"))
            .is("mean_service", mean);
    };
    mean("path=/api/*", 2000.0);
    mean("path!=*/?pi/a", 2500.0);
    mean("talk+wrap-up>=140", 2500.0);
}

#[test]
fn cells_that_a_test_cannot_read_are_counted_once_a_column() {
    let log = "t,wait,share\n0,5,90%\n10,long,85%\n20,7,50%\n30,ages,95%\n40,,99%\n50,9,81%\n";
    let fitted = found(log, "arrival=t; filter=wait>0 and wait<8");
    fitted
        .is("arrivals", 2.0)
        .says("wait has 2 cells such as \"long\" on line 3");
    assert_eq!(fitted.said().matches("cannot read").count(), 1);
    found(log, "arrival=t; filter=share>=85%")
        .is("arrivals", 4.0)
        .never_says("cannot read");
}

#[test]
fn a_sum_keeps_each_unit_and_a_factor_is_said_to_drop_them() {
    let log = "timestamp,talk_s,wrap_ms,Stay (hh:mm)\n0,10,500,1:30\n1000,20,1500,0:30\n";
    found(log, "arrival=1; service=talk_s+wrap_ms")
        .is("mean_service", 16.0)
        .says("read as elapsed s");
    found(log, "arrival=1; service=wrap_ms*2")
        .is("mean_service", 2000.0)
        .says("drops the unit");
    found(log, "arrival=1; service=4").is("mean_service", 3600.0);
}

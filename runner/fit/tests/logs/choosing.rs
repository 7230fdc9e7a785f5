//! Picking the columns where there is no doubt, and listing them where there is.

use crate::*;

#[test]
fn plain_names_are_picked() {
    let cases = [
        (
            "Call Date,Call Time,Talk Time,Wrap Up,Queue Time,Agent Name,Status",
            [
                "2025-05-12,14:01:07,0:02:00,30,5,Ann,Answered",
                "2025-05-12,14:03:00,,,9,,Abandoned",
            ],
            "date = Call Date arrival = Call Time service = Talk Time+Wrap Up wait = Queue Time \
             server = Agent Name abandoned = Status=abandoned",
        ),
        (
            "id,startTime,endTime",
            [
                "1,2025-05-12T14:01:07Z,2025-05-12T14:02:00Z",
                "2,2025-05-12T14:03:00Z,2025-05-12T14:05:00Z",
            ],
            "arrival = startTime start = startTime end = endTime",
        ),
        (
            "phone,created_at,duration_ms",
            ["2025550101,1747040000,300", "2025550102,1747040009,200"],
            "arrival = created_at service = duration_ms",
        ),
        (
            "Interval,Calls,AHT",
            ["14:00-14:30,5,200", "14:30-15:00,7,210"],
            "arrival = Interval count = Calls service = AHT",
        ),
    ];
    for (header, rows, picks) in cases {
        let chosen = found(file(header, rows), "").0.chosen.unwrap().to_string();
        assert_eq!(chosen, format!("read as delimited text, with {picks}"));
    }
    found("users,throughput\n1,10\n2,19\n4,30\n8,41\n", "")
        .says("concurrency = users throughput = throughput");
}

#[test]
fn a_doubt_is_named_and_the_columns_are_listed() {
    let cases = [
        (
            "ring,pickup\n14:01:07,14:01:09\n",
            "any of ring, pickup could hold the arrival times",
        ),
        (
            "time,talk,duration\n14:01:07,5,9\n",
            "any of talk, duration could hold the service",
        ),
        (
            "time,anrufe\n14:00,50\n14:30,90\n",
            "steps by round intervals",
        ),
        ("fee,name\n3.5,Ann\n", "2  name  text                Ann"),
        ("time,talk\n", "no rows below its header"),
    ];
    for (log, phrase) in cases {
        assert_refused(log, "", phrase);
    }
}

#[test]
fn a_column_that_the_user_names_stops_all_picks_but_the_arrival() {
    let log = "time,talk,duration,wait\n14:01:07,5,9,1\n14:02:07,5,11,1\n";
    found(log, "service=duration")
        .is("mean_service", 10.0)
        .says("with arrival = time")
        .never_says("wait =");
}

#[test]
fn a_picked_number_with_no_unit_is_said_to_be_seconds() {
    found("timestamp,work\n0,3\n500,4\n", "")
        .says("what the arrival times count")
        .says("what the durations count");
}

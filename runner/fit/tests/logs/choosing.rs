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
        (
            "time,calls,talk\n14:00,5,900\n14:30,9,1700\n",
            "talk could be a mean or a total",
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

#[test]
fn the_cells_decide_where_a_name_could_mislead() {
    let stays = "arrival_time,start_time,end_time,duration\n\
        14:00:01,14:00:31,14:01:31,90\n14:02:01,14:02:01,14:03:01,60\n";
    found(stays, "").is("mean_service", 60.0);
    let calls =
        "Start Time,Answer Time,End Time\n14:00:01,14:00:31,14:01:31\n14:02:01,14:02:01,14:03:01\n";
    found(calls, "")
        .is("mean_service", 60.0)
        .is("mean_wait", 15.0);
    found(
        "arrival,service_time\n14:00:01,14:00:31\n14:02:01,14:02:09\n",
        "",
    )
    .says("no column is plainly the service");
    let labels = [
        "2026-03-16,8:00 AM – 8:30 AM,18",
        "2026-03-17,8:00 AM – 8:30 AM,18",
    ];
    found(file("Date,Interval,Calls", labels), "").is("arrival_rate", 0.01);
    found("Date,Hour,Calls\n2026-03-16,8,36\n2026-03-16,9,36\n", "").is("arrival_rate", 0.01);
}

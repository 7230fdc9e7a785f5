//! Guesses about times, each checked against its whole column.

use crate::*;

#[test]
fn an_interval_label_is_an_interval_in_every_spelling() {
    let spellings = [
        ["11:30-12:00", "12:00-12:30", "12:30-13:00"],
        ["11:30 – 12:00", "12:00 – 12:30", "12:30 – 13:00"],
        ["11:30—11:59", "12:00—12:29", "12:30—12:59"],
        [
            "11:30:00-11:59:59",
            "12:00:00-12:29:59",
            "12:30:00-12:59:59",
        ],
        [
            "11:30 AM - 12:00 PM",
            "12:00 PM - 12:30 PM",
            "12:30 PM - 1:00 PM",
        ],
        ["11:30-12:00pm", "12:00-12:30pm", "12:30-1:00pm"],
        ["11:30 to 12:00", "12:00 to 12:30", "12:30 to 1:00"],
        ["1130-1200", "1200-1230", "1230-1300"],
        ["11.30-12.00", "12.00-12.30", "12.30-13.00"],
    ];
    for labels in spellings {
        for (joint, given) in [
            (",", "date=date; arrival=slot"),
            (",2025-05-12 ", "arrival=slot"),
        ] {
            let rows = labels.map(|label| format!("2025-05-12{joint}{label},18"));
            let fitted = found(
                file("date,slot,calls", rows),
                &format!("{given}; count=calls"),
            );
            let hours = fitted
                .is("arrival_rate", 0.01)
                .column("by_time_of_day", "time");
            assert_eq!(hours, ["11:00", "12:00"], "{labels:?}");
        }
    }
}

#[test]
fn intervals_may_differ_in_length_but_not_overlap() {
    let given = "arrival=slot; count=calls";
    let uneven = file(
        "slot,calls",
        ["08:00-10:00,72", "10:00-10:30,18", "10:30-00:00,486"],
    );
    found(&uneven, given)
        .is("arrival_rate", 0.01)
        .is("open_time", 57_600.0);
    assert_refused(uneven + "08:00-24:00,576", given, "overlaps the next");
}

#[test]
fn an_offset_that_stays_the_same_is_an_offset() {
    let rows = (0..8).map(|hour| format!("2025-05-12 0{hour}:20-08:00"));
    let fitted = found(file("time", rows), "arrival=time; timezone=UTC");
    assert_eq!(
        fitted
            .is("open_time", 7.0 * 3600.0)
            .column("by_time_of_day", "time")[0],
        "08:00"
    );
}

#[test]
fn a_month_lasts_its_own_number_of_days() {
    for months in [
        ["Jan 2026", "Feb 2026", "March 2026"],
        ["2026-01", "2026-02", "2026-03"],
    ] {
        let rows = months
            .iter()
            .zip([31, 28, 31])
            .map(|(month, days)| format!("{month},{}", 864 * days));
        found(file("month,calls", rows), "arrival=month; count=calls")
            .is("arrival_rate", 0.01)
            .is("open_time", 90.0 * 86_400.0);
    }
}

#[test]
fn midnight_is_crossed_only_by_a_stay_like_the_others() {
    let given = "arrival=start; start=start; end=end";
    let short = [
        "09:00,09:10",
        "14:00,14:10",
        "23:55,00:05",
        "22:00,09:00",
        "15:00,14:57",
    ];
    found(file("start,end", short), given)
        .is("mean_service", 600.0)
        .says("2 from 5: a negative service");
    let long = ["06:00,17:00", "07:00,18:00", "22:00,09:00", "15:00,14:57"];
    found(file("start,end", long), given)
        .is("mean_service", 39_600.0)
        .says("1 from 5: a negative service");
}

#[test]
fn a_start_well_before_its_arrival_is_no_wait_of_zero() {
    let rows = [
        "09:00:00,09:01:00",
        "09:10:00,09:09:58",
        "09:40:00,09:20:00",
    ];
    found(file("came,seen", rows), "arrival=came; start=seen")
        .is("mean_wait", 30.0)
        .says("1 from 4: the wait is");
}

/// A call of 15 minutes every 20, from 9:00 to 16:40 on two days, and from 13:00 on a third.
fn half_day_rows() -> Vec<String> {
    let clock = |minute: u32| format!("{}:{:02}", (minute / 60 + 11) % 12 + 1, minute % 60);
    let day = |(date, opening): (u32, u32)| {
        let minutes = (opening..1020).step_by(20);
        minutes.map(move |minute| {
            format!(
                "2025-05-{date},{},{}",
                clock(minute + 10),
                clock(minute + 25)
            )
        })
    };
    [(12, 540), (13, 540), (14, 780)]
        .into_iter()
        .flat_map(day)
        .collect()
}

#[test]
fn a_twelve_hour_clock_is_read_from_the_order_of_the_rows() {
    let given = "date=date; arrival=from; start=from; end=to; closed_after=1h";
    let rows = half_day_rows();
    for ordered in [rows.clone(), rows.iter().rev().cloned().collect()] {
        let fitted = found(file("date,from,to", ordered), given);
        fitted
            .is("arrival_rate", 1.0 / 1200.0)
            .is("mean_service", 900.0)
            .says("42 were read as PM");
        let hours = fitted
            .never_says("negative")
            .column("by_time_of_day", "time");
        assert_eq!([&hours[0], &hours[hours.len() - 1]], ["09:00", "16:00"]);
    }
    let shuffled = file(
        "date,from,to",
        (0..rows.len()).map(|index| &rows[index * 7 % rows.len()]),
    );
    assert_refused(&shuffled, given, "12-hour clock");
    let as_written = found(&shuffled, &format!("{given}; clock=24"));
    assert_eq!(as_written.column("by_time_of_day", "time")[0], "01:00");
}

#[test]
fn a_time_may_have_a_point_for_its_colon() {
    let dated =
        ["9.10", "9.2", "9.30", "9.4", "9.50", "10"].map(|time| format!("2025-05-12,{time}"));
    found(file("date,time", dated), "date=date; arrival=time")
        .is("arrival_rate", 1.0 / 600.0)
        .says("hh.mm");
    let joined = ["12.05.2025 9.10", "12.05.2025 9.50", "12.05.2025 10.30"];
    found(file("time", joined), "arrival=time").is("open_time", 4800.0);
    let quarters = ["9.25", "9.5", "9.75"].map(|time| format!("2025-05-12,{time}"));
    assert_refused(
        file("date,time", quarters),
        "date=date; arrival=time",
        "several things",
    );
    let elapsed = (0..200).map(|step| format!("{:.2}", 0.07 * f64::from(step)));
    found(file("t", elapsed), "arrival=t").is("arrival_rate", 1.0 / 0.07);
}

#[test]
fn a_zone_moves_the_hours_and_keeps_lengths_true() {
    // 2025-07-01 07:00 UTC, when Berlin is two hours ahead.
    let stamps = file(
        "time",
        (0..6).map(|step| (1_751_353_200 + 500 * step).to_string()),
    );
    let hours = |file: &str, given: &str| found(file, given).column("by_time_of_day", "time");
    assert_eq!(hours(&stamps, "arrival=time"), ["07:00"]);
    assert_eq!(
        hours(&stamps, "arrival=time; timezone=Europe/Berlin"),
        ["09:00"]
    );
    assert_eq!(hours(&stamps, "arrival=time; timezone=-03:00"), ["04:00"]);
    let naive = "time\n2025-01-07 07:00:00\n2025-01-07 07:10:01\n";
    assert_eq!(
        hours(
            naive,
            "arrival=time; timezone=Europe/Berlin; log_timezone=UTC"
        ),
        ["08:00"]
    );
    assert_refused(
        naive,
        "arrival=time; timezone=Mars/Olympus",
        "Europe/Berlin",
    );
    // The clocks went forward at 2:00 that night.
    let spring = "from,to\n2025-03-30 01:30,2025-03-30 03:30\n2025-03-30 14:00,2025-03-30 15:00\n";
    found(
        spring,
        "arrival=from; start=from; end=to; timezone=Europe/Berlin",
    )
    .is("mean_service", 3600.0)
    .says("taken to be in Europe/Berlin");
}

#[test]
fn a_date_written_once_a_day_holds_for_the_rows_below() {
    let rows = [
        "2025-05-12,14:00",
        ",14:07",
        ",14:14",
        "2025-05-13,14:00",
        ",14:07",
        ",14:14",
    ];
    let given = "date=date; arrival=time; closed_after=1h";
    found(file("date,time", rows), given)
        .is("arrivals", 6.0)
        .is("open_time", 1680.0)
        .says("written once");
    let stray = ["2025-05-12,14:00", "2025-05-12,14:07", ",14:14"];
    found(file("date,time", stray), given)
        .is("arrivals", 2.0)
        .says("the date is missing");
}

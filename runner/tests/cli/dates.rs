use crate::*;

#[test]
fn dates_are_read_from_text_or_seconds() {
    let truths = [
        r#"moment("2024-02-29T13:45:10") == leap"#,
        r#"moment("29/02/2024 1:45:10 PM") == leap"#,
        r#"moment("2024-02-29 13:45:10+01:00") == leap"#,
        r#"date(moment("01/02/2026", "dmy")) == "2026-02-01""#,
        r#"date(moment(990201, "ymd")) == "1999-02-01""#,
        r#"date_time(leap) == "2024-02-29T13:45:10""#,
        r#"[year(leap), month(leap), day(leap), hour(leap)] == [2024, 2, 29, 13]"#,
        r#"[weekday(leap), weekday_number(leap), weekday("20 Dec 2026")] == ["thu", 4, "sun"]"#,
        r#"weekday("1969-12-31") == "wed""#,
        r#"[time_of_day(leap), time_of_day(8.5 * 3600), time_of_day("9 am")]
            == ["13:45:10", "08:30", "09:00"]"#,
        r#"date(leap + seconds("1d")) == "2024-03-01""#,
        r#"time_of_day(start_of(leap, "30min")) == "13:30""#,
        r#"["day", "week", "month"].map(|span| date_time(start_of(leap, span)))
            == ["2024-02-29T00:00:00", "2024-02-26T00:00:00", "2024-02-01T00:00:00"]"#,
        r#"format_date(leap, "%A %-d %B") == "Thursday 29 February""#,
        r#"table(#{ at: [(), leap] }).derive("on", |row| weekday(row.at))["on"] == [(), "thu"]"#,
    ];
    Desk::new().assert_true("let leap = 1709214310;", &truths);
}

#[test]
fn what_is_not_surely_a_date_is_refused() {
    let desk = Desk::new();
    for (call, phrase) in [
        (r#"weekday("01/02/2026")"#, "moment(text, \"dmy\")"),
        (r#"weekday("2026-02-30")"#, "no date or time"),
        (r#"weekday("soon")"#, "no date or time"),
        (r#"weekday("08:30")"#, "has no date"),
        ("weekday(20260302)", "has no date"),
        ("date(1709214310000)", "milliseconds"),
        (r#"format_date("2026-03-02", "%Z%")"#, "pattern"),
        (r#"start_of("2026-03-02", "0s")"#, "above 0"),
        (r#"seconds("long")"#, "no length of time"),
    ] {
        desk.script(call).says(2, &[phrase]);
    }
}

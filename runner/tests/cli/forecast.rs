use crate::*;
use rand::SeedableRng;
use rand_distr::{Distribution, LogNormal, Poisson};

const WEEKDAYS: [f64; 7] = [1.5, 1.0, 1.0, 0.9, 0.8, 0.0, 0.0];
const HOURS: [f64; 4] = [100.0, 300.0, 200.0, 50.0];

/// Hourly counts from 09:00 on so many days from Monday 5 January 2026. `count` is given each day
/// and its usual mean.
fn counts(days: i64, mut count: impl FnMut(i64, f64) -> f64) -> String {
    let mut file = String::from("start,calls\n");
    for day in 0..days {
        let date = jiff::civil::date(2026, 1, 5) + jiff::Span::new().days(day);
        for (hour, usual) in (9..).zip(HOURS) {
            let calls = count(day, usual * WEEKDAYS[day as usize % 7]);
            if calls > 0.0 {
                file += &format!("{date} {hour:02}:00,{calls}\n");
            }
        }
    }
    file
}

/// The rows, and what was said on standard error.
fn forecast(file: &str, options: &str) -> (Vec<Value>, String) {
    let ran = Desk::new()
        .write("counts.csv", file)
        .run(&format!("forecast counts.csv --format json {options}"))
        .says(0, &[]);
    (serde_json::from_str(&ran.out).unwrap(), ran.err)
}

fn at<'a>(rows: &'a [Value], start: &str) -> &'a Value {
    let found = rows
        .iter()
        .find(|row| row["start"].as_str().unwrap().starts_with(start));
    found.map_or(&Value::Null, |row| &row["arrivals"])
}

#[test]
fn holidays_past_and_coming_leave_the_weekdays_as_they_are() {
    // The third Monday is closed, and its Tuesday is like a Monday.
    let file = counts(35, |day, usual| match day {
        14 => 0.0,
        15 => 1.5 * usual,
        _ => usual,
    });
    let (rows, said) = forecast(&file, "--ahead 9d --closed 2026-02-11");
    assert_eq!(rows.len(), 4 * 4);
    for (start, expected) in [
        ("02-09T10", 450.0),
        ("02-10T10", 300.0),
        ("02-12T10", 450.0),
        ("02-13T12", 40.0),
    ] {
        assert_near(at(&rows, &format!("2026-{start}")), expected, 1e-6);
    }
    assert!(at(&rows, "2026-02-11").is_null() && at(&rows, "2026-02-14").is_null());
    assert!(said.contains("count as holidays: 2026-01-19;"), "{said}");
}

#[test]
fn a_last_day_that_is_cut_short_is_no_fall_in_demand_but_a_lasting_rise_is_followed() {
    let (rows, said) = forecast(
        &(counts(28, |_, usual| usual) + "2026-02-02 09:00,150\n"),
        "--ahead 1d",
    );
    assert_near(at(&rows, "2026-02-03T10"), 300.0, 1e-6);
    assert!(said.contains("only part of 2026-02-02"), "{said}");
    let (rows, _) = forecast(
        &counts(84, |day, usual| usual * if day < 63 { 1.0 } else { 1.3 }),
        "",
    );
    assert_near(at(&rows, "2026-04-01T10"), 390.0, 0.04);
}

#[test]
fn a_great_change_that_lasts_is_followed_and_a_fresh_one_is_doubted() {
    for factor in [8.0, 0.15] {
        let (rows, said) = forecast(
            &counts(70, |day, usual| usual * if day < 49 { 1.0 } else { factor }),
            "",
        );
        assert_near(at(&rows, "2026-03-18T10"), 300.0 * factor, 0.01);
        assert!(
            said.contains("rests on only the last") && !said.contains("holidays"),
            "{said}"
        );
    }
    let (rows, _) = forecast(
        &counts(70, |day, usual| {
            if day >= 42 && day % 7 == 3 {
                0.0
            } else {
                usual
            }
        }),
        "",
    );
    assert!(at(&rows, "2026-03-19").is_null());
    let (_, said) = forecast(
        &counts(70, |day, usual| usual * if day < 63 { 1.0 } else { 0.1 }),
        "",
    );
    assert!(said.contains("far too high"), "{said}");
    let mistyped = counts(28, |_, usual| usual) + "2027-01-30 09:00,50\n";
    Desk::new()
        .write("counts.csv", mistyped)
        .run("forecast counts.csv")
        .says(2, &["between 2026-01-30 and 2027-01-30"]);
}

#[test]
fn its_intervals_hold_their_share_of_days_that_it_has_not_seen() {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let noise = LogNormal::new(-0.02, 0.2).unwrap();
    let mut draw = |_, usual: f64| {
        Poisson::new(usual * noise.sample(&mut random)).map_or(0.0, |law| law.sample(&mut random))
    };
    let (rows, said) = forecast(&counts(140, &mut draw), "--test-days 60");
    let usual = WEEKDAYS[..5]
        .iter()
        .flat_map(|day| HOURS.map(|hour| day * hour));
    let mut held = 0;
    for (row, usual) in rows.iter().zip(usual) {
        let range = row["low"].as_f64().unwrap()..=row["high"].as_f64().unwrap();
        held += (0..200).filter(|_| range.contains(&draw(0, usual))).count();
    }
    assert_near(&(held as f64 / 4000.0).into(), 0.9, 0.05);
    // The noise alone misses by 17%.
    let error: f64 = said
        .split_once("arrivals by ")
        .unwrap()
        .1
        .split_once('%')
        .unwrap()
        .0
        .parse()
        .unwrap();
    assert!(
        (15.0..20.0).contains(&error) && said.contains("last 60 open days"),
        "{said}"
    );
}

#[test]
fn a_short_file_and_a_bad_option_are_pointed_out() {
    let (rows, said) = forecast(&counts(3, |_, usual| usual), "");
    assert_eq!(rows.len(), 12);
    assert_in_order(
        &said,
        &[
            "too short to measure",
            "count as closed: thu, fri, sat, sun",
            "too short to test",
        ],
    );
    let desk = Desk::new();
    desk.write("counts.csv", counts(14, |_, usual| usual));
    for (options, phrase) in [
        ("--interval 30min", "a multiple of theirs"),
        ("--ahead 7", "whole days"),
        ("--closed easter", "such as 2026-12-25"),
    ] {
        desk.run(&format!("forecast counts.csv {options}"))
            .says(2, &[phrase]);
    }
    desk.run("forecast counts.csv --ahead 1d --out report")
        .says(0, &["closed on every day"]);
}

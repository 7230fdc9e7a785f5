//! Shift patterns, and the example that plans a week with them.

use crate::*;

#[test]
fn patterns_have_every_start_and_every_place_for_each_break() {
    let script = r#"
        let breaks = [#{ length: "1h", from: "2h", to: "3h" }];
        let day = #{ from: "08:00", to: "14:00", interval: "1h" };
        show(shift_patterns(day + #{ lengths: ["3h", "5h"], every: "2h", breaks: breaks }));
        show(shift_patterns(#{ interval: "6h", lengths: "12h", starts: "18:00", wraps: true }));"#;
    let rows = [
        "08:00 11:00 3 [1, 1, 1, 0, 0, 0] 10:00 13:00 3 [0, 0, 1, 1, 1, 0] 11:00 14:00 3",
        "08:00 13:00 10:00-11:00 4 [1, 1, 0, 1, 1, 0] 08:00 13:00 11:00-12:00 4 [1, 1, 1, 0, 1, 0]",
        "09:00 14:00 11:00-12:00 4 [0, 1, 1, 0, 1, 1] 09:00 14:00 12:00-13:00 4 [0, 1, 1, 1, 0, \
         1] start",
        "18:00 06:00 12 [1, 0, 0, 1]",
    ];
    let desk = Desk::new();
    assert_in_order(&desk.script(script).ok(), &rows);
    for (rules, phrase) in [
        (r#"lengths: "7.5h""#, "whole intervals"),
        (r#"lengths: "8h", to: "06:00""#, "no shift"),
        (
            r#"lengths: "4h", breaks: [#{ length: "1h", from: "3h", over: "2h" }]"#,
            "do not fit",
        ),
    ] {
        desk.script(&format!(
            r#"shift_patterns(#{{ interval: "1h", {rules} }})"#
        ))
        .says(2, &[phrase]);
    }
}

/// The shifts in the workbook, simulated afresh from their times alone.
const CHECK: &str = r#"
    let rows = read_table("plan/staffing_plan.xlsx", #{ sheet: "Shifts" }).rows();
    let given = read_table("forecast.csv");
    let since_nine = |time| moment(time) - 9 * 3600;
    let run = evaluate("roster_sim", #{
        interval_length: 1800, arrival_rates: given["offered"].map(|calls| calls / 1800),
        talk_factors: given["aht"], service_rates: 1,
        arrival_sigma: 0.3, absence: 0.1, wait_target: 20,
        shifts: rows.map(|row| [since_nine.call(row.start), since_nine.call(row.end)]),
        counts: rows.map(|row| row.agents), prediction: 0.8, replications: 4000, seed: 99,
    });
    print(run.service_level_low);"#;

#[test]
fn a_forecast_becomes_shifts_that_meet_the_target_on_other_days() {
    let desk = Desk::new();
    desk.run("examples .").ok();
    desk.write(
        "forecast.csv",
        fs::read(checkout().join("runner/fit/tests/cases/forecast.csv")).unwrap(),
    );
    let settings =
        "--set log=forecast.csv --set lengths=[2h,4h] --set uncertainty=30% --set share=90%";
    let printed = desk
        .run(&format!("run staffing_plan.rhai {settings} --out plan"))
        .ok();
    assert_in_order(
        &printed,
        &[
            "Shifts:",
            "Cost:",
            "untested",
            "2025-05-12",
            "own forecast is used",
        ],
    );
    let reached: f64 = desk.script(CHECK).ok().trim().parse().unwrap();
    assert!((0.885..0.96).contains(&reached), "{reached}");
}

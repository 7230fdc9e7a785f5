//! How tables read.

use crate::*;

/// The rows of the script's tables in its Markdown report.
#[track_caller]
fn rows(script: &str) -> Vec<String> {
    let page = Desk::new().report(script).read("out/report.md");
    let rows = page.lines().filter(|line| line.starts_with("| "));
    rows.map(|row| row.trim_matches(['|', ' ']).into())
        .collect()
}

#[test]
fn each_unit_reads_in_its_own_way_and_nothing_is_rounded_to_nothing() {
    for (unit, values, expected) in [
        (
            "%",
            "0.177, 0.00004, 0, 0.99996, 1",
            "x;17.7%;&lt;0.1%;0.0%;&gt;99.9%;100.0%",
        ),
        ("%", "0.8, 0.05", "x;80%;5%"),
        ("s", "229.45, 41.8, 20", "x;229 s;42 s;20 s"),
        ("s", "0.0123, 0.25", "x;12 ms;250 ms"),
        ("h", "0.3, 0.125", "x;18.0 min;7.5 min"),
        ("min", "2880, 10080", "x;2 d;7 d"),
        ("/s", "0.0325, 0.01", "x (per hour);117;36"),
        ("euros", "1234567.8, -20000", "x (euros);1,234,568;-20,000"),
        ("", "12.34567, 1e-9, inf", "x;12.34567;1.00e-9;inf"),
        ("", "1.234e-9, 2e-12", "x;1.23e-9;2.00e-12"),
        ("date", "1709214300, ()", "x;Thu 2024-02-29 13:45;"),
    ] {
        let script = format!(r#"show(table(#{{ x: [{values}] }}).unit("x", "{unit}"));"#);
        assert_eq!(rows(&script).join(";"), expected);
    }
}

const MM1: &str = r#"
    let mm1 = sweep("mmc", #{ service_rate: 10, servers: 1 }, #{ arrival_rate: [5, 8] })
    .select(["arrival_rate", "p_wait", "mean_wait"]);"#;

#[test]
fn a_sweep_has_its_models_labels_in_the_page_and_raw_names_in_its_data() {
    let script = format!("time_unit(\"h\"); {MM1} show(mm1);");
    let expected = [
        "Arrival rate (per hour) | Must wait | Mean wait",
        "5 | 50% | 6 min",
        "8 | 80% | 24 min",
    ];
    assert_eq!(rows(&script), expected);
    let desk = Desk::new();
    assert_in_order(&desk.script(&script).ok(), &["Must wait", "24 min"]);
    let data = desk.run("run test.rhai --format csv --out out").ok();
    assert!(data.starts_with("arrival_rate,p_wait,mean_wait\n5,0.5,0.1"));
    assert_eq!(desk.read("out/table-1.csv"), data);
    assert_in_order(
        &desk.script(&format!("{MM1} show(mm1);")).ok(),
        &["p_wait", "0.8 0.4"],
    );
}

#[test]
fn a_unit_follows_its_column_until_that_is_worked_out_anew() {
    let reshaped = r#"
        show(mm1.head(1).derive("p_wait", |row| 100 * row.p_wait).rename("mean_wait", "delay"));
        show(mm1.head(1).select(["arrival_rate", "p_wait"]).join(mm1, "arrival_rate", "_again"));
        let hourly = |point| #{
            arrival_rate: point.arrival_rate / 60, service_rate: 2, servers: 1
        };
        show(sweep("mmc", #{ arrival_rate: [60] }, hourly).select("arrival_rate"));"#;
    let expected = [
        "Arrival rate (per minute) | p wait | Delay",
        "5 | 50 | 6 s",
        "Arrival rate (per minute) | Must wait | Must wait again | Mean wait",
        "5 | 50% | 50% | 6 s",
        "Arrival rate",
        "60",
    ];
    assert_eq!(
        rows(&format!("time_unit(\"min\"); {MM1} {reshaped}")),
        expected
    );
    let mixed = r#"mm1.stack(table(#{ mean_wait: [30] }).unit("mean_wait", "s"))"#;
    Desk::new()
        .script(&format!("time_unit(\"min\"); {MM1} {mixed}"))
        .says(2, &["by the minute", "by the second"]);
}

#[test]
fn a_half_width_stands_beside_its_own_estimate_and_no_other() {
    let made =
        r#"show(table(#{ x: [148.61, 19.72, 3], x_half_width: [22.3, 0.5, 0] }).unit("x", "s"));"#;
    assert_eq!(
        rows(made),
        ["x", "148.6 ± 22.3 s", "19.7 ±  0.5 s", "3.0 ±  0.0 s"]
    );
    let swept = r#"let queue = #{ service_rates: [2], customers: 1000 };
        let runs = sweep("pool_sim", queue, #{ arrival_rate: [1] })
            .select(["arrival_rate", "mean_wait", "mean_wait_half_width"]);
        let exact = table(#{ arrival_rate: [1], mean_wait: [0.5] });
        show(exact.join(runs, "arrival_rate", "_simulated"));
        show(runs.derive("mean_wait", |row| 60 * row.mean_wait));"#;
    let shown = rows(swept);
    assert_eq!(shown[0], "Arrival rate | Mean wait | Mean wait simulated");
    assert!(
        shown[1].starts_with("1 | 0.5 | 0.") && shown[1].contains(" ± "),
        "{}",
        shown[1]
    );
    assert!(shown[2].ends_with("| Mean wait half width") && !shown[3].contains('±'));
}

#[test]
fn near_values_of_a_key_are_told_apart() {
    let script = r#"show(table(#{ q: [0.9999, 0.99999] }).unit("q", "%").key_columns("q"));
        show(table(#{ cost: [2.5] }).decimals("cost", 2));"#;
    assert_eq!(rows(script), ["q", "99.990%", "99.999%", "Cost", "2.50"]);
}

#[test]
fn a_workbook_reads_back_with_every_digit() {
    let script = r#"
        let plan = table(#{ on: ["2026-03-02T08:30:00", ()], name: ["=1+1", "Zoë"],
                share: [1 / 3, 0.5], wait: [1e-9, 4000] })
            .unit("share", "%").label("wait", "Mean wait", "s");
        save("plan.xlsx", #{ Other: table(#{ x: [1] }), Plan: plan });"#;
    let desk = Desk::new();
    desk.report(script)
        .sh("waitlab run test.rhai --out again; diff -r out again")
        .ok();
    let truths = [
        r#"back.columns() == ["on", "name", "share", "mean_wait_s"]"#,
        r#"back["share"] == [1 / 3, 0.5] && back["mean_wait_s"] == [1e-9, 4000]"#,
        r#"back["name"] == ["=1+1", "Zoë"] && date_time(back[0].on) == "2026-03-02T08:30:00""#,
    ];
    desk.assert_true(
        r#"let back = read_table("out/plan.xlsx", #{ sheet: "Plan" });"#,
        &truths,
    );
    desk.script(r#"save("a.xlsx", #{ "a/b": table(#{ x: [1] }) });"#)
        .says(2, &["cannot save a.xlsx", "a/b"]);
}

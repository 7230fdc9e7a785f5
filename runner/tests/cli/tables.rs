//! Quantiles, histograms, pivots, and tables in loops.

use crate::*;

/// The values are numpy's.
#[test]
fn quantiles_and_histograms_leave_out_only_empty_cells() {
    let truths = [
        "quantile(list, [0, 0.25, 0.5, 1]) == [1, 1.75, 3.5, 9]",
        "abs(quantile(list, 0.9) - 6.9) < 1e-12",
        "median([7]) == 7",
        r#"histogram(list, 4)["count"] == [3, 2, 2, 1]"#,
        r#"histogram(list, 4)["to"] == [3, 5, 7, 9]"#,
        r#"histogram(list, [-inf, 2, 9])["share"] == [0.25, 0.75]"#,
        r#"histogram([0.1, 0.2, 0.3, 0.3], #{ width: 0.1 })["count"] == [1, 1, 2]"#,
        r#"sum(histogram(logspace(1e-3, 1e6, 999))["count"]) == 999"#,
        r#"histogram([5, 5])["count"] == [2]"#,
    ];
    let desk = Desk::new();
    desk.assert_true("let list = [3, 1, 4, (), 1, 5, 9, 2, 6.0];", &truths);
    for (call, phrase) in [
        ("quantile([1], 95)", "from 0 to 1"),
        ("median([()])", "no numbers"),
        ("median([1, inf])", "not finite"),
        ("histogram([1, 9], [0, 5])", "beyond the edges"),
        ("histogram([1, 9], [9, 0])", "rising"),
        ("histogram([1, 9], 0)", "from 1 to"),
        ("histogram([1, 9], #{ width: 1e-9 })", "at most"),
    ] {
        desk.script(call).says(2, &[phrase]);
    }
}

#[test]
fn a_pivot_spreads_rows_and_never_picks_among_them() {
    let long = r#"let long = table(#{ hour: [9, 9, 10, 11],
            day: ["tue", "mon", "mon", "tue"], calls: [1, 2, 3, 4] });
        let twice = long.stack(long);"#;
    let shown = r#"let wide = long.pivot("hour", "day", "calls");
        show(wide);
        show(twice.pivot(["day"], "hour", |rows| sum(rows["calls"])));
        show(wide.head(2).unpivot(["tue", "mon"], "day", "calls"));"#;
    let desk = Desk::new();
    assert_eq!(
        desk.write("test.rhai", [long, shown].concat())
            .run("run test.rhai --format csv")
            .ok(),
        "hour,tue,mon\n9,1,2\n10,,3\n11,4,\n\
         day,9,10,11\ntue,2,,8\nmon,4,6,\n\
         hour,day,calls\n9,tue,1\n9,mon,2\n10,tue,\n10,mon,3\n"
    );
    desk.script(&format!(r#"{long} twice.pivot("hour", "day", "calls")"#))
        .says(2, &["several rows have hour = 9 and day = tue"]);
}

/// A copy of the column would pass the limit on memory, as the last line shows.
#[test]
fn indexing_a_column_does_not_copy_it() {
    let desk = Desk::new();
    let log: String = (0..1_500_000).map(|row| format!("{}\n", row % 7)).collect();
    desk.write("log.csv", format!("x\n{log}"))
        .write("other.rhai", "fn last(t) { t[\"x\"][-1] }");
    let script = r#"import "other" as other;
        let t = read_table("log.csv");
        let ballast = blob(25_000_000);
        let names = ["x"];
        let held = #{ t: t };
        print([t["x"][8], t.column("x")[9], t[names[0]][10], held.t["x"][11], t.rows()[12].x]);
        print([t["x"].len(), t.column("x").len, [13].map(|i| t["x"][i])[0], other::last(t)]);
        let whole = t["x"];
        print("copied");"#;
    let ran = desk
        .write("test.rhai", script)
        .sh("WAITLAB_SCRIPT_MEMORY_MB=100 waitlab run test.rhai");
    assert_eq!(
        ran.says(2, &["memory limit"]).out,
        "[1, 2, 3, 4, 5]\n[1500000, 1500000, 6, 4]\n"
    );
}

#[test]
fn a_column_is_still_an_array_of_its_own() {
    let truths = [
        r#"type_of(t["x"]) == "array" && type_of(t[["x"][0]]) == "array""#,
        r#"{ let c = t["x"]; c[0] = 9; t["x"].sort(); t["x"][1] = 9; t["x"] == [2, 1] }"#,
        r#"{ let caught = false; try { t["x"][2] } catch { caught = true; } caught }"#,
        r#"{ for n in 3..300 { t = t.stack(table([#{ x: n }])); }
            t["x"] == [2, 1] + (3..300).to_array() }"#,
    ];
    Desk::new().assert_true("let t = table(#{ x: [2, 1] });", &truths);
}

use crate::*;

#[test]
fn a_line_breaks_at_an_unstable_point() {
    let desk = Desk::new();
    desk.write(
        "test.rhai",
        r#"plot(table(#{ x: [1, 2, 3, 4, 5], y: [1, 2, (), 4, 5] }),
            #{ x: "x", y: "y", title: "gap" });"#,
    )
    .run("run test.rhai --out out")
    .ok();
    let svg = desk.read("out/plot-1-gap.svg");
    assert_eq!(
        svg.lines()
            .find(|line| line.contains("class=\"line\""))
            .unwrap()
            .matches('M')
            .count(),
        2
    );
}

#[test]
fn awkward_values_plot_without_a_stray_number() {
    let desk = Desk::new();
    let script = r#"
        for ys in [[0, 0], [5, 5], [(), ()], [1e-300, 1e300], [-1, inf],
                   [1, 1 + 1e-15], [-1e308, 1e308], [1e-320, 2e-320]] {
            for kind in ["line", "points", "bars", "steps"] {
                for log in [false, true] {
                    let scales = #{ log_x: log && kind != "bars", log_y: log };
                    plot(table(#{ x: [1, 1e9], y: ys }), scales + #{ x: "x", y: "y", kind: kind });
                }
            }
            plot(table(#{ x: [1, 2], y: [1, 1], z: ys }),
                #{ x: "x", y: "y", kind: "heat", value: "z" });
        }
    "#;
    desk.write("test.rhai", script)
        .run("run test.rhai --out out")
        .ok();
    let page = desk.read("out/report.html");
    let plots = page.split("<script>").next().unwrap();
    assert!(
        plots.matches("<svg").count() == 72 && !plots.contains("NaN") && !plots.contains("inf")
    );
}

#[test]
fn labels_tell_like_values_apart() {
    let script = r#"
        let desks = (1..=10).map(|number| `Registration desk ${number}`);
        plot(table(#{ desk: desks, wait: (1..=10).to_array() }),
            #{ x: "desk", y: "wait", kind: "bars", title: "a" });
        let near = table(#{ x: [1, 1], y: [1, 2], load: [0.99999991, 0.99999992] });
        plot(near, #{ x: "x", y: "y", by: "load", title: "b" });"#;
    let desk = Desk::new();
    desk.write("plots.rhai", script)
        .run("run plots.rhai --out report")
        .ok();
    let bars = desk.read("report/plot-1-a.svg");
    let lines = desk.read("report/plot-2-b.svg");
    assert!(
        (1..=10).all(|number| bars.contains(&format!("…{number:>2}</text>"))),
        "{bars}"
    );
    assert!(lines.contains("Load = 0.99999991") && lines.contains("Load = 0.99999992"));
}

/// The one plot that this script draws.
#[track_caller]
fn drawn(script: &str) -> String {
    let desk = Desk::new();
    desk.report(script).sh("cat out/$(ls out | grep svg)").ok()
}

/// What stands between each `start` and the next `end`.
fn between<'a>(svg: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    svg.split(start)
        .skip(1)
        .map(|rest| rest.split(end).next().unwrap())
        .collect()
}

fn texts(svg: &str) -> String {
    let inner = between(svg, "<text", "</text>");
    inner
        .iter()
        .map(|text| text.split_once('>').unwrap().1)
        .collect::<Vec<_>>()
        .join("|")
}

/// The corners of each path of that class, as shares of the way along the axes.
fn corners(svg: &str, class: &str) -> Vec<Vec<[f64; 2]>> {
    let numbers = |path: &str| -> Vec<f64> {
        let words = path.split(|letter: char| letter.is_ascii_alphabetic() || letter == ' ');
        words.filter_map(|word| word.parse().ok()).collect()
    };
    let [left, top, bottom, right, ..] = numbers(between(svg, "class=\"axes\" d=\"", "\"")[0])[..]
    else {
        panic!("no axes")
    };
    let share = |at: &[f64]| {
        [
            (at[0] - left) / (right - left),
            (bottom - at[1]) / (bottom - top),
        ]
        .map(|share| (share * 100.0).round() / 100.0)
    };
    let paths = between(svg, &format!("class=\"{class}\" d=\""), "\"");
    paths
        .into_iter()
        .map(|path| numbers(path).chunks(2).map(share).collect())
        .collect()
}

#[test]
fn a_step_holds_until_the_next_time_and_a_night_runs_on_past_midnight() {
    let svg = drawn(
        r#"plot(table(#{ x: ["22:00", "23:00", "00:00", "01:00"], y: [1, 2, 4, 3] }),
            #{ x: "x", y: "y", kind: "steps", x_range: ["22:00", "02:00"], y_range: [0, 4] });"#,
    );
    let steps = [
        [0.0, 0.25],
        [0.25, 0.25],
        [0.25, 0.5],
        [0.5, 0.5],
        [0.5, 1.0],
        [0.75, 1.0],
        [0.75, 0.75],
        [1.0, 0.75],
    ];
    assert_eq!(corners(&svg, "line"), [steps]);
    assert!(texts(&svg).contains("22:00|23:00|00:00|01:00|02:00"));
}

#[test]
fn dates_are_spaced_by_time_with_ticks_on_the_calendar() {
    for (last, ticks) in [
        ("2026-03-03T12:00", "2 Mar|06:00|12:00|18:00|3 Mar"),
        ("2026-04-01", "2 Mar|9 Mar|16 Mar|23 Mar|30 Mar"),
        ("2027-03-01", "May|Jul|Sep|Nov|2027"),
    ] {
        let svg = drawn(&format!(
            r#"plot(table(#{{ x: ["{last}", "2026-03-02"], y: [1, 2] }}), #{{ x: "x", y: "y" }});"#
        ));
        assert!(
            texts(&svg).contains(ticks) && svg.contains("(2 Mar 2026 to "),
            "{}",
            texts(&svg)
        );
    }
}

#[test]
fn areas_stand_on_each_other_and_a_missing_row_adds_nothing() {
    let rows = r#"let rows = table(#{ x: [0, 1, 2, 0, 2],
        g: ["a", "a", "a", "b", "b"], y: [1, 2, 1, 3, 1] });"#;
    let svg = drawn(&format!(
        r#"{rows} plot(rows, #{{ x: "x", y: "y", by: "g", kind: "area", x_range: [0, 2] }});"#
    ));
    let upper = [
        [0.0, 0.25],
        [0.5, 0.5],
        [1.0, 0.25],
        [1.0, 0.5],
        [0.5, 0.5],
        [0.0, 1.0],
    ];
    assert_eq!(corners(&svg, "area")[1], upper);
    let negative =
        r#"plot(rows.derive("y", |row| -row.y), #{ x: "x", y: "y", by: "g", kind: "area" });"#;
    Desk::new()
        .script(&format!("{rows} {negative}"))
        .says(2, &["cannot be stacked"]);
}

#[test]
fn a_histogram_counts_each_value_once() {
    let svg = drawn(
        r#"let waits = table(#{ wait: [0, 5, 10, 19.9, 20, 35, ()] }).unit("wait", "s");
           plot(waits, #{ x: "wait", kind: "histogram", bin_width: 10 });"#,
    );
    let bins = [
        "0 s to 10 s\nCount: 2",
        "10 s to 20 s\nCount: 2",
        "20 s to 30 s\nCount: 1",
        "30 s to 40 s\nCount: 1",
    ];
    assert_eq!(between(&svg, "<title>Wait: ", "<"), bins);
}

#[test]
fn a_range_cuts_a_line_without_bending_it_and_says_so() {
    let svg = drawn(
        r#"plot(table(#{ x: [0, 1, 2], y: [0, 1, 6] }),
            #{ x: "x", y: "y", x_range: [0, 2], y_range: [(), 2], by: () });"#,
    );
    assert_eq!(
        corners(&svg, "line"),
        [[[0.0, 0.0], [0.5, 0.5], [1.0, 3.0]]]
    );
    assert_in_order(
        &svg,
        &[
            "<g clip-path",
            "class=\"line\"",
            "</g>",
            "1 of the points lie beyond",
        ],
    );
    assert_eq!(svg.matches("class=\"mark\"").count(), 2);
}

#[test]
fn axes_and_legends_have_the_models_labels_and_units() {
    let svg = drawn(
        r#"time_unit("s");
           let rows = sweep("mmc", #{ service_rate: 0.01, servers: 4, patience: 100 },
               #{ arrival_rate: [0.01, 0.03] });
           plot(rows, #{ x: "arrival_rate", y: ["p_wait", "p_abandon"],
               y_lines: [[0.2, "aim"]] });"#,
    );
    assert_in_order(
        &texts(&svg),
        &[
            "0%|10%|20%",
            "40|60|80|100",
            "Arrival rate (per hour)",
            "Must wait|Give up|aim",
        ],
    );
}

#[test]
fn a_plot_takes_its_size_and_name_and_is_the_same_pdf_each_time() {
    let script = r#"let all = (0..40).to_array();
        let rows = table(#{ x: all, y: all, y_half_width: all });
        plot(rows, #{ x: "x", y: ["y", "x"], width: 384, height: 288, legend: "right",
            title: "", x_label: "λ", file: "figure 1.pdf" });"#;
    let desk = Desk::new();
    desk.report(script)
        .sh("for n in 1 2 3; do waitlab run test.rhai --out again; diff -r out again; done")
        .ok();
    assert!(
        desk.read("out/figure 1.svg")
            .contains("viewBox=\"0 0 384 288\"")
    );
    assert!(desk.read("out/report.md").contains("(figure%201.svg)"));
    let pdf =
        String::from_utf8_lossy(&fs::read(desk.path("out/figure 1.pdf")).unwrap()).into_owned();
    assert!(
        pdf.starts_with("%PDF")
            && pdf.contains("/MediaBox [0 0 288 216]")
            && pdf.contains("DejaVuSans")
    );
    desk.write("test.rhai", script.replace('λ', "待"))
        .run("run test.rhai --out out")
        .says(2, &["has no 待"]);
}

#[test]
fn an_option_that_cannot_be_followed_is_refused() {
    let desk = Desk::new();
    for (options, phrase) in [
        (r#"y: "y", stacked: true"#, "can be stacked"),
        (r#"y: "y", bins: 3"#, "histogram"),
        (r#"y: "y", kind: "histogram""#, "takes no y"),
        (r#"y: "y", y_range: [2, 1]"#, "y_range"),
        (r#"y: "y", y_range: [0, 5], log_y: true"#, "y_range"),
        (r#"y: "y", width: 6"#, "pixels"),
        (r#"y: "y", legend: "inside""#, "below, above"),
        (r#"y: "y", file: "../x.svg""#, "plain file name"),
        (r#"y: "y", file: "x.png""#, ".svg or .pdf"),
        (r#"y: "y", file: "Taken""#, "twice"),
        (r#"y: ["x", "y"]"#, "one unit"),
    ] {
        let rows = r#"table(#{ x: [1, 2], y: [1, 2] }).unit("x", "s").unit("y", "min")"#;
        desk.script(&format!(
            r#"save("taken.svg", ""); plot({rows}, #{{ x: "x", {options} }});"#
        ))
        .says(2, &[phrase]);
    }
}

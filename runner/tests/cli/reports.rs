use crate::*;

const REPORT: &str = r#"
    let pair = #{ service_rates: [2, 1], customers: 2000, seed: 9 };
    let waits = sweep("pool_sim", pair, #{ arrival_rate: [1, 2, 3, 2.5] });
    title("Waits"); show(waits, "By demand");
    plot(waits, #{ x: "arrival_rate", y: "mean_wait", title: "Wait" });
    if arg("fail", false) { throw "stopped"; }
"#;

#[test]
fn the_same_inputs_give_the_same_bytes_and_are_recorded() {
    let desk = Desk::new();
    desk.write("test.rhai", REPORT);
    desk.sh(
        "waitlab run test.rhai --set fail=false --out a --latex; waitlab run ./test.rhai --set \
         fail=false --out b --latex --jobs 1; diff -r a b",
    )
    .ok();
    assert_eq!(
        desk.sh("ls a").ok(),
        "plot-1-wait.svg\nreport.html\nreport.md\ntable-1-by-demand.csv\ntable-1-by-demand.tex\n"
    );
    for phrase in [
        concat!("waitlab ", env!("CARGO_PKG_VERSION")),
        "test.rhai (SHA-256",
        "fail=false",
        "Seed: 9",
    ] {
        assert!(desk.read("a/report.md").contains(phrase), "{phrase}");
    }
    assert!(desk.read("a/plot-1-wait.svg").contains("class=\"band\""));
}

#[test]
fn a_failed_run_leaves_the_last_report_and_a_good_one_clears_only_its_own_leftovers() {
    let desk = Desk::new();
    desk.write("test.rhai", REPORT)
        .sh("waitlab run test.rhai --out out; cp -r out before")
        .ok();
    desk.run("run test.rhai --set fail=true --out out")
        .says(2, &["stopped"]);
    desk.sh("trap '' XFSZ; ulimit -f 4; waitlab run test.rhai --set fail=false --out out")
        .says(1, &["cannot write"]);
    desk.sh("diff -r out before").ok();
    desk.write("out/plot-mine.svg", "mine")
        .write("test.rhai", "text(\"short\");")
        .run("run test.rhai --out out")
        .ok();
    assert_eq!(
        desk.sh("ls out").ok(),
        "plot-mine.svg\nreport.html\nreport.md\n"
    );
}

#[test]
fn a_script_writes_only_inside_out() {
    let desk = Desk::new();
    for name in [
        "../escaped.txt",
        "/tmp/escaped.txt",
        "a/../../escaped.txt",
        "..",
        "report.html",
    ] {
        desk.write("test.rhai", format!("save({name:?}, \"x\");"))
            .run("run test.rhai --out out")
            .says(2, &["cannot save"]);
    }
    desk.write("outside.txt", "mine")
        .write("test.rhai", "save(\"link.txt\", \"new\");");
    desk.sh("mkdir -p out; ln -s ../outside.txt out/link.txt; waitlab run test.rhai --out out")
        .ok();
    assert_eq!(
        [desk.read("outside.txt"), desk.read("out/link.txt")],
        ["mine", "new"]
    );
}

#[test]
fn users_text_stays_text_in_every_language() {
    let desk = Desk::new();
    let script = r#"
        let servers = table(#{ name: ["<b>", "a|b", "=1+1", "50% \"x\"_\\"], rate: [1, 2, 3, -4] });
        title("<script>"); show(servers);
        plot(servers, #{ x: "name", y: "rate", by: "name", kind: "bars", title: "&" });
    "#;
    desk.write("test.rhai", script)
        .run("run test.rhai --out out --latex")
        .ok();
    assert_eq!(
        desk.read("out/table-1.csv"),
        "name,rate\n<b>,1\na|b,2\n'=1+1,3\n\"50% \"\"x\"\"_\\\",-4\n"
    );
    assert!(desk.read("out/table-1.tex").contains(
        "\\textless{}b\\textgreater{} & 1 \\\\\na\\textbar{}b & 2 \\\\\n=1+1 & 3 \\\\\n50\\% \
         \"x\"\\_\\textbackslash{} & -4"
    ));
    assert!(
        desk.read("out/report.md")
            .contains("| &lt;b&gt; | 1 |\n| a\\|b | 2 |")
    );
    for file in ["out/report.html", "out/plot-1.svg"] {
        assert!(!desk.read(file).contains("<b>") && desk.read(file).contains("&lt;b&gt;"));
    }
    assert_eq!(desk.read("out/report.html").matches("<script>").count(), 1);
}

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
            for kind in ["line", "points", "bars"] {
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
        plots.matches("<svg").count() == 56 && !plots.contains("NaN") && !plots.contains("inf")
    );
}

#[test]
fn a_long_table_is_abridged_in_the_page_and_whole_in_its_file() {
    let desk = Desk::new();
    let script = r#"
        let long = sweep("mmc", #{ service_rate: 1, servers: 2 },
            #{ arrival_rate: linspace(0, 1.9, 100000) });
        show(long); plot(long, #{ x: "arrival_rate", y: "mean_wait" });
    "#;
    desk.write("test.rhai", script)
        .run("run test.rhai --out out")
        .ok();
    assert!(
        desk.read("out/report.html").len() < 1_000_000
            && desk.read("out/report.html").contains("of 100000 rows")
    );
    assert_eq!(desk.read("out/table-1.csv").lines().count(), 100_001);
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
    assert!(lines.contains("load = 0.99999991") && lines.contains("load = 0.99999992"));
}

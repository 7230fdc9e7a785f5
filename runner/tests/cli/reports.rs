use crate::*;

pub const REPORT: &str = r#"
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
fn the_answer_comes_first_and_doubts_fold_below_whatever_the_order_of_the_calls() {
    let script = r#"
        caution(["first doubt", "first doubt"]);
        details("Small print");
        text("folded words");
        heading("Evidence");
        text("open words");
        evaluate("pool_sim", #{ arrival_rate: 0.99, service_rates: [1],
            customers: 200, warm_up: 0 });
        recommend("Hire two.");
        headline("Agents", 14.23456, "at noon");
        setting("within", "90s", "the wait to allow");
        title("The title");"#;
    let desk = Desk::new();
    desk.report(script);
    let order = [
        "The title",
        "Agents",
        "14.23",
        "at noon",
        "Hire two.",
        "Evidence",
        "open words",
        "<details",
        "cautions",
        "first doubt",
        "pool",
        "</details>",
        "<details",
        "Small print",
        "folded words",
        "</details>",
        "<details",
        "within",
        "90 s",
        "the wait to allow",
    ];
    let page = desk.read("out/report.html");
    assert_in_order(page.split_once("<main>").unwrap().1, &order);
    assert_in_order(&desk.read("out/report.md"), &order);
    assert_eq!(page.matches("first doubt").count(), 1);
    assert!(!page.contains("<nav"));
}

#[test]
fn a_long_report_lists_its_headings_or_else_its_captions() {
    let desk = Desk::new();
    let by_headings = r#"for name in ["One", "Two", "Three"] { heading(name); }"#;
    let by_captions = r#"for n in 1..=6 { show(table(#{ x: [n] }), `Rows ${n}`); }"#;
    for (script, target, text) in [
        (by_headings, "part-2-two", "Two"),
        (by_captions, "table-6-rows-6", "Rows 6"),
    ] {
        desk.report(script);
        let anchor = format!("id=\"{target}\"");
        assert_in_order(
            &desk.read("out/report.html"),
            &[
                "<nav",
                &format!("href=\"#{target}\">{text}<"),
                "</nav>",
                &anchor,
            ],
        );
        assert_in_order(
            &desk.read("out/report.md"),
            &[&format!("[{text}](#{target})"), &anchor],
        );
    }
}

#[test]
fn a_days_minutes_show_whole() {
    let desk = Desk::new();
    desk.report("show(table(#{ minute: (0..1440).to_array() }));");
    let page = desk.read("out/report.html");
    assert_eq!(page.matches("<tr>").count(), 1441);
    assert!(!page.contains("scroll long"));
}

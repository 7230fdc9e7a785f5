use crate::*;

#[test]
fn every_script_in_the_checkout_runs() {
    let desk = Desk::new();
    let listed = desk
        .sh(&format!(
            "find '{}' -name '*.rhai'",
            checkout().join("scripts").display()
        ))
        .ok();
    assert!(listed.lines().count() >= 12);
    for script in listed.lines() {
        desk.run(&format!("run '{script}' --out report")).ok();
        assert!(desk.read("report/report.html").contains("</html>"));
    }
    let generated =
        fs::read_to_string(checkout().join("scripts/examples/data/generated_calls.csv")).unwrap();
    let again = desk.read("report/generated_calls.csv");
    assert_eq!(again.lines().next(), generated.lines().next());
    assert!(again.lines().count().abs_diff(generated.lines().count()) < 250);
}

#[test]
fn the_examples_are_written_out_once_and_run_there() {
    let desk = Desk::new();
    assert!(desk.run("examples").ok().contains("mixed_fleet.rhai"));
    desk.run("examples here").ok();
    assert!(
        desk.run("run here/call_centre.rhai")
            .ok()
            .contains("Roster 15 agents")
    );
    desk.write("here/gpu_mix.rhai", "mine")
        .run("examples here")
        .says(2, &["exists already"]);
    assert_eq!(desk.read("here/gpu_mix.rhai"), "mine");
}

#[test]
fn arithmetic_is_what_a_formula_means() {
    let truths = [
        "1/2 == 0.5",
        "[7, 8, 9][4/2] == 9",
        "{ let x = 1; x /= 4; x == 0.25 }",
        "{ let m = #{ a: [3] }; m.a[0] /= 2; m.a[0] == 1.5 }",
        "inf > 20",
        "1e-20 > 0.0",
        "0.1 + 0.2 != 0.3",
        "!(0.0/0.0 == 0.0/0.0)",
        "2 == 2.0",
        "sqrt(4) == 2",
        "2 ** -1 == 0.5",
        "10 ** 20 == 1e20",
        "3 - 2**2 == -1",
        "(-2)**2 == 4",
        "-(2**2) == -4",
        "(1..4).map(|k| k * k) == [1, 4, 9]",
        "max(1, 2.5) == 2.5",
        "{ let a = [2, 0.5, 1]; a.sort(); a == [0.5, 1, 2] }",
        "linspace(0.1, 0.5, 5)[2] == 0.3",
        "evaluate(\"mmc\", #{ arrival_rate: 1, service_rate: 1, servers: 2.0 }).load == 0.5",
    ];
    Desk::new().assert_true("", &truths);
}

#[test]
fn an_error_shows_the_file_the_line_and_a_caret() {
    let desk = Desk::new();
    let misspelt = "let r = evaluate(\"mmc\", #{ arrival_rate: 1, service_rate: 2, servers: 1 \
                    });\nprint(r.mean_wiat);";
    desk.script(misspelt).says(
        2,
        &[
            "did you mean `mean_wait`",
            "test.rhai:2:9",
            "2 | print(r.mean_wiat);\n  |         ^",
        ],
    );
    for (code, phrase) in [
        ("2^3", "write **"),
        ("-2**2", "ambiguous"),
        ("let x = 2; -x**2", "ambiguous"),
        ("log(10)", "ln(x)"),
        ("0.1..0.9", "linspace"),
        ("let = 3;", "syntax error"),
    ] {
        desk.script(code).says(2, &[phrase, "test.rhai:1:", "^"]);
    }
    desk.script("evaluate(\"mmc\", #{ arrival_rate: 3, service_rate: 2, servers: 1 })")
        .says(2, &["unstable", "test.rhai:1:1"]);
    desk.write("lib/helper.rhai", "fn broken() {\n  missing + 1\n}");
    desk.script("import \"lib/helper\" as helper;\nhelper::broken();")
        .says(2, &["lib/helper.rhai:2:3", "reached from test.rhai:2"]);
    desk.script(
        "sweep(\"mmc\", #{ arrival_rate: 1, service_rate: 1 }, #{ servers: 1..3 }).derive(\"x\", \
         |row| row.mean_wiat)",
    )
    .says(2, &["did you mean"]);
}

#[test]
fn runaway_scripts_are_refused() {
    let desk = Desk::new();
    desk.script("fn f(n) { f(n + 1) } f(0)")
        .says(2, &["1000 deep"]);
    desk.script("fn f(n) { [1].map(|x| f(n + 1)) } f(0)")
        .says(2, &["1000 deep"]);
    desk.script("import \"test\" as me;")
        .says(2, &["imports itself"]);
    desk.script(&"(".repeat(100_000)).says(2, &["syntax error"]);
    let greedy = [
        "let s = \"x\"; loop { s += s; }",
        "let a = [1]; loop { a += a; }",
        "[].pad(1000000000000, 0)",
        "blob(1000000000000)",
        "linspace(0, 1, 1e12)",
    ];
    for code in greedy {
        desk.write("test.rhai", code)
            .sh("WAITLAB_SCRIPT_MEMORY_MB=64 waitlab run test.rhai")
            .says(2, &["memory limit of 64 MB"]);
    }
    desk.script(
        "sweep(\"mmc\", #{ service_rate: 1 }, #{ servers: 1..90000, arrival_rate: 1..90000 })",
    )
    .says(2, &["memory limit"]);
}

#[test]
fn scripts_run_the_same_however_they_are_saved() {
    let desk = Desk::new();
    for bytes in encodings("// λ\nprint(`ρ = ${1/4}\nend`);\n") {
        assert_eq!(
            desk.write("test.rhai", bytes).run("run test.rhai").ok(),
            "ρ = 0.25\nend\n"
        );
    }
}

#[test]
fn tables_are_reshaped_with_unstable_rows_kept_as_gaps() {
    let script = r#"
        let grid = sweep("mmc", #{ service_rate: 1 }, #{ servers: [1, 2], arrival_rate: [0.5, 1] });
        let prices = table([#{ servers: 1.0, price: 10 }, #{ servers: 2, price: 18 }]);
        let costs = grid.join(prices, "servers")
            .derive("cost", |row| row.price + round(3 * row.mean_in_system));
        print(costs.sort_descending("cost").select(["servers", "arrival_rate", "status", "cost"]));
        print(costs.filter(|row| row.cost > 0)
            .summarize("servers", |rows| #{ stable: rows.len(), mean: mean(rows["cost"]) }));
        print(args.label + grid.len());
    "#;
    let expected = "servers,arrival_rate,status,cost\n2,1,ok,22\n2,0.5,ok,20\n1,0.5,ok,13\n1,1,\
                    unstable,\nservers,stable,mean\n1,1,13\n2,2,21\ndata/rows.csv4\n";
    assert_eq!(
        Desk::new()
            .write("test.rhai", script)
            .run("run test.rhai --format csv --set label=data/rows.csv")
            .ok(),
        expected
    );
}

#[test]
fn a_closed_pipe_is_quiet() {
    let desk = Desk::new();
    desk.write("test.rhai", "loop { print(1); }");
    for command in [
        "run test.rhai",
        "sweep mmc service_rate=1 servers=2 --over 'arrival_rate=linspace(0,1,1e9)'",
    ] {
        assert_eq!(
            desk.run(&format!("{command} | head -1")).says(0, &[]).err,
            ""
        );
    }
}

#[test]
fn an_empty_cell_empties_a_result_and_hides_no_other_fault() {
    let derive = |formula: &str| {
        let rows = "table(#{ x: [()], y: [2] })";
        Desk::new().script(&format!(
            r#"print({rows}.derive("z", |row| {formula})["z"]);"#
        ))
    };
    let gaps = [
        "row.x * 2",
        "-row.x",
        "row.x + row.x",
        "sqrt(row.x)",
        "row.x.len()",
        "digits(row.x, 2)",
        "row.y < row.x",
        "{ let sum = 1.5; sum += row.x; sum }",
        "[1].map(|k| k - row.x)",
    ];
    for formula in gaps {
        assert_eq!(derive(formula).ok(), "[()]\n", "{formula}");
    }
    for formula in [
        "sqr(row.y)",
        "nothing()",
        "[1].map(|k| sqr(k))",
        r#"{ throw "a list, not ()" }"#,
    ] {
        derive(formula).says(2, &["test.rhai:1"]);
    }
}

#[test]
fn a_script_is_told_of_options_and_a_command_of_flags() {
    let desk = Desk::new();
    desk.write("log.csv", "time\n01/02/2024 9:00\n01/03/2024 9:00\n");
    desk.run("fit log.csv --arrival time")
        .says(2, &["give --date-order dmy or mdy"]);
    desk.script(r#"fit("log.csv", #{ arrival: "time" })"#)
        .says(2, &["give date_order = dmy or mdy"]);
}

#[test]
fn each_map_keeps_the_order_that_it_was_written_in() {
    let script = r#"
        import "other" as other;
        fn first(axes) { sweep("mmc", #{ service_rate: 9 }, axes).columns()[0] }
        let early = #{ servers: [1], arrival_rate: [2] };
        let both = [early, #{ arrival_rate: [2], servers: [1] }];
        early.servers = [3];
        print(`${first(early)} ${first(both[1])} ${first(both[0])} ${first(other::axes())}`);
        print(table([#{ z: 1, a: 2 }]).columns() + table([#{ a: 2, z: 1 }]).columns());
        print(#{ z: 1, a: 2 }.keys() + [-#{ z: 1, a: 2 }.a, #{ z: 1, a: 2 } == #{ a: 2, z: 1 }]);
        let m = #{ z: "é", a: 2 }; #{ b: m, c: m.y }
    "#;
    let desk = Desk::new();
    desk.write(
        "other.rhai",
        "fn axes() { #{ arrival_rate: [1], servers: [1] } }",
    );
    let expected = r#"servers arrival_rate servers arrival_rate
["z", "a", "a", "z"]
["a", "z", -2, true]
"#;
    assert_eq!(
        desk.script(script).says(2, &["test.rhai:10:50"]).out,
        expected
    );
}

use crate::*;

const GRID: &str =
    "sweep mmc service_rate=1 --over servers=0..=3 --over 'arrival_rate=linspace(0.1,2.9,50)'";

#[test]
fn rows_come_in_order_and_failed_points_are_marked() {
    let ran = Desk::new()
        .run(
            "sweep mmc service_rate=1 --over servers=0..=1 --over arrival_rate=[0.5,1] --format \
             csv",
        )
        .says(0, &["2 of the rows are invalid", "servers = 0"]);
    let starts = [
        "servers,arrival_rate,status,load,",
        "0,0.5,invalid,,",
        "0,1,invalid,,",
        "1,0.5,ok,0.5,",
        "1,1,unstable,,",
    ];
    assert_eq!(ran.out.lines().count(), starts.len());
    assert!(
        ran.out
            .lines()
            .zip(starts)
            .all(|(line, start)| line.starts_with(start) && line.split(',').count() == 16),
        "{}",
        ran.out
    );
}

#[test]
fn a_fault_that_every_point_shares_stops_the_sweep_before_it_writes() {
    let desk = Desk::new();
    desk.write("out.csv", "precious");
    for (arguments, phrase) in [
        ("service_rate=-1 --over servers=1..3", "service_rate = -1"),
        ("service_rate=1 --over server=1..3", "did you mean"),
        ("service_rate=1 --over servers=3..1", "no values"),
        (
            "--over servers=1..1000000 --over service_rate=1..1000000",
            "sweep points",
        ),
    ] {
        desk.run(&format!(
            "sweep mmc arrival_rate=1 {arguments} --out out.csv"
        ))
        .says(2, &[phrase]);
    }
    assert_eq!(desk.read("out.csv"), "precious");
}

#[test]
fn flags_a_file_and_a_script_give_the_same_bytes_on_any_number_of_threads() {
    let desk = Desk::new();
    let expected = desk.run(&format!("{GRID} --format csv --jobs 1")).ok();
    desk.run(&format!("{GRID} --save grid.ron")).ok();
    assert_eq!(
        desk.run("sweep grid.ron --format csv --jobs 7").ok(),
        expected
    );
    let grid =
        r#""mmc", #{ service_rate: 1 }, #{ servers: 0..=3, arrival_rate: linspace(0.1, 2.9, 50) }"#;
    desk.write(
        "test.rhai",
        format!("print(sweep({grid})); save_sweep(\"grid.ron\", {grid});"),
    );
    assert_eq!(
        desk.run("run test.rhai --format csv --out report").ok(),
        expected
    );
    assert_eq!(
        desk.run("sweep report/grid.ron --format csv").ok(),
        expected
    );
    desk.write(
        "later.ron",
        desk.read("grid.ron").replace("version: 1", "version: 2"),
    )
    .run("sweep later.ron")
    .says(2, &["format version 2"]);
}

#[test]
fn a_file_cut_at_any_byte_is_finished_exactly() {
    let desk = Desk::new();
    for name in ["out.csv", "out.json", "out.md"] {
        desk.run(&format!("{GRID} --out {name}")).ok();
        let whole = desk.read(name);
        for cut in [
            0,
            1,
            30,
            whole.find('\n').unwrap() + 1,
            400,
            whole.len() / 2,
            whole.len() - 3,
            whole.len() - 1,
            whole.len(),
        ] {
            desk.write(name, &whole[..cut])
                .run(&format!("{GRID} --out {name} --resume"))
                .ok();
            assert_eq!(desk.read(name), whole, "cut at {cut}");
        }
    }
    assert_eq!(
        serde_json::from_str::<Vec<Value>>(&desk.read("out.json"))
            .unwrap()
            .len(),
        200
    );
}

#[test]
fn resume_finishes_after_a_signal_or_a_failed_write() {
    let desk = Desk::new();
    let sweep =
        "sweep mmc service_rate=1 servers=12 --over 'arrival_rate=linspace(0.1,11,1000000)'";
    desk.run(&format!("{sweep} --out whole.csv")).ok();
    let whole = desk.read("whole.csv").len() as u64;
    for (signal, code) in [("INT", Some(130)), ("KILL", None)] {
        let name = format!("{signal}.csv");
        let length = || fs::metadata(desk.path(&name)).map_or(0, |file| file.len());
        let mut running = desk
            .shell(&format!(
                "exec waitlab {sweep} --jobs 1 --out {name} 2>/dev/null"
            ))
            .spawn()
            .unwrap();
        let killing = format!(
            "until [ -s {name} ]; do kill -0 {0}; done; kill -{signal} {0}",
            running.id()
        );
        desk.sh(&killing).ok();
        assert_eq!(running.wait().unwrap().code(), code);
        assert!(length() < whole);
        desk.sh(&format!(
            "waitlab {sweep} --out {name} --resume && cmp whole.csv {name}"
        ))
        .ok();
    }
    // A limit on file size fails a write half way, as a full disk does.
    desk.sh(&format!(
        "trap '' XFSZ; ulimit -f 500; waitlab {sweep} --out full.csv"
    ))
    .says(1, &["--resume"]);
    desk.sh(&format!(
        "waitlab {sweep} --out full.csv --resume && cmp whole.csv full.csv"
    ))
    .ok();
}

#[test]
fn resume_refuses_another_sweeps_file_and_leaves_it_alone() {
    let desk = Desk::new();
    let other = GRID.replace("service_rate=1", "service_rate=2");
    desk.run(&format!("{GRID} --out out.csv")).ok();
    let before = desk.read("out.csv");
    desk.run(&format!("{other} --out out.csv --resume"))
        .says(2, &["another sweep"]);
    desk.run(&format!("{GRID} --shard 1/2 --out out.csv --resume"))
        .says(2, &["shard 1/1"]);
    assert_eq!(desk.read("out.csv"), before);
    desk.sh(&format!("waitlab {other} --format csv > out.csv"))
        .ok();
    desk.run(&format!("{GRID} --out out.csv --resume"))
        .says(2, &["another sweep"]);
    desk.write("notes.csv", "mine\n")
        .run(&format!("{GRID} --out notes.csv --resume"))
        .says(2, &["no label"]);
}

#[test]
fn merged_shards_equal_the_whole_and_faulty_parts_are_named() {
    let desk = Desk::new();
    let sweep = "sweep pool_sim service_rates=[2,1] customers=500 --over arrival_rate=[1,2,3]";
    for format in ["csv", "json", "md"] {
        // More shards than points leaves some empty.
        desk.sh(&format!(
            "for i in 1 2 3 4 5; do waitlab {sweep} --shard $i/5 --format {format} --out p$i; done"
        ))
        .ok();
        assert_eq!(
            desk.run("merge p5 p1 p3 p2 p4").ok(),
            desk.run(&format!("{sweep} --format {format}")).ok()
        );
    }
    desk.run(&format!(
        "{sweep} seed=2 --shard 3/5 --format md --out stranger"
    ))
    .ok();
    desk.write("p4", "cut")
        .run("merge p1 p1 stranger p4 p5 --out all")
        .says(
            2,
            &[
                "missing: shard 2/5, 3/5",
                "stranger is foreign",
                "both shard 1/5",
                "p4 (shard 4/5) was cut",
            ],
        );
    assert!(!desk.path("all").exists());
}

#[test]
fn an_entry_of_a_list_is_an_axis_and_a_column() {
    let desk = Desk::new();
    let pool = "pool arrival_rate=4 'service_rates=[3,1]' 'counts=[2,0]'";
    let rows = desk.json(&format!(
        "sweep {pool} --over 'counts[1]=0..=2' --column \
        'server_utilization[1]' --column response_quantile"
    ));
    let last = desk.json(&format!("eval {pool} 'counts[1]=2' quantile=0.95"));
    assert_eq!(last["params"]["counts"], serde_json::json!([2, 2]));
    assert_eq!(rows[2]["counts[1]"], 2);
    assert_eq!(
        rows[2]["server_utilization[1]"],
        last["metrics"]["server_utilization"][1]
    );
    assert_eq!(
        rows[2]["response_quantile"],
        last["metrics"]["response_quantile"]
    );
    for (flags, cause) in [
        (
            "--over 'counts[2]=0..=2'",
            "there is no counts[2] in counts = [2, 0]",
        ),
        ("--over 'patience[0]=[1,2]'", "patience takes a number"),
        (
            "--over 'counts[1]=[1]' --over 'counts[ 1]=[2]'",
            "both swept",
        ),
        (
            "--over 'counts[1]=[1]' --column 'mean_wait[0]'",
            "mean_wait is one number",
        ),
        (
            "--over 'counts[1]=[1]' --column 'distribution[0]'",
            "needs the parameter states",
        ),
    ] {
        desk.run(&format!("sweep {pool} {flags}")).says(2, &[cause]);
    }
}

#[test]
fn an_entry_of_a_curve_is_an_axis_in_a_script() {
    let script = r#"
        let fixed = #{ arrival_rate: 1, rate_curves: [[2, 3]], limit: 2 };
        let rows = sweep("concurrent", fixed, #{ "rate_curves[0][1]": [4, 5] }, ["split[0]"]);
        print(`${rows["total_rate"]} ${rows["split[0]"]}`);"#;
    assert!(
        Desk::new()
            .write("a.rhai", script)
            .run("run a.rhai")
            .ok()
            .contains("[4.0, 5.0] [2, 2]")
    );
}

#[test]
fn metrics_that_a_model_has_gained_follow_accuracy() {
    let threshold = "threshold 'service_rates=[3,1]' --format csv";
    for command in [
        format!("sweep {threshold} --over 'arrival_rate=[1]'"),
        format!("eval {threshold} arrival_rate=1"),
    ] {
        assert!(
            Desk::new()
                .run(&command)
                .ok()
                .contains(",ceiling_rule,accuracy,p_block,p_abandon\n")
        );
    }
}

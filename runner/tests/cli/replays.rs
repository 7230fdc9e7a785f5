//! From a log to its replay.

use crate::*;

#[test]
fn a_log_with_bursts_is_sized_by_its_replay() {
    let desk = Desk::new();
    // Every ten minutes, twelve customers come within a second, each for ten.
    let row = |index: u32| {
        format!(
            "{},10\n",
            f64::from(600 * (index / 12)) + f64::from(index % 12) / 12.0
        )
    };
    desk.write(
        "log",
        "t,work\n".to_owned() + &(0..600).map(row).collect::<String>(),
    );
    desk.run("fit log --replay --out replay.ron")
        .says(0, &["replay all 600 arrivals"]);
    let question =
        "solve pool_sim --params replay.ron --min 'counts[0]' --where 'wait_quantile<=1'";
    assert!(desk.run(question).ok().starts_with("counts[0] = 12"));
}

#[test]
fn a_script_replays_a_log_from_standard_input() {
    let desk = Desk::new();
    desk.write(
        "log",
        "time,talk\n2026-03-02 08:00:00,9\n2026-03-02 08:00:10,9\n2026-03-02 08:00:20,9\n",
    );
    let script = r#"
        let calls = read_log("-");
        let replay = #{ arrival_times: calls["arrival"], work: calls["service"] };
        print(evaluate("pool_sim", replay + #{ service_rates: [1] }).utilization * 29);
        print(fit("-").rows);
    "#;
    let printed = desk
        .write("test.rhai", script)
        .sh("cat log | waitlab run test.rhai")
        .ok();
    let numbers: Vec<f64> = printed.lines().map(|line| line.parse().unwrap()).collect();
    assert_near(&numbers[0].into(), 27.0, 1e-12);
    assert_eq!(numbers[1], 3.0);
}

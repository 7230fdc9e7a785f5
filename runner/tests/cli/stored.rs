//! Files as each release stored them. They are never edited, and every later release must open
//! them.

use crate::*;

fn desk_with(version: &str) -> Desk {
    let desk = Desk::new();
    desk.sh(&format!(
        "cp -r '{}'/. .",
        checkout()
            .join("runner/tests/stored")
            .join(version)
            .display()
    ))
    .ok();
    desk
}

#[test]
fn version_1_parameters_open() {
    let load = 0.022_336_267_92 / (4.0 * 0.005_594_929_74 + 6.0 * 0.003_413_341_172);
    assert_near(
        &desk_with("v1").json("eval pool --params params.ron")["metrics"]["load"],
        load,
        1e-12,
    );
}

#[test]
fn a_version_1_sweep_resumes_from_its_partial_result() {
    let desk = desk_with("v1");
    let stored = desk.read("partial.csv");
    desk.run("sweep sweep.ron --out partial.csv --resume").ok();
    let finished = desk.read("partial.csv");
    assert!(
        stored.lines().count() < 9 && finished.starts_with(stored.rsplit_once('\n').unwrap().0)
    );
    assert_eq!(finished.lines().count(), 9);
    assert!(
        finished
            .lines()
            .last()
            .unwrap()
            .starts_with("random,4,unstable")
    );
}

#[test]
fn version_1_figures_open() {
    let script = r#"figures("figures.ron").compare("means", |load, column| {
        evaluate("mmc", #{ arrival_rate: load, service_rate: 1, servers: 1 })[column]
    });"#;
    let cells = desk_with("v1")
        .write("check.rhai", script)
        .run("reproduce check.rhai --format csv")
        .ok();
    assert_eq!(
        [
            cells.matches("matches").count(),
            cells.matches("erratum").count()
        ],
        [2, 1]
    );
}

#[test]
fn a_version_1_simulated_sweep_resumes_with_a_note() {
    let desk = desk_with("v1");
    let stored = desk.read("simulated.csv");
    let resume = "sweep simulated.ron --out simulated.csv --resume";
    desk.run(resume).says(0, &["begun by another release"]);
    let finished = desk.read("simulated.csv");
    assert!(stored.lines().count() == 3 && finished.starts_with(&stored));
    let cells: Vec<usize> = finished
        .lines()
        .map(|line| line.split(',').count())
        .collect();
    assert_eq!(cells, [cells[0]; 5]);
    desk.run("sweep simulated.ron --out simulated.csv").ok();
    assert_eq!(desk.run(resume).err, "");
}

//! Output on a narrow terminal.

use crate::*;

const SWEEP: &str = "sweep pool_sim service_rates=[2,1] customers=500 --over \
    allocation=fastest,random --over arrival_rate=[0.5,1,3.5]";

#[test]
fn every_line_fits_and_no_word_is_lost() {
    let desk = Desk::new();
    desk.run("examples .").ok();
    let commands = [
        SWEEP,
        "models",
        "models --all",
        "examples",
        "eval pool_sim arrival_rate=9 service_rates=[1,2,3,1,2,3,1,2,3] customers=500",
        "fit data/generated_calls.csv",
        "run call_centre.rhai",
        "run call_centre.rhai --help",
        "run chat_concurrency.rhai",
        "reproduce zhao",
    ];
    for command in commands {
        let whole = desk.run(command).ok();
        for width in [80, 60] {
            let fitted = desk.sh(&format!("COLUMNS={width} waitlab {command}")).ok();
            // A word of a command cannot be broken.
            let is_too_long =
                |line: &&str| line.chars().count() > width && !line.trim_start().starts_with('\'');
            assert_eq!(
                fitted.lines().find(is_too_long),
                None,
                "{command} at {width}"
            );
            let words: std::collections::HashSet<&str> = fitted.split_whitespace().collect();
            let is_lost = |word: &&str| !words.contains(word) && !word.starts_with(['-', '=']);
            assert_eq!(
                whole.split_whitespace().find(is_lost),
                None,
                "{command} at {width}"
            );
        }
    }
}

#[test]
fn each_panel_of_a_sweep_repeats_its_axes_and_data_stay_whole() {
    let desk = Desk::new();
    let fitted = desk.sh(&format!("COLUMNS=80 waitlab {SWEEP}")).ok();
    let panels: Vec<&str> = fitted.split("\n\n").collect();
    assert!(panels.len() > 3);
    for panel in panels {
        assert_in_order(
            panel,
            &["allocation arrival_rate", "fastest 0.5", "random 3.5"],
        );
    }
    assert_eq!(desk.run(SWEEP).ok().lines().count(), 7);
    assert_eq!(
        desk.sh(&format!("COLUMNS=40 waitlab {SWEEP} --format csv"))
            .ok()
            .lines()
            .count(),
        7
    );
}

#[test]
fn a_message_that_goes_to_a_log_stays_on_one_line() {
    let ran = Desk::new().sh("COLUMNS=40 waitlab eval mmc arrival_rate=2 service_rate=1 servers=1");
    assert_eq!(ran.says(2, &["unstable"]).err.lines().count(), 1);
}

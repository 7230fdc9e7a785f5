//! `solve` on questions whose answers can be worked out by hand.

use std::ops::ControlFlow;
use waitlab_core::Record;
use waitlab_study::Goal::{Greatest, Least};
use waitlab_study::{
    Answer, Comparison, Error, Goal, Progress, Question, Result, Target, Unobserved, solve,
};
use waitlab_testkit::{Lab, assert_close, inputs};

static LAB: Lab = Lab::new(&[waitlab_classic::models, waitlab_pool::models]);

/// `targets` are separated by spaces.
fn ask(model: &str, inputs: &Record, goal: Goal, vary: &str, targets: &str) -> Result<Answer> {
    let targets = targets
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_>>()?;
    let question = Question {
        vary: vary.parse()?,
        goal,
        targets,
        between: None,
        fractional: false,
    };
    solve(
        LAB.registry().get(model)?,
        inputs.clone(),
        &question,
        &Unobserved,
    )
}

#[test]
fn one_server_gives_its_closed_forms() {
    // M/M/1 responds in 1 / (μ − λ), and a room for K blocks 1 / (K + 1) at load 1.
    let queue = inputs!(arrival_rate = 2, service_rate = 3, servers = 1);
    let cases = [
        (Greatest, "arrival_rate", "mean_response<=2", 2.5),
        (Least, "service_rate", "mean_response<=2", 2.5),
        (
            Least,
            "arrival_rate",
            "utilization>=90.01% utilization<=90.02%",
            2.7003,
        ),
        (
            Greatest,
            "arrival_rate",
            "utilization>=90.01% utilization<=90.02%",
            2.7006,
        ),
        (
            Least,
            "wait_target",
            "service_level>=0.9",
            (20.0_f64 / 3.0).ln(),
        ),
        (Least, "servers", "utilization<=1e-3", 667.0),
        (Greatest, "servers", "utilization>=1e-3", 666.0),
    ];
    for (goal, vary, targets, expected) in cases {
        let answer = ask("mmc", &queue, goal, vary, targets).unwrap();
        assert_close(
            targets,
            answer.value.as_number().unwrap(),
            expected,
            1e-12,
            0.0,
        );
        assert_eq!(answer.params.get(vary), Some(&answer.value));
    }
}

#[test]
fn a_bound_that_is_met_exactly_counts_unless_the_sign_is_strict() {
    let fleet = inputs!(arrival_rate = 9, service_rates = [3, 1], counts = [2, 0]);
    for (target, expected) in [("load<=0.9", 4), ("load<0.9", 5)] {
        let answer = ask("pool", &fleet, Least, "counts[1]", target).unwrap();
        assert_eq!(
            answer.params.get("counts"),
            Some(&[2, expected].into()),
            "{target}"
        );
    }
}

#[test]
fn a_question_with_no_answer_says_why() {
    let queue = inputs!(arrival_rate = 3, service_rate = 2);
    let cases = [
        (
            Least,
            "servers",
            "mean_response<=0.4",
            "the best that can be reached is mean_response = 0.5",
        ),
        (Greatest, "servers", "mean_wait<=1", "no greatest servers"),
        (
            Least,
            "servers",
            "service_level>=0.8",
            "needs the parameter wait_target",
        ),
        (Least, "servers", "mean_wiat<=1", "did you mean `mean_wait`"),
        (Least, "servers", "mean_wait<=0", "only by rounding"),
        (Least, "servers", "mean_wait=1", "needs <=, >=, < or >"),
        (
            Least,
            "servers",
            "mean_wait<=1/3",
            "`1/3` is not a finite number",
        ),
        (Least, "servers", "mean_wait[0]<=1", "drop the brackets"),
        (
            Least,
            "servers[x]",
            "mean_wait<=1",
            "name an entry like servers[0]",
        ),
        (
            Least,
            "servers[0]",
            "mean_wait<=1",
            "there is no servers[0]",
        ),
        (Least, "servers", "", "there is no target"),
    ];
    for (goal, vary, targets, cause) in cases {
        let error = ask("mmc", &queue, goal, vary, targets).unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains(cause),
            "{targets}: {error}"
        );
    }
}

#[test]
fn between_narrows_the_search_and_an_observer_can_cancel_it() {
    let mmc = LAB.registry().get("mmc").unwrap();
    let queue = inputs!(arrival_rate = 3, service_rate = 2);
    let target = Target::new("mean_wait".parse().unwrap(), Comparison::AtMost, 1.0);
    let question = Question {
        between: Some([4.5, 9.0]),
        ..Question::least("servers".parse().unwrap(), vec![target])
    };
    assert_eq!(
        solve(mmc, queue.clone(), &question, &Unobserved)
            .unwrap()
            .value,
        5.into()
    );
    let stop = |_: Progress| ControlFlow::Break(());
    assert_eq!(
        solve(mmc, queue, &question, &stop).unwrap_err(),
        Error::Cancelled
    );
}

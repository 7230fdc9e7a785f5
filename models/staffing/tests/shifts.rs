//! `shifts` against trying every choice.

use proptest::prelude::*;
use waitlab_core::{Accuracy, Error, Record};
use waitlab_testkit::{Lab, inputs, seeded};

static LAB: Lab = Lab::new(&[waitlab_staffing::models]);

#[test]
fn the_declarations_are_sound() {
    LAB.check_declarations();
}

fn coverage(patterns: &[Vec<i32>], counts: &[f64]) -> Vec<f64> {
    let at = |interval: usize| {
        patterns
            .iter()
            .zip(counts)
            .map(|(pattern, count)| f64::from(pattern[interval]) * count)
            .sum()
    };
    (0..patterns[0].len()).map(at).collect()
}

fn covers(patterns: &[Vec<i32>], counts: &[f64], required: &[i32]) -> bool {
    coverage(patterns, counts)
        .iter()
        .zip(required)
        .all(|(has, needs)| *has >= f64::from(*needs))
}

fn cost(costs: &[f64], counts: &[f64]) -> f64 {
    costs
        .iter()
        .zip(counts)
        .map(|(cost, count)| cost * count)
        .sum()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_choice_is_cheaper(
        patterns in prop::collection::vec(prop::collection::vec(0..=1, 6), 6),
        required in prop::collection::vec(0..=3, 6),
        costs in prop::collection::vec(prop_oneof![Just(0.0), Just(1.0), Just(2.5), 0.5..4.0], 6),
        available in prop::collection::vec(1..=4, 6),
    ) {
        let counts_of =
            |code: i32| [0, 1, 2, 3, 4, 5].map(|kind| f64::from(code >> (2 * kind) & 3));
        let is_allowed = |counts: &[f64; 6]| {
            counts
                .iter()
                .zip(&available)
                .all(|(count, most)| *count <= f64::from(*most))
        };
        let cheapest = (0..1 << 12)
            .map(counts_of)
            .filter(is_allowed)
            .filter(|counts| covers(&patterns, counts, &required))
            .map(|counts| cost(&costs, &counts))
            .reduce(f64::min);
        let question = inputs!(
            required = required.clone(),
            patterns = patterns.clone(),
            costs = costs.clone(),
            available = available.clone()
        );
        if let Some(cheapest) = cheapest {
            let found = LAB.evaluate("shifts", &question);
            let counts = found.list("counts");
            prop_assert_eq!(found.0.accuracy, Accuracy::Exact);
            prop_assert!(covers(&patterns, &counts, &required));
            found
                .is("cost", cheapest, 1e-9)
                .is("cost", cost(&costs, &counts), 1e-12);
            found.lists("coverage", &coverage(&patterns, &counts), 0.0, 0.0);
        } else {
            prop_assert!(matches!(
                LAB.refusal("shifts", &question),
                Error::Infeasible(_)
            ));
        }
    }
}

/// Each shift works two of a ring of intervals, and each of the three rings is odd. Half of every
/// shift would do, at 4.5, but whole ones cost 6.
fn odd_rings() -> Record {
    let pattern = |shift: usize| {
        (0..9)
            .map(|interval| i32::from(interval / 3 == shift / 3 && interval != shift))
            .collect::<Vec<_>>()
    };
    inputs!(
        required = [1; 9],
        patterns = (0..9).map(pattern).collect::<Vec<_>>()
    )
}

#[test]
fn an_unfinished_search_is_a_bound_with_its_gap() {
    let stopped = LAB.evaluate("shifts", &odd_rings().with("max_nodes", 0));
    assert_eq!(stopped.0.accuracy, Accuracy::Bound);
    assert!(stopped.0.notes[0].contains("max_nodes"));
    stopped
        .is("cost", 6.0, 0.0)
        .is("cost_lower_bound", 5.0, 0.0)
        .is("gap", 1.0 / 6.0, 1e-12);
    let finished = LAB.evaluate("shifts", &odd_rings());
    assert_eq!(finished.0.accuracy, Accuracy::Exact);
    finished
        .is("cost_lower_bound", 6.0, 0.0)
        .is("gap", 0.0, 0.0);
}

#[test]
fn a_fraction_of_an_agent_is_rounded_up_and_bad_patterns_are_named() {
    let two = inputs!(required = [2.1, 21.0 / 0.7], patterns = [[1, 0], [0, 1]]);
    LAB.evaluate("shifts", &two)
        .lists("counts", &[3.0, 30.0], 0.0, 0.0);
    LAB.assert_refused(
        "shifts",
        &two.clone().with("patterns", [[1, 0]]),
        &["required[1]", "no pattern"],
    );
    LAB.assert_refused(
        "shifts",
        &two.clone().with("available", 5),
        &["required[1]", "only 5"],
    );
    LAB.assert_refused(
        "shifts",
        &two.clone().with("patterns", [[1, 1, 1]]),
        &["patterns[0] has 3"],
    );
    LAB.assert_refused("shifts", &two.with("patterns", [[1.0, 0.5]]), &["fraction"]);
}

/// The least cost is that which HiGHS finds.
#[test]
fn the_search_finds_what_rounding_misses() {
    let patterns = [
        [0, 0, 0, 1, 1, 0, 1],
        [1, 0, 1, 1, 0, 0, 1],
        [0, 1, 0, 1, 0, 1, 0],
        [1, 0, 1, 0, 1, 0, 0],
        [0, 1, 1, 0, 0, 1, 1],
        [1, 1, 0, 0, 0, 0, 0],
        [1, 0, 0, 0, 1, 0, 1],
    ];
    let question = inputs!(
        required = [1, 1, 2, 2, 2, 2, 1],
        patterns = patterns,
        costs = [7, 5, 5, 2, 6, 6, 5]
    );
    let rounded = LAB.evaluate("shifts", &question.clone().with("max_nodes", 0));
    assert!(rounded.get("cost") > 19.0 && rounded.get("cost_lower_bound") <= 19.0);
    LAB.evaluate("shifts", &question)
        .is("cost", 19.0, 0.0)
        .is("gap", 0.0, 0.0);
}

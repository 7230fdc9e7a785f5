//! Every verdict on the built-in sources can fail.

use super::cell::{Computed, last_place};
use super::comparison::{Comparison, check_expectations};
use super::figures::PrintedTable;
use super::verdict::Verdict;
use crate::embedded;
use crate::script::{self, Setup};
use std::sync::Arc;

/// Those of which the manual says so. A new script may start with less.
const SOURCES: [&str; 5] = ["alves", "lecture_notes", "saglam", "sivasamy", "zhao"];

/// Some sources print more digits than their own arithmetic holds.
const LEAST_STEP: f64 = 2e-6;

fn comparisons() -> Vec<Comparison> {
    let setup = Setup {
        registry: Arc::new(crate::registry().unwrap()),
        set: Vec::new(),
        format: None,
        out: None,
        slurm: Default::default(),
        host: None,
    };
    let run = |name| {
        script::run(
            &format!("{}papers/{name}.rhai", embedded::PREFIX),
            setup.clone(),
        )
    };
    SOURCES
        .into_iter()
        .flat_map(|name| run(name).unwrap().comparisons)
        .collect()
}

fn holds(table: &PrintedTable, results: &[Computed]) -> bool {
    check_expectations(&[Comparison::new(table, results).unwrap()], []).is_ok()
}

/// Moves the computed value of one cell, and then the printed one, by two of its last digit.
fn assert_each_move_fails(
    Comparison {
        printed, results, ..
    }: &Comparison,
    index: usize,
    sign: f64,
) {
    let (label, column, text) = printed.cells().nth(index).unwrap();
    let place = format!("{}, row {label}, column {column}", printed.title);
    let number = text.parse::<f64>().ok();
    let step = sign
        * number
            .map_or(0.0, |_| 2.0 * 10_f64.powi(last_place(text)))
            .max(LEAST_STEP);

    let mut moved = results.clone();
    moved[index].computed = moved[index].computed.map(|value| value + step);
    assert!(
        !holds(printed, &moved),
        "{place}: the computed value is free"
    );

    let mut table = printed.clone();
    let mut moved = results.clone();
    moved[index].printed = moved[index].printed.map(|value| value + step);
    if let Some(number) = number {
        let mut texts = table
            .rows
            .iter_mut()
            .flat_map(|(_, cells)| cells)
            .filter(|text| !text.is_empty());
        *texts.nth(index).unwrap() = format!("{:.*}", -last_place(text) as usize, number + step);
    }
    assert!(!holds(&table, &moved), "{place}: the printed value is free");
}

#[test]
fn moving_any_cell_fails_the_run_and_every_erratum_has_a_check() {
    for comparison in comparisons() {
        let Comparison {
            printed, results, ..
        } = &comparison;
        assert!(holds(printed, results), "{}", printed.title);
        for (index, verdict) in comparison.verdicts().enumerate() {
            let is_pinned = verdict != Verdict::Erratum || results[index].check.is_some();
            assert!(is_pinned, "{}: cell {index} has no check", printed.title);
            assert_each_move_fails(&comparison, index, 1.0);
            assert_each_move_fails(&comparison, index, -1.0);
        }
    }
}

//! The search, on microlp's simplex method and its branch and bound.
//!
//! Rounding the fractional optimum up, a shift at a time, gives good shifts at once, and often ones
//! that cost no more than its bound. Otherwise branch and bound goes on from them. If that runs out
//! of nodes, a few shifts at a time are chosen again, which lowers the cost but proves nothing.

use super::cover::Cover;
use microlp::{
    ComparisonOp, OptimizationDirection, Problem, Solution, SolveOptions, SolveOutcome, Variable,
};
use std::collections::BTreeMap;
use waitlab_core::{Error, Result};
use waitlab_sim::{Purpose, Stream};

const WHOLE_WITHIN: f64 = 1e-6;
/// The nodes between two looks at the bound, and those allowed for choosing a few shifts again.
const NODES_AT_A_TIME: u64 = 50;
const CHOSEN_AGAIN: usize = 10;
const MAX_TRIES: u64 = 200;

pub struct Found {
    pub counts: Vec<i64>,
    /// The least that any shifts could cost, unless these are proven cheapest.
    pub bound: Option<f64>,
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Numerical(format!("the solver for shifts failed: {error}"))
}

fn solved(outcome: Result<SolveOutcome, microlp::Error>) -> Result<Solution> {
    outcome
        .map_err(failed)?
        .into_solution()
        .map_err(|_| failed("it stopped early"))
}

/// The program for the shifts to add to some that are kept.
struct Program {
    problem: Problem,
    added: Vec<Variable>,
}

impl Program {
    fn new(cover: &Cover, kept: &[i64], is_whole: bool) -> Self {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut at_work = vec![Vec::new(); cover.required.len()];
        let mut added = Vec::new();
        for (shift, kept) in cover.shifts.iter().zip(kept) {
            let cost = shift.cost / cover.unit;
            let most = (shift.most - kept) as i32;
            let count = match is_whole {
                true => problem.add_integer_var(cost, (0, most)),
                false => problem.add_var(cost, (0.0, most.into())),
            };
            shift
                .works
                .iter()
                .for_each(|&interval| at_work[interval].push((count, 1.0)));
            added.push(count);
        }
        for ((terms, needs), has) in at_work
            .into_iter()
            .zip(&cover.required)
            .zip(cover.coverage(kept))
        {
            if has < *needs {
                problem.add_constraint(terms, ComparisonOp::Ge, (needs - has) as f64);
            }
        }
        Self { problem, added }
    }

    /// Lets the search branch on the number of all shifts, and of those of each length. Branching
    /// on one kind alone only moves its fraction to a neighbour.
    fn add_totals(&mut self, cover: &Cover) {
        let mut groups: BTreeMap<Option<usize>, Vec<(Variable, f64)>> = BTreeMap::new();
        for (shift, &count) in cover.shifts.iter().zip(&self.added) {
            for group in [None, Some(shift.works.len())] {
                groups.entry(group).or_default().push((count, 1.0));
            }
        }
        let most = cover.required.iter().sum::<i64>().min(i32::MAX.into()) as i32;
        for mut terms in groups.into_values() {
            terms.push((self.problem.add_integer_var(0.0, (0, most)), -1.0));
            self.problem.add_constraint(terms, ComparisonOp::Eq, 0.0);
        }
    }

    fn counts(&self, solution: &Solution, kept: &[i64]) -> Vec<i64> {
        let total =
            |(&added, kept): (&Variable, &i64)| kept + solution.var_value(added).round() as i64;
        self.added.iter().zip(kept).map(total).collect()
    }
}

fn limited_to(nodes: u64) -> SolveOptions {
    let mut options = SolveOptions::default();
    options.node_limit = Some(nodes);
    options
}

struct Search<'a> {
    cover: &'a Cover,
    best: Vec<i64>,
    bound: f64,
}

impl Search<'_> {
    fn is_proven(&self) -> bool {
        self.cover.cost_of(&self.best) <= self.bound * (1.0 + 1e-12)
    }

    /// The solver works within tolerances, so its answers are checked in whole numbers.
    fn offer(&mut self, mut counts: Vec<i64>) -> Result<()> {
        if !self.cover.is_covered_by(&counts) {
            return Err(failed("its shifts do not cover the requirement"));
        }
        self.cover.trim(&mut counts);
        if self.cover.cost_of(&counts) <= self.cover.cost_of(&self.best) {
            self.best = counts;
        }
        Ok(())
    }

    fn round_up(&mut self) -> Result<()> {
        let none = vec![0; self.best.len()];
        let program = Program::new(self.cover, &none, false);
        let mut solution = solved(program.problem.solve())?;
        self.bound = self.cover.least_total(solution.objective());
        loop {
            let values = program
                .added
                .iter()
                .map(|&count| (count, solution.var_value(count)));
            let fractions =
                values.filter(|(_, value)| (value - value.round()).abs() > WHOLE_WITHIN);
            let Some((count, value)) = fractions.max_by(|a, b| a.1.fract().total_cmp(&b.1.fract()))
            else {
                return self.offer(program.counts(&solution, &none));
            };
            solution =
                solved(solution.add_constraint([(count, 1.0)], ComparisonOp::Ge, value.ceil()))?;
        }
    }

    fn branch(&mut self, max_nodes: u64, progress: &dyn Fn(f64)) -> Result<()> {
        let none = vec![0; self.best.len()];
        let mut program = Program::new(self.cover, &none, true);
        program.add_totals(self.cover);
        let mut options = limited_to(NODES_AT_A_TIME.min(max_nodes));
        let start = program.added.iter().zip(&self.best);
        options.warm_start = Some(start.map(|(&kind, &count)| (kind, count as f64)).collect());
        let mut outcome = program.problem.solve_with(options).map_err(failed)?;
        for round in 1.. {
            if let Some(solution) = outcome.solution() {
                self.offer(program.counts(solution, &none))?;
            }
            self.bound = match outcome.stats().best_bound {
                _ if outcome.is_optimal() => self.cover.cost_of(&self.best),
                bound => self.bound.max(self.cover.least_total(bound.unwrap_or(0.0))),
            };
            if self.is_proven() || round * NODES_AT_A_TIME >= max_nodes {
                break;
            }
            progress((round * NODES_AT_A_TIME) as f64 / max_nodes as f64);
            outcome = outcome.resume().map_err(failed)?;
        }
        Ok(())
    }

    fn choose_some_again(&mut self, random: &mut Stream) -> Result<()> {
        let mut kept = self.best.clone();
        let used: Vec<usize> = (0..kept.len()).filter(|&kind| kept[kind] > 0).collect();
        for _ in 0..CHOSEN_AGAIN {
            let kind = used[random.below(used.len())];
            kept[kind] = (kept[kind] - 1).max(0);
        }
        let program = Program::new(self.cover, &kept, true);
        let outcome = program
            .problem
            .solve_with(limited_to(NODES_AT_A_TIME))
            .map_err(failed)?;
        outcome.solution().map_or(Ok(()), |solution| {
            self.offer(program.counts(solution, &kept))
        })
    }
}

/// `progress` is told the share of the work that is done.
pub fn cheapest(cover: &Cover, max_nodes: u64, progress: &dyn Fn(f64)) -> Result<Found> {
    let mut search = Search {
        cover,
        best: cover.shifts.iter().map(|shift| shift.most).collect(),
        bound: 0.0,
    };
    search.round_up()?;
    if !search.is_proven() && max_nodes > 0 {
        search.branch(max_nodes, &|share| progress(share / 2.0))?;
    }
    let mut random = Stream::new(1, 0, Purpose::CHOICE);
    let tries = (max_nodes / NODES_AT_A_TIME).min(MAX_TRIES);
    for done in 0..tries {
        if search.is_proven() {
            break;
        }
        search.choose_some_again(&mut random)?;
        progress(0.5 + 0.5 * done as f64 / tries as f64);
    }
    Ok(Found {
        bound: Some(search.bound).filter(|_| !search.is_proven()),
        counts: search.best,
    })
}

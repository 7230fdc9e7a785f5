//! Grassmann, Taksar and Heyman's elimination on a sparse chain.
//!
//! States are hidden one after another, and the flow through each is sent straight on. Nothing is
//! subtracted, so even a share of 1e-200 keeps its digits.

use super::transitions::Transitions;
use crate::{Result, within_limit};
use multiversion::multiversion;

/// Rows that are reduced together, so that each earlier row is fetched once for them all.
const BLOCK: usize = 8;
/// A run of rates goes on across this many zeros.
const LONGEST_GAP: usize = 8;
/// About a gigabyte of rates.
const MAX_KEPT: f64 = 1.2e8;

/// Rates to neighbouring states.
struct Run {
    first: usize,
    rates: Box<[f64]>,
}

/// The nonzero stretches of a row, which are cleared.
fn take_runs(row: &mut [f64], offset: usize) -> Vec<Run> {
    let mut runs = Vec::new();
    let mut next = 0;
    while let Some(skipped) = row[next..].iter().position(|rate| *rate > 0.0) {
        let first = next + skipped;
        next = first + 1;
        let mut probe = next;
        while probe < row.len() && probe <= next + LONGEST_GAP {
            probe += 1;
            if row[probe - 1] > 0.0 {
                next = probe;
            }
        }
        runs.push(Run {
            first: offset + first,
            rates: row[first..next].into(),
        });
        row[first..next].fill(0.0);
    }
    runs
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_runs(row: &mut [f64], runs: &[Run], factor: f64) {
    for run in runs {
        for (entry, rate) in row[run.first..].iter_mut().zip(&run.rates) {
            *entry += factor * rate;
        }
    }
}

/// A state, once those before it are hidden.
struct Reduced {
    /// The chances of each later state being the next that is seen.
    onward: Vec<Run>,
    /// The rate of going to any of them.
    leaving: f64,
    /// Its rates into each earlier state, as they stood when that one was hidden.
    into_earlier: Vec<Run>,
    /// The end of `onward`, and how many chances it holds.
    reach: usize,
    size: usize,
}

/// A row that is being reduced. It is 0 outside `low..high`.
#[derive(Clone)]
struct Row {
    rates: Vec<f64>,
    low: usize,
    high: usize,
}

impl Row {
    /// Sends the flow into a hidden state straight on, and says how much work that took.
    fn bypass(&mut self, state: usize, hidden: &Reduced) -> usize {
        let flow = self.rates[state];
        // Products of smaller flows would be subnormal, which is slow.
        if flow < 1e-290 {
            return 0;
        }
        add_runs(&mut self.rates, &hidden.onward, flow);
        self.high = self.high.max(hidden.reach);
        hidden.size + 24 * hidden.onward.len() + 16
    }

    fn finish(&mut self, state: usize) -> Reduced {
        self.rates[state] = 0.0;
        let later = &mut self.rates[state..self.high];
        let leaving: f64 = later.iter().sum();
        for rate in later.iter_mut() {
            let chance = *rate / leaving;
            *rate = if chance > 1e-290 { chance } else { 0.0 };
        }
        let onward = take_runs(later, state);
        Reduced {
            leaving,
            into_earlier: take_runs(&mut self.rates[self.low..state], self.low),
            reach: onward.last().map_or(0, |run| run.first + run.rates.len()),
            size: onward.iter().map(|run| run.rates.len()).sum(),
            onward,
        }
    }
}

/// Hides states in order, up to the first from which no later one can be reached.
fn reduce(moves: &Transitions, max_work: f64, remedy: &str) -> Result<Vec<Reduced>> {
    let states = moves.states();
    let mut reduced: Vec<Reduced> = Vec::with_capacity(states);
    let mut rows = vec![
        Row {
            rates: vec![0.0; states],
            low: 0,
            high: 0
        };
        BLOCK
    ];
    let mut work = 0;
    let mut kept = 0;
    for first in (0..states).step_by(BLOCK) {
        let rows = &mut rows[..BLOCK.min(states - first)];
        let before = work;
        for (row, state) in rows.iter_mut().zip(first..) {
            row.low = state;
            row.high = state + 1;
            for &(to, rate) in moves.out_of(state) {
                row.rates[to] += rate;
                row.low = row.low.min(to);
                row.high = row.high.max(to + 1);
            }
        }
        let low = rows.iter().map(|row| row.low).min().unwrap_or(first);
        for (state, hidden) in reduced.iter().enumerate().skip(low) {
            work += rows
                .iter_mut()
                .map(|row| 2 + row.bypass(state, hidden))
                .sum::<usize>();
        }
        for (row, own) in rows.iter_mut().zip(first..) {
            for (state, hidden) in reduced.iter().enumerate().skip(first) {
                work += row.bypass(state, hidden);
            }
            work += 2 * (row.high - row.low);
            let state = row.finish(own);
            kept += state.size
                + state
                    .into_earlier
                    .iter()
                    .map(|run| run.rates.len() + 4)
                    .sum::<usize>();
            let is_last = state.leaving < 1e-280;
            reduced.push(state);
            if is_last {
                return Ok(reduced);
            }
        }
        // A cautious forecast, so that a hopeless chain is refused early.
        let to_come = (work - before) as f64 * ((states - first) / BLOCK) as f64 / 3.0;
        within_limit(
            "or more steps to solve the chain",
            work as f64 + to_come,
            max_work,
            remedy,
        )?;
        within_limit("or more rates to hold", kept as f64, MAX_KEPT, remedy)?;
    }
    Ok(reduced)
}

/// The long-run share of each state, unless that takes more than `max_work` multiplications.
pub fn stationary(moves: &Transitions, max_work: f64, remedy: &str) -> Result<Vec<f64>> {
    let states = moves.states();
    let reduced = reduce(moves, max_work, remedy)?;
    // Each entry holds a state's inflow until its turn comes, and then its weight.
    let mut weights = vec![0.0; states];
    let mut in_use = reduced.len() - 1..reduced.len();
    for (state, row) in reduced.iter().enumerate().rev() {
        let is_root = state + 1 == reduced.len();
        if !is_root && weights[state] > 1e20 * row.leaving {
            let scale = row.leaving / weights[state];
            weights[in_use.clone()]
                .iter_mut()
                .for_each(|weight| *weight *= scale);
            in_use.end = weights[..in_use.end]
                .iter()
                .rposition(|weight| *weight > 0.0)
                .map_or(0, |last| last + 1);
        }
        let weight = if is_root {
            1.0
        } else {
            weights[state] / row.leaving
        };
        weights[state] = if weight < 1e-305 { 0.0 } else { weight };
        add_runs(&mut weights, &row.into_earlier, weight);
        in_use.start = row
            .into_earlier
            .first()
            .map_or(state, |run| run.first)
            .min(in_use.start);
    }
    let total: f64 = weights.iter().sum();
    Ok(weights.into_iter().map(|weight| weight / total).collect())
}

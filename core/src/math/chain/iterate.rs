//! Gauss–Seidel sweeps with aggregation, for a chain whose elimination would fill in too much.
//!
//! The sweeps settle the proportions within each band of states. The small chain between the bands
//! is then solved outright, so that a long queue does not slow them (after Takahashi).

use super::eliminate;
use super::transitions::Transitions;
use std::ops::Range;

/// Some fifteen seconds of moves followed.
const MAX_WORK: usize = 6_000_000_000;
/// It stops once no share can move by more than this, relatively.
const TOLERANCE: f64 = 1e-11;
/// A change this small is rounding.
const NOISE: f64 = 5e-14;
/// Smaller shares need not settle, and none falls below the floor.
const MATTERS: f64 = 1e-60;
const FLOOR: f64 = 1e-250;

struct Sweeper<'a> {
    moves: &'a Transitions,
    /// The same moves by their destination: where each comes from, and its rate ÷ that of leaving
    /// the destination.
    inflows: Vec<Vec<(u32, f64)>>,
    bands: Vec<Range<usize>>,
    band_of: Vec<usize>,
}

impl<'a> Sweeper<'a> {
    fn new(moves: &'a Transitions, keys: &[[usize; 2]]) -> Self {
        let leaving = |state: usize| moves.out_of(state).iter().map(|(_, rate)| rate).sum();
        let leaving: Vec<f64> = (0..moves.states()).map(leaving).collect();
        let mut inflows = vec![Vec::new(); moves.states()];
        for from in 0..moves.states() {
            for &(to, rate) in moves.out_of(from) {
                inflows[to].push((from as u32, rate / leaving[to]));
            }
        }
        let mut bands = Vec::new();
        let mut band_of = Vec::new();
        for band in keys.chunk_by(|a, b| a == b) {
            let first = band_of.len();
            band_of.resize(first + band.len(), bands.len());
            bands.push(first..band_of.len());
        }
        Self {
            moves,
            inflows,
            bands,
            band_of,
        }
    }

    fn sweep(&self, shares: &mut [f64], order: impl Iterator<Item = usize>) {
        for state in order {
            let inflows = self.inflows[state].iter();
            let inflow: f64 = inflows
                .map(|&(from, rate)| shares[from as usize] * rate)
                .sum();
            shares[state] = inflow.max(FLOOR);
        }
    }

    /// Gives each band the weight that the chain between them has.
    fn reweigh(&self, shares: &mut [f64]) -> Option<()> {
        let mut between = Transitions::default();
        let mut rates = vec![0.0; self.bands.len()];
        let mut reached = Vec::new();
        for band in &self.bands {
            let total: f64 = shares[band.clone()].iter().sum();
            for state in band.clone() {
                shares[state] /= total;
                for &(to, rate) in self.moves.out_of(state) {
                    let to = self.band_of[to];
                    reached.extend((rates[to] == 0.0).then_some(to));
                    rates[to] += shares[state] * rate;
                }
            }
            reached
                .drain(..)
                .for_each(|to| between.add(to, std::mem::take(&mut rates[to])));
            between.end_state();
        }
        let weights = eliminate::stationary(&between, 1e8, "").ok()?;
        for (share, &band) in shares.iter_mut().zip(&self.band_of) {
            *share *= weights[band].max(FLOOR);
        }
        Some(())
    }
}

/// The long-run share of each state, if the sweeps settle. Neighbours with equal `keys` are a band.
pub fn stationary(moves: &Transitions, keys: &[[usize; 2]]) -> Option<Vec<f64>> {
    let sweeper = Sweeper::new(moves, keys);
    let states = 0..moves.states();
    let mut shares = vec![1.0; states.len()];
    let mut changes = Vec::new();
    for _ in 0..(MAX_WORK / (4 * moves.count())).min(5000) {
        let before = shares.clone();
        sweeper.sweep(&mut shares, states.clone());
        sweeper.sweep(&mut shares, states.clone().rev());
        sweeper.reweigh(&mut shares)?;
        let pairs = shares
            .iter()
            .zip(before)
            .filter(|(share, _)| **share > MATTERS);
        let change = pairs
            .map(|(share, before)| (1.0 - before / share).abs())
            .fold(0.0, f64::max);
        changes.push(change);
        // The changes still to come make a geometric series.
        let [.., earlier, _, _, _, _, _] = changes[..] else {
            continue;
        };
        let shrinking = (change / earlier).powf(0.2);
        if change < NOISE || (change < 1e-12 && change < TOLERANCE * (1.0 - shrinking)) {
            let is_sound = shares.iter().all(|share| share.is_finite());
            return is_sound.then(|| {
                shares
                    .iter()
                    .map(|&share| if share > MATTERS { share } else { 0.0 })
                    .collect()
            });
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sweeps_agree_with_elimination() {
        // Eight servers in order of preference, with rates from 1 to 15.
        let mut order: Vec<usize> = (0..256).collect();
        order.sort_by_key(|busy| std::cmp::Reverse(busy.count_ones()));
        let place = |busy: usize| order.iter().position(|&each| each == busy).unwrap();
        for demand in [0.01, 40.0, 3000.0] {
            let mut moves = Transitions::default();
            for &busy in &order {
                moves.add(place((busy | (busy + 1)) & 255), demand);
                (0..8).for_each(|server| {
                    moves.add(place(busy & !(1 << server)), f64::from(15 - 2 * server))
                });
                moves.end_state();
            }
            let keys: Vec<[usize; 2]> = order
                .iter()
                .map(|busy| [0, busy.count_ones() as usize])
                .collect();
            let exact = eliminate::stationary(&moves, 1e9, "").unwrap();
            for (found, expected) in stationary(&moves, &keys).unwrap().into_iter().zip(exact) {
                assert!(
                    (found / expected - 1.0).abs() < 1e-10,
                    "{demand}: {found} {expected}"
                );
            }
        }
    }
}

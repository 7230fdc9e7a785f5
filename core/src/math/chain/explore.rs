//! Listing the states that a chain can reach.

use super::transitions::Transitions;
use super::{eliminate, iterate};
use crate::{Result, within_limit};
use rustc_hash::FxHashMap;
use std::hash::Hash;

const MAX_STATES: f64 = 1.5e6;
const MAX_MOVES: f64 = 3e7;
/// Elimination is tried first for a moment, and if iteration fails, for some twenty seconds.
const QUICK_WORK: f64 = 5e8;
const MAX_WORK: f64 = 6e10;

/// States, numbered as they are found.
pub(super) struct Explorer<'a, S> {
    pub states: Vec<S>,
    numbers: FxHashMap<S, usize>,
    pub transitions: Transitions,
    remedy: &'a str,
}

impl<'a, S: Clone + Eq + Hash> Explorer<'a, S> {
    /// `remedy` is what to do instead, if there are too many.
    pub fn new(remedy: &'a str) -> Self {
        Self {
            states: Vec::new(),
            numbers: FxHashMap::default(),
            transitions: Transitions::default(),
            remedy,
        }
    }

    pub fn number(&mut self, state: S) -> usize {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        })
    }

    /// Follows every move from the states so far. `moves` is called on each state in turn.
    pub fn explore(&mut self, mut moves: impl FnMut(&S, &mut dyn FnMut(S, f64))) -> Result<()> {
        while let Some(state) = self.states.get(self.transitions.states()).cloned() {
            moves(&state, &mut |next, rate| {
                if rate > 0.0 {
                    let to = self.number(next);
                    self.transitions.add(to, rate);
                }
            });
            self.transitions.end_state();
            within_limit(
                "or more states in the chain",
                self.states.len() as f64,
                MAX_STATES,
                self.remedy,
            )?;
            within_limit(
                "or more moves in the chain",
                self.transitions.count() as f64,
                MAX_MOVES,
                self.remedy,
            )?;
        }
        Ok(())
    }
}

/// Each state of a chain, with its long-run share of the time.
pub struct Stationary<S>(pub Vec<(S, f64)>);

impl<S: Clone + Eq + Hash> Stationary<S> {
    /// Solves the chain that `moves` makes from `start`. The `level` of a state is its numbers
    /// waiting and in service. `remedy` is what to do instead, if it is too large.
    pub fn solve(
        start: S,
        moves: impl FnMut(&S, &mut dyn FnMut(S, f64)),
        level: impl Fn(&S) -> [usize; 2],
        remedy: &str,
    ) -> Result<Self> {
        let mut explorer = Explorer::new(remedy);
        explorer.number(start);
        explorer.explore(moves)?;
        let Explorer {
            states,
            transitions,
            ..
        } = explorer;
        let mut order: Vec<usize> = (0..states.len()).collect();
        order.sort_by_cached_key(|&state| level(&states[state]));
        order.reverse();
        let mut place_of = vec![0; order.len()];
        for (place, &state) in order.iter().enumerate() {
            place_of[state] = place;
        }
        let transitions = transitions.reordered(&order, &place_of);
        let band_of = |&state: &usize| match level(&states[state]) {
            [0, in_service] => [0, in_service],
            [waiting, _] => [waiting, 0],
        };
        let by_iteration =
            || iterate::stationary(&transitions, &order.iter().map(band_of).collect::<Vec<_>>());
        let shares = match eliminate::stationary(&transitions, QUICK_WORK, remedy)
            .ok()
            .or_else(by_iteration)
        {
            Some(shares) => shares,
            None => eliminate::stationary(&transitions, MAX_WORK, remedy)?,
        };
        let with_share = |(state, place): (S, &usize)| (state, shares[*place]);
        Ok(Self(
            states.into_iter().zip(&place_of).map(with_share).collect(),
        ))
    }

    /// The long-run mean of a function of the state.
    pub fn mean(&self, value: impl Fn(&S) -> f64) -> f64 {
        self.0
            .iter()
            .map(|(state, share)| share * value(state))
            .sum()
    }
}

//! The moves of a chain.

/// The rates between numbered states, row by row.
#[derive(Clone, Debug, Default)]
pub struct Transitions {
    /// Where each state's moves end.
    ends: Vec<usize>,
    moves: Vec<(usize, f64)>,
}

impl Transitions {
    /// Adds a move out of the state that is being listed. Staying put is no move.
    pub fn add(&mut self, to: usize, rate: f64) {
        if rate > 0.0 && to != self.ends.len() {
            self.moves.push((to, rate));
        }
    }

    /// Goes on to the next state.
    pub fn end_state(&mut self) {
        self.ends.push(self.moves.len());
    }

    pub(super) fn states(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn count(&self) -> usize {
        self.moves.len()
    }

    pub(super) fn out_of(&self, state: usize) -> &[(usize, f64)] {
        let first = state.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.moves[first..self.ends[state]]
    }

    /// The same moves, with the states in that order.
    pub(super) fn reordered(&self, order: &[usize], place_of: &[usize]) -> Self {
        let mut reordered = Self::default();
        for &state in order {
            for &(to, rate) in self.out_of(state) {
                reordered.add(place_of[to], rate);
            }
            reordered.end_state();
        }
        reordered
    }
}

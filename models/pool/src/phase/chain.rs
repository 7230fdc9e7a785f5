//! The states and transition rates of the phase-type pool, grouped by the number of busy servers.

use super::servers::{Counts, PhaseServers};
use faer::Mat;
use std::collections::{BTreeSet, HashMap};
use waitlab_core::math::chain::Servers;

pub struct Chain<'a> {
    pub arrival_rate: f64,
    pub servers: &'a PhaseServers<'a>,
    /// The states with 0, 1, … busy servers.
    pub levels: Vec<Vec<Counts>>,
    /// Each state's place in its level.
    place: HashMap<Counts, usize>,
}

/// A transition, from and to places within levels.
pub type Move = (usize, usize, f64);

/// Every state with one more server busy than in these.
fn next_level(servers: &PhaseServers, level: &[Counts]) -> Vec<Counts> {
    let phases = servers.shape.0.len();
    let mut next = BTreeSet::new();
    for counts in level {
        let has_room = |(kind, busy): &(usize, usize)| *busy < servers.fleet.counts[*kind];
        for (kind, _) in servers.busy(counts).enumerate().filter(has_room) {
            for place in kind * phases..(kind + 1) * phases {
                let mut more = counts.clone();
                more[place] += 1;
                next.insert(more);
            }
        }
    }
    next.into_iter().collect()
}

impl<'a> Chain<'a> {
    pub fn new(arrival_rate: f64, servers: &'a PhaseServers) -> Self {
        let mut levels = vec![vec![servers.idle()]];
        for busy in 0..servers.fleet.servers() {
            levels.push(next_level(servers, &levels[busy]));
        }
        let place = levels
            .iter()
            .flat_map(|level| level.iter().cloned().zip(0..))
            .collect();
        Self {
            arrival_rate,
            servers,
            levels,
            place,
        }
    }

    fn moves<Next>(&self, level: usize, next: impl Fn(&Counts) -> Next) -> Vec<Move>
    where
        Next: IntoIterator<Item = (Counts, f64)>,
    {
        let mut moves = Vec::new();
        for (from, counts) in self.levels[level].iter().enumerate() {
            moves.extend(
                next(counts)
                    .into_iter()
                    .map(|(after, rate)| (from, self.place[&after], rate)),
            );
        }
        moves
    }

    /// The ways in which a service can begin, at `rate` in all.
    fn starts(&self, counts: &Counts, rate: f64) -> Vec<(Counts, f64)> {
        let starts = self.servers.starts(counts, 1).into_iter();
        starts
            .map(|start| (start.servers, rate * start.chance))
            .collect()
    }

    fn phase_ends(&self, counts: &Counts, is_last: bool) -> Vec<(Counts, f64)> {
        self.servers.phase_ends(counts, is_last).collect()
    }

    /// Arrivals that take an idle server.
    pub fn up(&self, level: usize) -> Vec<Move> {
        self.moves(level, |counts| self.starts(counts, self.arrival_rate))
    }

    /// Completions that leave a server idle.
    pub fn down(&self, level: usize) -> Vec<Move> {
        self.moves(level, |counts| self.phase_ends(counts, true))
    }

    /// Completions after which the server takes the next in the queue.
    pub fn restart(&self) -> Vec<Move> {
        self.moves(self.levels.len() - 1, |counts| {
            let ends = self.phase_ends(counts, true).into_iter();
            ends.flat_map(|(after, rate)| self.starts(&after, rate))
        })
    }

    /// Minus the generator within a level, given the rates of `returns` to it by way of higher
    /// levels. The diagonal is a sum of the other rates, which avoids cancellation.
    pub fn outflow(&self, level: usize, returns: Mat<f64>) -> Mat<f64> {
        let mut matrix = -returns;
        for (from, to, rate) in self.moves(level, |counts| self.phase_ends(counts, false)) {
            matrix[(from, to)] -= rate;
        }
        let mut leaving = vec![0.0; matrix.nrows()];
        self.down(level)
            .into_iter()
            .for_each(|(from, _, rate)| leaving[from] += rate);
        for to in 0..leaving.len() {
            matrix[(to, to)] = 0.0;
            leaving
                .iter_mut()
                .zip(matrix.col(to).iter())
                .for_each(|(total, entry)| *total -= entry);
        }
        leaving
            .into_iter()
            .enumerate()
            .for_each(|(index, total)| matrix[(index, index)] = total);
        matrix
    }
}

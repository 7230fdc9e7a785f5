//! The states and transition rates of the phase-type pool, grouped by the number of busy servers.

use super::shape::Shape;
use faer::Mat;

/// A state is a number with one digit for each server: 0 when idle, else 1 + its phase.
pub struct Chain<'a> {
    pub arrival_rate: f64,
    rates: &'a [f64],
    ordered: bool,
    shape: Shape,
    /// The states with 0, 1, … busy servers.
    pub levels: Vec<Vec<usize>>,
    /// Each state's place in its level.
    place: Vec<usize>,
}

/// A transition, from and to places within levels.
pub type Move = (usize, usize, f64);

impl<'a> Chain<'a> {
    pub fn new(arrival_rate: f64, rates: &'a [f64], ordered: bool, shape: Shape) -> Self {
        let states = (shape.0.len() + 1).pow(rates.len() as u32);
        let levels = vec![Vec::new(); rates.len() + 1];
        let mut chain = Self {
            arrival_rate,
            rates,
            ordered,
            shape,
            levels,
            place: vec![0; states],
        };
        for state in 0..states {
            let busy = chain.busy_servers(state).count();
            chain.place[state] = chain.levels[busy].len();
            chain.levels[busy].push(state);
        }
        chain
    }

    fn stride(&self, server: usize) -> usize {
        (self.shape.0.len() + 1).pow(server as u32)
    }

    fn digit(&self, state: usize, server: usize) -> usize {
        state / self.stride(server) % (self.shape.0.len() + 1)
    }

    pub fn busy_servers(&self, state: usize) -> impl Iterator<Item = usize> {
        (0..self.rates.len()).filter(move |&server| self.digit(state, server) > 0)
    }

    /// The ways in which an idle server can start a service, at `rate` in all.
    fn starts(
        &self,
        from: usize,
        state: usize,
        server: usize,
        rate: f64,
    ) -> impl Iterator<Item = Move> {
        let phases = self
            .shape
            .0
            .iter()
            .zip(1..)
            .filter(|(phase, _)| phase.start > 0.0);
        phases.map(move |(phase, digit)| {
            (
                from,
                self.place[state + digit * self.stride(server)],
                rate * phase.start,
            )
        })
    }

    /// Each way of leaving a phase: the place it starts from, the server, the state after it, and
    /// the rate.
    fn phase_ends(
        &self,
        level: usize,
        last: bool,
    ) -> impl Iterator<Item = (usize, usize, usize, f64)> {
        self.levels[level]
            .iter()
            .enumerate()
            .flat_map(move |(from, &state)| {
                self.busy_servers(state).filter_map(move |server| {
                    let digit = self.digit(state, server);
                    let stride = self.stride(server);
                    let phase = &self.shape.0[digit - 1];
                    let after = if last {
                        state - digit * stride
                    } else {
                        state + stride
                    };
                    (phase.is_last == last).then_some((
                        from,
                        server,
                        after,
                        phase.rate * self.rates[server],
                    ))
                })
            })
    }

    /// Arrivals that take an idle server.
    pub fn up(&self, level: usize) -> Vec<Move> {
        let choices = if self.ordered {
            1
        } else {
            self.rates.len() - level
        };
        let mut moves = Vec::new();
        for (from, &state) in self.levels[level].iter().enumerate() {
            for server in (0..self.rates.len())
                .filter(|&server| self.digit(state, server) == 0)
                .take(choices)
            {
                moves.extend(self.starts(from, state, server, self.arrival_rate / choices as f64));
            }
        }
        moves
    }

    /// Completions that leave a server idle.
    pub fn down(&self, level: usize) -> Vec<Move> {
        self.phase_ends(level, true)
            .map(|(from, _, after, rate)| (from, self.place[after], rate))
            .collect()
    }

    /// Completions after which the server takes the next in the queue.
    pub fn restart(&self) -> Vec<Move> {
        let ends = self.phase_ends(self.rates.len(), true);
        ends.flat_map(|(from, server, after, rate)| self.starts(from, after, server, rate))
            .collect()
    }

    /// Minus the generator within a level, given the rates of `returns` to it by way of higher
    /// levels. The diagonal is a sum of the other rates, which avoids cancellation.
    pub fn outflow(&self, level: usize, returns: Mat<f64>) -> Mat<f64> {
        let mut matrix = -returns;
        for (from, _, after, rate) in self.phase_ends(level, false) {
            matrix[(from, self.place[after])] -= rate;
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

//! Phase-type servers, with equal ones counted together.

use super::shape::Shape;
use waitlab_core::Fleet;
use waitlab_core::math::chain::{Servers, Start};

/// For each kind in turn, how many of its servers are in each phase.
pub type Counts = Vec<u32>;

pub struct PhaseServers<'a> {
    /// The most preferred first.
    pub fleet: &'a Fleet,
    pub is_ordered: bool,
    pub shape: &'a Shape,
}

impl PhaseServers<'_> {
    /// How many servers of each kind are busy.
    pub fn busy<'c>(&self, counts: &'c Counts) -> impl Iterator<Item = usize> + use<'c> {
        counts
            .chunks(self.shape.0.len())
            .map(|phases| phases.iter().sum::<u32>() as usize)
    }

    /// Each way of leaving a phase that is, or is not, a service's last.
    pub fn phase_ends(
        &self,
        counts: &Counts,
        is_last: bool,
    ) -> impl Iterator<Item = (Counts, f64)> {
        let phases = &self.shape.0;
        let occupied = (0..counts.len()).filter(|&place| counts[place] > 0);
        let ending = occupied.filter(move |place| phases[place % phases.len()].is_last == is_last);
        ending.map(move |place| {
            let mut after = counts.clone();
            after[place] -= 1;
            if !is_last {
                after[place + 1] += 1;
            }
            let each = phases[place % phases.len()].rate * self.fleet.rates[place / phases.len()];
            (after, f64::from(counts[place]) * each)
        })
    }
}

impl Servers for PhaseServers<'_> {
    type State = Counts;

    fn idle(&self) -> Counts {
        vec![0; self.fleet.rates.len() * self.shape.0.len()]
    }

    fn in_service(&self, counts: &Counts) -> usize {
        self.busy(counts).sum()
    }

    fn changes(&self, counts: &Counts, _: usize) -> Vec<(Counts, f64)> {
        self.phase_ends(counts, false)
            .chain(self.phase_ends(counts, true))
            .collect()
    }

    fn starts(&self, counts: &Counts, waiting: usize) -> Vec<Start<Counts>> {
        let all_idle = self.fleet.servers() - self.in_service(counts);
        let mut starts = Vec::new();
        if waiting == 0 {
            return starts;
        }
        for (kind, busy) in self.busy(counts).enumerate() {
            let idle = self.fleet.counts[kind] - busy;
            if idle == 0 || (self.is_ordered && !starts.is_empty()) {
                continue;
            }
            let chosen = if self.is_ordered {
                1.0
            } else {
                idle as f64 / all_idle as f64
            };
            for (index, phase) in self
                .shape
                .0
                .iter()
                .enumerate()
                .filter(|(_, phase)| phase.start > 0.0)
            {
                let mut servers = counts.clone();
                servers[kind * self.shape.0.len() + index] += 1;
                starts.push(Start {
                    servers,
                    taken: 1,
                    chance: chosen * phase.start,
                    kind,
                });
            }
        }
        starts
    }
}

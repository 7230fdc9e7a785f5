//! Batch servers as a chain: for unequal kinds, times that depend on the size, a capacity, patience
//! or population, and the law of the wait.

use crate::exact::queue_decay;
use waitlab_core::math::chain::{GeometricTail, Servers, Start};
use waitlab_core::{Allocation, Batching, Result, Room, within_limit};

/// The batches of one kind of server and one size that are in service.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Batches {
    kind: usize,
    /// 1 for them all, where the size makes no difference.
    size: usize,
    count: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// In order of kind and size.
    running: Vec<Batches>,
    /// Where the rule needs it: the kinds of the idle servers, by threshold and the longest idle
    /// first.
    idle_line: Vec<usize>,
}

impl State {
    pub fn busy(&self, kind: usize) -> usize {
        self.running
            .iter()
            .filter(|batches| batches.kind == kind)
            .map(|batches| batches.count)
            .sum()
    }
}

pub struct BatchServers<'a> {
    batching: &'a Batching,
    preference: Vec<usize>,
    /// Whether the number in service makes a difference.
    counts_customers: bool,
    keeps_idle_line: bool,
}

impl<'a> BatchServers<'a> {
    pub fn new(batching: &'a Batching, room: &Room) -> Self {
        let mut thresholds: Vec<usize> =
            batching.in_use().map(|(kind, _)| kind.min_batch).collect();
        thresholds.sort_unstable();
        let has_ties = thresholds.windows(2).any(|pair| pair[0] == pair[1]);
        Self {
            batching,
            preference: batching.allocation.preference(&batching.fleet.rates),
            counts_customers: room.most_present().is_some(),
            keeps_idle_line: has_ties && batching.allocation == Allocation::LongestIdle,
        }
    }

    /// Refuses at once a chain that would only be refused after seconds of listing its states.
    pub fn check_size(&self, room: &Room, remedy: &str) -> Result<()> {
        let mut mixes = 1.0;
        let mut most_served = 0;
        for (kind, count) in self.batching.in_use() {
            let size_matters = self.counts_customers || kind.time_per_item > 0.0;
            let further_sizes = usize::from(size_matters) * (kind.max_batch - kind.min_batch);
            mixes *= (1..=further_sizes)
                .map(|size| 1.0 + count as f64 / size as f64)
                .product::<f64>();
            most_served += count * kind.max_batch;
        }
        // With less room than this, many of the mixes cannot occur.
        let spare = room
            .most_present()
            .map_or(Some(usize::MAX), |most| most.checked_sub(most_served));
        let lengths = spare.map_or(0, |spare| spare.min(2 * self.most_taken()) + 1);
        within_limit(
            "or more states in the chain",
            mixes.min(1e300) * lengths as f64,
            1.5e6,
            remedy,
        )
    }

    /// Servers of different thresholds never compete, so their order is not kept.
    fn join_idle_line(&self, line: &mut Vec<usize>, kind: usize) {
        let threshold = |kind: usize| self.batching.kinds[kind].min_batch;
        if self.keeps_idle_line {
            line.insert(
                line.partition_point(|&other| threshold(other) <= threshold(kind)),
                kind,
            );
        }
    }

    fn start(&self, state: &State, kind: usize, waiting: usize, chance: f64) -> Start<State> {
        let described = &self.batching.kinds[kind];
        let taken = waiting.min(described.max_batch);
        let size_matters = self.counts_customers || described.time_per_item > 0.0;
        let size = if size_matters { taken } else { 1 };
        let mut servers = state.clone();
        match servers
            .running
            .binary_search_by_key(&(kind, size), |batches| (batches.kind, batches.size))
        {
            Ok(place) => servers.running[place].count += 1,
            Err(place) => servers.running.insert(
                place,
                Batches {
                    kind,
                    size,
                    count: 1,
                },
            ),
        }
        if let Some(place) = servers.idle_line.iter().position(|&idle| idle == kind) {
            servers.idle_line.remove(place);
        }
        Start {
            servers,
            taken,
            chance,
            kind,
        }
    }
}

impl Servers for BatchServers<'_> {
    type State = State;

    fn idle(&self) -> State {
        let mut idle_line = Vec::new();
        if self.keeps_idle_line {
            for kind in self.batching.fleet.kind_of_each(Allocation::Listed) {
                self.join_idle_line(&mut idle_line, kind);
            }
        }
        State {
            running: Vec::new(),
            idle_line,
        }
    }

    fn in_service(&self, state: &State) -> usize {
        state
            .running
            .iter()
            .map(|batches| batches.size * batches.count)
            .sum()
    }

    fn changes(&self, state: &State, _: usize) -> Vec<(State, f64)> {
        let end = |(place, batches): (usize, &Batches)| {
            let mut after = state.clone();
            after.running[place].count -= 1;
            after.running.retain(|batches| batches.count > 0);
            self.join_idle_line(&mut after.idle_line, batches.kind);
            let mean_time = self.batching.kinds[batches.kind].mean_time(batches.size);
            (after, batches.count as f64 / mean_time)
        };
        state.running.iter().enumerate().map(end).collect()
    }

    fn starts(&self, state: &State, waiting: usize) -> Vec<Start<State>> {
        let Batching {
            fleet,
            kinds,
            allocation,
        } = self.batching;
        let idle = |kind: usize| fleet.counts[kind] - state.busy(kind);
        let order = if self.keeps_idle_line {
            &state.idle_line
        } else {
            &self.preference
        };
        let ready = order
            .iter()
            .copied()
            .filter(|&kind| kinds[kind].min_batch <= waiting && idle(kind) > 0);
        if *allocation != Allocation::Random {
            return ready
                .take(1)
                .map(|kind| self.start(state, kind, waiting, 1.0))
                .collect();
        }
        let choices: usize = ready.clone().map(idle).sum();
        ready
            .map(|kind| self.start(state, kind, waiting, idle(kind) as f64 / choices as f64))
            .collect()
    }

    fn most_taken(&self) -> usize {
        self.batching
            .in_use()
            .map(|(kind, _)| kind.max_batch)
            .max()
            .unwrap_or(1)
    }

    fn looks_behind(&self) -> usize {
        let thresholds = self.batching.in_use().map(|(kind, _)| kind.min_batch - 1);
        thresholds.max().unwrap_or(0)
    }

    fn geometric_tail(&self, arrival_rate: f64) -> Result<Option<GeometricTail>> {
        let batching = self.batching;
        if batching
            .in_use()
            .any(|(kind, _)| kind.time_per_item > 0.0 && kind.min_batch < kind.max_batch)
        {
            return Ok(None);
        }
        let rates: Vec<(f64, f64)> = batching
            .in_use()
            .map(|(kind, count)| {
                (
                    count as f64 / kind.mean_time(kind.max_batch),
                    kind.max_batch as f64,
                )
            })
            .collect();
        Ok(Some(GeometricTail {
            from: self.most_taken(),
            decay: queue_decay(arrival_rate, &rates)?,
        }))
    }
}

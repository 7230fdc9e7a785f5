//! One first-come first-served queue with every server listed apart, as a brute-force chain.

use crate::chain::{Chain, evolve};
use crate::evaluated::{Evaluated, assert_close};
use waitlab_core::Record;

/// One server.
#[derive(Clone, Copy, Debug)]
pub struct Server {
    /// Services per unit time, apart from `time_per_item`.
    pub rate: f64,
    /// It starts once this many wait.
    pub starts_at: usize,
    /// It takes up to this many.
    pub takes: usize,
    /// What each of them adds to the mean time.
    pub time_per_item: f64,
    /// Its Erlang phases.
    pub phases: usize,
}

impl Server {
    /// Exponential, eager, and for one customer.
    pub fn plain(rate: f64) -> Self {
        Self {
            rate,
            starts_at: 1,
            takes: 1,
            time_per_item: 0.0,
            phases: 1,
        }
    }
}

/// The system.
#[derive(Clone, Debug, Default)]
pub struct WholeQueue {
    /// For each idle source, if there is a population.
    pub arrival_rate: f64,
    /// In the listed order.
    pub servers: Vec<Server>,
    /// A value of `allocation`.
    pub rule: &'static str,
    /// The most customers present.
    pub capacity: Option<usize>,
    /// The mean of an exponential patience.
    pub patience: Option<f64>,
    /// The number of sources.
    pub population: Option<usize>,
    /// A queue length that is as good as never reached.
    pub cut: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tag {
    Nobody,
    Behind(usize),
    On(usize),
    Gone { was_served: bool },
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    sizes: Vec<usize>,
    phases_left: Vec<usize>,
    /// The longest idle first, if the rule cares.
    idle: Vec<usize>,
    waiting: usize,
    tag: Tag,
}

impl State {
    fn present(&self) -> usize {
        self.waiting + self.sizes.iter().sum::<usize>()
    }

    fn gone(was_served: bool) -> Self {
        let tag = Tag::Gone { was_served };
        Self {
            sizes: Vec::new(),
            phases_left: Vec::new(),
            idle: Vec::new(),
            waiting: 0,
            tag,
        }
    }
}

impl WholeQueue {
    /// Its `arrival_rate`, `capacity`, `patience` and `population`, with a target and a quantile.
    pub fn inputs(&self, wait_target: f64, quantile: f64) -> Record {
        crate::inputs!(
            arrival_rate = self.arrival_rate,
            capacity = self.capacity,
            patience = self.patience,
            population = self.population,
            wait_target = wait_target,
            quantile = quantile
        )
    }

    fn offered(&self, state: &State) -> f64 {
        self.arrival_rate
            * self
                .population
                .map_or(1, |sources| sources - state.present()) as f64
    }

    fn admitted(&self, state: &State) -> f64 {
        self.offered(state) * f64::from(Some(state.present()) != self.capacity)
    }

    /// The states after any server that can has started.
    fn settle(&self, mut state: State, rate: f64) -> Vec<(State, f64)> {
        if self.rule != "longest_idle" {
            state.idle.sort_unstable();
        }
        let can_start = |server: &usize| self.servers[*server].starts_at <= state.waiting;
        let mut ready: Vec<usize> = state.idle.iter().copied().filter(can_start).collect();
        match self.rule {
            "fastest" => {
                ready.sort_by(|&a, &b| self.servers[b].rate.total_cmp(&self.servers[a].rate))
            }
            "slowest" => {
                ready.sort_by(|&a, &b| self.servers[a].rate.total_cmp(&self.servers[b].rate))
            }
            _ => {}
        }
        ready.truncate(if self.rule == "random" { usize::MAX } else { 1 });
        if ready.is_empty() {
            return vec![(state, rate)];
        }
        let start =
            |&server: &usize| self.settle(self.start(&state, server), rate / ready.len() as f64);
        ready.iter().flat_map(start).collect()
    }

    fn start(&self, before: &State, server: usize) -> State {
        let mut state = before.clone();
        let size = state.waiting.min(self.servers[server].takes);
        state.sizes[server] = size;
        state.phases_left[server] = self.servers[server].phases;
        state.idle.retain(|&idle| idle != server);
        state.waiting -= size;
        if let Tag::Behind(ahead) = state.tag {
            state.tag = ahead.checked_sub(size).map_or(Tag::On(server), Tag::Behind);
        }
        state
    }

    fn arrive(&self, before: &State, tag: Tag, rate: f64) -> Vec<(State, f64)> {
        self.settle(
            State {
                waiting: before.waiting + 1,
                tag,
                ..before.clone()
            },
            rate,
        )
    }

    fn end_phase(&self, before: &State, server: usize) -> Vec<(State, f64)> {
        let Server {
            rate,
            time_per_item,
            phases,
            ..
        } = self.servers[server];
        let pace = phases as f64 / (rate.recip() + time_per_item * before.sizes[server] as f64);
        let mut state = before.clone();
        state.phases_left[server] -= 1;
        if state.phases_left[server] == 0 {
            if state.tag == Tag::On(server) {
                return vec![(State::gone(true), pace)];
            }
            state.sizes[server] = 0;
            state.idle.push(server);
        }
        self.settle(state, pace)
    }

    fn give_up(&self, before: &State, place: usize) -> State {
        let tag = match before.tag {
            Tag::Behind(ahead) if place == ahead => return State::gone(false),
            Tag::Behind(ahead) if place < ahead => Tag::Behind(ahead - 1),
            other => other,
        };
        State {
            waiting: before.waiting - 1,
            tag,
            ..before.clone()
        }
    }

    fn moves(&self, state: &State) -> Vec<(State, f64)> {
        let mut moves = Vec::new();
        if state.sizes.is_empty() {
            return moves;
        }
        if state.waiting < self.cut && self.admitted(state) > 0.0 {
            moves.extend(self.arrive(state, state.tag, self.admitted(state)));
        }
        for server in (0..self.servers.len()).filter(|&server| state.sizes[server] > 0) {
            moves.extend(self.end_phase(state, server));
        }
        if let Some(patience) = self.patience {
            moves.extend(
                (0..state.waiting).map(|place| (self.give_up(state, place), patience.recip())),
            );
        }
        moves
    }

    /// Asserts every metric that the result and this system share. The result must have been asked
    /// with [`Self::inputs`]. `counts` groups the servers for `server_utilization`.
    #[track_caller]
    pub fn assert_agrees(
        &self,
        result: &Evaluated,
        counts: &[usize],
        wait_target: f64,
        quantile: f64,
    ) {
        let servers = self.servers.len();
        let empty = State {
            sizes: vec![0; servers],
            phases_left: vec![0; servers],
            idle: (0..servers).collect(),
            waiting: 0,
            tag: Tag::Nobody,
        };
        let chain = Chain::solve(empty, |state| self.moves(state));
        let offered = chain.mean(|state| self.offered(state));
        let admitted = chain.mean(|state| self.admitted(state));
        let in_queue = chain.mean(|state| state.waiting as f64);
        let abandoning = in_queue / self.patience.unwrap_or(f64::INFINITY);
        let rate_of = |time: f64, counts: fn(Tag) -> bool| self.rate_after(&chain, time, counts);
        let is_waiting = |tag| matches!(tag, Tag::Behind(_));
        let has_started = |tag| matches!(tag, Tag::On(_) | Tag::Gone { was_served: true });
        let expected = [
            ("p_empty", chain.share(|state| state.present() == 0)),
            ("p_wait", rate_of(0.0, is_waiting) / offered),
            (
                "p_block",
                chain.mean(|state| self.offered(state) - self.admitted(state)) / offered,
            ),
            ("p_abandon", abandoning / offered),
            ("throughput", admitted - abandoning),
            ("mean_wait", in_queue / admitted),
            (
                "mean_response",
                chain.mean(|state| state.present() as f64) / admitted,
            ),
            ("service_level", rate_of(wait_target, has_started) / offered),
        ];
        for (name, value) in expected {
            assert_close(
                &format!("{name} of {self:?}"),
                result.get(name),
                value,
                1e-8,
                1e-12,
            );
        }
        let mut each_busy = (0..servers).map(|server| chain.share(|state| state.sizes[server] > 0));
        let by_kind = counts
            .iter()
            .map(|&count| each_busy.by_ref().take(count).sum::<f64>() / count as f64);
        result.lists(
            "server_utilization",
            &by_kind.collect::<Vec<_>>(),
            1e-8,
            1e-12,
        );
        let is_present = |tag| !matches!(tag, Tag::Gone { .. });
        for (name, counts) in [
            ("wait_quantile", is_waiting as fn(Tag) -> bool),
            ("response_quantile", is_present),
        ] {
            let Ok(time) = result.0.number(name) else {
                assert_eq!(name, "response_quantile");
                continue;
            };
            let beyond = rate_of(time, counts) / admitted;
            let reached = if time > 0.0 {
                beyond
            } else {
                beyond.max(1.0 - quantile)
            };
            assert_close(
                &format!("the share beyond {name} of {self:?}"),
                reached,
                1.0 - quantile,
                1e-7,
                0.0,
            );
        }
        if let Ok(shares) = result.0.numbers("distribution") {
            let share_of = |count| chain.share(|state| state.present() == count);
            result.lists(
                "distribution",
                &(0..shares.len()).map(share_of).collect::<Vec<_>>(),
                1e-8,
                1e-12,
            );
        }
    }

    /// The rate of admitted customers whose tag `counts`, that long after they came.
    fn rate_after(&self, chain: &Chain<State>, time: f64, counts: fn(Tag) -> bool) -> f64 {
        let open = chain
            .states()
            .iter()
            .filter(|(state, _)| self.admitted(state) > 0.0);
        let arrive = |(state, share): &(State, f64)| {
            self.arrive(
                state,
                Tag::Behind(state.waiting),
                share * self.admitted(state),
            )
        };
        let later = evolve(open.flat_map(arrive).collect(), time, |state| {
            self.moves(state)
        });
        later
            .iter()
            .filter(|(state, _)| counts(state.tag))
            .map(|(_, rate)| rate)
            .sum()
    }
}

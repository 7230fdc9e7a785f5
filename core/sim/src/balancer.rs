//! A load balancer: which server's queue each arrival joins.

use crate::engine::Run;
use crate::input::purpose::Purpose;
use crate::input::random::Stream;
use crate::tournament::Tournament;

/// The values of the parameter `balancer`.
pub const BALANCERS: [&str; 8] = [
    "round_robin",
    "weighted_round_robin",
    "random",
    "weighted_random",
    "least_requests",
    "two_choices",
    "least_work",
    "shortest_delay",
];

/// How a server is chosen.
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    /// The servers in this order, over and over.
    Cycle(Vec<u32>),
    /// Any, with equal chances.
    Random,
    /// At random, by these shares of the arrivals up to and with each server but the last.
    Weighted(Vec<f64>),
    /// One of those with the fewest customers, at random.
    Fewest,
    /// The one with fewer customers, of two that are picked at random.
    BetterOfTwo,
    /// The one with the least score, which the system keeps up; of equal ones, the first.
    LeastScore,
}

impl Rule {
    /// At random, with these shares of the arrivals, one for each server.
    pub fn by_shares(shares: impl IntoIterator<Item = f64>) -> Self {
        let mut running: Vec<f64> = shares
            .into_iter()
            .scan(0.0, |sum, share| {
                *sum += share;
                Some(*sum)
            })
            .collect();
        running.pop();
        Self::Weighted(running)
    }
}

/// The servers in rising order of their numbers of customers.
struct ByLoad {
    servers: Vec<usize>,
    place_of: Vec<usize>,
    /// Where those with more than 0, 1, … customers begin.
    ends: Vec<usize>,
}

impl ByLoad {
    #[inline]
    fn move_to(&mut self, server: usize, place: usize) {
        let from = std::mem::replace(&mut self.place_of[server], place);
        let displaced = std::mem::replace(&mut self.servers[place], server);
        self.servers[from] = displaced;
        self.place_of[displaced] = from;
    }
}

/// One replication's balancer.
pub struct Balancer<'a> {
    rule: &'a Rule,
    loads: Vec<usize>,
    by_load: Option<ByLoad>,
    scores: Tournament,
    turn: usize,
    choices: Stream,
}

impl<'a> Balancer<'a> {
    /// For that many servers, all empty and with a score of 0.
    pub fn new(rule: &'a Rule, servers: usize, run: &Run) -> Self {
        Self::with_choices(rule, servers, run.stream(Purpose::CHOICE))
    }

    /// The same for a twin that runs its own replications.
    pub fn with_choices(rule: &'a Rule, servers: usize, choices: Stream) -> Self {
        let in_order = || (0..servers).collect();
        let mut scores = Tournament::new(servers);
        (0..servers).for_each(|server| scores.set(server, 0));
        Self {
            rule,
            loads: vec![0; servers],
            by_load: (*rule == Rule::Fewest).then(|| ByLoad {
                servers: in_order(),
                place_of: in_order(),
                ends: vec![servers],
            }),
            scores,
            turn: 0,
            choices,
        }
    }

    /// The server for the next arrival.
    #[inline(always)]
    pub fn choose(&mut self) -> usize {
        let servers = self.loads.len();
        match (self.rule, &self.by_load) {
            (_, Some(by_load)) => {
                let fewest = self.loads[by_load.servers[0]];
                by_load.servers[self.choices.below(by_load.ends[fewest])]
            }
            (Rule::Cycle(cycle), _) => {
                let server = cycle[self.turn];
                self.turn = if self.turn + 1 < cycle.len() {
                    self.turn + 1
                } else {
                    0
                };
                server as usize
            }
            (Rule::Weighted(running), _) => {
                let uniform = self.choices.uniform();
                running.partition_point(|sum| *sum < uniform)
            }
            (Rule::BetterOfTwo, _) if servers > 1 => {
                let first = self.choices.below(servers);
                let other = self.choices.below(servers - 1);
                let second = other + usize::from(other >= first);
                std::hint::select_unpredictable(
                    self.loads[second] < self.loads[first],
                    second,
                    first,
                )
            }
            (Rule::LeastScore, _) => self.scores.winner(),
            _ => self.choices.below(servers),
        }
    }

    /// How many customers a server has, waiting or in service.
    #[inline]
    pub fn load(&self, server: usize) -> usize {
        self.loads[server]
    }

    /// A server has one more customer.
    #[inline(always)]
    pub fn add(&mut self, server: usize) {
        let load = self.loads[server];
        self.loads[server] += 1;
        if let Some(by_load) = &mut self.by_load {
            if load + 1 == by_load.ends.len() {
                by_load.ends.push(self.loads.len());
            }
            by_load.ends[load] -= 1;
            by_load.move_to(server, by_load.ends[load]);
        }
    }

    /// It has one fewer.
    #[inline(always)]
    pub fn remove(&mut self, server: usize) {
        self.loads[server] -= 1;
        if let Some(by_load) = &mut self.by_load {
            let load = self.loads[server];
            by_load.move_to(server, by_load.ends[load]);
            by_load.ends[load] += 1;
        }
    }

    /// Sets a server's score, which is never negative.
    #[inline]
    pub fn score(&mut self, server: usize, score: f64) {
        self.scores.set_time(server, score);
    }
}

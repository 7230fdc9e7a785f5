//! Where each customer goes next.

use crate::routing::Routing;
use waitlab_sim::{Purpose, Run, Stream};

const ROUTES: Purpose = Purpose::named("routes");
const BLOCK: usize = 32;

/// A choice among stations, or to leave.
pub struct Fork {
    /// The shares up to and with each way.
    running: Vec<f64>,
    /// The last is for the rest.
    ways: Vec<Option<usize>>,
}

impl Fork {
    fn new(shares: &[f64]) -> Self {
        let mut fork = Self {
            running: Vec::new(),
            ways: Vec::new(),
        };
        let mut total = 0.0;
        for (station, share) in shares.iter().enumerate().filter(|(_, share)| **share > 0.0) {
            total += share;
            fork.running.push(total);
            fork.ways.push(Some(station));
        }
        if total > 1.0 - 1e-12 {
            fork.running.pop();
        } else {
            fork.ways.push(None);
        }
        fork
    }

    #[inline]
    fn choose(&self, choices: &mut Stream) -> Option<usize> {
        if self.running.is_empty() {
            return self.ways[0];
        }
        let uniform = choices.uniform();
        self.ways[self.running.partition_point(|sum| *sum < uniform)]
    }
}

pub enum Router {
    Chances { entry: Fork, onward: Vec<Fork> },
    Visits(Vec<f64>),
}

impl Router {
    pub fn new(routing: &Routing) -> Self {
        match routing {
            Routing::Chances { entry, onward } => Self::Chances {
                entry: Fork::new(entry),
                onward: onward.iter().map(|row| Fork::new(row)).collect(),
            },
            Routing::Visits(visits) => Self::Visits(visits.clone()),
        }
    }

    pub fn may_begin_at(&self, station: usize) -> bool {
        match self {
            Self::Chances { entry, .. } => entry.ways.contains(&Some(station)),
            Self::Visits(visits) => visits[..station].iter().all(|visits| *visits < 1.0),
        }
    }

    pub fn is_random(&self) -> bool {
        match self {
            Self::Chances { entry, onward } => {
                onward.iter().chain([entry]).any(|fork| fork.ways.len() > 1)
            }
            Self::Visits(visits) => visits.iter().any(|visits| visits.fract() > 0.0),
        }
    }
}

/// A fork's next choices. They are made ahead, so that the event loop never waits for them.
#[derive(Clone, Copy)]
struct Ahead {
    ways: [Option<u32>; BLOCK],
    used: usize,
}

/// One replication's choices of route.
pub struct Routes<'a> {
    router: &'a Router,
    /// For the entry, and then each station.
    ahead: Vec<Ahead>,
    choices: Stream,
}

impl<'a> Routes<'a> {
    pub fn new(router: &'a Router, run: &Run) -> Self {
        let forks = match router {
            Router::Chances { onward, .. } => onward.len() + 1,
            Router::Visits(_) => 0,
        };
        Self {
            router,
            ahead: vec![
                Ahead {
                    ways: [None; BLOCK],
                    used: BLOCK
                };
                forks
            ],
            choices: run.stream(ROUTES),
        }
    }

    /// The station after `last`, or the first; `None` to leave. `repeats` is the customer's count
    /// of the visits still to make to its present station.
    #[inline(always)]
    pub fn next(&mut self, last: Option<usize>, repeats: &mut u32) -> Option<usize> {
        let after_last = last.map_or(0, |station| station + 1);
        match self.router {
            Router::Chances { entry, onward } => {
                let ahead = &mut self.ahead[after_last];
                if ahead.used >= BLOCK {
                    ahead.refill(
                        last.map_or(entry, |station| &onward[station]),
                        &mut self.choices,
                    );
                }
                ahead.used += 1;
                ahead.ways[(ahead.used - 1) % BLOCK].map(|station| station as usize)
            }
            Router::Visits(_) if *repeats > 0 => {
                *repeats -= 1;
                last
            }
            Router::Visits(visits) => (after_last..visits.len()).find(|&station| {
                let whole = visits[station] as u32;
                let part = visits[station] - f64::from(whole);
                let count = whole + u32::from(part > 0.0 && self.choices.uniform() < part);
                *repeats = count.saturating_sub(1);
                count > 0
            }),
        }
    }
}

impl Ahead {
    #[inline(never)]
    fn refill(&mut self, fork: &Fork, choices: &mut Stream) {
        self.ways
            .fill_with(|| fork.choose(choices).map(|station| station as u32));
        self.used = 0;
    }
}

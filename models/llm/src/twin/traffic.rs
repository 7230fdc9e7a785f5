//! When one replication's requests come, in milliseconds from its start.

use super::load::Load;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use waitlab_sim::{Arrivals, Draws, OpenSource, Purpose, Source};

/// After this long the clock restarts whenever the fleet is empty, so that it keeps its digits.
const LONG_MS: f64 = 1e8;

#[expect(
    clippy::large_enum_variant,
    reason = "there is one for each replication"
)]
enum Senders<'a> {
    Open {
        source: OpenSource<'a>,
        /// The next arrival and the start of the clock, in the source's seconds.
        next: f64,
        origin: f64,
    },
    Replayed {
        times: &'a [f64],
        next: usize,
        /// When this lap began and how long each is, in the trace's seconds.
        lap_start: f64,
        lap: f64,
    },
    Closed {
        thinking: Draws<'a>,
        /// The bits of each time at which a client sends.
        returns: BinaryHeap<Reverse<u64>>,
    },
}

pub struct Traffic<'a> {
    senders: Senders<'a>,
    ms_per_second: f64,
    think_ms: f64,
    unsent: u64,
    /// The next arrival; infinite if none is in sight.
    pub next: f64,
}

impl<'a> Traffic<'a> {
    pub fn new(load: &'a Load, speed_up: f64, seed: u64, replication: u64) -> Self {
        let workload = &load.workload;
        let mut unsent = load.requests.unwrap_or(u64::MAX);
        let senders = match (load.clients, &workload.arrivals) {
            (Some(clients), _) => Senders::Closed {
                thinking: Draws::new(&workload.gap_shape, seed, replication, Purpose::ARRIVALS),
                returns: vec![Reverse(0); clients].into(),
            },
            (None, Arrivals::Replayed(times)) => {
                unsent = load.laps(speed_up) * times.len() as u64;
                Senders::Replayed {
                    times,
                    next: 0,
                    lap_start: 0.0,
                    lap: load.lap_seconds(),
                }
            }
            (None, arrivals) => {
                let mut source = OpenSource::new(workload, seed, replication);
                let next = source.next_customer().arrival;
                let is_scheduled = matches!(arrivals, Arrivals::Scheduled(_));
                Senders::Open {
                    source,
                    next,
                    origin: if is_scheduled { 0.0 } else { next },
                }
            }
        };
        let mut traffic = Self {
            senders,
            ms_per_second: 1e3 / speed_up,
            think_ms: load.think_ms,
            unsent,
            next: 0.0,
        };
        traffic.look_ahead();
        traffic
    }

    /// A time of the workload, on this clock.
    pub fn on_clock(&self, seconds: f64) -> f64 {
        match self.senders {
            Senders::Open { origin, .. } => (seconds - origin) * self.ms_per_second,
            Senders::Replayed {
                times, lap_start, ..
            } => (seconds - times[0] + lap_start) * self.ms_per_second,
            Senders::Closed { .. } => 1e3 * seconds,
        }
    }

    #[inline]
    fn look_ahead(&mut self) {
        self.next = match &self.senders {
            _ if self.unsent == 0 => f64::INFINITY,
            Senders::Open { next, .. } => self.on_clock(*next),
            Senders::Replayed { times, next, .. } => self.on_clock(times[*next]),
            Senders::Closed { returns, .. } => returns
                .peek()
                .map_or(f64::INFINITY, |bits| f64::from_bits(bits.0)),
        };
    }

    /// The next request has come.
    #[inline]
    pub fn advance(&mut self) {
        self.unsent -= 1;
        match &mut self.senders {
            Senders::Open { source, next, .. } => *next = source.next_customer().arrival,
            Senders::Replayed {
                times,
                next,
                lap_start,
                lap,
            } => {
                *next += 1;
                if *next == times.len() {
                    *next = 0;
                    *lap_start += *lap;
                }
            }
            Senders::Closed { returns, .. } => drop(returns.pop()),
        }
        self.look_ahead();
    }

    /// A client has its answer. Gives the time at which it sends again.
    #[inline]
    pub fn answer(&mut self, time: f64) -> f64 {
        let Senders::Closed { thinking, returns } = &mut self.senders else {
            return time;
        };
        let again = time + self.think_ms * thinking.take();
        returns.push(Reverse(again.to_bits()));
        self.look_ahead();
        again
    }

    /// While the fleet is empty: puts the next arrival at 0 if it is late, and gives the time cut.
    pub fn restart_clock(&mut self) -> f64 {
        match &mut self.senders {
            Senders::Open { next, origin, .. } if self.next > LONG_MS => {
                *origin = *next;
                std::mem::take(&mut self.next)
            }
            _ => 0.0,
        }
    }
}

//! One station in one replication.

use super::plan::Site;
use std::collections::VecDeque;
use waitlab_sim::{Customer, Draws, IdleServers, Line, OwnMetric, Purpose, Run};

/// A customer on its way through the network.
#[derive(Clone, Copy)]
pub struct Job {
    pub customer: Customer,
    /// Its waits so far.
    pub waited: f64,
    /// When it came to its present station.
    pub since: f64,
    pub repeats: u32,
    pub retries: u32,
}

/// A job that has been served, and keeps its server until there is room further on.
#[derive(Clone, Copy)]
pub struct Blocked {
    pub job: Job,
    pub station: usize,
    pub kind: usize,
}

/// Over the visits that end while the run is measured.
#[derive(Clone, Copy, Default)]
pub struct Visits {
    pub served: f64,
    pub gave_up: f64,
    pub turned_away: f64,
    pub wait: f64,
    pub response: f64,
}

pub struct Stop<'a> {
    pub site: &'a Site,
    pub line: Line<Job>,
    pub idle: IdleServers<'a>,
    pub work: Draws<'a>,
    pub present: usize,
    /// Those at other stations who wait for room here, in order.
    pub blocked: VecDeque<Blocked>,
    /// How many of its own servers are held by such jobs.
    pub held: usize,
}

impl<'a> Stop<'a> {
    pub fn new(site: &'a Site, station: usize, run: &Run) -> Self {
        Self {
            site,
            line: Line::default(),
            idle: IdleServers::new(&site.ranking, run).at_station(station, run),
            work: run.draws(&site.shape, Purpose::WORK.numbered(station as u64 + 1)),
            present: 0,
            blocked: VecDeque::new(),
            held: 0,
        }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.present >= self.site.capacity
    }

    /// Whether it is full, and can free no place by itself.
    pub fn is_stuck(&self) -> bool {
        let servers = self
            .site
            .counts
            .as_ref()
            .map_or(self.present, |counts| counts.iter().sum());
        self.is_full() && self.held == servers && self.line.next_deadline().is_infinite()
    }
}

/// The `station_` metrics, from the visits in that much time.
pub fn metrics(visits: &[Visits], time: f64) -> Vec<OwnMetric> {
    let metric = |name, parts: &dyn Fn(&Visits) -> [f64; 2]| OwnMetric {
        name,
        parts: visits.iter().map(parts).collect(),
    };
    let admitted = |visits: &Visits| visits.served + visits.gave_up;
    vec![
        metric("station_throughput", &|visits| [visits.served, time]),
        metric("station_mean_wait", &|visits| {
            [visits.wait, admitted(visits)]
        }),
        metric("station_mean_response", &|visits| {
            [visits.response, admitted(visits)]
        }),
        metric("station_mean_in_system", &|visits| [visits.response, time]),
        metric("station_p_block", &|visits| {
            [visits.turned_away, admitted(visits) + visits.turned_away]
        }),
        metric("station_p_abandon", &|visits| {
            [visits.gave_up, admitted(visits) + visits.turned_away]
        }),
    ]
}

//! Many servers, of which each customer looks at a logarithm.

use super::free_times::FreeTimes;
use super::servers::{Booking, Servers};
use super::vector::{each, greater, lesser, pick};
use waitlab_core::{Allocation, Fleet};
use waitlab_sim::{LANES, Lanes};

/// The lanes' trees then take 64 MB.
pub const MAX_SERVERS: usize = 1 << 18;

pub struct Tree {
    free: FreeTimes,
    /// The lanes' 0 on the trees' clock. That restarts less often, since it takes a whole pass.
    origin: Lanes,
    blocks_since_restart: usize,
    kinds: Vec<usize>,
    mean_times: Vec<f64>,
    /// By kind.
    work_done: Vec<Lanes>,
    is_ordered: bool,
}

impl Tree {
    /// For any rule but `random`.
    pub fn new(fleet: &Fleet, allocation: Allocation) -> Self {
        let kinds = fleet.kind_of_each(allocation);
        Self {
            free: FreeTimes::new(kinds.len()),
            origin: [0.0; LANES],
            blocks_since_restart: 0,
            kinds,
            mean_times: fleet.rates.iter().map(|rate| rate.recip()).collect(),
            work_done: vec![[0.0; LANES]; fleet.rates.len()],
            is_ordered: allocation.is_ordered(),
        }
    }
}

/// An offer is the earliest time that a server is free.
impl Servers for Tree {
    #[inline(always)]
    fn first_offer(&self, _: &Lanes) -> Lanes {
        let earliest = self.free.earliest();
        each!(|lane| earliest[lane] - self.origin[lane])
    }

    #[inline(always)]
    fn free_from(offer: f64) -> f64 {
        offer
    }

    #[inline(always)]
    fn book<const WIDTH: usize>(&mut self, _: &Lanes, booking: &Booking) -> (Lanes, Lanes) {
        let earliest = self.free.earliest();
        let start = each!(|lane| greater(booking.start[lane] + self.origin[lane], earliest[lane]));
        let chosen = self
            .free
            .first_free(if self.is_ordered { &start } else { &earliest });
        let mut service = [0.0; LANES];
        for (lane, &server) in chosen.iter().enumerate() {
            let kind = self.kinds[server];
            service[lane] = booking.is_served[lane] * booking.work[lane] * self.mean_times[kind];
            self.work_done[kind][lane] += service[lane];
            let as_it_was = self.free.get(server, lane);
            let until = pick(
                booking.is_served[lane] > 0.0,
                start[lane] + service[lane],
                as_it_was,
            );
            self.free.set(server, lane, until);
        }
        (service, self.first_offer(&booking.next))
    }

    #[inline(always)]
    fn restart_clock(&mut self, now: &Lanes) {
        self.origin = each!(|lane| self.origin[lane] + now[lane]);
        self.blocks_since_restart += 1;
        if self.blocks_since_restart > self.kinds.len() / 4 {
            // Under longest-idle, times in the past must stay apart.
            let furthest = if self.is_ordered {
                self.origin
            } else {
                self.free.earliest()
            };
            let step = each!(|lane| lesser(furthest[lane], self.origin[lane]));
            self.free.move_back(&step);
            self.origin = each!(|lane| self.origin[lane] - step[lane]);
            self.blocks_since_restart = 0;
        }
    }

    fn kinds(&self) -> &[usize] {
        &self.kinds
    }

    fn free_at(&self, server: usize, lane: usize) -> f64 {
        self.free.get(server, lane) - self.origin[lane]
    }

    fn set_free_at(&mut self, server: usize, lane: usize, time: f64) {
        self.free.set(server, lane, time + self.origin[lane]);
    }

    fn add_work_booked(&self, lane: usize, by_kind: &mut [f64]) {
        for (booked, work_done) in by_kind.iter_mut().zip(&self.work_done) {
            *booked += work_done[lane];
        }
    }
}

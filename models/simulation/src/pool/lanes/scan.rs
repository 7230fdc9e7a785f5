//! A few servers, every one of which is looked at for every customer.

use super::servers::{Booking, Servers};
use super::vector::{each, greater, lesser, pick};
use waitlab_core::{Allocation, Fleet};
use waitlab_sim::{LANES, Lanes};

/// A server's number must fit in the last bits of a time.
pub const MAX_SERVERS: usize = 128;
const NUMBER_BITS: u64 = MAX_SERVERS as u64 - 1;
const NOBODY: u64 = u64::MAX;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Server {
    free_at: Lanes,
    work_done: Lanes,
    number: u64,
}

pub struct Scan {
    servers: Vec<Server>,
    mean_times: [f64; MAX_SERVERS],
    kinds: Vec<usize>,
    is_random: bool,
    /// Under longest-idle, idle servers differ by when they became free; otherwise all count as
    /// free from now.
    look_back: f64,
}

impl Scan {
    pub fn new(fleet: &Fleet, allocation: Allocation) -> Self {
        let kinds = fleet.kind_of_each(allocation);
        let server = |number: usize| Server {
            free_at: [0.0; LANES],
            work_done: [0.0; LANES],
            number: number as u64,
        };
        Self {
            servers: (0..kinds.len()).map(server).collect(),
            mean_times: std::array::from_fn(|number| {
                kinds
                    .get(number)
                    .map_or(0.0, |&kind| fleet.rates[kind].recip())
            }),
            kinds,
            is_random: allocation == Allocation::Random,
            look_back: if allocation == Allocation::LongestIdle {
                f64::INFINITY
            } else {
                0.0
            },
        }
    }
}

/// An offer is the least [`bid`].
impl Servers for Scan {
    #[inline(always)]
    fn first_offer(&self, now: &Lanes) -> Lanes {
        let mut best = [f64::INFINITY; LANES];
        for server in &self.servers {
            let from = each!(|lane| greater(server.free_at[lane], now[lane] - self.look_back));
            best = each!(|lane| lesser(best[lane], bid(from[lane], server.number)));
        }
        best
    }

    #[inline(always)]
    fn free_from(offer: f64) -> f64 {
        f64::from_bits(offer.to_bits() & !NUMBER_BITS)
    }

    /// One pass both books this customer and takes the bids for the next.
    #[inline(always)]
    fn book<const WIDTH: usize>(&mut self, offer: &Lanes, booking: &Booking) -> (Lanes, Lanes) {
        let mut best = *offer;
        if self.is_random {
            best = choose_at_random(&self.servers, &booking.start, booking.choice);
        }
        let chosen = each!([0; LANES], |lane| std::hint::select_unpredictable(
            booking.is_served[lane] > 0.0,
            best[lane].to_bits() & NUMBER_BITS,
            NOBODY
        ));
        let floor = each!(|lane| booking.next[lane] - self.look_back);
        let mean_time =
            each!(|lane| self.mean_times[(best[lane].to_bits() & NUMBER_BITS) as usize]);
        let service = each!(|lane| booking.is_served[lane] * booking.work[lane] * mean_time[lane]);
        let end = each!(|lane| greater(booking.start[lane] + service[lane], floor[lane]));
        for part in 0..LANES / WIDTH {
            let own = |lanes: &Lanes| lanes.as_chunks::<WIDTH>().0[part];
            let pass = Pass {
                chosen: chosen.as_chunks().0[part],
                service: own(&service),
                end: own(&end),
                floor: own(&floor),
            };
            pass.apply(&mut self.servers, part, &mut best.as_chunks_mut().0[part]);
        }
        (service, best)
    }

    #[inline(always)]
    fn restart_clock(&mut self, now: &Lanes) {
        for server in &mut self.servers {
            server.free_at = each!(|lane| server.free_at[lane] - now[lane]);
        }
    }

    fn kinds(&self) -> &[usize] {
        &self.kinds
    }

    fn free_at(&self, server: usize, lane: usize) -> f64 {
        self.servers[server].free_at[lane]
    }

    fn set_free_at(&mut self, server: usize, lane: usize, time: f64) {
        self.servers[server].free_at[lane] = time;
    }

    fn add_work_booked(&self, lane: usize, by_kind: &mut [f64]) {
        for (server, &kind) in self.servers.iter().zip(&self.kinds) {
            by_kind[kind] += server.work_done[lane];
        }
    }
}

/// One customer in each of `WIDTH` lanes.
struct Pass<const WIDTH: usize> {
    chosen: [u64; WIDTH],
    service: [f64; WIDTH],
    end: [f64; WIDTH],
    /// No bid for the next customer is earlier than this.
    floor: [f64; WIDTH],
}

impl<const WIDTH: usize> Pass<WIDTH> {
    /// Sets the best `bids` for the next customers.
    #[inline(always)]
    fn apply(self, servers: &mut [Server], part: usize, bids: &mut [f64; WIDTH]) {
        // Passed through memory, each array is one vector whatever code makes or uses it.
        let Self {
            chosen,
            service,
            end,
            floor,
        } = *std::hint::black_box(&self);
        let mut best = [f64::INFINITY; WIDTH];
        for server in servers {
            let number = server.number;
            let free_at = &mut server.free_at.as_chunks_mut::<WIDTH>().0[part];
            let work_done = &mut server.work_done.as_chunks_mut::<WIDTH>().0[part];
            // What is stored is never the old value itself, since that would compile to a slow
            // masked store.
            let if_not_chosen = each!([0.0; WIDTH], |lane| greater(free_at[lane], floor[lane]));
            let until = each!([0.0; WIDTH], |lane| pick(
                chosen[lane] == number,
                end[lane],
                if_not_chosen[lane]
            ));
            let own = each!([0.0; WIDTH], |lane| pick(
                chosen[lane] == number,
                service[lane],
                0.0
            ));
            best = each!([0.0; WIDTH], |lane| lesser(
                best[lane],
                bid(until[lane], number)
            ));
            *free_at = until;
            *work_done = each!([0.0; WIDTH], |lane| work_done[lane] + own[lane]);
        }
        *std::hint::black_box(bids) = best;
    }
}

/// When a server could start a customer, with its number in the last bits. The least bid is then
/// the earliest start, and among idle servers the most preferred. The time keeps 13 digits.
#[inline(always)]
fn bid(time: f64, number: u64) -> f64 {
    f64::from_bits(time.to_bits() & !NUMBER_BITS | number)
}

/// A bid that holds the number of one of the servers that are free by `time`, each as likely as
/// another.
#[inline(always)]
fn choose_at_random(servers: &[Server], time: &Lanes, uniform: &Lanes) -> Lanes {
    let time = each!(|lane| f64::from_bits(time[lane].to_bits() | NUMBER_BITS));
    let mut idle = [0.0; LANES];
    for server in servers {
        idle = each!(|lane| idle[lane] + pick(server.free_at[lane] <= time[lane], 1.0, 0.0));
    }
    let mut to_skip = each!(|lane| idle[lane] * uniform[lane]);
    let mut chosen = [0.0; LANES];
    for server in servers {
        // The last server to be chosen here is the free one that takes `to_skip` below 0.
        chosen = each!(|lane| pick(to_skip[lane] > 0.0, bid(1.0, server.number), chosen[lane]));
        to_skip = each!(|lane| to_skip[lane] - pick(server.free_at[lane] <= time[lane], 1.0, 0.0));
    }
    chosen
}

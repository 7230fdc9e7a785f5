//! Sixteen steady replications, a block of customers at a time.

use super::customers::Customers;
use super::instructions::Blocks;
use super::room::Room;
use super::servers::{Booking, Servers};
use super::vector::{BLOCK, each, greater, lesser, pick, raised};
use waitlab_core::Allocation;
use waitlab_sim::{LANES, Lanes, Run};

#[derive(Default)]
#[repr(align(64))]
pub struct LaneSums {
    pub time: Lanes,
    pub empty_time: Lanes,
    pub wait: Lanes,
    pub response: Lanes,
    pub waited: Lanes,
    pub on_time: Lanes,
    pub served: Lanes,
    pub blocked: Lanes,
}

/// Times count from the last arrival before the block, so they keep their digits in any run.
pub struct Group<'a, S> {
    pub customers: Customers<'a>,
    mean_gap: f64,
    pub sums: LaneSums,
    pub servers: S,
    room: Option<Room>,
    last_departure: Lanes,
    wait_target: f64,
}

impl<'a, S: Servers> Group<'a, S> {
    /// `places` is how many can wait, if that is limited.
    pub fn new(
        run: &Run<'a>,
        servers: S,
        allocation: Allocation,
        places: Option<usize>,
    ) -> Box<Self> {
        Box::new(Self {
            customers: Customers::new(run, allocation),
            mean_gap: run.workload.mean_rate().recip(),
            sums: LaneSums::default(),
            servers,
            room: places.map(Room::new),
            last_departure: [0.0; LANES],
            wait_target: run.plan.wait_target,
        })
    }

    /// Deals with one customer in each lane, and gives the offers to the next.
    #[inline(always)]
    fn serve<const WIDTH: usize>(
        &mut self,
        row: usize,
        offer: &Lanes,
        now: &Lanes,
        next: Lanes,
    ) -> Lanes {
        let start = each!(|lane| greater(S::free_from(offer[lane]), now[lane]));
        let offered = each!(|lane| start[lane] - now[lane]);
        let patience =
            each!(|lane| self.customers.patience.block.0[row][lane] * self.customers.mean_patience);
        let mut wait = each!(|lane| lesser(offered[lane], patience[lane]));
        let mut is_served = each!(|lane| pick(offered[lane] > patience[lane], 0.0, 1.0));
        let mut joins = each!(|lane| pick(offered[lane] > 0.0, 1.0, 0.0));
        let mut blocked = [0.0; LANES];
        let sums = &mut self.sums;
        if let Some(room) = &mut self.room {
            let full_until = room.full_until(&start);
            blocked = each!(|lane| pick(full_until[lane] > now[lane], joins[lane], 0.0));
            wait = each!(|lane| wait[lane] * (1.0 - blocked[lane]));
            is_served = each!(|lane| is_served[lane] * (1.0 - blocked[lane]));
            joins = each!(|lane| joins[lane] - blocked[lane]);
            sums.blocked = each!(|lane| sums.blocked[lane] + blocked[lane]);
            room.admit(&each!(|lane| now[lane] + wait[lane]));
        }
        sums.wait = each!(|lane| sums.wait[lane] + wait[lane]);
        sums.waited = each!(|lane| sums.waited[lane] + joins[lane]);
        sums.served = each!(|lane| sums.served[lane] + is_served[lane]);
        sums.on_time = each!(|lane| sums.on_time[lane]
            + pick(offered[lane] <= self.wait_target, is_served[lane], 0.0));
        sums.empty_time = each!(
            |lane| sums.empty_time[lane] + greater(now[lane] - self.last_departure[lane], 0.0)
        );
        self.customers.waits.0[row] = each!(|lane| wait[lane] - blocked[lane]);

        let booking = Booking {
            start,
            is_served,
            work: &self.customers.work.block.0[row],
            choice: &self.customers.choices.0[row],
            next,
        };
        let (service, offer) = self.servers.book::<WIDTH>(offer, &booking);
        let response = each!(|lane| self.customers.waits.0[row][lane] + service[lane]);
        sums.response = each!(|lane| sums.response[lane] + greater(response[lane], 0.0));
        self.last_departure =
            each!(|lane| raised(self.last_departure[lane], start[lane] + service[lane]));
        self.customers.responses.0[row] = response;
        offer
    }
}

impl<S: Servers> Blocks for Group<'_, S> {
    #[inline(always)]
    fn serve_block<const WIDTH: usize>(&mut self, count: usize) {
        self.customers.draw(count);
        let mut now = each!(|lane| self.customers.gaps.block.0[0][lane] * self.mean_gap);
        let mut offer = self.servers.first_offer(&now);
        for row in 0..count.min(BLOCK) {
            let mean_gap = if row + 1 < count { self.mean_gap } else { 0.0 };
            let next =
                each!(|lane| now[lane]
                    + self.customers.gaps.block.0[(row + 1) % BLOCK][lane] * mean_gap);
            offer = self.serve::<WIDTH>(row, &offer, &now, next);
            now = next;
        }
        self.sums.time = each!(|lane| self.sums.time[lane] + now[lane]);
        self.last_departure = each!(|lane| self.last_departure[lane] - now[lane]);
        self.servers.restart_clock(&now);
        if let Some(room) = &mut self.room {
            room.restart_clock(&now);
        }
    }
}

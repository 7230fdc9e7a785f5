//! First come first served without an event list.
//!
//! Each server has a time at which it is next free. A customer starts at the later of its arrival
//! and the earliest of those, on the preferred server that is free by then. That needs no branch,
//! so independent replications run in vector lanes.

mod customers;
mod day;
mod free_times;
mod group;
mod instructions;
mod room;
mod scan;
mod servers;
mod shifts;
mod steady;
mod tree;
mod vector;

pub use instructions::InstructionSet;

use super::servers::Pool;
use group::Group;
use scan::Scan;
use servers::Servers;
use tree::Tree;
use waitlab_core::{Allocation, Fleet};
use waitlab_sim::{Arrivals, Run, Tally, Workload};

/// Past this many servers a tree is quicker than a scan. It is the same on every processor, since
/// the two round differently.
const MOST_SCANNED: usize = 64;
/// Each place that is in use costs every customer time.
const MOST_PLACES: usize = 512;
/// The lanes get the mean queue from the measured customers' waits. That is rough if few of them
/// are let in, or there are few at all.
const HIGHEST_BLOCKED_LOAD: f64 = 4.0;
pub const FEWEST_CUSTOMERS: usize = 100;

/// The most servers of each kind that are ever on duty.
fn seats(pool: &Pool, workload: &Workload) -> Fleet {
    let Some(shifts) = workload.staffing() else {
        return pool.fleet.clone();
    };
    let most = |kind: usize| shifts.iter().map(|counts| counts[kind]).max().unwrap_or(0);
    Fleet {
        rates: pool.fleet.rates.clone(),
        counts: (0..pool.fleet.rates.len()).map(most).collect(),
    }
}

fn places(pool: &Pool, workload: &Workload) -> Option<usize> {
    workload
        .room
        .capacity
        .map(|capacity| capacity - pool.fleet.servers())
}

/// Whether the lanes can run this pool, and beat the event list.
pub fn suit(pool: &Pool, workload: &Workload) -> bool {
    let most_servers = match pool.ranking.allocation {
        Allocation::Random => scan::MAX_SERVERS,
        _ => tree::MAX_SERVERS,
    };
    let suits_arrivals = match workload.arrivals {
        Arrivals::Steady(rate) => {
            let is_queue_short = rate < 0.95 * pool.fleet.total_rate();
            let lets_many_in = rate <= HIGHEST_BLOCKED_LOAD * pool.fleet.total_rate();
            let suits = |places: usize| lets_many_in && (places <= MOST_PLACES || is_queue_short);
            rate > 0.0 && places(pool, workload).is_none_or(suits)
        }
        Arrivals::Scheduled(_) => {
            let last_shift = workload.staffing().and_then(|shifts| shifts.last());
            let is_left_open =
                last_shift.is_none_or(|counts| counts.iter().any(|&count| count > 0));
            workload.room.capacity.is_none() && (is_left_open || workload.room.patience.is_some())
        }
        Arrivals::Replayed(_) => false,
    };
    suits_arrivals
        && workload.group_sizes.is_empty()
        && (1..=most_servers).contains(&seats(pool, workload).servers())
}

/// Replications `run.replication` to 15 more.
pub fn simulate(pool: &Pool, run: &Run, instructions: InstructionSet) -> Vec<Tally> {
    let seats = seats(pool, run.workload);
    let allocation = pool.ranking.allocation;
    if seats.servers() <= MOST_SCANNED || allocation == Allocation::Random {
        simulate_on(Scan::new(&seats, allocation), pool, run, instructions)
    } else {
        simulate_on(Tree::new(&seats, allocation), pool, run, instructions)
    }
}

fn simulate_on(
    servers: impl Servers,
    pool: &Pool,
    run: &Run,
    instructions: InstructionSet,
) -> Vec<Tally> {
    if let Arrivals::Scheduled(rates) = &run.workload.arrivals {
        return day::measure(servers, pool, rates, run, instructions);
    }
    let group = Group::new(
        run,
        servers,
        pool.ranking.allocation,
        places(pool, run.workload),
    );
    steady::measure(group, run, &pool.fleet.counts, instructions)
}

//! First come first served without an event list.
//!
//! Each server has a time at which it is next free. A customer starts at the later of its arrival
//! and the earliest of those, on the preferred server that is free by then. That needs no branch,
//! so independent replications run in vector lanes. The code is plain loops over arrays, compiled
//! once for each instruction set.

#![allow(unsafe_code)]

use super::servers::Pool;
use waitlab_core::Allocation;
use waitlab_sim::{
    LANES, LaneStream, Lanes, Purpose, REPORT_EVERY, Run, Sampler, Shape, Stream, Sums, Tally,
    draw, minus_log,
};

/// Customers drawn at a time. All the buffers together stay in the first-level cache.
const BLOCK: usize = 32;

/// The lanes look at every server for every customer, so past this many the event list is quicker.
pub const MAX_SERVERS: usize = 128;

const NUMBER_BITS: u64 = MAX_SERVERS as u64 - 1;
const NOBODY: u64 = u64::MAX;

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy)]
pub struct InstructionSet(Width);

#[derive(Clone, Copy)]
enum Width {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl InstructionSet {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            #[cfg(target_arch = "x86_64")]
            "avx512"
                if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") =>
            {
                Some(Self(Width::Avx512))
            }
            #[cfg(target_arch = "x86_64")]
            "avx2" if is_x86_feature_detected!("avx2") => Some(Self(Width::Avx2)),
            "portable" => Some(Self(Width::Portable)),
            _ => None,
        }
    }

    pub fn best() -> Self {
        Self::named("avx512")
            .or_else(|| Self::named("avx2"))
            .unwrap_or(Self(Width::Portable))
    }

    fn serve_block(self, group: &mut Group, count: usize) {
        match self.0 {
            // SAFETY: `named` has seen that the processor has these features.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { serve_block_avx512(group, count) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { serve_block_avx2(group, count) },
            Width::Portable => group.serve_block::<4>(count),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512dq")]
fn serve_block_avx512(group: &mut Group, count: usize) {
    group.serve_block::<16>(count);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn serve_block_avx2(group: &mut Group, count: usize) {
    group.serve_block::<8>(count);
}

/// An array with the expression worked out for each lane.
macro_rules! each {
    (|$lane:ident| $value:expr) => {
        each!([0.0; LANES], |$lane| $value)
    };
    ($zeros:expr, |$lane:ident| $value:expr) => {{
        let mut values = $zeros;
        for $lane in 0..values.len() {
            values[$lane] = $value;
        }
        values
    }};
}

/// `if`, with both sides already worked out, so that it becomes a blend.
#[inline(always)]
fn pick(condition: bool, yes: f64, no: f64) -> f64 {
    std::hint::select_unpredictable(condition, yes, no)
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    pick(a < b, a, b)
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    pick(a > b, a, b)
}

#[repr(align(64))]
struct Block([Lanes; BLOCK]);

/// A block of draws from one shape, for every lane.
struct LaneDraws<'a> {
    values: Block,
    shape: &'a Shape,
    together: LaneStream,
    apart: [Stream; LANES],
}

impl<'a> LaneDraws<'a> {
    fn new(shape: &'a Shape, run: &Run, purpose: Purpose) -> Self {
        Self {
            values: Block([[1.0; LANES]; BLOCK]),
            shape,
            together: LaneStream::new(run.plan.seed, run.replication, purpose),
            apart: std::array::from_fn(|lane| {
                Stream::new(run.plan.seed, run.replication + lane as u64, purpose)
            }),
        }
    }

    #[inline(always)]
    fn refill(&mut self, count: usize) {
        let rows = &mut self.values.0[..count];
        match self.shape {
            Shape::Deterministic => {}
            Shape::Exponential => {
                self.together.fill_uniform(rows);
                for value in rows.as_flattened_mut() {
                    *value = minus_log(*value);
                }
            }
            shape => rows
                .iter_mut()
                .for_each(|row| *row = each!(|lane| draw(shape, &mut self.apart[lane]))),
        }
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Server {
    free_at: Lanes,
    work_done: Lanes,
    mean_time: f64,
    number: u64,
}

#[derive(Default)]
#[repr(align(64))]
struct LaneSums {
    time: Lanes,
    empty_time: Lanes,
    wait: Lanes,
    response: Lanes,
    waited: Lanes,
    on_time: Lanes,
    abandoned: Lanes,
}

/// Sixteen replications. Times count from the last arrival before the block, so they keep their
/// digits in any run.
struct Group<'a> {
    gaps: LaneDraws<'a>,
    work: LaneDraws<'a>,
    patience: LaneDraws<'a>,
    choices: LaneDraws<'a>,
    waits: Block,
    responses: Block,
    sums: LaneSums,
    servers: Vec<Server>,
    allocation: Allocation,
    mean_gap: f64,
    mean_patience: Option<f64>,
    wait_target: f64,
}

impl Group<'_> {
    /// The pass over the servers takes `WIDTH` lanes at a time: as many as fit the registers.
    #[inline(always)]
    fn serve_block<const WIDTH: usize>(&mut self, count: usize) {
        self.gaps.refill(count);
        self.work.refill(count);
        if self.mean_patience.is_some() {
            self.patience.refill(count);
        }
        if self.allocation == Allocation::Random {
            self.choices
                .together
                .fill_uniform(&mut self.choices.values.0[..count]);
        }
        // Under longest-idle, idle servers differ by when they became free; otherwise all count as
        // free from now.
        let look_back = if self.allocation == Allocation::LongestIdle {
            f64::INFINITY
        } else {
            0.0
        };
        let mut now = each!(|lane| self.gaps.values.0[0][lane] * self.mean_gap);
        let mut best = [f64::INFINITY; LANES];
        let mut last_free = [0.0; LANES];
        for server in &self.servers {
            best = each!(|lane| lesser(
                best[lane],
                bid(
                    greater(server.free_at[lane], now[lane] - look_back),
                    server.number
                )
            ));
            last_free = each!(|lane| greater(last_free[lane], server.free_at[lane]));
        }
        let mean_patience = self.mean_patience.unwrap_or(f64::INFINITY);
        for row in 0..count.min(BLOCK) {
            let start = each!(|lane| greater(
                f64::from_bits(best[lane].to_bits() & !NUMBER_BITS),
                now[lane]
            ));
            if self.allocation == Allocation::Random {
                best = choose_at_random(&self.servers, &start, &self.choices.values.0[row]);
            }
            let patience = each!(|lane| self.patience.values.0[row][lane] * mean_patience);
            let offered = each!(|lane| start[lane] - now[lane]);
            let chosen = each!([0; LANES], |lane| std::hint::select_unpredictable(
                offered[lane] > patience[lane],
                NOBODY,
                best[lane].to_bits() & NUMBER_BITS
            ));
            let mean_gap = if row + 1 < count { self.mean_gap } else { 0.0 };
            let next =
                each!(|lane| now[lane] + self.gaps.values.0[(row + 1) % BLOCK][lane] * mean_gap);

            // One pass both books this customer and takes the bids for the next.
            let work = self.work.values.0[row];
            let floor = each!(|lane| next[lane] - look_back);
            let mut service = [0.0; LANES];
            for part in 0..LANES / WIDTH {
                let own = |lanes: &Lanes| lanes.as_chunks::<WIDTH>().0[part];
                let booking = Booking {
                    chosen: chosen.as_chunks().0[part],
                    start: own(&start),
                    work: own(&work),
                    floor: own(&floor),
                };
                (
                    service.as_chunks_mut().0[part],
                    best.as_chunks_mut().0[part],
                ) = booking.apply(&mut self.servers, part);
            }

            let wait = each!(|lane| lesser(offered[lane], patience[lane]));
            let response = each!(|lane| wait[lane] + service[lane]);
            let gives_up = each!(|lane| pick(offered[lane] > patience[lane], 1.0, 0.0));
            let sums = &mut self.sums;
            sums.empty_time =
                each!(|lane| sums.empty_time[lane] + greater(now[lane] - last_free[lane], 0.0));
            sums.wait = each!(|lane| sums.wait[lane] + wait[lane]);
            sums.response = each!(|lane| sums.response[lane] + response[lane]);
            sums.waited = each!(|lane| sums.waited[lane] + pick(offered[lane] > 0.0, 1.0, 0.0));
            sums.on_time = each!(|lane| sums.on_time[lane]
                + pick(offered[lane] <= self.wait_target, 1.0 - gives_up[lane], 0.0));
            sums.abandoned = each!(|lane| sums.abandoned[lane] + gives_up[lane]);
            last_free = each!(|lane| greater(start[lane] + service[lane], last_free[lane]));
            self.waits.0[row] = wait;
            self.responses.0[row] = response;
            now = next;
        }
        self.sums.time = each!(|lane| self.sums.time[lane] + now[lane]);
        for server in &mut self.servers {
            server.free_at = each!(|lane| server.free_at[lane] - now[lane]);
        }
    }
}

/// One customer in each of `WIDTH` lanes.
struct Booking<const WIDTH: usize> {
    chosen: [u64; WIDTH],
    start: [f64; WIDTH],
    work: [f64; WIDTH],
    /// No bid for the next customer is earlier than this.
    floor: [f64; WIDTH],
}

impl<const WIDTH: usize> Booking<WIDTH> {
    /// Gives the service times, and the best bids for the next customers.
    #[inline(always)]
    fn apply(self, servers: &mut [Server], part: usize) -> ([f64; WIDTH], [f64; WIDTH]) {
        let Self {
            chosen,
            start,
            work,
            floor,
        } = self;
        let mut service = [0.0; WIDTH];
        let mut best = [f64::INFINITY; WIDTH];
        for Server {
            free_at,
            work_done,
            mean_time,
            number,
        } in servers
        {
            let free_at = &mut free_at.as_chunks_mut::<WIDTH>().0[part];
            let work_done = &mut work_done.as_chunks_mut::<WIDTH>().0[part];
            // What is stored is a sum or a maximum, since a choice would compile to a slow masked
            // store.
            let own = each!([0.0; WIDTH], |lane| pick(
                chosen[lane] == *number,
                work[lane] * *mean_time,
                0.0
            ));
            let until = each!([0.0; WIDTH], |lane| pick(
                chosen[lane] == *number,
                start[lane] + own[lane],
                free_at[lane]
            ));
            let until = each!([0.0; WIDTH], |lane| greater(until[lane], floor[lane]));
            service = each!([0.0; WIDTH], |lane| service[lane] + own[lane]);
            best = each!([0.0; WIDTH], |lane| lesser(
                best[lane],
                bid(until[lane], *number)
            ));
            *free_at = until;
            *work_done = each!([0.0; WIDTH], |lane| work_done[lane] + own[lane]);
        }
        (service, best)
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

/// Replications `run.replication` to 15 more.
pub fn simulate(pool: &Pool, run: &Run, instructions: InstructionSet) -> Vec<Tally> {
    let plan = run.plan;
    let workload = run.workload;
    let allocation = pool.ranking.allocation;
    let kinds = pool.fleet.kind_of_each(allocation);
    let server = |(number, &kind): (usize, &usize)| Server {
        free_at: [0.0; LANES],
        work_done: [0.0; LANES],
        mean_time: pool.fleet.rates[kind].recip(),
        number: number as u64,
    };
    let patience = workload.room.patience.as_ref();
    let patience_shape = patience.map_or(&Shape::Deterministic, |patience| &patience.shape);
    let mut group = Box::new(Group {
        gaps: LaneDraws::new(&workload.gap_shape, run, Purpose::ARRIVALS),
        work: LaneDraws::new(&workload.work_shape, run, Purpose::WORK),
        patience: LaneDraws::new(patience_shape, run, Purpose::PATIENCE),
        choices: LaneDraws::new(&Shape::Deterministic, run, Purpose::CHOICE),
        waits: Block([[0.0; LANES]; BLOCK]),
        responses: Block([[0.0; LANES]; BLOCK]),
        sums: LaneSums::default(),
        servers: kinds.iter().enumerate().map(server).collect(),
        allocation,
        mean_gap: workload.mean_rate().recip(),
        mean_patience: patience.map(|patience| patience.mean),
        wait_target: plan.wait_target,
    });
    let mut unreported = 0;
    let mut serve = |group: &mut Group, count: u64| {
        instructions.serve_block(group, count as usize);
        unreported += count * LANES as u64;
        if unreported >= 16 * REPORT_EVERY {
            (run.progress)(std::mem::take(&mut unreported));
        }
    };
    (0..plan.warm_up)
        .step_by(BLOCK)
        .for_each(|done| serve(&mut group, (plan.warm_up - done).min(BLOCK as u64)));

    // Work already promised at the start falls inside the measured time, and work promised at the
    // end outside it.
    group.sums = LaneSums::default();
    group
        .servers
        .iter_mut()
        .for_each(|server| server.work_done = server.free_at.map(|time| time.max(0.0)));
    let mut tallies = vec![Tally::new(pool.fleet.rates.len()); LANES];
    let segment_bits = plan.segment_bits();
    let samplers: [Sampler; LANES] = std::array::from_fn(|lane| {
        let replication = run.replication + lane as u64;
        Run {
            replication,
            ..*run
        }
        .sampler()
    });
    let step = (BLOCK as u64).min(1 << segment_bits);
    for done in (0..plan.customers).step_by(step as usize) {
        let count = step.min(plan.customers - done);
        serve(&mut group, count);
        for first in (done..done + count).step_by(samplers[0].stride() as usize) {
            for (lane, tally) in tallies.iter_mut().enumerate() {
                let row = samplers[lane].chosen_near(first) - done;
                if row < count {
                    tally.waits.add(group.waits.0[row as usize][lane]);
                    tally.responses.add(group.responses.0[row as usize][lane]);
                }
            }
        }
        if (done + count).trailing_zeros() >= segment_bits || done + count == plan.customers {
            for (tally, sum) in tallies
                .iter_mut()
                .zip(std::mem::take(&mut group.sums.response))
            {
                tally.trace[(done >> segment_bits) as usize] = sum;
            }
        }
    }
    for (lane, tally) in tallies.iter_mut().enumerate() {
        let sums = &group.sums;
        let time = group.sums.time[lane];
        for (server, &kind) in group.servers.iter().zip(&kinds) {
            tally.kinds[kind].busy +=
                (server.work_done[lane] - server.free_at[lane].max(0.0)).clamp(0.0, time);
            tally.kinds[kind].on_duty += time;
        }
        let busy_time = tally.kinds.iter().map(|kind| kind.busy).sum();
        tally.total = Sums {
            arrivals: plan.customers as f64,
            abandoned: sums.abandoned[lane],
            waited: sums.waited[lane],
            on_time: sums.on_time[lane],
            wait: sums.wait[lane],
            response: tally.trace.iter().sum(),
            time,
            waiting_time: sums.wait[lane],
            present_time: sums.wait[lane] + busy_time,
            empty_time: sums.empty_time[lane],
            busy_time,
            duty_time: time * kinds.len() as f64,
            ..Sums::default()
        };
    }
    tallies
}

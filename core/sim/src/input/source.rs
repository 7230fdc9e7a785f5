//! One replication's customers, one after another.

use super::arrivals::Arrivals;
use super::draws::Draws;
use super::in_progress::remainder;
use super::purpose::Purpose;
use super::random::Stream;
use super::workload::Workload;

const BLOCK: usize = 32;

const CLASSES: Purpose = Purpose::named("waitlab classes");
const GROUPS: Purpose = Purpose::named("waitlab groups");

pub const START: Purpose = Purpose::named("waitlab start");

/// A schedule that starts with this, in mean gaps, has its rate from the first moment.
pub fn first_gap(workload: &Workload, seed: u64, replication: u64) -> f64 {
    remainder(
        &workload.gap_shape,
        &mut Stream::new(seed, replication, START),
    )
}

/// One customer. Its service takes `work` ÷ the rate of the server that it gets.
#[derive(Clone, Copy, Default)]
pub struct Customer {
    /// Its place in the order of arrival, from 0.
    pub index: u64,
    /// When it arrives.
    pub arrival: f64,
    /// Of mean 1, unless it is replayed.
    pub work: f64,
    /// Its class, from 0.
    pub class: u32,
    /// 1 if its times go into the quantiles. A `bool` would have customers copied in odd pieces,
    /// which stalls the processor.
    pub(crate) sampled: u32,
}

/// Gives each customer its class and its work.
pub struct Demands<'a> {
    workload: &'a Workload,
    work: Draws<'a>,
    classes: Stream,
}

impl<'a> Demands<'a> {
    pub fn new(workload: &'a Workload, seed: u64, replication: u64) -> Self {
        Self {
            workload,
            work: Draws::new(&workload.work_shape, seed, replication, Purpose::WORK),
            classes: Stream::new(seed, replication, CLASSES),
        }
    }

    #[inline(always)]
    pub fn customer(&mut self, index: u64, arrival: f64) -> Customer {
        let work = match &self.workload.recorded_work {
            Some(amounts) => amounts.get(index as usize).copied().unwrap_or(0.0),
            None => self.work.take(),
        };
        let mut customer = Customer {
            index,
            arrival,
            work,
            ..Customer::default()
        };
        if let Some(classes) = &self.workload.classes {
            let class = classes.of(index, &mut self.classes);
            customer.class = class as u32;
            customer.work *= classes.work[class];
        }
        customer
    }
}

/// Where one replication's customers come from.
pub trait Source {
    /// The next customer. After the last, its arrival is infinite.
    fn next_customer(&mut self) -> Customer;

    /// Told the time and the number present after every event, in case that changes when the `next`
    /// customer comes.
    #[inline]
    fn observe(&mut self, _now: f64, _present: usize, _next: &mut Customer) {}
}

/// Customers who come whatever happens to the others.
pub struct OpenSource<'a> {
    workload: &'a Workload,
    gaps: Draws<'a>,
    demands: Demands<'a>,
    /// Whether they come steadily, and singly.
    is_plain: bool,
    /// What is left of the gap in progress when a schedule begins.
    first_gap: f64,
    mean_gap: f64,
    mean_group: f64,
    sizes: Stream,
    /// How many of the present group are still to come.
    companions: u64,
    index: u64,
    now: f64,
    interval: usize,
    /// Customers are drawn ahead, so that the event loop never waits for the arithmetic.
    block: [Customer; BLOCK],
    used: usize,
}

impl<'a> OpenSource<'a> {
    /// Those of one replication.
    pub fn new(workload: &'a Workload, seed: u64, replication: u64) -> Self {
        Self {
            workload,
            gaps: Draws::new(&workload.gap_shape, seed, replication, Purpose::ARRIVALS),
            demands: Demands::new(workload, seed, replication),
            mean_gap: workload
                .steady_rate()
                .map_or(0.0, |rate| workload.mean_group() / rate),
            is_plain: workload.steady_rate().is_some() && workload.group_sizes.is_empty(),
            first_gap: first_gap(workload, seed, replication),
            mean_group: workload.mean_group(),
            sizes: Stream::new(seed, replication, GROUPS),
            companions: 0,
            index: 0,
            now: 0.0,
            interval: 0,
            block: [Customer::default(); BLOCK],
            used: BLOCK,
        }
    }

    /// Goes on to the next arrival, or group of them.
    #[inline]
    fn advance(&mut self, index: u64) {
        self.now = match &self.workload.arrivals {
            Arrivals::Steady(_) => self.now + self.gaps.take() * self.mean_gap,
            Arrivals::Scheduled(_) => self.next_scheduled(),
            Arrivals::Replayed(times) => {
                times.get(index as usize).copied().unwrap_or(f64::INFINITY)
            }
        };
        let sizes = &self.workload.group_sizes;
        if !sizes.is_empty() {
            self.companions = sizes[self.sizes.below(sizes.len())] as u64 - 1;
        }
    }

    /// A gap is drawn in units of expected arrivals, and spent at each interval's rate in turn.
    #[inline]
    fn next_scheduled(&mut self) -> f64 {
        let gap = if self.index == 1 {
            self.first_gap
        } else {
            self.gaps.take()
        };
        self.workload
            .spend(gap * self.mean_group, self.now, &mut self.interval)
    }

    #[inline(always)]
    fn draw(&mut self) -> Customer {
        let index = self.index;
        self.index += 1;
        if self.is_plain {
            self.now += self.gaps.take() * self.mean_gap;
        } else if self.companions > 0 {
            self.companions -= 1;
        } else {
            self.advance(index);
        }
        self.demands.customer(index, self.now)
    }

    #[inline(never)]
    fn refill(&mut self) {
        for place in 0..BLOCK {
            self.block[place] = self.draw();
        }
        self.used = 0;
    }
}

impl Source for OpenSource<'_> {
    #[inline(always)]
    fn next_customer(&mut self) -> Customer {
        if self.used >= BLOCK {
            self.refill();
        }
        self.used += 1;
        self.block[(self.used - 1) % BLOCK]
    }
}

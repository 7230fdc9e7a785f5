//! The sums of one replication.

use super::durations::Durations;

/// Sums over customers and over time, for a whole run or for one interval.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    /// Customers who came.
    pub arrivals: f64,
    /// Those turned away.
    pub blocked: f64,
    /// Those who gave up.
    pub abandoned: f64,
    /// Those left waiting at the end.
    pub unserved: f64,
    /// Those who joined the queue.
    pub waited: f64,
    /// Those whose service began within the target.
    pub on_time: f64,
    /// The sum of the waits.
    pub wait: f64,
    /// The sum of the times from arrival to leaving.
    pub response: f64,
    /// The time measured.
    pub time: f64,
    /// The integral of the number waiting.
    pub waiting_time: f64,
    /// The integral of the number present.
    pub present_time: f64,
    /// The time with nobody present.
    pub empty_time: f64,
    /// The integral of the number of busy servers.
    pub busy_time: f64,
    /// The integral of the number on duty.
    pub duty_time: f64,
}

impl Sums {
    pub(crate) fn add_customers(&mut self, other: &Self) {
        self.arrivals += other.arrivals;
        self.blocked += other.blocked;
        self.abandoned += other.abandoned;
        self.unserved += other.unserved;
        self.waited += other.waited;
        self.on_time += other.on_time;
        self.wait += other.wait;
        self.response += other.response;
    }

    pub(crate) fn admitted(&self) -> f64 {
        self.arrivals - self.blocked
    }

    pub(crate) fn served(&self) -> f64 {
        self.admitted() - self.abandoned - self.unserved
    }
}

/// The time that the servers of one kind were busy, and on duty.
#[derive(Clone, Copy, Default)]
pub struct Duty {
    /// Summed over those servers.
    pub busy: f64,
    /// Summed likewise.
    pub on_duty: f64,
}

/// What became of one customer.
#[derive(Clone, Copy, Default)]
pub struct CustomerRecord {
    /// When it came.
    pub arrival: f64,
    /// How long it waited.
    pub wait: f64,
    /// When it left.
    pub departure: f64,
    /// An index into the kinds of server.
    pub server: Option<usize>,
    /// `served`, `blocked`, `abandoned` or `unserved`.
    pub outcome: &'static str,
    /// Its class.
    pub class: u32,
}

/// What became of the customers of one class. Its integrals over time are not kept.
#[derive(Clone, Default)]
pub struct ClassTally {
    /// Over the whole run.
    pub sums: Sums,
    /// The waits, for their quantile.
    pub waits: Durations,
}

/// A metric of the twin's own: for each entry, one total to be divided by another.
#[derive(Clone)]
pub struct OwnMetric {
    /// As it is declared.
    pub name: &'static str,
    /// One pair, unless it is declared as a list.
    pub parts: Vec<[f64; 2]>,
}

/// All that one replication measured. [`Run::simulate`](crate::Run::simulate) fills it in.
#[derive(Clone, Default)]
pub struct Tally {
    /// Over the whole run.
    pub total: Sums,
    /// Over each interval, if the workload has any.
    pub intervals: Vec<Sums>,
    /// Busy time and time on duty of each kind of server.
    pub kinds: Vec<Duty>,
    /// How many batches the measured customers made up.
    pub batches: f64,
    /// Time with 0, 1, … present.
    pub occupancy: Vec<f64>,
    /// The waits, for their quantile.
    pub waits: Durations,
    /// The responses, for theirs.
    pub responses: Durations,
    /// The sum of responses over each successive segment of the customers.
    pub trace: Vec<f64>,
    /// Each class, if the workload has any.
    pub classes: Vec<ClassTally>,
    /// Whatever else the twin measured.
    pub own: Vec<OwnMetric>,
    /// Each customer, if the plan asks.
    pub records: Vec<CustomerRecord>,
}

impl Tally {
    /// Nothing yet, for that many kinds of server.
    pub fn new(kinds: usize) -> Self {
        Self {
            kinds: vec![Duty::default(); kinds],
            trace: vec![0.0; 64],
            ..Self::default()
        }
    }
}

/// What a replication is to measure.
#[derive(Clone, Copy)]
pub struct Plan {
    /// The seed of every random stream.
    pub seed: u64,
    /// Customers to discard first.
    pub warm_up: u64,
    /// Each replication on the event list discards up to this many more, so that they are measured
    /// from different places in any cycle that the start set going.
    pub(crate) stagger: u64,
    /// Whether to keep every wait and response, and not only their histograms.
    pub(crate) keeps_values: bool,
    /// One in so many customers goes into the quantiles.
    pub(crate) stride: u64,
    /// Customers to measure in a steady run; [`Self::ENDLESS`] in one that ends by itself.
    pub customers: u64,
    /// The wait that counts as on time.
    pub wait_target: f64,
    /// The share that the quantiles cover.
    pub quantile: f64,
    /// How many entries of the distribution to keep.
    pub states: usize,
    /// Whether to keep each customer.
    pub records: bool,
}

impl Plan {
    /// The `customers` of a run that ends by itself.
    pub const ENDLESS: u64 = u64::MAX / 2;

    /// The trace has segments of 2 to this power, which makes between 32 and 64 whole ones.
    pub fn segment_bits(&self) -> u32 {
        self.customers.div_ceil(64).next_power_of_two().ilog2()
    }

    /// Sets the stride for so many customers in all. Neighbours wait much alike, so in a long run
    /// sampling loses little, and the interval accounts for what it does lose.
    pub(crate) fn sample_from(&mut self, customers: f64) {
        let in_tail = customers * self.quantile.min(1.0 - self.quantile);
        let stride = if self.keeps_values {
            1
        } else {
            ((in_tail - 8000.0) / 4000.0) as u64
        };
        self.stride = 1 << stride.clamp(1, 32).ilog2();
    }
}

//! Turns a system's events into a tally.

use super::durations::Durations;
use super::level::Level;
use super::sampler::Sampler;
use super::tally::{ClassTally, CustomerRecord, Plan, Sums, Tally};
use crate::input::intervals::Intervals;
use crate::input::source::Customer;
use crate::input::workload::Workload;
use waitlab_core::{Error, Result, within_limit};

/// A few additions can split equal times by this much, relatively.
const ROUNDING: f64 = 4e-15;

/// How a stay ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// With every service done.
    Served,
    /// For lack of room.
    Blocked,
    /// For lack of patience.
    Abandoned,
}

/// The clock, and the account of what happens to customers and servers.
///
/// An arrival counts as waiting. The system then calls [`block`](Self::block), or
/// [`leave_queue`](Self::leave_queue), or [`start`](Self::start) and later [`leave`](Self::leave).
pub struct Recorder<'a> {
    pub(crate) now: f64,
    /// Measured customers who have not left.
    pub(crate) outstanding: u64,
    pub(crate) waiting: usize,
    present: usize,
    /// Busy and on-duty servers of each kind.
    kinds: Vec<(Level, Level)>,
    /// Integrals since the last call of `close_period`.
    period: Sums,
    is_measuring: bool,
    plan: Plan,
    sampler: Sampler,
    /// The number of the next customer for the quantiles.
    next_sampled: u64,
    /// Whether there are intervals or records to keep, beside the totals.
    is_detailed: bool,
    tie_tolerance: f64,
    with_ties: f64,
    segment_bits: u32,
    intervals: Option<&'a Intervals>,
    tally: Tally,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(plan: Plan, kinds: usize, workload: &'a Workload, sampler: Sampler) -> Self {
        let intervals = workload.intervals.as_ref();
        let durations = if plan.keeps_values {
            Durations::exact()
        } else {
            Durations::default()
        };
        let tally = Tally {
            classes: vec![
                ClassTally {
                    sums: Sums::default(),
                    waits: durations.clone()
                };
                workload
                    .classes
                    .as_ref()
                    .map_or(0, |classes| classes.shares.len())
            ],
            waits: durations.clone(),
            responses: durations,
            intervals: vec![Sums::default(); intervals.map_or(0, Intervals::count)],
            occupancy: vec![0.0; plan.states],
            ..Tally::new(kinds)
        };
        Self {
            now: workload.start,
            outstanding: 0,
            waiting: 0,
            present: 0,
            kinds: vec![Default::default(); kinds],
            period: Sums::default(),
            is_measuring: plan.warm_up == 0,
            plan,
            sampler,
            next_sampled: sampler.chosen_near(0),
            is_detailed: intervals.is_some() || plan.records,
            tie_tolerance: workload.tie_tolerance(),
            with_ties: 1.0 + workload.tie_tolerance().max(ROUNDING),
            segment_bits: plan.segment_bits(),
            intervals,
            tally,
        }
    }

    /// The time.
    #[inline]
    pub fn now(&self) -> f64 {
        self.now
    }

    /// Whether that time has come, or is so near that only rounding can have put it off. A system
    /// should end every service that is due before it starts another, so that its rule chooses
    /// among all who are free.
    #[inline]
    pub fn is_due(&self, time: f64) -> bool {
        time <= self.latest_due()
    }

    /// The latest time that [is due](Self::is_due).
    #[inline]
    pub fn latest_due(&self) -> f64 {
        self.now * self.with_ties
    }

    /// How many are waiting. While [`System::arrive`](crate::System::arrive) runs, that includes
    /// the newcomer.
    #[inline]
    pub fn waiting(&self) -> usize {
        self.waiting
    }

    /// How many are waiting or in service, likewise.
    #[inline]
    pub fn present(&self) -> usize {
        self.present
    }

    #[inline]
    pub(crate) fn advance(&mut self, to: f64) {
        let step = to - self.now;
        self.now = to;
        self.period.time += step;
        self.period.waiting_time += step * self.waiting as i64 as f64;
        self.period.present_time += step * self.present as i64 as f64;
        self.period.empty_time += if self.present == 0 { step } else { 0.0 };
        if self.present < self.plan.states && self.is_measuring {
            self.tally.occupancy[self.present] += step;
        }
    }

    /// Books the time since the last call, if it was measured, and says whether the time to come
    /// is.
    pub(crate) fn close_period(&mut self, interval: Option<usize>, measure_next: bool) {
        let mut period = std::mem::take(&mut self.period);
        for ((busy, on_duty), total) in self.kinds.iter_mut().zip(&mut self.tally.kinds) {
            let busy = busy.take_area(self.now);
            let on_duty = on_duty.take_area(self.now);
            if self.is_measuring {
                total.busy += busy;
                total.on_duty += on_duty;
                period.busy_time += busy;
                period.duty_time += on_duty;
            }
        }
        if std::mem::replace(&mut self.is_measuring, measure_next) {
            let of_interval = interval.and_then(|interval| self.tally.intervals.get_mut(interval));
            for sums in std::iter::once(&mut self.tally.total).chain(of_interval) {
                sums.time += period.time;
                sums.waiting_time += period.waiting_time;
                sums.present_time += period.present_time;
                sums.empty_time += period.empty_time;
                sums.busy_time += period.busy_time;
                sums.duty_time += period.duty_time;
            }
        }
    }

    /// Stops a run that would fill the memory or never end. `overrun` counts the arrivals since the
    /// last measured one.
    pub(crate) fn check(&self, overrun: u64) -> Result<()> {
        let what = "or more customers present at once";
        within_limit(what, self.present as f64, 2e7, "add servers, or a capacity")?;
        let what = "or more arrivals during the stay of one customer";
        within_limit(
            what,
            overrun as f64,
            5e8,
            "leave out the slowest server, or shorten the tail of the work",
        )
    }

    /// A system that loses count of a customer would give means that look right and are not.
    pub(crate) fn check_all_have_left(&self) -> Result<()> {
        let cause = if self.outstanding > 0 {
            "some customers never left; each needs leave, leave_queue or block"
        } else if self.waiting > self.present {
            "some customers left without start, or started twice"
        } else {
            return Ok(());
        };
        Err(Error::Failed {
            model: "simulation".into(),
            cause: cause.into(),
        })
    }

    pub(crate) fn take_tally(&mut self) -> Tally {
        let mut tally = std::mem::take(&mut self.tally);
        for class in &tally.classes {
            tally.total.add_customers(&class.sums);
        }
        tally
    }

    /// The customer's number among the measured ones.
    #[inline]
    fn measured(&self, customer: &Customer) -> Option<u64> {
        Some(customer.index.wrapping_sub(self.plan.warm_up))
            .filter(|&number| number < self.plan.customers)
    }

    /// Counts something about a measured customer: in its class or else the total, and in its
    /// interval of arrival and its record if those are kept.
    #[inline(always)]
    fn count(
        &mut self,
        customer: &Customer,
        add: impl Fn(&mut Sums),
        note: impl FnOnce(&mut CustomerRecord),
    ) {
        match self.tally.classes.get_mut(customer.class as usize) {
            Some(class) => add(&mut class.sums),
            None => add(&mut self.tally.total),
        }
        if self.is_detailed {
            self.count_in_detail(customer, add, note);
        }
    }

    #[inline(never)]
    fn count_in_detail(
        &mut self,
        customer: &Customer,
        add: impl Fn(&mut Sums),
        note: impl FnOnce(&mut CustomerRecord),
    ) {
        if let Some(intervals) = self.intervals {
            add(&mut self.tally.intervals[intervals.holding(customer.arrival)]);
        }
        if self.plan.records {
            let number = (customer.index - self.plan.warm_up) as usize;
            let records = &mut self.tally.records;
            records.resize(records.len().max(number + 1), CustomerRecord::default());
            note(&mut records[number]);
        }
    }

    /// Every customer starts here, and counts as waiting until told otherwise.
    #[inline(always)]
    pub(crate) fn arrive(&mut self, customer: &mut Customer) {
        self.waiting += 1;
        self.present += 1;
        let Some(number) = self.measured(customer) else {
            return;
        };
        self.outstanding += 1;
        if number == self.next_sampled {
            customer.sampled = 1;
            self.next_sampled = self.sampler.chosen_near(number + self.sampler.stride());
        }
        let Customer { arrival, class, .. } = *customer;
        self.count(
            customer,
            |sums| sums.arrivals += 1.0,
            move |record| {
                record.arrival = arrival;
                record.class = class;
            },
        );
    }

    /// The customer is turned away on arrival.
    pub fn block(&mut self, customer: &Customer) {
        self.waiting -= 1;
        self.present -= 1;
        if self.measured(customer).is_some() {
            self.outstanding -= 1;
            let note = |record: &mut CustomerRecord| {
                record.departure = record.arrival;
                record.outcome = "blocked";
            };
            self.count(customer, |sums| sums.blocked += 1.0, note);
        }
    }

    #[inline(always)]
    fn end_wait(&mut self, customer: &Customer, server: Option<usize>, outcome: &'static str) {
        self.waiting -= 1;
        self.count_wait(customer, self.now - customer.arrival, server, outcome);
    }

    #[inline(always)]
    fn count_wait(
        &mut self,
        customer: &Customer,
        wait: f64,
        server: Option<usize>,
        outcome: &'static str,
    ) {
        if self.measured(customer).is_none() {
            return;
        }
        let in_time = self.plan.wait_target + self.tie_tolerance * self.now;
        let waited = wait > 0.0 || server.is_none();
        let on_time = server.is_some() && wait <= in_time;
        let add = move |sums: &mut Sums| {
            sums.wait += wait;
            sums.waited += f64::from(waited);
            sums.on_time += f64::from(on_time);
        };
        self.count(customer, add, move |record| {
            record.wait = wait;
            record.server = server;
            record.outcome = outcome;
        });
        if customer.sampled > 0 {
            self.sample_wait(customer, wait);
        }
    }

    fn sample_wait(&mut self, customer: &Customer, wait: f64) {
        self.tally.waits.add(wait);
        if let Some(class) = self.tally.classes.get_mut(customer.class as usize) {
            class.waits.add(wait);
        }
    }

    /// The customer's service begins, on that kind of server.
    #[inline(always)]
    pub fn start(&mut self, customer: &Customer, kind: usize) {
        self.end_wait(customer, Some(kind), "served");
    }

    /// The customer's service ends.
    #[inline(always)]
    pub fn leave(&mut self, customer: &Customer) {
        self.present -= 1;
        let Some(number) = self.measured(customer) else {
            return;
        };
        let now = self.now;
        let response = now - customer.arrival;
        self.outstanding -= 1;
        self.count(
            customer,
            move |sums| sums.response += response,
            move |record| record.departure = now,
        );
        self.tally.trace[(number >> self.segment_bits) as usize % 64] += response;
        if customer.sampled > 0 {
            self.tally.responses.add(response);
        }
    }

    /// The customer leaves unserved: by giving up, or because the run is over.
    pub fn leave_queue(&mut self, customer: &Customer, gave_up: bool) {
        let outcome = if gave_up { "abandoned" } else { "unserved" };
        self.end_wait(customer, None, outcome);
        self.leave_unserved(customer, gave_up);
    }

    /// The end of [`Self::leave_queue`], for one whose wait has been counted already.
    pub fn leave_unserved(&mut self, customer: &Customer, gave_up: bool) {
        self.leave(customer);
        if self.measured(customer).is_some() {
            let add = |sums: &mut Sums| {
                sums.abandoned += f64::from(gave_up);
                sums.unserved += f64::from(!gave_up);
            };
            self.count(customer, add, |_| {});
        }
    }

    /// For a customer who can wait more than once: one more, or one fewer, is waiting.
    #[inline]
    pub fn change_waiting(&mut self, step: isize) {
        self.waiting = self.waiting.wrapping_add_signed(step);
    }

    /// A customer whose service was interrupted has waited that much longer. It counts for the mean
    /// wait, and not for the service level or the quantile.
    pub fn add_wait(&mut self, customer: &Customer, wait: f64) {
        if self.measured(customer).is_some() {
            self.count(
                customer,
                |sums| sums.wait += wait,
                |record| record.wait += wait,
            );
        }
    }

    /// In place of all else, for a customer whose waits the system has added up itself. It must no
    /// longer count as waiting.
    #[inline(always)]
    pub fn depart(&mut self, customer: &Customer, wait: f64, fate: Fate) {
        match fate {
            Fate::Served => {
                self.count_wait(customer, wait, Some(0), "served");
                self.leave(customer);
            }
            Fate::Blocked => {
                self.waiting += 1;
                self.block(customer);
            }
            Fate::Abandoned => {
                self.count_wait(customer, wait, None, "abandoned");
                self.leave_unserved(customer, true);
            }
        }
    }

    /// Whether the warm-up is over, and the last measured customer has not yet come.
    #[inline]
    pub fn is_measuring(&self) -> bool {
        self.is_measuring
    }

    /// Counts a measured customer's share of a batch.
    pub fn share_batch(&mut self, customer: &Customer, size: usize) {
        if self.measured(customer).is_some() {
            self.tally.batches += 1.0 / size as f64;
        }
    }

    /// The number of busy servers of that kind changes by `step`.
    #[inline]
    pub fn change_busy(&mut self, kind: usize, step: f64) {
        self.kinds[kind].0.change(self.now, step);
    }

    /// The number on duty changes by `step`.
    pub fn change_on_duty(&mut self, kind: usize, step: f64) {
        self.kinds[kind].1.change(self.now, step);
    }
}

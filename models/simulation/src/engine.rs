//! The event loop: one replication of any system.

use crate::input::workload::{Customer, Workload};
use crate::output::recorder::Recorder;
use crate::output::tally::{Plan, Tally};
use std::cmp::Ordering;
use waitlab_core::{Error, Result, within_limit};

/// Arrivals between reports of progress.
pub const REPORT_EVERY: u64 = 1 << 16;

/// Servers and their queue. The recorder holds the clock.
pub trait System {
    /// When something next happens of the system's own accord; infinite if never.
    fn next_event(&self) -> f64;

    /// Does it.
    fn fire(&mut self, recorder: &mut Recorder);

    /// Takes in a customer.
    fn arrive(&mut self, customer: Customer, recorder: &mut Recorder);

    /// Called once everyone who arrives at this moment is in.
    fn after_arrivals(&mut self, _: &mut Recorder) {}

    /// Puts that many servers of each kind on duty.
    fn staff(&mut self, counts: &[usize], recorder: &mut Recorder);

    /// Those still waiting when nothing more can happen.
    fn into_waiting(self) -> impl Iterator<Item = Customer>;
}

/// One replication's identity and instructions.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub workload: &'a Workload,
    pub plan: Plan,
    pub replication: u64,
    /// Told of each further so many customers.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

impl Run<'_> {
    /// Simulates the system, with `counts` on duty unless the workload has staffing of its own.
    pub fn simulate(&self, mut system: impl System, counts: &[usize]) -> Result<Tally> {
        let Self { workload, plan, .. } = *self;
        let intervals = workload.intervals.as_ref();
        let plan = Plan { records: plan.records && self.replication == 0, ..plan };
        let recorder = &mut Recorder::new(plan, counts.len(), workload);
        system.staff(workload.staffing().map_or(counts, |rows| &rows[0]), recorder);
        let mut source = workload.source(plan.seed, self.replication);
        let (mut next, last) = (source.next_customer(), plan.warm_up + plan.customers);
        let (mut interval, mut boundary) = (0, intervals.map_or(f64::INFINITY, |intervals| intervals.end_of(0)));
        let with_ties = 1.0 + workload.tie_tolerance();
        // Arrivals go on until the last measured customer has left, since later ones can slow or complete it.
        while next.index < last || recorder.outstanding > 0 {
            let event = system.next_event();
            if event <= next.arrival * with_ties && event < boundary {
                recorder.advance(event);
                system.fire(recorder);
            } else if next.arrival < boundary {
                // A tie may have run the clock a hair ahead. Going back keeps such hairs from adding up.
                recorder.now = if next.arrival < recorder.now { next.arrival } else { recorder.now };
                recorder.advance(next.arrival);
                recorder.arrive(&next);
                system.arrive(next, recorder);
                next = source.next_customer();
                if next.arrival > recorder.now {
                    system.after_arrivals(recorder);
                }
                if next.index == plan.warm_up || next.index == last {
                    recorder.close_period(None, next.index < last);
                }
                if next.index.is_multiple_of(REPORT_EVERY) {
                    (self.progress)(REPORT_EVERY);
                    within_limit(
                        "or more customers waiting at once",
                        recorder.waiting as f64,
                        2e7,
                        "add servers, or a capacity",
                    )?;
                }
            } else if let Some(intervals) = intervals.filter(|_| boundary.is_finite()) {
                recorder.advance(boundary);
                recorder.close_period(Some(interval), true);
                interval += 1;
                boundary = if interval < intervals.count { intervals.end_of(interval) } else { f64::INFINITY };
                if let Some(counts) = workload.staffing().and_then(|rows| rows.get(interval)) {
                    system.staff(counts, recorder);
                }
            } else {
                break;
            }
        }
        (self.progress)(next.index % REPORT_EVERY);
        if next.index < last {
            system.into_waiting().for_each(|customer| recorder.leave_queue(&customer, false));
        }
        recorder.close_period(None, false);
        let tally = recorder.take_tally();
        let mean_response = tally.total.response / (tally.total.arrivals - tally.total.blocked);
        if plan.customers != Plan::ENDLESS && recorder.now * f64::EPSILON > 0.01 * mean_response {
            let remedy =
                "arrivals are too rare for the clock to resolve a service; lower customers, or raise arrival_rate";
            return Err(Error::Numerical(remedy.into()));
        }
        Ok(tally)
    }
}

/// An entry of an event list. In a `BinaryHeap` the earliest comes out first.
pub struct Timed<T> {
    pub time: f64,
    pub item: T,
}

impl<T> Ord for Timed<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // Times are never negative, so their bits sort as they do.
        other.time.to_bits().cmp(&self.time.to_bits())
    }
}

impl<T> PartialOrd for Timed<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Timed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Timed<T> {}

/// The time of an event list's first entry; infinite if it has none.
#[inline]
pub fn earliest<T>(events: &std::collections::BinaryHeap<Timed<T>>) -> f64 {
    events.peek().map_or(f64::INFINITY, |event| event.time)
}

//! The event loop: one replication of any system.

use crate::input::draws::Draws;
use crate::input::population::ClosedSource;
use crate::input::purpose::Purpose;
use crate::input::random::Stream;
use crate::input::source::{Customer, OpenSource, Source, first_gap};
use crate::input::workload::Workload;
use crate::output::recorder::Recorder;
use crate::output::sampler::Sampler;
use crate::output::tally::{Plan, Tally};
use waitlab_core::{Error, Result, Shape};

/// Arrivals between reports of progress.
pub const REPORT_EVERY: u64 = 1 << 16;

const SAMPLING: Purpose = Purpose::named("waitlab sampling");
const STAGGER: Purpose = Purpose::named("waitlab stagger");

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

    /// Puts that many servers of each kind on duty: at the start, and at each change of shift. A
    /// system that declares [`staffing`](crate::declare::staffing) must supply its own.
    fn staff(&mut self, counts: &[usize], recorder: &mut Recorder) {
        for (kind, &count) in counts.iter().enumerate() {
            recorder.change_on_duty(kind, count as f64);
        }
    }

    /// Sends away those still waiting when nothing more can happen, by
    /// [`leave_queue`](Recorder::leave_queue).
    fn end(self, recorder: &mut Recorder);
}

/// The next customer before whom measuring starts or stops, or progress is told.
fn next_milestone(plan: &Plan, after: u64) -> u64 {
    let edges = [plan.warm_up, plan.warm_up + plan.customers].into_iter();
    edges
        .filter(|&edge| edge > after)
        .fold((after + 1).next_multiple_of(REPORT_EVERY), u64::min)
}

/// One replication's identity and instructions.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    /// The customers.
    pub workload: &'a Workload,
    /// What to measure.
    pub plan: Plan,
    /// Its number, which with the seed decides its random streams.
    pub replication: u64,
    /// Told of each further so many customers.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

impl Run<'_> {
    /// This replication's stream for that purpose.
    pub fn stream(&self, purpose: Purpose) -> Stream {
        Stream::new(self.plan.seed, self.replication, purpose)
    }

    /// This replication's times of that shape, for that purpose.
    pub fn draws<'s>(&self, shape: &'s Shape, purpose: Purpose) -> Draws<'s> {
        Draws::new(shape, self.plan.seed, self.replication, purpose)
    }

    /// The first gap of this replication's schedule, in mean gaps.
    pub fn first_gap(&self) -> f64 {
        first_gap(self.workload, self.plan.seed, self.replication)
    }

    /// Which of this replication's customers go into the quantiles.
    pub fn sampler(&self) -> Sampler {
        let key = self.stream(SAMPLING).uniform().to_bits();
        Sampler::new(self.plan.stride, key)
    }

    /// The plan as it holds for this replication.
    fn own_plan(&self) -> Plan {
        let extra = self.stream(STAGGER).uniform() * self.plan.stagger as f64;
        Plan {
            warm_up: self.plan.warm_up + extra as u64,
            records: self.plan.records && self.replication == 0,
            ..self.plan
        }
    }

    /// Simulates the system, with `counts` on duty unless the workload has staffing of its own.
    pub fn simulate(&self, system: impl System, counts: &[usize]) -> Result<Tally> {
        let Self {
            workload,
            replication,
            ..
        } = *self;
        let seed = self.plan.seed;
        match workload.room.population {
            Some(sources) => self.drive(
                system,
                counts,
                ClosedSource::new(workload, sources, seed, replication),
            ),
            None => self.drive(system, counts, OpenSource::new(workload, seed, replication)),
        }
    }

    /// Does what is due before the customer of that number, and gives the next such number.
    #[cold]
    fn pass_milestone(&self, plan: &Plan, index: u64, recorder: &mut Recorder) -> Result<u64> {
        let last = plan.warm_up + plan.customers;
        if index == plan.warm_up || index == last {
            recorder.close_period(None, index < last);
        }
        if index.is_multiple_of(REPORT_EVERY) {
            (self.progress)(REPORT_EVERY);
            recorder.check(index.saturating_sub(last))?;
        }
        Ok(next_milestone(plan, index))
    }

    fn drive(
        &self,
        mut system: impl System,
        counts: &[usize],
        mut source: impl Source,
    ) -> Result<Tally> {
        let workload = self.workload;
        let intervals = workload.intervals.as_ref();
        let plan = self.own_plan();
        let recorder = &mut Recorder::new(plan, counts.len(), workload, self.sampler());
        system.staff(
            workload.staffing().map_or(counts, |rows| &rows[0]),
            recorder,
        );
        let mut next = source.next_customer();
        let last = plan.warm_up + plan.customers;
        let mut milestone = next_milestone(&plan, 0);
        let mut interval = 0;
        let mut boundary = intervals.map_or(f64::INFINITY, |intervals| intervals.end_of(0));
        let with_ties = 1.0 + workload.tie_tolerance();
        // Arrivals go on until the last measured customer has left, since later ones can slow or
        // complete it.
        while next.index < last || recorder.outstanding > 0 {
            source.observe(recorder.now, recorder.present(), &mut next);
            let event = system.next_event();
            debug_assert!(
                event >= 0.999 * recorder.now,
                "an event is due at {event}, which is past"
            );
            if event <= next.arrival * with_ties && event < boundary {
                recorder.advance(event);
                system.fire(recorder);
            } else if next.arrival < boundary {
                // A tie may have run the clock a hair ahead. Going back keeps such hairs from
                // adding up.
                recorder.now = if next.arrival < recorder.now {
                    next.arrival
                } else {
                    recorder.now
                };
                recorder.advance(next.arrival);
                recorder.arrive(&mut next);
                system.arrive(next, recorder);
                next = source.next_customer();
                if next.arrival > recorder.now {
                    system.after_arrivals(recorder);
                }
                if next.index == milestone {
                    milestone = self.pass_milestone(&plan, milestone, recorder)?;
                }
            } else if let Some(intervals) = intervals.filter(|_| boundary.is_finite()) {
                recorder.advance(boundary);
                recorder.close_period(Some(interval), true);
                interval += 1;
                boundary = intervals.end_of(interval);
                if let Some(counts) = workload.staffing().and_then(|rows| rows.get(interval)) {
                    system.staff(counts, recorder);
                }
            } else {
                break;
            }
        }
        (self.progress)(next.index % REPORT_EVERY);
        if next.index < last || recorder.outstanding > 0 {
            system.end(recorder);
        }
        recorder.check_all_have_left()?;
        recorder.close_period(None, false);
        let tally = recorder.take_tally();
        let mean_response = tally.total.response / tally.total.admitted();
        if plan.customers != Plan::ENDLESS && recorder.now * f64::EPSILON > 0.01 * mean_response {
            let remedy = "arrivals are too rare for the clock to resolve a service; lower \
                          customers, or raise arrival_rate";
            return Err(Error::Numerical(remedy.into()));
        }
        Ok(tally)
    }
}

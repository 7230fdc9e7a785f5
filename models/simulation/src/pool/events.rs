//! The pool on an event list: logarithmic in the number of servers.

use super::failures::Failures;
use super::servers::Pool;
use waitlab_sim::{Agenda, Customer, IdleServers, Line, Recorder, Run, Service};

#[derive(Clone, Copy)]
struct Serving {
    customer: Customer,
    kind: usize,
}

pub struct PoolService<'a> {
    mean_times: Vec<f64>,
    idle: IdleServers<'a>,
    services: Agenda<Serving>,
    can_finish_together: bool,
    failures: Option<Failures>,
}

impl<'a> PoolService<'a> {
    pub fn new(pool: &'a Pool, run: &Run) -> Self {
        let failures = |reliability| Failures::new(reliability, pool.fleet.servers(), run);
        Self {
            mean_times: pool.fleet.rates.iter().map(|rate| rate.recip()).collect(),
            idle: IdleServers::new(&pool.ranking, run),
            services: Agenda::default(),
            failures: pool.reliability.map(failures),
            can_finish_together: run.workload.has_fixed_work(),
        }
    }

    /// Begins a service, and says when it ends.
    #[inline]
    fn begin(&mut self, customer: &Customer, kind: usize, recorder: &mut Recorder) -> f64 {
        recorder.start(customer, kind);
        let mut length = customer.work * self.mean_times[kind];
        if let Some(failures) = &mut self.failures {
            length += failures.delay(length);
        }
        recorder.now() + length
    }

    /// Frees every server that is due first, so that the allocation rule chooses among them all.
    fn finish_all_and_dispatch(&mut self, line: &mut Line, recorder: &mut Recorder) {
        while recorder.is_due(self.services.earliest()) {
            let Serving { customer, kind } = *self.services.pop();
            recorder.leave(&customer);
            self.idle.release(kind, recorder);
        }
        while self.idle.any()
            && let Some(customer) = line.take()
        {
            self.start_at_once(&customer, recorder);
        }
    }
}

impl Service for PoolService<'_> {
    #[inline]
    fn next_event(&self, _: &Line) -> f64 {
        let completion = self.services.earliest();
        self.failures
            .as_ref()
            .map_or(completion, |failures| failures.next_event().min(completion))
    }

    #[inline]
    fn fire(&mut self, line: &mut Line, recorder: &mut Recorder) {
        if let Some(failures) = &mut self.failures
            && !recorder.is_due(self.services.earliest())
        {
            failures.fire(&mut self.idle);
            return self.finish_all_and_dispatch(line, recorder);
        }
        if self.can_finish_together {
            return self.finish_all_and_dispatch(line, recorder);
        }
        let slot = self.services.first();
        let Serving { customer, kind } = self.services[slot];
        recorder.leave(&customer);
        if self.idle.stays(kind)
            && let Some(next) = line.take()
        {
            let end = self.begin(&next, kind, recorder);
            self.services[slot].customer = next;
            self.services.put_off(slot, end);
        } else {
            self.services.cancel(slot);
            self.idle.release(kind, recorder);
        }
    }

    /// Nobody joins the line while a server is idle.
    #[inline]
    fn dispatch(&mut self, _: &mut Line, _: &mut Recorder) {}

    #[inline]
    fn start_at_once(&mut self, &customer: &Customer, recorder: &mut Recorder) -> bool {
        let Some(kind) = self.idle.take(recorder) else {
            return false;
        };
        let end = self.begin(&customer, kind, recorder);
        self.services.push(end, Serving { customer, kind });
        true
    }

    fn staff(&mut self, counts: &[usize], line: &mut Line, recorder: &mut Recorder) {
        self.idle.staff(counts, recorder);
        self.finish_all_and_dispatch(line, recorder);
    }
}

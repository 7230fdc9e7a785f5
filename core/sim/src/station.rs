//! One queue and its servers. The capacity and the patience are kept here, for any way of serving.

use crate::door::Door;
use crate::engine::{Run, System};
use crate::input::source::Customer;
use crate::line::Line;
use crate::output::recorder::Recorder;

/// A way of serving a [`Line`].
pub trait Service {
    /// When the servers next do something of their own accord; infinite if never.
    fn next_event(&self, line: &Line) -> f64;

    /// Does it, and starts whoever can then start.
    fn fire(&mut self, line: &mut Line, recorder: &mut Recorder);

    /// Starts whoever can start, after the line has grown or shrunk.
    fn dispatch(&mut self, line: &mut Line, recorder: &mut Recorder);

    /// A shortcut for an arrival that need not join the line: starts it, and says whether it did.
    #[inline]
    fn start_at_once(&mut self, _: &Customer, _: &mut Recorder) -> bool {
        false
    }

    /// As [`System::after_arrivals`].
    #[inline]
    fn after_arrivals(&mut self, _: &mut Line, _: &mut Recorder) {}

    /// As [`System::staff`].
    fn staff(&mut self, counts: &[usize], _: &mut Line, recorder: &mut Recorder) {
        for (kind, &count) in counts.iter().enumerate() {
            recorder.change_on_duty(kind, count as f64);
        }
    }
}

/// A [`System`] of one line and a [`Service`], with the parameters of
/// [`declare::room`](crate::declare::room).
pub struct Station<'a, S> {
    service: S,
    line: Line,
    door: Door<'a>,
}

impl<'a, S: Service> Station<'a, S> {
    /// For one replication.
    pub fn new(service: S, run: &Run<'a>) -> Self {
        Self {
            service,
            line: Line::default(),
            door: Door::new(run),
        }
    }
}

impl<S: Service> System for Station<'_, S> {
    #[inline]
    fn next_event(&self) -> f64 {
        let own = self.service.next_event(&self.line);
        let deadline = self.line.next_deadline();
        if deadline < own { deadline } else { own }
    }

    /// One whose patience ends just as a server frees is served.
    #[inline]
    fn fire(&mut self, recorder: &mut Recorder) {
        if !self.door.has_patience() || recorder.is_due(self.service.next_event(&self.line)) {
            return self.service.fire(&mut self.line, recorder);
        }
        recorder.leave_queue(&self.line.take_impatient(), true);
        self.service.dispatch(&mut self.line, recorder);
    }

    #[inline]
    fn arrive(&mut self, customer: Customer, recorder: &mut Recorder) {
        let deadline = self.door.deadline(self.door.mean_patience, recorder.now());
        if self.door.is_shut(recorder.present()) {
            recorder.block(&customer);
        } else if !self.service.start_at_once(&customer, recorder) {
            self.line.join(customer, deadline);
            self.service.dispatch(&mut self.line, recorder);
        }
    }

    #[inline]
    fn after_arrivals(&mut self, recorder: &mut Recorder) {
        self.service.after_arrivals(&mut self.line, recorder);
    }

    fn staff(&mut self, counts: &[usize], recorder: &mut Recorder) {
        self.service.staff(counts, &mut self.line, recorder);
    }

    fn end(self, recorder: &mut Recorder) {
        self.line
            .into_waiting()
            .for_each(|customer| recorder.leave_queue(&customer, false));
    }
}

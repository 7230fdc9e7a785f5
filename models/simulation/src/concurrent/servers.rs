//! The servers of one replication, and which of them next ends a service.

use super::curves::Curves;
use waitlab_sim::{Customer, Recorder, SharedServer, Tournament};

pub struct Servers<'a> {
    curves: &'a Curves,
    pub each: Vec<SharedServer<'a, Customer>>,
    ends: Tournament,
    pub in_service: usize,
}

impl<'a> Servers<'a> {
    pub fn new(curves: &'a Curves) -> Self {
        let server = |&kind: &usize| SharedServer::new(&curves.speeds[kind]);
        Self {
            curves,
            each: curves.kinds.iter().map(server).collect(),
            ends: Tournament::new(curves.kinds.len()),
            in_service: 0,
        }
    }

    #[inline(always)]
    pub fn next_end(&self) -> f64 {
        self.ends.earliest()
    }

    /// Must follow every change to a server.
    #[inline(always)]
    pub fn reschedule(&mut self, server: usize) {
        self.ends.set_time(server, self.each[server].next_end());
    }

    #[inline(always)]
    pub fn start(&mut self, server: usize, customer: &Customer, recorder: &mut Recorder) {
        recorder.start(customer, self.curves.kinds[server]);
        recorder.change_busy(0, 1.0);
        self.each[server].join(recorder.now(), *customer, customer.work);
        self.in_service += 1;
    }

    /// Ends the next service, and says on which server.
    #[inline(always)]
    pub fn finish(&mut self, recorder: &mut Recorder) -> usize {
        let server = self.ends.winner();
        recorder.leave(&self.each[server].finish(recorder.now()));
        recorder.change_busy(0, -1.0);
        self.in_service -= 1;
        server
    }
}

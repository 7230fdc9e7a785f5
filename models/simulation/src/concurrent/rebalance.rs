//! Customers who move freely, so that the split is always the best.
//!
//! It is the last to join a server who moves. Choosing by the work left would use what a dispatcher
//! cannot know.

use super::curves::Curves;
use super::placement::BestSplits;
use super::servers::Servers;
use waitlab_sim::{Customer, Line, Recorder, Service};

pub struct Moving<'a> {
    splits: &'a BestSplits,
    limit: usize,
    servers: Servers<'a>,
    can_finish_together: bool,
    /// How many each server should hold, while a general move is worked out.
    shares: Vec<Option<usize>>,
    /// The servers to look at, and the customers between two of them with their work left; kept
    /// for their memory.
    touched: Vec<usize>,
    moving: Vec<(Customer, f64)>,
    starting: Vec<Customer>,
}

impl<'a> Moving<'a> {
    pub fn new(
        curves: &'a Curves,
        splits: &'a BestSplits,
        limit: usize,
        can_finish_together: bool,
    ) -> Self {
        Self {
            splits,
            limit,
            servers: Servers::new(curves),
            can_finish_together,
            shares: vec![None; curves.kinds.len()],
            touched: Vec::new(),
            moving: Vec::new(),
            starting: Vec::new(),
        }
    }

    /// Takes the shares on one `side` of the step between `lower` and `lower + 1` customers.
    fn step_split(&mut self, lower: usize, side: usize) {
        for &(server, shares) in &self.splits.steps[lower] {
            self.shares[server] = Some(shares[side]);
            self.touched.push(server);
        }
    }

    /// Notes that a service has ended on that server.
    fn step_down(&mut self, server: usize) {
        self.shares[server].get_or_insert(self.servers.each[server].load() + 1);
        self.touched.push(server);
        self.step_split(self.servers.in_service, 0);
        self.servers.reschedule(server);
    }

    fn step_up(&mut self, customer: Customer) {
        self.step_split(self.servers.in_service + self.starting.len(), 1);
        self.starting.push(customer);
    }

    /// Brings every touched server to its share.
    fn rebalance(&mut self, recorder: &mut Recorder) {
        let now = recorder.now();
        let servers = &mut self.servers;
        for &server in &self.touched {
            while Some(servers.each[server].load()) > self.shares[server] {
                self.moving.push(servers.each[server].take_last(now));
            }
        }
        for server in self.touched.drain(..) {
            let Some(share) = self.shares[server].take() else {
                continue;
            };
            while servers.each[server].load() < share {
                match self.moving.pop() {
                    Some((customer, left)) => servers.each[server].join(now, customer, left),
                    None => servers.start(
                        server,
                        &self.starting.pop().expect("the shares add up"),
                        recorder,
                    ),
                }
            }
            servers.reschedule(server);
        }
    }

    /// After a service has ended there: the cases in which at most one customer moves.
    #[inline]
    fn refill(&mut self, server: usize, line: &mut Line, recorder: &mut Recorder) -> bool {
        let servers = &mut self.servers;
        if let Some(customer) = line.take() {
            servers.start(server, &customer, recorder);
        } else if let [(giver, _)] = self.splits.steps[servers.in_service][..] {
            if giver != server {
                let (customer, left) = servers.each[giver].take_last(recorder.now());
                servers.each[server].join(recorder.now(), customer, left);
                servers.reschedule(giver);
            }
        } else {
            return false;
        }
        servers.reschedule(server);
        true
    }
}

impl Service for Moving<'_> {
    #[inline]
    fn next_event(&self, _: &Line) -> f64 {
        self.servers.next_end()
    }

    #[inline]
    fn fire(&mut self, line: &mut Line, recorder: &mut Recorder) {
        let server = self.servers.finish(recorder);
        if !self.can_finish_together && self.refill(server, line, recorder) {
            return;
        }
        self.step_down(server);
        while recorder.is_due(self.servers.next_end()) {
            let server = self.servers.finish(recorder);
            self.step_down(server);
        }
        while self.servers.in_service + self.starting.len() < self.limit
            && let Some(customer) = line.take()
        {
            self.step_up(customer);
        }
        self.rebalance(recorder);
    }

    /// Nobody joins the line below the limit.
    #[inline]
    fn dispatch(&mut self, _: &mut Line, _: &mut Recorder) {}

    #[inline]
    fn start_at_once(&mut self, customer: &Customer, recorder: &mut Recorder) -> bool {
        if self.servers.in_service == self.limit {
            return false;
        }
        if let [(server, _)] = self.splits.steps[self.servers.in_service][..] {
            self.servers.start(server, customer, recorder);
            self.servers.reschedule(server);
        } else {
            self.step_up(*customer);
            self.rebalance(recorder);
        }
        true
    }

    fn staff(&mut self, _: &[usize], _: &mut Line, recorder: &mut Recorder) {
        recorder.change_on_duty(0, self.limit as f64);
    }
}

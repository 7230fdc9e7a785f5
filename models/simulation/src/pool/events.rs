//! The pool on an event list: logarithmic in the number of servers.

use super::failures::Failures;
use super::servers::Pool;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};
use waitlab_sim::{Customer, Draws, IdleServers, Purpose, Recorder, Run, System, Timed, earliest};

pub struct PoolSystem<'a> {
    pool: &'a Pool,
    mean_times: Vec<f64>,
    idle: IdleServers<'a>,
    /// Each service in progress: its customer and its kind of server.
    services: BinaryHeap<Timed<(Customer, usize)>>,
    /// A customer who gives up leaves a gap. `first_ticket` numbers the front.
    queue: VecDeque<Option<Customer>>,
    first_ticket: u64,
    deadlines: BinaryHeap<Timed<u64>>,
    patience: Option<(f64, Draws<'a>)>,
    can_finish_together: bool,
    failures: Option<Failures>,
}

impl<'a> PoolSystem<'a> {
    pub fn new(pool: &'a Pool, run: &Run) -> Self {
        let draws = |shape| run.draws(shape, Purpose::PATIENCE);
        Self {
            pool,
            mean_times: pool.fleet.rates.iter().map(|rate| rate.recip()).collect(),
            idle: IdleServers::new(&pool.ranking, run),
            services: BinaryHeap::new(),
            queue: VecDeque::new(),
            first_ticket: 0,
            failures: pool
                .reliability
                .map(|reliability| Failures::new(reliability, pool.fleet.servers(), run)),
            can_finish_together: run.workload.has_fixed_work(),
            deadlines: BinaryHeap::new(),
            patience: pool
                .patience
                .as_ref()
                .map(|(mean, shape)| (*mean, draws(shape))),
        }
    }

    #[inline]
    fn service(
        &mut self,
        customer: Customer,
        kind: usize,
        recorder: &mut Recorder,
    ) -> Timed<(Customer, usize)> {
        recorder.start(&customer, kind);
        let mut length = customer.work * self.mean_times[kind];
        if let Some(failures) = &mut self.failures {
            length += failures.delay(length);
        }
        Timed {
            time: recorder.now() + length,
            item: (customer, kind),
        }
    }

    /// Takes the front of the queue, which is never a gap.
    #[inline]
    fn next_waiting(&mut self) -> Option<Customer> {
        let customer = self.queue.pop_front()?;
        self.first_ticket += 1;
        if self.patience.is_some() {
            self.tidy();
        }
        customer
    }

    /// Drops gaps at the front and the deadlines of those who have started, so that neither piles
    /// up.
    fn tidy(&mut self) {
        while let Some(None) = self.queue.front() {
            self.queue.pop_front();
            self.first_ticket += 1;
        }
        if self.deadlines.len() > 2 * self.queue.len() + 64 {
            self.deadlines
                .retain(|deadline| deadline.item >= self.first_ticket);
        }
        while self
            .deadlines
            .peek()
            .is_some_and(|deadline| deadline.item < self.first_ticket)
        {
            self.deadlines.pop();
        }
    }

    /// Frees every server that is due first, so that the allocation rule chooses among them all.
    fn finish_all_and_dispatch(&mut self, recorder: &mut Recorder) {
        while recorder.is_due(earliest(&self.services))
            && let Some(Timed {
                item: (done, kind), ..
            }) = self.services.pop()
        {
            recorder.leave(&done);
            self.idle.release(kind, recorder);
        }
        while self.idle.any()
            && let Some(customer) = self.next_waiting()
            && let Some(kind) = self.idle.take(recorder)
        {
            let service = self.service(customer, kind, recorder);
            self.services.push(service);
        }
    }

    /// Does what is due when no service is.
    fn fire_other(&mut self, recorder: &mut Recorder) {
        match &mut self.failures {
            Some(failures) if failures.next_event() < earliest(&self.deadlines) => {
                failures.fire(&mut self.idle);
                self.finish_all_and_dispatch(recorder);
            }
            _ => self.give_up(recorder),
        }
    }

    fn give_up(&mut self, recorder: &mut Recorder) {
        let place = self
            .deadlines
            .pop()
            .map(|deadline| (deadline.item - self.first_ticket) as usize);
        if let Some(customer) = place.and_then(|place| self.queue[place].take()) {
            recorder.leave_queue(&customer, true);
        }
        self.tidy();
    }
}

impl System for PoolSystem<'_> {
    #[inline]
    fn next_event(&self) -> f64 {
        let completion = earliest(&self.services);
        let mut deadline = earliest(&self.deadlines);
        if let Some(failures) = &self.failures {
            deadline = deadline.min(failures.next_event());
        }
        if deadline < completion {
            deadline
        } else {
            completion
        }
    }

    #[inline]
    fn fire(&mut self, recorder: &mut Recorder) {
        let Some(&Timed {
            item: (done, kind), ..
        }) = self
            .services
            .peek()
            .filter(|first| recorder.is_due(first.time))
        else {
            return self.fire_other(recorder);
        };
        if self.can_finish_together {
            return self.finish_all_and_dispatch(recorder);
        }
        recorder.leave(&done);
        let next = if self.idle.stays(kind) {
            self.next_waiting()
        } else {
            None
        };
        let service = next.map(|customer| self.service(customer, kind, recorder));
        match (self.services.peek_mut(), service) {
            (Some(mut first), Some(service)) => *first = service,
            (first, _) => {
                first.map(PeekMut::pop);
                self.idle.release(kind, recorder);
            }
        }
    }

    #[inline]
    fn arrive(&mut self, customer: Customer, recorder: &mut Recorder) {
        // Drawn for everyone, so that each customer has the same patience under every policy.
        let patience = self
            .patience
            .as_mut()
            .map(|(mean, draws)| *mean * draws.take());
        if self
            .pool
            .capacity
            .is_some_and(|capacity| self.services.len() + recorder.waiting() > capacity)
        {
            recorder.block(&customer);
        } else if let Some(kind) = self.idle.take(recorder) {
            let service = self.service(customer, kind, recorder);
            self.services.push(service);
        } else {
            if let Some(patience) = patience {
                self.deadlines.push(Timed {
                    time: recorder.now() + patience,
                    item: self.first_ticket + self.queue.len() as u64,
                });
            }
            self.queue.push_back(Some(customer));
        }
    }

    fn staff(&mut self, counts: &[usize], recorder: &mut Recorder) {
        self.idle.staff(counts, recorder);
        self.finish_all_and_dispatch(recorder);
    }

    fn into_waiting(self) -> impl Iterator<Item = Customer> {
        self.queue.into_iter().flatten()
    }
}

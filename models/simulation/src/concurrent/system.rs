//! Customers who share their servers, each with its own work left to do.

use super::floor::Floor;
use super::placement::Vacancies;
use waitlab_sim::{Customer, Line, Recorder, Service, Tournament};

#[derive(Clone, Default)]
struct Server {
    /// In order of joining; `work` is what was left at `updated`.
    customers: Vec<Customer>,
    updated: f64,
    /// How many it should hold, when customers move freely.
    share: usize,
    is_on_duty: bool,
}

pub struct FloorService<'a> {
    floor: &'a Floor,
    limit: usize,
    servers: Vec<Server>,
    in_service: usize,
    completions: Tournament,
    vacancies: Vacancies,
    /// Customers between two servers, and the servers to look at; kept for their memory.
    moving: Vec<(Customer, bool)>,
    touched: Vec<usize>,
}

impl<'a> FloorService<'a> {
    pub fn new(floor: &'a Floor, limit: usize) -> Self {
        Self {
            floor,
            limit,
            servers: vec![Server::default(); floor.curves.kinds.len()],
            in_service: 0,
            completions: Tournament::new(floor.curves.kinds.len()),
            vacancies: Vacancies::default(),
            moving: Vec::new(),
            touched: Vec::new(),
        }
    }

    /// Brings a server's customers up to `now`, changes them, and works out its next completion at
    /// the new speed.
    fn change<T>(
        &mut self,
        index: usize,
        now: f64,
        change: impl FnOnce(&mut Vec<Customer>) -> T,
    ) -> T {
        let server = &mut self.servers[index];
        let floor = self.floor;
        let speed = |load: usize| floor.curves.rate(index, load) / load.max(1) as f64;
        let done = (now - server.updated) * speed(server.customers.len());
        server
            .customers
            .iter_mut()
            .for_each(|customer| customer.work = (customer.work - done).max(0.0));
        server.updated = now;
        let result = change(&mut server.customers);
        let least = server
            .customers
            .iter()
            .map(|customer| customer.work)
            .fold(f64::INFINITY, f64::min);
        self.completions
            .set_time(index, now + least / speed(server.customers.len()));
        result
    }

    fn finish_one(&mut self, recorder: &mut Recorder) {
        let server = self.completions.winner();
        let load = self.servers[server].customers.len();
        let done = self.change(server, recorder.now(), |customers| {
            let first = (0..load).min_by(|&a, &b| customers[a].work.total_cmp(&customers[b].work));
            customers.remove(first.unwrap_or(0))
        });
        recorder.leave(&done);
        recorder.change_busy(0, -1.0);
        self.in_service -= 1;
        if self.floor.splits.is_some() {
            self.touched.push(server);
            self.step_split(self.in_service, 0);
        } else if self.servers[server].is_on_duty {
            self.vacancies.withdraw(&self.floor.curves, server, load);
            self.vacancies.offer(&self.floor.curves, server, load - 1);
        } else {
            recorder.change_on_duty(0, -1.0);
        }
    }

    fn admit(&mut self, line: &mut Line, recorder: &mut Recorder) {
        let floor = self.floor;
        while self.in_service < self.limit && !line.is_empty() {
            let vacancy = if floor.splits.is_none() {
                self.vacancies.fill(&floor.curves)
            } else {
                None
            };
            let Some(customer) = (vacancy.is_some() || floor.splits.is_some())
                .then(|| line.take())
                .flatten()
            else {
                break;
            };
            match vacancy {
                Some(server) => self.join(server, (customer, true), recorder),
                None => {
                    self.moving.push((customer, true));
                    self.step_split(self.in_service, 1);
                }
            }
            self.in_service += 1;
            recorder.change_busy(0, 1.0);
        }
        self.rebalance(recorder);
    }

    fn join(
        &mut self,
        server: usize,
        (customer, is_new): (Customer, bool),
        recorder: &mut Recorder,
    ) {
        if is_new {
            recorder.start(&customer, self.floor.curves.kinds[server]);
        }
        self.change(server, recorder.now(), |customers| customers.push(customer));
    }

    /// Takes the shares on one `side` of the step between `lower` and `lower + 1` customers.
    fn step_split(&mut self, lower: usize, side: usize) {
        for &(server, shares) in self
            .floor
            .splits
            .iter()
            .flat_map(|splits| &splits.steps[lower])
        {
            self.servers[server].share = shares[side];
            self.touched.push(server);
        }
    }

    /// Moves the last to join. Choosing by work left would use what a dispatcher cannot know.
    fn rebalance(&mut self, recorder: &mut Recorder) {
        let mut touched = std::mem::take(&mut self.touched);
        for &server in &touched {
            while self.servers[server].customers.len() > self.servers[server].share {
                let moved = self.change(server, recorder.now(), Vec::pop);
                self.moving.extend(moved.map(|customer| (customer, false)));
            }
        }
        for server in touched.drain(..) {
            while self.servers[server].customers.len() < self.servers[server].share
                && let Some(mover) = self.moving.pop()
            {
                self.join(server, mover, recorder);
            }
        }
        self.touched = touched;
    }
}

impl Service for FloorService<'_> {
    fn next_event(&self, _: &Line) -> f64 {
        self.completions.earliest()
    }

    fn fire(&mut self, line: &mut Line, recorder: &mut Recorder) {
        while recorder.is_due(self.completions.earliest()) {
            self.finish_one(recorder);
        }
        self.admit(line, recorder);
    }

    fn dispatch(&mut self, line: &mut Line, recorder: &mut Recorder) {
        self.admit(line, recorder);
    }

    /// The emptiest servers go off duty first. They take nobody new, and each place stays until its
    /// customer leaves.
    fn staff(&mut self, counts: &[usize], line: &mut Line, recorder: &mut Recorder) {
        let floor = self.floor;
        let mut wanted = counts.to_vec();
        if !floor.is_staffed {
            recorder.change_on_duty(0, self.limit as f64);
        }
        let mut by_claim: Vec<_> = self.servers.iter_mut().enumerate().collect();
        by_claim.sort_by_key(|(_, server)| {
            std::cmp::Reverse((server.is_on_duty, server.customers.len()))
        });
        for (index, server) in by_claim {
            let left = &mut wanted[floor.curves.kinds[index]];
            let load = server.customers.len();
            let is_on_duty = *left > 0;
            *left = left.saturating_sub(1);
            if is_on_duty == std::mem::replace(&mut server.is_on_duty, is_on_duty) {
                continue;
            }
            if is_on_duty {
                self.vacancies.offer(&floor.curves, index, load)
            } else {
                self.vacancies.withdraw(&floor.curves, index, load)
            }
            if floor.is_staffed {
                let free = (floor.curves.curve(index).len() - load) as f64;
                recorder.change_on_duty(0, if is_on_duty { free } else { -free });
            }
        }
        self.fire(line, recorder);
    }
}

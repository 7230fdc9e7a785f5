//! Customers who go where they add most to the total rate, and stay there.

use super::floor::Floor;
use super::placement::Vacancies;
use super::servers::Servers;
use waitlab_sim::{Customer, Line, Recorder, Service};

pub struct Staying<'a> {
    floor: &'a Floor,
    limit: usize,
    servers: Servers<'a>,
    vacancies: Vacancies<'a>,
    is_on_duty: Vec<bool>,
}

impl<'a> Staying<'a> {
    pub fn new(floor: &'a Floor, limit: usize) -> Self {
        Self {
            floor,
            limit,
            servers: Servers::new(&floor.curves),
            vacancies: Vacancies::new(&floor.curves),
            is_on_duty: vec![false; floor.curves.kinds.len()],
        }
    }

    #[inline]
    fn vacancy(&self) -> Option<usize> {
        self.vacancies
            .best()
            .filter(|_| self.servers.in_service < self.limit)
    }
}

impl Service for Staying<'_> {
    #[inline]
    fn next_event(&self, _: &Line) -> f64 {
        self.servers.next_end()
    }

    #[inline]
    fn fire(&mut self, line: &mut Line, recorder: &mut Recorder) {
        while recorder.is_due(self.servers.next_end()) {
            let server = self.servers.finish(recorder);
            self.servers.reschedule(server);
            if self.is_on_duty[server] {
                self.vacancies
                    .offer(server, self.servers.each[server].load());
            } else {
                recorder.change_on_duty(0, -1.0);
            }
        }
        while !line.is_empty()
            && self.vacancy().is_some()
            && let Some(customer) = line.take()
        {
            self.start_at_once(&customer, recorder);
        }
    }

    /// Nobody joins the line while there is a vacancy.
    #[inline]
    fn dispatch(&mut self, _: &mut Line, _: &mut Recorder) {}

    #[inline]
    fn start_at_once(&mut self, customer: &Customer, recorder: &mut Recorder) -> bool {
        let Some(server) = self.vacancy() else {
            return false;
        };
        self.servers.start(server, customer, recorder);
        self.servers.reschedule(server);
        self.vacancies
            .offer(server, self.servers.each[server].load());
        true
    }

    /// The emptiest servers go off duty first. They take nobody new, and each place stays until its
    /// customer leaves.
    fn staff(&mut self, counts: &[usize], line: &mut Line, recorder: &mut Recorder) {
        let Floor {
            curves, is_staffed, ..
        } = self.floor;
        if !is_staffed {
            recorder.change_on_duty(0, self.limit as f64);
        }
        let mut wanted = counts.to_vec();
        let load_of = |server: usize| self.servers.each[server].load();
        let mut by_claim: Vec<usize> = (0..curves.kinds.len()).collect();
        by_claim
            .sort_by_key(|&server| std::cmp::Reverse((self.is_on_duty[server], load_of(server))));
        for server in by_claim {
            let left = &mut wanted[curves.kinds[server]];
            let is_on_duty = *left > 0;
            *left = left.saturating_sub(1);
            if is_on_duty == std::mem::replace(&mut self.is_on_duty[server], is_on_duty) {
                continue;
            }
            if is_on_duty {
                self.vacancies.offer(server, load_of(server));
            } else {
                self.vacancies.withdraw(server);
            }
            if *is_staffed {
                let free = (curves.curve(server).len() - load_of(server)) as f64;
                recorder.change_on_duty(0, if is_on_duty { free } else { -free });
            }
        }
        self.fire(line, recorder);
    }
}

//! One replication: a line for each class, and the servers that choose among them.

use super::centre::Centre;
use super::in_service::InService;
use super::lines::{Job, Lines};
use waitlab_core::{Allocation, Result};
use waitlab_sim::{
    Agenda, Customer, Door, IdleServers, Line, Recorder, Run, Simulator, System, Tally, Workload,
    warm_up,
};

#[derive(Clone, Copy)]
struct Serving {
    customer: Customer,
    kind: usize,
}

struct CentreSystem<'a> {
    centre: &'a Centre,
    door: Door<'a>,
    lines: Lines,
    idle: IdleServers<'a>,
    services: Agenda<Serving>,
    /// Kept only for preemption.
    in_service: Option<InService>,
    can_finish_together: bool,
}

impl CentreSystem<'_> {
    /// Records a start, and says when the service will end.
    #[inline(always)]
    fn begin(&self, job: &Job, kind: usize, recorder: &mut Recorder) -> f64 {
        let customer = &job.customer;
        if job.interrupted_at < 0.0 {
            recorder.start(customer, kind);
        } else {
            recorder.change_waiting(-1);
            recorder.add_wait(customer, recorder.now() - job.interrupted_at);
        }
        recorder.now()
            + customer.work * self.centre.classes[customer.class as usize].skills[kind].slowness
    }

    /// Starts it on an idle server that will have it by now, and says whether there was one.
    #[inline(always)]
    fn start_if_idle(&mut self, job: &Job, recorder: &mut Recorder) -> bool {
        let customer = job.customer;
        let class = &self.centre.classes[customer.class as usize];
        let taken = if self.centre.is_choosy {
            let due = recorder.latest_due();
            self.idle.take_among(
                &class.kinds,
                |kind| customer.arrival + class.skills[kind].delay <= due,
                recorder,
            )
        } else {
            self.idle.take(recorder)
        };
        let Some(kind) = taken else { return false };
        let slot = self
            .services
            .push(self.begin(job, kind, recorder), Serving { customer, kind });
        if let Some(in_service) = &mut self.in_service {
            in_service.add(customer.class as usize, kind, slot);
        }
        true
    }

    /// Gives the server of a slot to another customer.
    #[inline(always)]
    fn hand_over(&mut self, slot: usize, job: &Job, recorder: &mut Recorder) {
        let Serving { customer, kind } = self.services[slot];
        if let Some(in_service) = &mut self.in_service {
            in_service.remove(customer.class as usize, kind, slot);
            in_service.add(job.customer.class as usize, kind, slot);
        }
        self.services[slot].customer = job.customer;
        self.services.put_off(slot, self.begin(job, kind, recorder));
    }

    #[inline(always)]
    fn release(&mut self, slot: usize, recorder: &mut Recorder) {
        let Serving { customer, kind } = *self.services.cancel(slot);
        if let Some(in_service) = &mut self.in_service {
            in_service.remove(customer.class as usize, kind, slot);
        }
        self.idle.release(kind, recorder);
    }

    /// The slot of the one to interrupt: of the least important class, on the most preferred kind,
    /// and the last to have come.
    fn victim_of(&self, customer: &Customer, recorder: &Recorder) -> Option<usize> {
        let in_service = self.in_service.as_ref()?;
        let class = &self.centre.classes[customer.class as usize];
        let is_open =
            |kind: &&usize| recorder.is_due(customer.arrival + class.skills[**kind].delay);
        let latest = |slots: &[usize]| {
            slots
                .iter()
                .copied()
                .max_by_key(|&slot| self.services[slot].customer.index)
        };
        class.victims.iter().find_map(|&victim| {
            let mut candidates = class
                .kinds
                .iter()
                .filter(is_open)
                .filter_map(|&kind| latest(in_service.of(victim, kind)));
            if self.centre.ranking.allocation.is_ordered() {
                candidates.next()
            } else {
                latest(&candidates.collect::<Vec<_>>())
            }
        })
    }

    /// Interrupts someone for this job if it may, and says whether it did.
    fn preempt(&mut self, job: &Job, recorder: &mut Recorder) -> bool {
        let Some(slot) = self.victim_of(&job.customer, recorder) else {
            return false;
        };
        let Serving { mut customer, kind } = self.services[slot];
        let class = customer.class as usize;
        let time_left = (self.services.time(slot) - recorder.now()).max(0.0);
        customer.work = time_left * self.centre.classes[class].skills[kind].speed;
        let victim = Job {
            customer,
            interrupted_at: recorder.now(),
        };
        recorder.change_waiting(1);
        self.hand_over(slot, job, recorder);
        if !self.start_if_idle(&victim, recorder) && !self.preempt(&victim, recorder) {
            self.lines.put_back(victim);
        }
        true
    }

    /// Of these classes, the one whose first customer has the best claim and is `fit`.
    fn best_claim(
        &self,
        classes: impl Iterator<Item = usize>,
        now: f64,
        fit: impl Fn(usize, f64) -> bool,
    ) -> Option<usize> {
        let mut best = None;
        let mut least = (f64::INFINITY, u64::MAX);
        for class in classes {
            let Some(Job { customer, .. }) = self.lines.front(class) else {
                continue;
            };
            let described = &self.centre.classes[class];
            let claim = (
                described.priority - described.growth * (now - customer.arrival),
                customer.index,
            );
            if claim < least && fit(class, customer.arrival) {
                least = claim;
                best = Some(class);
            }
        }
        best
    }

    /// The earliest time at which an idle server will have one of that class who came then.
    fn taken_at(&self, class: usize, arrival: f64) -> f64 {
        let class = &self.centre.classes[class];
        let idle = class.kinds.iter().filter(|&&kind| self.idle.has(kind));
        arrival
            + idle
                .map(|&kind| class.skills[kind].delay)
                .fold(f64::INFINITY, f64::min)
    }

    /// Frees every server that is due, and then starts whoever can start, the best claim first.
    fn settle(&mut self, recorder: &mut Recorder) {
        while recorder.is_due(self.services.earliest()) {
            let slot = self.services.first();
            recorder.leave(&self.services[slot].customer);
            self.release(slot, recorder);
        }
        let due = recorder.latest_due();
        while self.idle.any()
            && let Some(class) = self.best_claim(
                0..self.centre.classes.len(),
                recorder.now(),
                |class, arrival| self.taken_at(class, arrival) <= due,
            )
            && let Some(job) = self.lines.take(class)
        {
            self.start_if_idle(&job, recorder);
        }
    }

    /// The class whose first customer a free server of that kind takes.
    #[inline(always)]
    fn next_class_for(&self, kind: usize, recorder: &Recorder) -> Option<usize> {
        let Centre {
            classes,
            classes_of,
            ..
        } = self.centre;
        if !self.centre.has_delays && !self.centre.has_growth {
            return self.lines.foremost(&classes_of[kind]);
        }
        let is_open = |class: usize, arrival: f64| {
            recorder.is_due(arrival + classes[class].skills[kind].delay)
        };
        self.best_claim(classes_of[kind].iter().copied(), recorder.now(), is_open)
    }

    #[inline(always)]
    fn finish_one(&mut self, recorder: &mut Recorder) {
        let slot = self.services.first();
        let Serving { customer, kind } = self.services[slot];
        recorder.leave(&customer);
        if self.idle.stays(kind)
            && let Some(class) = self.next_class_for(kind, recorder)
            && let Some(job) = self.lines.take(class)
        {
            self.hand_over(slot, &job, recorder);
        } else {
            self.release(slot, recorder);
        }
    }

    fn next_overflow(&self) -> f64 {
        let firsts = self
            .lines
            .iter()
            .enumerate()
            .filter_map(|(class, line)| Some((class, line.front()?)));
        firsts
            .map(|(class, job)| self.taken_at(class, job.customer.arrival))
            .fold(f64::INFINITY, f64::min)
    }
}

impl System for CentreSystem<'_> {
    #[inline]
    fn next_event(&self) -> f64 {
        let earlier = |a: f64, b: f64| if b < a { b } else { a };
        let mut next = self.services.earliest();
        if self.door.has_patience() {
            next = self
                .lines
                .iter()
                .map(Line::next_deadline)
                .fold(next, earlier);
        }
        if self.centre.has_delays && self.idle.any() {
            next = earlier(next, self.next_overflow());
        }
        next
    }

    #[inline(always)]
    fn fire(&mut self, recorder: &mut Recorder) {
        let is_end = recorder.is_due(self.services.earliest());
        if is_end && !self.can_finish_together {
            self.finish_one(recorder);
        } else if is_end || (self.centre.has_delays && recorder.is_due(self.next_overflow())) {
            self.settle(recorder);
        } else if let Some(job) = self.lines.take_impatient(recorder.latest_due()) {
            recorder.leave_queue(&job.customer, true);
        }
    }

    #[inline(always)]
    fn arrive(&mut self, customer: Customer, recorder: &mut Recorder) {
        let class = customer.class as usize;
        let job = Job {
            customer,
            interrupted_at: -1.0,
        };
        let deadline = self
            .door
            .deadline(self.centre.classes[class].patience, recorder.now());
        if self.door.is_shut(recorder.present()) {
            recorder.block(&customer);
        } else if !(self.start_if_idle(&job, recorder)
            || (self.centre.preempts && self.preempt(&job, recorder)))
        {
            self.lines.join(job, deadline);
        }
    }

    fn staff(&mut self, counts: &[usize], recorder: &mut Recorder) {
        self.idle.staff(counts, recorder);
        self.settle(recorder);
    }

    fn end(self, recorder: &mut Recorder) {
        for Job {
            customer,
            interrupted_at,
        } in self.lines.into_waiting()
        {
            if interrupted_at < 0.0 {
                recorder.leave_queue(&customer, false);
            } else {
                recorder.change_waiting(-1);
                recorder.add_wait(&customer, recorder.now() - interrupted_at);
                recorder.leave_unserved(&customer, false);
            }
        }
    }
}

impl Simulator for Centre {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        let idle = IdleServers::new(&self.ranking, &run);
        let system = CentreSystem {
            centre: self,
            door: Door::new(&run),
            lines: Lines::new(
                &self
                    .classes
                    .iter()
                    .map(|class| class.priority)
                    .collect::<Vec<_>>(),
            ),
            idle: if self.is_choosy { idle.choosy() } else { idle },
            services: Agenda::default(),
            in_service: self
                .preempts
                .then(|| InService::new(self.classes.len(), self.fleet.rates.len())),
            can_finish_together: run.workload.has_fixed_work(),
        };
        Ok(vec![run.simulate(system, &self.fleet.counts)?])
    }

    fn places(&self) -> usize {
        self.fleet.servers()
    }

    fn longest_service(&self) -> f64 {
        let mut longest = 0.0_f64;
        for class in &self.classes {
            for &kind in class
                .kinds
                .iter()
                .filter(|&&kind| self.fleet.counts[kind] > 0)
            {
                longest = longest.max(class.mean_work * class.skills[kind].slowness);
            }
        }
        longest
    }

    /// As for a pool in which each kind always works at its best.
    fn settling(&self, workload: &Workload) -> f64 {
        let best_speed = |kind: usize| {
            self.classes
                .iter()
                .map(|class| class.skills[kind].speed)
                .fold(0.0, f64::max)
        };
        let kinds = self.fleet.counts.iter().enumerate();
        let total_rate: f64 = kinds
            .map(|(kind, &count)| count as f64 * best_speed(kind))
            .sum();
        warm_up::to_settle(workload, total_rate / workload.mean_work(), 1.0)
    }

    fn most_held(&self, workload: &Workload) -> Option<f64> {
        let patience = self.classes.iter().map(|class| class.patience);
        let delays = self
            .classes
            .iter()
            .flat_map(|class| &class.skills)
            .map(|skill| skill.delay);
        let longest = patience
            .chain(delays)
            .filter(|time| time.is_finite())
            .fold(0.0, f64::max);
        Some(self.places() as f64 + workload.mean_rate() * longest)
    }

    fn is_random(&self) -> bool {
        self.ranking.allocation == Allocation::Random
    }
}

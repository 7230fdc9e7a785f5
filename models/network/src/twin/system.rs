//! One replication of the whole network.

use super::plan::{Plan, Site};
use super::router::Routes;
use super::stop::{self, Blocked, Job, Stop, Visits};
use waitlab_core::{Allocation, Error, Result};
use waitlab_sim::{
    Agenda, Customer, Door, Fate, Purpose, Recorder, Run, Simulator, Stream, System, Tally,
    Tournament, Workload, warm_up,
};

const RETRIES: Purpose = Purpose::named("retries");

/// The end of a service on that kind of server, or else a retry.
#[derive(Clone, Copy)]
struct Event {
    job: Job,
    station: u32,
    kind: Option<u32>,
}

/// What outlives the system.
struct Findings {
    visits: Vec<Visits>,
    /// The stations that came to wait on each other for good.
    deadlock: Option<Vec<usize>>,
}

struct NetworkSystem<'a> {
    plan: &'a Plan,
    stops: Vec<Stop<'a>>,
    events: Agenda<Event>,
    /// Each station's first deadline.
    deadlines: Tournament,
    door: Door<'a>,
    routes: Routes<'a>,
    retries: Stream,
    /// Stations where a place has come free, and someone is blocked.
    opened: Vec<usize>,
    findings: &'a mut Findings,
}

impl NetworkSystem<'_> {
    /// When a service that begins now will end.
    #[inline(always)]
    fn end_of(&mut self, job: &Job, station: usize, kind: usize, now: f64) -> f64 {
        let stop = &mut self.stops[station];
        let work = if self.plan.has_recorded_work {
            job.customer.work
        } else {
            stop.work.take()
        };
        now + work * stop.site.mean_times[kind]
    }

    #[inline(always)]
    fn watch_deadline(&mut self, station: usize) {
        if self.door.has_patience() {
            self.deadlines
                .set_time(station, self.stops[station].line.next_deadline());
        }
    }

    /// Takes a job into a station that has room.
    #[inline(always)]
    fn admit(&mut self, mut job: Job, station: usize, recorder: &mut Recorder) {
        let now = recorder.now();
        let stop = &mut self.stops[station];
        job.since = now;
        stop.present += 1;
        let taken = if stop.site.counts.is_some() {
            stop.idle.take(recorder)
        } else {
            Some(0)
        };
        if let Some(kind) = taken {
            let end = self.end_of(&job, station, kind, now);
            self.events.push(
                end,
                Event {
                    job,
                    station: station as u32,
                    kind: Some(kind as u32),
                },
            );
        } else {
            recorder.change_waiting(1);
            stop.line
                .join(job, self.door.deadline(stop.site.patience, now));
            self.watch_deadline(station);
        }
    }

    #[inline(always)]
    fn try_at(&mut self, job: Job, station: usize, recorder: &mut Recorder) {
        if self.stops[station].is_full() {
            self.findings.visits[station].turned_away += f64::from(recorder.is_measuring());
            self.fail(job, station, Fate::Blocked, recorder);
        } else {
            self.admit(job, station, recorder);
        }
    }

    /// The job tries that station again later, or is lost.
    fn fail(&mut self, mut job: Job, station: usize, fate: Fate, recorder: &mut Recorder) {
        let retries = self.plan.retries;
        if job.retries < retries.most && self.retries.uniform() < retries.probability {
            job.retries += 1;
            let time = recorder.now() + retries.delay * self.retries.exponential();
            self.events.push(
                time,
                Event {
                    job,
                    station: station as u32,
                    kind: None,
                },
            );
        } else {
            recorder.depart(&job.customer, job.waited, fate);
        }
    }

    /// Books a job's leaving a station, served or not.
    #[inline(always)]
    fn vacate(&mut self, job: &Job, station: usize, is_served: bool, recorder: &Recorder) {
        let stop = &mut self.stops[station];
        stop.present -= 1;
        if !stop.blocked.is_empty() {
            self.opened.push(station);
        }
        if recorder.is_measuring() {
            let visits = &mut self.findings.visits[station];
            *(if is_served {
                &mut visits.served
            } else {
                &mut visits.gave_up
            }) += 1.0;
            visits.response += recorder.now() - job.since;
        }
    }

    #[inline(always)]
    fn end_wait(&mut self, job: &mut Job, station: usize, recorder: &mut Recorder) {
        let wait = recorder.now() - job.since;
        job.waited += wait;
        recorder.change_waiting(-1);
        self.findings.visits[station].wait += if recorder.is_measuring() { wait } else { 0.0 };
        self.watch_deadline(station);
    }

    /// Gives a server to the next in its line, and says when that service ends; or lets it idle.
    #[inline(always)]
    fn free_server(
        &mut self,
        station: usize,
        kind: usize,
        recorder: &mut Recorder,
    ) -> Option<(f64, Job)> {
        let stop = &mut self.stops[station];
        let Some(mut job) = stop.line.take() else {
            if stop.site.counts.is_some() {
                stop.idle.release(kind, recorder);
            }
            return None;
        };
        self.end_wait(&mut job, station, recorder);
        Some((self.end_of(&job, station, kind, recorder.now()), job))
    }

    #[inline(always)]
    fn finish(&mut self, slot: usize, kind: usize, recorder: &mut Recorder) {
        let Event {
            mut job, station, ..
        } = self.events[slot];
        let station = station as usize;
        let next = self.routes.next(Some(station), &mut job.repeats);
        if self.plan.blocks
            && let Some(next) = next
            && next != station
            && self.stops[next].is_full()
            && self.findings.deadlock.is_none()
        {
            self.events.cancel(slot);
            return self.block(Blocked { job, station, kind }, next, recorder);
        }
        self.vacate(&job, station, true, recorder);
        if let Some((end, successor)) = self.free_server(station, kind, recorder) {
            self.events[slot].job = successor;
            self.events.put_off(slot, end);
        } else {
            self.events.cancel(slot);
        }
        match next {
            Some(next) => self.try_at(job, next, recorder),
            None => recorder.depart(&job.customer, job.waited, Fate::Served),
        }
    }

    #[cold]
    fn block(&mut self, blocked: Blocked, next: usize, recorder: &mut Recorder) {
        self.stops[blocked.station].held += 1;
        self.stops[next].blocked.push_back(blocked);
        self.findings.deadlock = self.deadlock_from(blocked.station);
        if self.findings.deadlock.is_some() {
            // The run is void, and only has to end.
            for station in 0..self.stops.len() {
                while let Some(blocked) = self.stops[station].blocked.pop_front() {
                    self.unblock(&blocked, recorder);
                    recorder.depart(&blocked.job.customer, 0.0, Fate::Blocked);
                }
            }
        }
    }

    /// The stations that this one waits on, directly or not, if they are all stuck.
    fn deadlock_from(&self, first: usize) -> Option<Vec<usize>> {
        let mut stuck = vec![first];
        let mut looked_at = 0;
        while let Some(&station) = stuck.get(looked_at) {
            if !self.stops[station].is_stuck() {
                return None;
            }
            for (next, stop) in self.stops.iter().enumerate() {
                if !stuck.contains(&next)
                    && stop
                        .blocked
                        .iter()
                        .any(|blocked| blocked.station == station)
                {
                    stuck.push(next);
                }
            }
            looked_at += 1;
        }
        stuck.sort_unstable();
        Some(stuck)
    }

    fn unblock(&mut self, &Blocked { job, station, kind }: &Blocked, recorder: &mut Recorder) {
        self.stops[station].held -= 1;
        self.vacate(&job, station, true, recorder);
        if let Some((end, job)) = self.free_server(station, kind, recorder) {
            self.events.push(
                end,
                Event {
                    job,
                    station: station as u32,
                    kind: Some(kind as u32),
                },
            );
        }
    }

    /// Lets blocked jobs into the places that have come free, which frees others in turn.
    #[cold]
    fn fill_openings(&mut self, recorder: &mut Recorder) {
        while let Some(station) = self.opened.pop() {
            while !self.stops[station].is_full()
                && let Some(blocked) = self.stops[station].blocked.pop_front()
            {
                self.unblock(&blocked, recorder);
                self.admit(blocked.job, station, recorder);
            }
        }
    }

    fn give_up(&mut self, recorder: &mut Recorder) {
        let station = self.deadlines.winner();
        let mut job = self.stops[station].line.take_impatient();
        self.end_wait(&mut job, station, recorder);
        self.vacate(&job, station, false, recorder);
        self.fail(job, station, Fate::Abandoned, recorder);
    }
}

impl System for NetworkSystem<'_> {
    #[inline]
    fn next_event(&self) -> f64 {
        let event = self.events.earliest();
        let deadline = self.deadlines.earliest();
        if deadline < event { deadline } else { event }
    }

    #[inline(always)]
    fn fire(&mut self, recorder: &mut Recorder) {
        let slot = self.events.first();
        if !recorder.is_due(self.events.earliest()) {
            self.give_up(recorder);
        } else if let Some(kind) = self.events[slot].kind {
            self.finish(slot, kind as usize, recorder);
        } else {
            let Event { job, station, .. } = *self.events.cancel(slot);
            self.try_at(job, station as usize, recorder);
        }
        if !self.opened.is_empty() {
            self.fill_openings(recorder);
        }
    }

    #[inline(always)]
    fn arrive(&mut self, customer: Customer, recorder: &mut Recorder) {
        let mut job = Job {
            customer,
            waited: 0.0,
            since: 0.0,
            repeats: 0,
            retries: 0,
        };
        recorder.change_waiting(-1);
        match self.routes.next(None, &mut job.repeats) {
            Some(station) => self.try_at(job, station, recorder),
            None => recorder.depart(&customer, 0.0, Fate::Served),
        }
    }

    fn staff(&mut self, _: &[usize], recorder: &mut Recorder) {
        for stop in &mut self.stops {
            stop.idle
                .staff(stop.site.counts.as_deref().unwrap_or(&[0]), recorder);
        }
    }

    /// Every station always has servers, so nobody is left.
    fn end(self, _: &mut Recorder) {}
}

impl Simulator for Plan {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        let stations = self.sites.len();
        let mut findings = Findings {
            visits: vec![Visits::default(); stations],
            deadlock: None,
        };
        let system = NetworkSystem {
            plan: self,
            stops: self
                .sites
                .iter()
                .enumerate()
                .map(|(station, site)| Stop::new(site, station, &run))
                .collect(),
            events: Agenda::default(),
            deadlines: Tournament::new(stations),
            door: Door::new(&run),
            routes: Routes::new(&self.router, &run),
            retries: run.stream(RETRIES),
            opened: Vec::new(),
            findings: &mut findings,
        };
        let mut tally = run.simulate(system, &vec![0; stations])?;
        if let Some(stuck) = findings.deadlock {
            let remedy = format!(
                "the stations {stuck:?} (counting from 0) came to block each other for good; \
                 raise one's capacity, or choose loss"
            );
            return Err(Error::invalid("when_full", "block", remedy));
        }
        tally.own = stop::metrics(&findings.visits, tally.total.time);
        Ok(vec![tally])
    }

    fn places(&self) -> usize {
        self.sites
            .iter()
            .map(|site| site.counts.as_ref().map_or(1, |counts| counts.iter().sum()))
            .sum()
    }

    /// A whole stay on the slowest servers, since the last station fills only after that.
    fn longest_service(&self) -> f64 {
        let slowest = self
            .sites
            .iter()
            .map(|site| site.mean_times.iter().copied().fold(0.0, f64::max));
        slowest
            .zip(&self.layout.visits)
            .map(|(time, visits)| time * visits)
            .sum()
    }

    fn settling(&self, workload: &Workload) -> f64 {
        let rate = workload.mean_rate();
        let of_station = |station: usize| {
            let most = self.layout.stations[station].total_rate() / self.layout.visits[station];
            let site = &self.sites[station];
            let room = (site.capacity as f64).min(8.0 * rate * site.patience);
            match most {
                f64::INFINITY => 0.0,
                _ if room < 1e18 => warm_up::within_room(workload, most, room),
                // Losses elsewhere may spare it, and the pilot runs must then decide.
                _ if rate >= most && workload.room.population.is_none() => 0.0,
                _ => warm_up::near_saturation(workload, most, 1.0),
            }
        };
        let longest = (0..self.sites.len()).map(of_station).fold(0.0, f64::max);
        longest.min(
            workload
                .room
                .population
                .map_or(f64::INFINITY, |sources| 12.0 * sources as f64),
        )
    }

    fn most_held(&self, workload: &Workload) -> Option<f64> {
        let rate = workload.mean_rate();
        let at_station = |(site, visits): (&Site, &f64)| {
            let impatient = if site.patience.is_finite() {
                rate * visits * site.patience
            } else {
                0.0
            };
            if site.capacity < usize::MAX {
                site.capacity as f64
            } else {
                impatient
            }
        };
        let waiting: f64 = self
            .sites
            .iter()
            .zip(&self.layout.visits)
            .map(at_station)
            .sum();
        let retrying = f64::from(self.retries.most) * self.retries.delay;
        Some(waiting + rate * (self.longest_service() + retrying))
    }

    fn is_random(&self) -> bool {
        self.router.is_random()
            || self.layout.allocation == Allocation::Random
            || self.retries.most > 0
    }
}

//! One simulated day.

use super::centre::Centre;
use super::demand::day_factor;
use super::roster::Change;
use std::collections::VecDeque;
use waitlab_sim::{Agenda, Draws, Purpose, Stream};

const DAY_FACTORS: Purpose = Purpose::named("day_factors");
const PAUSES: Purpose = Purpose::named("pauses");

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Waiting,
    SelfServed,
    /// By an agent of that kind.
    Answered(usize),
    HungUp,
    Unserved,
}

/// All of a caller's random numbers are drawn beforehand, so that two rosters meet the same
/// callers.
#[derive(Clone, Copy)]
pub struct Caller {
    pub arrival: f64,
    pub wait: f64,
    /// The work, and once answered the length of the call.
    pub talk: f64,
    pub fate: Fate,
    period: usize,
    patience: f64,
    /// The rank of the pause after this call.
    pause: f64,
    /// Its place in the agenda of those who will hang up.
    slot: Option<usize>,
}

/// What happened to the callers who arrived in one period, and to the agents during it.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub arrivals: f64,
    pub wait: f64,
    pub waited: f64,
    pub hung_up: f64,
    pub in_time: f64,
    pub unserved: f64,
    pub talking: f64,
    pub at_work: f64,
}

pub struct Day {
    pub periods: Vec<Sums>,
    /// Empty unless they were asked for.
    pub callers: Vec<Caller>,
}

#[derive(Clone, Copy, PartialEq)]
enum Doing {
    Away,
    Idle,
    Talking,
    /// With its place in the agenda of pauses.
    Pausing(usize),
}

struct Agent {
    kind: usize,
    is_absent: bool,
    is_on_duty: bool,
    doing: Doing,
    pause_factor: f64,
    /// The rank of the pause after the present call.
    next_pause: f64,
}

fn callers(centre: &Centre, replication: u64, talk_factor: f64) -> Vec<Caller> {
    let stream = |purpose| Stream::new(centre.seed, replication, purpose);
    let mut work = Draws::new(&centre.talk, centre.seed, replication, Purpose::WORK);
    let mut patience = centre.patience.as_ref().map(|patience| {
        (
            patience.mean,
            Draws::new(&patience.shape, centre.seed, replication, Purpose::PATIENCE),
        )
    });
    let mut pauses = stream(PAUSES);
    let mut choices = stream(Purpose::CHOICE);
    let caller = |(arrival, interval): (f64, usize)| Caller {
        arrival,
        wait: 0.0,
        talk: talk_factor * centre.talk_factors[interval] * work.take(),
        fate: match choices.uniform() {
            choice if choice < centre.self_served => Fate::SelfServed,
            choice if choice < centre.self_served + centre.leave_at_once => Fate::HungUp,
            _ => Fate::Waiting,
        },
        period: interval / centre.together,
        patience: patience
            .as_mut()
            .map_or(f64::INFINITY, |(mean, draws)| *mean * draws.take()),
        pause: pauses.uniform(),
        slot: None,
    };
    centre
        .demand
        .arrivals(&mut stream(Purpose::ARRIVALS))
        .into_iter()
        .map(caller)
        .collect()
}

struct Floor<'a> {
    centre: &'a Centre,
    now: f64,
    callers: Vec<Caller>,
    agents: Vec<Agent>,
    periods: Vec<Sums>,
    period: usize,
    /// It may still hold callers who have hung up.
    line: VecDeque<usize>,
    waiting: usize,
    idle: VecDeque<usize>,
    on_duty: usize,
    talking: usize,
    /// Those who are finishing a call after their shift.
    overtime: usize,
    talks: Agenda<usize>,
    hang_ups: Agenda<usize>,
    /// By the clock of pauses. All run down at one speed, so a change of speed moves none of them.
    pauses: Agenda<usize>,
    pause_clock: f64,
}

impl Floor<'_> {
    fn pause_speed(&self) -> f64 {
        1.0 + self.centre.pauses.hurry * self.waiting as f64 / self.on_duty.max(1) as f64
    }

    fn advance(&mut self, to: f64, pause_speed: f64) {
        let passed = to - self.now;
        self.pause_clock += passed * pause_speed;
        if let Some(sums) = self.periods.get_mut(self.period) {
            sums.talking += passed * self.talking as f64;
            sums.at_work += passed * (self.on_duty + self.overtime) as f64;
        }
        self.now = to;
    }

    fn answer(&mut self, number: usize, place: usize) {
        let caller = &mut self.callers[number];
        let agent = &mut self.agents[place];
        caller.wait = self.now - caller.arrival;
        caller.talk /= self.centre.roster.rates[agent.kind];
        caller.fate = Fate::Answered(agent.kind);
        agent.doing = Doing::Talking;
        agent.next_pause = caller.pause;
        self.talking += 1;
        self.talks.push(self.now + caller.talk, place);
    }

    fn arrive(&mut self, number: usize) {
        let caller = &mut self.callers[number];
        if caller.fate != Fate::Waiting {
            return;
        }
        if let Some(agent) = self.idle.pop_front() {
            return self.answer(number, agent);
        }
        if caller.patience.is_finite() {
            caller.slot = Some(self.hang_ups.push(self.now + caller.patience, number));
        }
        self.line.push_back(number);
        self.waiting += 1;
    }

    fn become_free(&mut self, agent: usize) {
        while let Some(number) = self.line.pop_front() {
            if self.callers[number].fate == Fate::Waiting {
                if let Some(slot) = self.callers[number].slot {
                    self.hang_ups.cancel(slot);
                }
                self.waiting -= 1;
                return self.answer(number, agent);
            }
        }
        self.agents[agent].doing = Doing::Idle;
        self.idle.push_back(agent);
    }

    fn end_talk(&mut self) {
        let place = *self.talks.pop();
        let agent = &mut self.agents[place];
        self.talking -= 1;
        if !agent.is_on_duty {
            agent.doing = Doing::Away;
            self.overtime -= 1;
            return;
        }
        let pause = agent.pause_factor
            * self
                .centre
                .pauses
                .length(agent.kind, agent.next_pause, self.on_duty);
        match pause > 0.0 {
            true => agent.doing = Doing::Pausing(self.pauses.push(self.pause_clock + pause, place)),
            false => self.become_free(place),
        }
    }

    fn hang_up(&mut self) {
        let caller = &mut self.callers[*self.hang_ups.pop()];
        caller.wait = caller.patience;
        caller.fate = Fate::HungUp;
        self.waiting -= 1;
    }

    fn change(
        &mut self,
        Change {
            agent: place,
            is_start,
            ..
        }: Change,
    ) {
        let agent = &mut self.agents[place];
        if agent.is_absent {
            return;
        }
        agent.is_on_duty = is_start;
        self.on_duty = if is_start {
            self.on_duty + 1
        } else {
            self.on_duty - 1
        };
        match (agent.doing, is_start) {
            (Doing::Talking, true) => self.overtime -= 1,
            (Doing::Talking, false) => self.overtime += 1,
            (_, true) => self.become_free(place),
            (doing, false) => {
                agent.doing = Doing::Away;
                match doing {
                    Doing::Pausing(slot) => {
                        self.pauses.cancel(slot);
                    }
                    _ => self.idle.retain(|&other| other != place),
                }
            }
        }
    }

    /// Until the day is over and nobody waits, or nothing more can happen.
    fn run(&mut self) {
        let changes = &self.centre.roster.changes;
        let mut changed = 0;
        let mut arrived = 0;
        while self.period < self.periods.len() || self.waiting > 0 || arrived < self.callers.len() {
            let speed = self.pause_speed();
            let change = changes
                .get(changed)
                .map_or(f64::INFINITY, |change| change.time);
            let arrival = self
                .callers
                .get(arrived)
                .map_or(f64::INFINITY, |caller| caller.arrival);
            let boundary = if self.period < self.periods.len() {
                self.centre.end_of(self.period)
            } else {
                f64::INFINITY
            };
            let pause = self.now + (self.pauses.earliest() - self.pause_clock).max(0.0) / speed;
            let talk = self.talks.earliest();
            let next = [change, arrival, boundary, pause, talk]
                .into_iter()
                .fold(self.hang_ups.earliest(), f64::min);
            if next == f64::INFINITY {
                return;
            }
            self.advance(next, speed);
            if next == change {
                self.change(changes[changed]);
                changed += 1;
            } else if next == talk {
                self.end_talk();
            } else if next == pause {
                let agent = *self.pauses.pop();
                self.become_free(agent);
            } else if next == arrival {
                self.arrive(arrived);
                arrived += 1;
            } else if next == boundary {
                self.period += 1;
            } else {
                self.hang_up();
            }
        }
    }

    fn add_up(&mut self) {
        for caller in &mut self.callers {
            if caller.fate == Fate::Waiting {
                caller.fate = Fate::Unserved;
                caller.wait = self.now - caller.arrival;
            }
            let is_served = matches!(caller.fate, Fate::Answered(_) | Fate::SelfServed);
            let sums = &mut self.periods[caller.period];
            sums.arrivals += 1.0;
            sums.wait += caller.wait;
            sums.waited += f64::from(caller.wait > 0.0);
            sums.hung_up += f64::from(caller.fate == Fate::HungUp);
            sums.unserved += f64::from(caller.fate == Fate::Unserved);
            sums.in_time += f64::from(is_served && caller.wait <= self.centre.wait_target);
        }
    }
}

pub fn simulate(centre: &Centre, replication: u64, keeps_callers: bool) -> Day {
    let mut factors = Stream::new(centre.seed, replication, DAY_FACTORS);
    let talk_factor = day_factor(centre.talk_sigma, &mut factors);
    let agent = |&kind: &usize| Agent {
        kind,
        is_absent: factors.uniform() < centre.absence,
        is_on_duty: false,
        doing: Doing::Away,
        pause_factor: day_factor(centre.pauses.sigma, &mut factors),
        next_pause: 0.0,
    };
    let mut floor = Floor {
        centre,
        now: 0.0,
        callers: callers(centre, replication, talk_factor),
        agents: centre.roster.kind_of.iter().map(agent).collect(),
        periods: vec![Sums::default(); centre.periods()],
        period: 0,
        line: VecDeque::new(),
        waiting: 0,
        idle: VecDeque::new(),
        on_duty: 0,
        talking: 0,
        overtime: 0,
        talks: Agenda::default(),
        hang_ups: Agenda::default(),
        pauses: Agenda::default(),
        pause_clock: 0.0,
    };
    floor.run();
    floor.add_up();
    Day {
        periods: floor.periods,
        callers: if keeps_callers {
            floor.callers
        } else {
            Vec::new()
        },
    }
}

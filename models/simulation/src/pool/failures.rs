//! Servers that fail, busy or idle, and are repaired. Both times are exponential.

use waitlab_core::{Parameter, Params, Result};
use waitlab_sim::{Agenda, IdleServers, Purpose, Run, Stream};

const IN_SERVICE: Purpose = Purpose::named("busy failures");
const WHILE_IDLE: Purpose = Purpose::named("idle failures");

#[derive(Clone, Copy)]
pub struct Reliability {
    pub uptime: f64,
    pub repair_time: f64,
}

impl Reliability {
    pub fn parameters() -> [Parameter; 2] {
        let uptime = "mean time until a server fails, busy or idle; its customer then waits on it";
        [
            Parameter::time("uptime", uptime).above(0.0).optional(),
            Parameter::time("repair_time", "mean time until a failed server works again")
                .above(0.0)
                .optional(),
        ]
    }

    pub fn from_params(params: &Params) -> Result<Option<Self>> {
        match ["uptime", "repair_time"].map(|name| params.optional_number(name)) {
            [Some(uptime), Some(repair_time)] => Ok(Some(Self {
                uptime,
                repair_time,
            })),
            [Some(_), None] => Err(params.invalid("uptime", "add repair_time")),
            [None, Some(_)] => Err(params.invalid("repair_time", "add uptime")),
            [None, None] => Ok(None),
        }
    }

    /// The share of time that a server works.
    pub fn availability(self) -> f64 {
        self.uptime / (self.uptime + self.repair_time)
    }
}

/// One replication's failures.
pub struct Failures {
    reliability: Reliability,
    servers: usize,
    in_service: Stream,
    while_idle: Stream,
    /// When a server is next picked at random, to fail if it is idle.
    next_pick: f64,
    /// Of those that failed while idle, each with its kind.
    repairs: Agenda<usize>,
}

impl Failures {
    pub fn new(reliability: Reliability, servers: usize, run: &Run) -> Self {
        let mut while_idle = run.stream(WHILE_IDLE);
        Self {
            reliability,
            servers,
            in_service: run.stream(IN_SERVICE),
            next_pick: while_idle.exponential() * reliability.uptime / servers as f64,
            while_idle,
            repairs: Agenda::default(),
        }
    }

    /// The repairs that interrupt a service of that length, in all.
    pub fn delay(&mut self, service: f64) -> f64 {
        let mut delay = 0.0;
        let mut worked = self.in_service.exponential() * self.reliability.uptime;
        while worked < service {
            delay += self.in_service.exponential() * self.reliability.repair_time;
            worked += self.in_service.exponential() * self.reliability.uptime;
        }
        delay
    }

    pub fn next_event(&self) -> f64 {
        self.next_pick.min(self.repairs.earliest())
    }

    /// Fails an idle server, or ends a repair.
    pub fn fire(&mut self, idle: &mut IdleServers) {
        let now = self.next_event();
        if now < self.next_pick {
            return idle.restore(*self.repairs.pop());
        }
        if let Some(kind) = idle.withdraw(self.while_idle.below(self.servers)) {
            let time = now + self.while_idle.exponential() * self.reliability.repair_time;
            self.repairs.push(time, kind);
        }
        self.next_pick +=
            self.while_idle.exponential() * self.reliability.uptime / self.servers as f64;
    }
}

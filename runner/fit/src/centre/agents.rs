//! What can be counted straight from the calls: each agent's talk and pauses, and callers'
//! patience.

use super::calls::{Call, Turn};
use super::patience;
use super::pauses::{self, EDGES, Evidence, Histogram};
use super::roster::{Roster, joined, last_started};
use crate::dates::day_of;
use crate::fitted::tidy;
use rayon::prelude::*;
use std::collections::BTreeMap;
use waitlab_core::{Record, Value, short_number};
use waitlab_study::{Message, message};

/// An agent's own calls are weighed against this many of the whole centre's.
const PRIOR_CALLS: f64 = 30.0;
/// A wait no longer than this may be only the ringing, unless calls are as short.
const RINGING: f64 = 2.0;

#[derive(Clone)]
pub struct Agent {
    pub calls: usize,
    pub mean_talk: f64,
    pub pauses: Histogram,
}

impl Agent {
    /// By what share a call was longer than this agent's usual.
    fn excess(&self, turn: &Turn) -> f64 {
        (turn.end - turn.start) / self.mean_talk - 1.0
    }

    pub fn pause_shares(&self) -> Value {
        self.pauses.map(|share| (share * 1e6).round() / 1e6).into()
    }
}

pub struct Staff {
    pub each: Vec<Agent>,
    /// Of all together, and so of a newcomer.
    pub pooled: Agent,
    /// Of a day's factor on all talk.
    talk_sigma: f64,
    talk_scv: f64,
    /// Its mean, if it is exponential.
    pub patience: Option<f64>,
    patience_law: Option<Record>,
    pub self_served: f64,
    pub leave_at_once: f64,
    pub warnings: Vec<Message>,
}

fn talk_of(turns: &[Turn]) -> f64 {
    turns.iter().map(|turn| turn.end - turn.start).sum()
}

impl Staff {
    pub fn estimate(calls: &[Call], turns: &[Vec<Turn>], roster: &Roster) -> Self {
        let answered: usize = turns.iter().map(Vec::len).sum();
        let mean_talk = turns.iter().map(|own| talk_of(own)).sum::<f64>() / answered as f64;
        let ringing = RINGING.min(mean_talk / 50.0);
        let waited = calls.iter().filter(|call| call.wait > Some(ringing));
        let queues = joined(
            waited.map(|call| [call.arrival, call.start()]).collect(),
            0.0,
        );
        let evidence_of = |(agent, own): (usize, &Vec<Turn>)| {
            pauses::evidence(own, roster.of(agent), &queues, ringing)
        };
        let evidence: Vec<Vec<Evidence>> = turns.iter().enumerate().map(evidence_of).collect();
        let pooled = Agent {
            calls: answered,
            mean_talk,
            pauses: pauses::pooled(evidence.iter().flatten()),
        };
        let agent = |(own, evidence): (&Vec<Turn>, &Vec<Evidence>)| Agent {
            calls: own.len(),
            mean_talk: (talk_of(own) + PRIOR_CALLS * mean_talk) / (own.len() as f64 + PRIOR_CALLS),
            pauses: pauses::histogram(evidence.iter(), &pooled.pauses, PRIOR_CALLS),
        };
        let mut staff = Self {
            each: turns.par_iter().zip(&evidence).map(agent).collect(),
            pooled,
            talk_sigma: 0.0,
            talk_scv: 1.0,
            patience: None,
            patience_law: None,
            self_served: 0.0,
            leave_at_once: 0.0,
            warnings: Vec::new(),
        };
        staff.talk_sigma = staff.daily_spread(turns);
        let excesses = turns
            .iter()
            .zip(&staff.each)
            .flat_map(|(own, agent)| own.iter().map(|turn| agent.excess(turn)));
        staff.talk_scv = (excesses.map(|excess| excess * excess).sum::<f64>() / answered as f64)
            .clamp(0.01, 10.0);
        staff.add_callers(calls, roster);
        let cut = turns.iter().flatten().filter(|turn| turn.is_cut).count();
        if 10 * cut > answered {
            let percent = short_number(100.0 * cut as f64 / answered as f64, 2);
            staff.warnings.push(message!(
                "{percent}% of the calls run on into their agent's next, and are cut short there; \
                 roster_sim has agents take one at a time"
            ));
        }
        staff
    }

    /// How much a day's talk varies against its agents' usual, beyond chance.
    fn daily_spread(&self, turns: &[Vec<Turn>]) -> f64 {
        let mut days: BTreeMap<i64, Vec<f64>> = BTreeMap::new();
        for (own, agent) in turns.iter().zip(&self.each) {
            for turn in own {
                days.entry(day_of(turn.start))
                    .or_default()
                    .push(agent.excess(turn));
            }
        }
        // Two calls of one day go together only through that day's factor.
        let mut products = 0.0;
        let mut pairs = 0.0;
        for excesses in days.values() {
            let sum: f64 = excesses.iter().sum();
            products += sum * sum - excesses.iter().map(|excess| excess * excess).sum::<f64>();
            pairs += (excesses.len() * (excesses.len() - 1)) as f64;
        }
        libm::log1p((products / pairs).max(0.0)).sqrt().min(1.0)
    }

    /// Those who ring while the centre is closed say nothing of how its callers wait.
    fn add_callers(&mut self, calls: &[Call], roster: &Roster) {
        let hours = roster.opening_hours();
        let is_open = |call: &&Call| {
            last_started(&hours, call.arrival).is_some_and(|open| call.arrival < open[1])
        };
        let open: Vec<&Call> = calls.iter().filter(is_open).collect();
        let count = |test: fn(&Call) -> bool| open.iter().filter(|call| test(call)).count() as f64;
        let all = open.len().max(1) as f64;
        self.self_served = count(|call| !call.hung_up && call.talk.is_none()) / all;
        self.leave_at_once = count(|call| call.hung_up && call.wait == Some(0.0)) / all;

        let timed = count(|call| call.hung_up && call.wait > Some(0.0));
        let untimed = count(|call| call.hung_up && call.wait.is_none());
        let waiting: f64 = open.iter().filter_map(|call| call.wait).sum();
        let of_leavers: f64 = open
            .iter()
            .filter(|call| call.hung_up)
            .filter_map(|call| call.wait)
            .sum();
        if timed > 0.0 && timed >= untimed {
            self.patience = Some((waiting + untimed * of_leavers / timed) / (timed + untimed));
            self.patience_law = patience::weibull(&open).filter(|_| untimed == 0.0);
        } else if untimed > 0.0 {
            self.leave_at_once += (timed + untimed) / all;
            self.warnings.push(message!(
                "{untimed} callers gave up, but their waits are blank, so patience is unknown; \
                 the model has them leave at once"
            ));
        }
    }

    pub fn agent(&self, number: usize) -> &Agent {
        self.each.get(number).unwrap_or(&self.pooled)
    }

    /// Those of `roster_sim`'s parameters that hold whoever is on duty.
    pub fn shared_params(&self) -> Record {
        let mut params = Record::new();
        params.extend(
            self.patience
                .map(|patience| ("patience", tidy(patience).into())),
        );
        params.extend(self.patience_law.clone().unwrap_or_default());
        params
            .with("service_distribution", "lognormal")
            .with("service_scv", tidy(self.talk_scv))
            .with("talk_sigma", tidy(self.talk_sigma))
            .with("self_served", tidy(self.self_served))
            .with("leave_at_once", tidy(self.leave_at_once))
            .with("pause_edges", *EDGES)
    }
}

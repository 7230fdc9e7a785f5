//! Kinds of server that can take only some classes.

mod lattice;
mod wide;

use crate::design::{check_stable, read_skills, skills_parameter};
use crate::waits::{self, Busy, ClassWait, Law};
use lattice::{Class, Lattice};
use waitlab_core::{
    Allocation, Declaration, Fleet, Metrics, Model, Params, Record, Result, vocabulary as v,
    within_limit,
};

const REMEDY: &str = "use skills_sim";
const MAX_STATES: f64 = 1e7;

/// The longest-waiting customer goes to the longest-idle server that can take it.
pub struct Skills;

impl Model for Skills {
    fn declare(&self) -> Declaration {
        let skills = skills_parameter(
            "for each kind of server, 1 for each class that it serves and 0 for the others",
        );
        let about = Declaration::new("skills", "Kinds of server that can take only some classes")
            .about(
                "From Adan and Weiss. A free server takes the longest-waiting customer that it \
                 can serve, and an arrival takes the longest-idle server that can serve it. A \
                 server has one exponential rate for all its classes, and nobody gives up. The \
                 product of each count plus 1 may be up to 10,000,000: three kinds of 200, four \
                 of 55, or 23 single servers.",
            )
            .twin("skills_sim")
            .parameters([
                v::arrival_rate(),
                v::class_shares(),
                v::service_rates(),
                skills.at_most(1e6),
            ])
            .parameters([v::counts(), v::wait_target(), v::quantile()]);
        waits::declare(about).example(
            Record::new()
                .with("arrival_rate", 12)
                .with("class_shares", [0.6, 0.4])
                .with("service_rates", [1.2, 1.0, 1.1])
                .with("counts", [5, 4, 4])
                .with("skills", [[1, 0], [1, 1], [0, 1]])
                .with("wait_target", 0.2),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let shares = v::read_shares(params, "class_shares")?;
        let fleet = Fleet::from_params(params)?;
        let skills = read_skills(params, &fleet.counts, shares.len())?;
        if skills
            .iter()
            .flatten()
            .any(|skill| ![0.0, 1.0].contains(skill))
        {
            return Err(params.invalid("skills", "give 0 or 1; skills_sim takes other speeds"));
        }
        let design = Design {
            arrival_rate,
            shares,
            fleet,
            skills,
        };
        design.check()?;
        let (mean_busy, classes) = design.solve();
        let Design { fleet, .. } = &design;
        let share = |(busy, &count): (&f64, &usize)| busy / count.max(1) as f64;
        let busy = Busy {
            total_rate: fleet.total_rate(),
            servers: fleet.servers(),
            mean_busy: mean_busy.iter().sum(),
            shares: mean_busy.iter().zip(&fleet.counts).map(share).collect(),
            throughput: arrival_rate,
            lone_response: design.lone_response(),
        };
        waits::add(params, arrival_rate, busy, classes)
    }
}

struct Design {
    arrival_rate: f64,
    shares: Vec<f64>,
    fleet: Fleet,
    skills: Vec<Vec<f64>>,
}

impl Design {
    fn serves(&self, kind: usize, class: usize) -> bool {
        self.skills[kind][class] > 0.0 && self.fleet.counts[kind] > 0
    }

    /// The kinds that are ever busy.
    fn working(&self) -> Vec<usize> {
        let has_arrivals = |class: &usize| self.arrival_rate * self.shares[*class] > 0.0;
        let works = |kind: &usize| {
            (0..self.shares.len())
                .filter(has_arrivals)
                .any(|class| self.serves(*kind, class))
        };
        (0..self.skills.len()).filter(works).collect()
    }

    fn check(&self) -> Result<()> {
        let Fleet { rates, counts } = &self.fleet;
        let demands: Vec<f64> = self
            .shares
            .iter()
            .map(|share| share * self.arrival_rate)
            .collect();
        let capacities: Vec<f64> = rates
            .iter()
            .zip(counts)
            .map(|(rate, &count)| rate * count as f64)
            .collect();
        check_stable(&demands, &capacities, &|kind, class| {
            self.serves(kind, class)
        })?;
        let states: f64 = self
            .working()
            .into_iter()
            .map(|kind| counts[kind] as f64 + 1.0)
            .product();
        within_limit(
            "states (the product of each count plus 1)",
            states.min(f64::MAX),
            MAX_STATES,
            REMEDY,
        )
    }

    /// The mean number busy of each kind, and each class's wait.
    fn solve(&self) -> (Vec<f64>, Vec<ClassWait>) {
        let working = self.working();
        let class_of = |(class, &share): (usize, &f64)| {
            let bits = working
                .iter()
                .enumerate()
                .map(|(bit, &kind)| usize::from(self.serves(kind, class)) << bit);
            Class {
                share,
                rate: share * self.arrival_rate,
                kinds: bits.sum(),
            }
        };
        let classes: Vec<Class> = self.shares.iter().enumerate().map(class_of).collect();
        let rates = working.iter().map(|&kind| self.fleet.rates[kind]).collect();
        let counts = working
            .iter()
            .map(|&kind| self.fleet.counts[kind])
            .collect();
        let lattice = Lattice::solve(rates, counts, &classes);
        let mut mean_busy = vec![0.0; self.skills.len()];
        for (&kind, busy) in working.iter().zip(lattice.mean_busy()) {
            mean_busy[kind] = busy;
        }
        let wait_of = |(index, class): (usize, &Class)| {
            let is_always_free = |kind: usize| self.serves(kind, index) && !working.contains(&kind);
            if (0..self.skills.len()).any(is_always_free) {
                let law = Law::Mixture(Vec::new());
                return ClassWait {
                    share: class.share,
                    p_wait: 0.0,
                    p_abandon: 0.0,
                    mean_wait: 0.0,
                    law,
                };
            }
            lattice.wait_of(class, REMEDY)
        };
        (mean_busy, classes.iter().enumerate().map(wait_of).collect())
    }

    /// Each class on any of its servers alike.
    fn lone_response(&self) -> f64 {
        let of_class = |(class, share): (usize, &f64)| {
            let count =
                |kind: usize| self.fleet.counts[kind] * usize::from(self.serves(kind, class));
            let own = Fleet {
                rates: self.fleet.rates.clone(),
                counts: (0..self.skills.len()).map(count).collect(),
            };
            share * own.lone_service_time(Allocation::Random)
        };
        self.shares.iter().enumerate().map(of_class).sum()
    }
}

//! The servers and the classes, as the parameters describe them.

use crate::design::{self, read_skills, read_table};
use waitlab_core::{Allocation, Fleet, Params, Result, vocabulary as v};
use waitlab_sim::{Classes, Ranking, Workload, for_each_class};

/// How one kind of server stands to one class.
#[derive(Clone, Copy)]
pub struct Skill {
    /// Its rate times its speed factor; 0 if it cannot serve the class.
    pub speed: f64,
    pub slowness: f64,
    /// How long a customer must have waited first.
    pub delay: f64,
}

pub struct Class {
    pub priority: f64,
    pub growth: f64,
    pub patience: f64,
    pub mean_work: f64,
    /// The kinds that serve it, the most preferred first.
    pub kinds: Vec<usize>,
    /// By kind.
    pub skills: Vec<Skill>,
    /// The classes that it interrupts, the least important first.
    pub victims: Vec<usize>,
}

pub struct Centre {
    pub fleet: Fleet,
    pub ranking: Ranking,
    pub classes: Vec<Class>,
    /// For each kind, the classes that it serves.
    pub classes_of: Vec<Vec<usize>>,
    /// Whether some server will not do for some arrival.
    pub is_choosy: bool,
    pub has_delays: bool,
    pub has_growth: bool,
    pub preempts: bool,
}

fn read_patience(params: &Params, workload: &Workload, classes: usize) -> Result<Vec<f64>> {
    let of_all = workload
        .room
        .patience
        .as_ref()
        .map_or(f64::INFINITY, |patience| patience.mean);
    match for_each_class(params, "class_patience", classes)? {
        Some(_) if params.has("patience") => {
            Err(params.invalid("class_patience", "patience is given too; keep one of them"))
        }
        each => Ok(each.unwrap_or(vec![of_all; classes])),
    }
}

/// By kind and class: the speed factors, and the delays.
fn read_tables(
    params: &Params,
    workload: &Workload,
    fleet: &Fleet,
    classes: usize,
) -> Result<[Vec<Vec<f64>>; 2]> {
    let kinds = fleet.rates.len();
    let most_of = |kind: usize| {
        workload.staffing().map_or(fleet.counts[kind], |rows| {
            rows.iter().map(|row| row[kind]).sum()
        })
    };
    let ever_on_duty: Vec<usize> = (0..kinds).map(most_of).collect();
    let factors = params
        .has("skills")
        .then(|| read_skills(params, &ever_on_duty, classes));
    let delays = params
        .has("overflow_after")
        .then(|| read_table(params, "overflow_after", kinds, classes));
    Ok([
        factors
            .transpose()?
            .unwrap_or(vec![vec![1.0; classes]; kinds]),
        delays
            .transpose()?
            .unwrap_or(vec![vec![0.0; classes]; kinds]),
    ])
}

impl Centre {
    pub fn from_params(
        params: &Params,
        workload: &Workload,
        demands: &Classes,
        rank_step: f64,
    ) -> Result<Self> {
        let count = demands.shares.len();
        let fleet = Fleet::from_params(params)?;
        let allocation = Allocation::from_params(params)?;
        v::read_capacity(
            params,
            if workload.staffing().is_some() {
                0
            } else {
                fleet.servers()
            },
        )?;
        let [factors, delays] = read_tables(params, workload, &fleet, count)?;
        let patience = read_patience(params, workload, count)?;
        let in_order = || (0..count).map(|class| rank_step * class as f64).collect();
        let priorities = for_each_class(params, "priorities", count)?.unwrap_or_else(in_order);
        let growth = for_each_class(params, "priority_growth", count)?;
        let preempts = params.flag("preemption");
        if preempts && growth.is_some() {
            return Err(params.invalid(
                "priority_growth",
                "preemption goes by fixed priorities; keep one of them",
            ));
        }
        let least_important_first = Allocation::Fastest.preference(&priorities);
        let class_of = |class: usize| {
            let speeds: Vec<f64> = fleet
                .rates
                .iter()
                .zip(&factors)
                .map(|(rate, row)| rate * row[class])
                .collect();
            let skill = |(&speed, row): (&f64, &Vec<f64>)| Skill {
                speed,
                slowness: speed.recip(),
                delay: row[class],
            };
            let is_victim = |other: &usize| preempts && priorities[*other] > priorities[class];
            Class {
                priority: priorities[class],
                growth: growth.as_ref().map_or(0.0, |each| each[class]),
                patience: patience[class],
                mean_work: demands.work[class],
                kinds: allocation
                    .preference(&speeds)
                    .into_iter()
                    .filter(|&kind| speeds[kind] > 0.0)
                    .collect(),
                skills: speeds.iter().zip(&delays).map(skill).collect(),
                victims: least_important_first
                    .iter()
                    .copied()
                    .filter(is_victim)
                    .collect(),
            }
        };
        let served_by = |row: &Vec<f64>| (0..count).filter(|&class| row[class] > 0.0).collect();
        let has_delays = delays.iter().flatten().any(|delay| *delay > 0.0);
        Ok(Self {
            ranking: Ranking::new(allocation, &fleet.rates),
            classes: (0..count).map(class_of).collect(),
            classes_of: factors.iter().map(served_by).collect(),
            is_choosy: has_delays || factors.iter().flatten().any(|factor| *factor != 1.0),
            has_delays,
            has_growth: growth.is_some(),
            preempts,
            fleet,
        })
    }

    /// Refuses a steady run whose patient classes could not be carried by any routing. Where speed
    /// factors differ this gives them the benefit of the doubt.
    pub fn check_stable(&self, workload: &Workload, demands: &Classes) -> Result<()> {
        let Some(rate) = workload
            .steady_rate()
            .filter(|_| workload.room.most_present().is_none())
        else {
            return Ok(());
        };
        let Fleet { rates, counts } = &self.fleet;
        let factor = |kind: usize, class: &Class| {
            f64::from(counts[kind] > 0) * class.skills[kind].speed / rates[kind]
        };
        let best_factor = |class: &Class| {
            (0..rates.len())
                .map(|kind| factor(kind, class))
                .fold(0.0, f64::max)
        };
        let best: Vec<f64> = self.classes.iter().map(best_factor).collect();
        let patient = || {
            self.classes
                .iter()
                .zip(&best)
                .filter(|(class, _)| class.patience.is_infinite())
        };
        let demand_of = |((class, share), best): ((&Class, &f64), &f64)| {
            f64::from(class.patience.is_infinite()) * rate * share * class.mean_work / best
        };
        let capacity_of = |kind: usize| {
            let relative = patient().map(|(class, best)| factor(kind, class) / best);
            rates[kind] * counts[kind] as f64 * relative.fold(0.0, f64::max)
        };
        design::check_stable(
            &self
                .classes
                .iter()
                .zip(&demands.shares)
                .zip(&best)
                .map(demand_of)
                .collect::<Vec<_>>(),
            &(0..rates.len()).map(capacity_of).collect::<Vec<_>>(),
            &|kind, class| factor(kind, &self.classes[class]) > 0.0,
        )
    }

    /// The mean time of a customer who comes alone, on the servers that take it first.
    pub fn lone_response(&self, demands: &Classes) -> f64 {
        let of_class = |class: &Class| {
            let kinds = || {
                class
                    .kinds
                    .iter()
                    .copied()
                    .filter(|&kind| self.fleet.counts[kind] > 0)
            };
            let delay = kinds()
                .map(|kind| class.skills[kind].delay)
                .fold(f64::INFINITY, f64::min);
            let first = || kinds().filter(|&kind| class.skills[kind].delay == delay);
            let takers = Fleet {
                rates: first().map(|kind| class.skills[kind].speed).collect(),
                counts: first().map(|kind| self.fleet.counts[kind]).collect(),
            };
            delay + class.mean_work * takers.lone_service_time(self.ranking.allocation)
        };
        self.classes
            .iter()
            .zip(&demands.shares)
            .map(|(class, share)| share * of_class(class))
            .sum()
    }
}

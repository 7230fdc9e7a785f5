//! Who served what: each server's skills, and its speed apart from its mix of classes.

use super::servers::{Groups, Services};
use crate::fitted::{tidy, tidy_value};
use std::collections::BTreeMap;
use waitlab_core::{Record, Value};
use waitlab_study::Table;

/// A server has a skill if it served that class at least this share as often as the log as a
/// whole did, so that a stray call makes none.
const LEAST_INVOLVEMENT: f64 = 0.1;

/// Each server's services, by class.
pub type ByServer = BTreeMap<String, Vec<Services>>;

/// Servers of like speed and the same skills.
pub struct Team {
    pub names: Vec<String>,
    pub rate: f64,
    pub skills: Vec<bool>,
    /// By class.
    pub served: Vec<f64>,
}

/// Each class's mean work, such that a service takes work ÷ rate and the mean work is 1. Classes
/// and servers are fitted in turn, since each has a different mix of the other.
pub fn class_work(servers: &ByServer, shares: &[f64]) -> Vec<f64> {
    let mut work = vec![1.0; shares.len()];
    for _ in 0..200 {
        let mut totals = vec![Services::default(); shares.len()];
        for by_class in servers.values() {
            let rate = in_work(by_class, &work).rate();
            for (total, sums) in totals.iter_mut().zip(by_class) {
                *total = total.joined(sums.scaled(rate));
            }
        }
        work = totals
            .iter()
            .map(|total| {
                if total.count > 0.0 {
                    total.rate().recip()
                } else {
                    1.0
                }
            })
            .collect();
        let mean: f64 = work
            .iter()
            .zip(shares)
            .map(|(work, share)| work * share)
            .sum();
        work.iter_mut().for_each(|work| *work /= mean);
    }
    work
}

/// A server's services, as if each had had the mean work.
pub fn in_work(by_class: &[Services], work: &[f64]) -> Services {
    let scaled = by_class
        .iter()
        .zip(work)
        .map(|(sums, work)| sums.scaled(work.recip()));
    scaled.fold(Services::default(), Services::joined)
}

/// Each server's skills. A class that this leaves to nobody goes to whoever served it most.
fn skills_of(servers: &ByServer, classes: usize) -> Vec<Vec<bool>> {
    let count_of = |by_class: &Vec<Services>| by_class.iter().map(|sums| sums.count).sum::<f64>();
    let all: f64 = servers.values().map(count_of).sum();
    let mut skills = vec![vec![false; classes]; servers.len()];
    for class in 0..classes {
        let served = || servers.values().map(|by_class| by_class[class].count);
        let usual = served().sum::<f64>() / all;
        let most = served().fold(0.0, f64::max);
        for ((row, by_class), served) in skills.iter_mut().zip(servers.values()).zip(served()) {
            row[class] = served >= LEAST_INVOLVEMENT * usual * count_of(by_class) || served == most;
        }
    }
    skills
}

/// The teams, by their skills and then the fastest first. Without `by_skill` all can serve all.
pub fn teams(servers: &ByServer, work: &[f64], by_skill: bool) -> Vec<Team> {
    let mut alike: BTreeMap<Vec<bool>, BTreeMap<String, Services>> = BTreeMap::new();
    for ((name, by_class), skills) in servers.iter().zip(skills_of(servers, work.len())) {
        let skills = if by_skill {
            skills
        } else {
            vec![true; work.len()]
        };
        alike
            .entry(skills)
            .or_default()
            .insert(name.clone(), in_work(by_class, work));
    }
    let mut teams = Vec::new();
    for (skills, members) in alike.into_iter().rev() {
        for group in Groups::new(members).members {
            let names: Vec<String> = group
                .servers
                .into_iter()
                .map(|server| server.name)
                .collect();
            let served = |class: usize| names.iter().map(|name| servers[name][class].count).sum();
            teams.push(Team {
                served: (0..work.len()).map(served).collect(),
                rate: group.sums.rate(),
                skills: skills.clone(),
                names,
            });
        }
    }
    teams
}

/// A row for each team, with how many of each class it served.
pub fn table(teams: &[Team], classes: &[&String]) -> Table {
    Table::from_records(teams.iter().zip(0_i64..).map(|(team, kind)| {
        let mut names = team.names.clone();
        names.sort();
        let mut row = Record::new()
            .with("kind", kind)
            .with("servers", names.len())
            .with("service_rate", tidy(team.rate));
        for (class, served) in classes.iter().zip(&team.served) {
            row.set(format!("served {class}"), tidy_value(*served));
        }
        row.with("names", Value::from(names.join(", ")))
    }))
}

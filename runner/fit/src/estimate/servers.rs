//! Each server's rate, and which servers are alike.

use crate::fitted::{tidy, tidy_value};
use statrs::distribution::{ContinuousCDF, StudentsT};
use std::collections::BTreeMap;
use waitlab_core::Record;
use waitlab_study::Table;

/// Groups merge while their rates differ by fewer standard errors than this. It is above the usual
/// 2 because the neighbours were picked by sorting.
const MERGE_BELOW: f64 = 3.5;

/// They also merge while their rates are within this ratio, however sure the difference.
const ALIKE_WITHIN: f64 = 1.1;

/// Sums over service times.
#[derive(Clone, Copy, Default)]
pub struct Services {
    pub count: f64,
    pub time: f64,
    squares: f64,
    /// Whether some were known only by their mean, which hides their spread.
    has_means: bool,
}

impl Services {
    /// One service, or that `count` of them with that mean.
    pub fn add(&mut self, time: f64, count: Option<f64>) {
        let has_means = count.is_some();
        let count = count.unwrap_or(1.0);
        *self = self.joined(Self {
            count,
            time: count * time,
            squares: time * time,
            has_means,
        });
    }

    pub fn joined(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            time: self.time + other.time,
            squares: self.squares + other.squares,
            has_means: self.has_means || other.has_means,
        }
    }

    /// With every time multiplied by that.
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            time: self.time * factor,
            squares: self.squares * factor * factor,
            ..self
        }
    }

    pub fn rate(&self) -> f64 {
        self.count / self.time
    }

    pub fn scv(&self) -> Option<f64> {
        let spread = self.squares * self.count / (self.time * self.time) - 1.0;
        (self.count >= 2.0 && !self.has_means).then(|| {
            if spread < 1e-10 {
                0.0
            } else {
                spread * self.count / (self.count - 1.0)
            }
        })
    }

    /// The rate with its 95% interval, taken on a logarithmic scale so that it stays above 0.
    fn add_rate_to(&self, row: Record) -> Record {
        let student = StudentsT::new(0.0, 1.0, (self.count - 1.0).min(1e4))
            .map(|law| law.inverse_cdf(0.975))
            .ok();
        let factor = student
            .zip(self.scv())
            .map(|(student, scv)| (student * (scv / self.count).sqrt()).exp());
        row.with("service_rate", tidy(self.rate()))
            .with("rate_low", factor.map(|factor| tidy(self.rate() / factor)))
            .with("rate_high", factor.map(|factor| tidy(self.rate() * factor)))
            .with("mean_service", tidy(self.rate().recip()))
    }
}

pub struct Server {
    pub name: String,
    pub sums: Services,
}

/// Servers of like speed.
pub struct Group {
    pub servers: Vec<Server>,
    pub sums: Services,
}

impl Group {
    /// How far a slower group is from this one. Below 1 they are alike.
    fn distance_to(&self, slower: &Self, scv: f64) -> f64 {
        let log_ratio = (self.sums.rate() / slower.sums.rate()).ln();
        let variance = scv * (self.sums.count.recip() + slower.sums.count.recip());
        // The search over splits that sorting amounts to is wider the more servers there are.
        let servers = (self.servers.len() + slower.servers.len()) as f64;
        let allowed = MERGE_BELOW.max(1.2 * servers.sqrt());
        (log_ratio / variance.sqrt() / allowed).min(log_ratio / ALIKE_WITHIN.ln())
    }
}

pub struct Groups {
    /// The fastest first.
    pub members: Vec<Group>,
    /// The SCV of a service at a given server, pooled over all of them.
    pub scv: Option<f64>,
}

fn pooled_scv(servers: &[Server]) -> Option<f64> {
    let mut spread = 0.0;
    let mut freedom = 0.0;
    for Server { sums, .. } in servers.iter().filter(|server| !server.sums.has_means) {
        spread += sums.scv().unwrap_or(0.0) * (sums.count - 1.0);
        freedom += sums.count - 1.0;
    }
    (freedom > 0.0).then(|| spread / freedom)
}

impl Groups {
    pub fn new(by_name: BTreeMap<String, Services>) -> Self {
        let mut servers: Vec<Server> = by_name
            .into_iter()
            .map(|(name, sums)| Server { name, sums })
            .collect();
        servers.sort_by(|a, b| tidy(b.sums.rate()).total_cmp(&tidy(a.sums.rate())));
        let scv = pooled_scv(&servers);
        let alone = |server: Server| Group {
            sums: server.sums,
            servers: vec![server],
        };
        let mut groups = Self {
            members: servers.into_iter().map(alone).collect(),
            scv,
        };
        while let Some(index) = groups.most_alike() {
            let slower = groups.members.remove(index + 1);
            let merged = &mut groups.members[index];
            merged.servers.extend(slower.servers);
            merged.sums = merged.sums.joined(slower.sums);
        }
        groups
    }

    /// The group that is most like the next, if any is like it at all.
    fn most_alike(&self) -> Option<usize> {
        let distances = self
            .members
            .windows(2)
            .map(|pair| pair[0].distance_to(&pair[1], self.scv.unwrap_or(1.0)));
        let (index, distance) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (distance < 1.0).then_some(index)
    }

    /// Every service, if there was any.
    pub fn all(&self) -> Option<Services> {
        self.members
            .iter()
            .map(|group| group.sums)
            .reduce(Services::joined)
    }

    /// A row for each server, by name. `count` is its number of services.
    pub fn servers(&self) -> Table {
        let mut rows = BTreeMap::new();
        for (group, number) in self.members.iter().zip(1_i64..) {
            for Server { name, sums } in &group.servers {
                let row = Record::new()
                    .with("name", name.clone())
                    .with("count", tidy_value(sums.count));
                let row = sums
                    .add_rate_to(row)
                    .with("service_scv", sums.scv().map(tidy));
                rows.insert(name, row.with("group", number));
            }
        }
        Table::from_records(rows.into_values())
    }

    pub fn table(&self) -> Table {
        Table::from_records(self.members.iter().zip(1_i64..).map(
            |(Group { servers, sums }, number)| {
                let row = Record::new()
                    .with("group", number)
                    .with("servers", servers.len());
                sums.add_rate_to(row.with("count", tidy_value(sums.count)))
            },
        ))
    }
}

/// The most services under way at once. Both lists get sorted.
pub fn peak_in_service(starts: &mut [f64], ends: &mut [f64]) -> usize {
    starts.sort_unstable_by(f64::total_cmp);
    ends.sort_unstable_by(f64::total_cmp);
    let mut ended = 0;
    let under_way = |(started, start): (usize, &f64)| {
        ended += ends[ended..]
            .iter()
            .take_while(|end| **end <= start + 1e-6)
            .count();
        (started + 1).saturating_sub(ended)
    };
    starts
        .iter()
        .enumerate()
        .map(under_way)
        .max()
        .unwrap_or(0)
        .max(1)
}
